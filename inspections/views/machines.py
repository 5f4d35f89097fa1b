"""Machines: their list, their page, and adding, moving and retiring one."""

from collections import defaultdict

from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.urls import path, reverse
from django.utils.translation import gettext as _

from inspections.exchange.export import requested_download
from inspections.forms.base import ConfirmForm
from inspections.forms.filters import MachineFilters
from inspections.forms.fleet import MachineForm, RetireForm
from inspections.models import Machine, RingStatus
from inspections.services.access import highest_role, may
from inspections.services.books import open_book
from inspections.services.fleet import reinstate_machine
from inspections.views.form_page import form_page, posted
from inspections.views.lookups import machine_or_404, manager_or_403, signed_in
from inspections.views.paging import counted_page
from inspections.views.record_rows import logbook_page
from inspections.views.status_rows import ids_of, rows_of
from slewtrack.accounts.models import Role

LOGBOOK_ROWS = 15


def page_of(machine: Machine) -> str:
    return reverse("machine", args=[machine.pk])


def machines(request: HttpRequest) -> HttpResponseBase:
    user = signed_in(request)
    filters = MachineFilters(request, user)
    found = filters.narrow(Machine.objects.filter(retired_on__isnull="show" not in filters.chosen))
    if text := filters.chosen.get("q"):
        found = found.filter(
            Q(name__icontains=text) | Q(model__icontains=text) | Q(serial_number__icontains=text)
        )
    found = found.order_by("name", "pk")
    columns = ("name", "site__name", "model", "serial_number", "technician__email", "retired_on")
    headings = [
        _("Machine"),
        _("Site"),
        _("Make and model"),
        _("Serial number"),
        _("Technician"),
        _("Retired on"),
    ]
    if download := requested_download(request, "machines", headings, found.values_list(*columns).iterator()):
        return download

    page = counted_page(request, found.values_list("pk", flat=True))
    shown = found.filter(pk__in=list(page)).select_related("site", "technician")
    rings = defaultdict(list)
    for status in RingStatus.objects.filter(ring__machine__in=list(page)).select_related("ring"):
        if status.in_service:
            rings[status.ring.machine_id].append(status)
    rows = [(machine, rings[machine.pk]) for machine in shown]
    context = {"filters": filters, "page": page, "rows": rows, "highest_role": highest_role(user)}
    return render(request, "fleet/machines.html", context)


def machine(request: HttpRequest, pk: int) -> HttpResponse:
    user, machine = signed_in(request), machine_or_404(request, pk)
    hours = open_book(pk).hours
    context = {
        "machine": machine,
        "hours": hours,
        "reading": hours.readings[-1] if hours.readings else None,
        "rows": rows_of(ids_of(RingStatus.objects.filter(ring__machine=pk), "-in_service", "-urgency")),
        "page": logbook_page(request, machine.records.all(), size=LOGBOOK_ROWS),
        "may_log": not machine.retired_on and may(user, Role.TECHNICIAN, machine.site),
        "may_manage": may(user, Role.MANAGER, machine.site),
    }
    return render(request, "fleet/machine.html", context)


def add(request: HttpRequest) -> HttpResponse:
    form = MachineForm(posted(request), manager_or_403(request), initial={"site": request.GET.get("site")})
    done = _("The machine is added. Next, register its ring.")
    return form_page(
        request, form, title=_("Add a machine"), back=reverse("machines"), done=done, then=page_of
    )


def edit(request: HttpRequest, pk: int) -> HttpResponse:
    machine = machine_or_404(request, pk, Role.MANAGER)
    form = MachineForm(posted(request), signed_in(request), instance=machine)
    return form_page(
        request, form, title=_("Edit or move %s") % machine, back=page_of(machine), done=_("Saved.")
    )


def retire(request: HttpRequest, pk: int) -> HttpResponse:
    machine = machine_or_404(request, pk, Role.MANAGER)
    return form_page(
        request,
        RetireForm(posted(request), signed_in(request), machine),
        title=_("Retire %s") % machine,
        lead=_("Its rings go out of service and their reminders end. All history stays."),
        submit=_("Retire the machine"),
        back=page_of(machine),
        done=_("The machine is retired."),
    )


def reinstate(request: HttpRequest, pk: int) -> HttpResponse:
    user, machine = signed_in(request), machine_or_404(request, pk, Role.MANAGER)
    return form_page(
        request,
        ConfirmForm(posted(request), user, lambda: reinstate_machine(user, machine)),
        title=_("Put %s back in service") % machine,
        lead=_("The rings that were retired with it come back too."),
        submit=_("Put back in service"),
        back=page_of(machine),
        done=_("The machine is back in service."),
    )


urlpatterns = [
    path("machines/", machines, name="machines"),
    path("machines/new/", add, name="machine-new"),
    path("machines/<int:pk>/", machine, name="machine"),
    path("machines/<int:pk>/edit/", edit, name="machine-edit"),
    path("machines/<int:pk>/retire/", retire, name="machine-retire"),
    path("machines/<int:pk>/reinstate/", reinstate, name="machine-reinstate"),
]

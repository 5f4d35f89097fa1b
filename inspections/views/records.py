"""Logging work and decisions; reading, correcting and voiding a record."""

from uuid import UUID

from django.contrib import messages
from django.db.models import Q
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path, reverse
from django.utils.translation import gettext as _

from inspections.forms.decisions import AcceptBaseForm, AsNewForm, DecisionForm
from inspections.forms.measurements import MeasurementForm
from inspections.forms.records import (
    BoltsForm,
    FindingForm,
    GreasingForm,
    MeterReplacedForm,
    RecordForm,
    ResultForm,
    VoidForm,
)
from inspections.models import Attachment, Machine, Record, Ring
from inspections.models.logbook import TASK_LABELS
from inspections.reports.ring_charts import in_point_order
from inspections.rules.entries import DECISIONS, MACHINE_TASKS, MEASUREMENTS, Task
from inspections.services.access import may
from inspections.services.books import assess_ring
from inspections.services.facts import torque_of
from inspections.views.form_page import form_page, posted
from inspections.views.lookups import machine_or_404, record_or_404, ring_or_404, signed_in
from inspections.views.record_rows import lines_of, point_rows
from slewtrack.accounts.models import Role

FORMS: dict[str, type[RecordForm]] = {
    **dict.fromkeys(MACHINE_TASKS, RecordForm),
    **dict.fromkeys([*MEASUREMENTS, Task.BACKLASH], MeasurementForm),
    Task.BOLTS: BoltsForm,
    Task.LUBRICATION: GreasingForm,
    Task.SEALS: ResultForm,
    Task.FINDING: FindingForm,
    Task.METER_REPLACED: MeterReplacedForm,
    Task.BASE_ACCEPTED: AcceptBaseForm,
    Task.AS_NEW: AsNewForm,
}
TASKS_BY_SLUG = {task.replace(" ", "-"): Task(task) for task in FORMS}
LEAST_ROLES: dict[Task | None, Role] = {Task.FINDING: Role.VIEWER, **dict.fromkeys(DECISIONS, Role.MANAGER)}


def choose_task(request: HttpRequest, pk: int) -> HttpResponse:
    return render(request, "logbook/choose.html", {"ring": ring_or_404(request, pk, Role.TECHNICIAN)})


def record_new(request: HttpRequest, pk: int, slug: str) -> HttpResponse:
    """The slug "clearance" stands for the method that the ring was last measured by."""
    task = TASKS_BY_SLUG.get(slug)
    ring = ring_or_404(request, pk, LEAST_ROLES.get(task, Role.TECHNICIAN))
    if slug == "clearance":
        last = ring.records.valid().filter(task__in=MEASUREMENTS).order_by("-date", "-task").first()
        return redirect("record-new", pk, last.task if last else Task.TILTING)
    if task is None:
        raise Http404
    form = FORMS[task](posted(request), signed_in(request), task, ring.machine, ring)
    if task == Task.FINDING and not may(form.user, Role.TECHNICIAN, ring.machine.site):
        form.fields.pop("meter", None)  # anyone may report a finding, but a reading moves due dates
    return _entry_page(request, form, TASK_LABELS[task])


def machine_record_new(request: HttpRequest, pk: int, slug: str) -> HttpResponse:
    machine, task = machine_or_404(request, pk, Role.TECHNICIAN), TASKS_BY_SLUG.get(slug)
    if task not in MACHINE_TASKS:
        raise Http404
    form = FORMS[task](posted(request), signed_in(request), task, machine, None)
    return _entry_page(request, form, TASK_LABELS[task])


def close_finding(request: HttpRequest, pk: UUID) -> HttpResponse:
    finding = record_or_404(request, pk, Role.MANAGER)
    if finding.task != Task.FINDING:
        raise Http404
    form = DecisionForm(
        posted(request), signed_in(request), Task.FINDING_CLOSED, finding.machine, finding.ring
    )
    form.refers_to = finding
    return _entry_page(request, form, _("Close the finding: %s") % finding.get_result_display())


def record(request: HttpRequest, pk: UUID) -> HttpResponse:
    record = record_or_404(request, pk)
    assessment = assess_ring(record.ring) if record.ring else None
    (line,) = lines_of([record], assessment)
    of_visit = (
        Q(record__visit=record.visit, record__machine=record.machine) if record.visit else Q(record=record)
    )
    user, site = signed_in(request), record.machine.site
    stands = record.task != Task.VOID and not hasattr(record, "superseded_by")
    may_change = stands and may(user, Role.MANAGER if record.task in DECISIONS else Role.TECHNICIAN, site)
    is_open = assessment is not None and any(finding.id == pk for finding in assessment.open_findings)
    context = {
        "record": record,
        "line": line,
        "points": line.step and point_rows(line.step, user.length_unit),
        "typed": [(name, record.points[name]) for name in in_point_order(record.points)]
        if record.points
        else [],
        "decisions": Record.objects.valid().filter(refers_to=record).select_related("entered_by"),
        "attachments": Attachment.objects.filter(of_visit).select_related("record"),
        "back": _home(record.machine, record.ring),
        "may_void": may_change,
        "may_correct": may_change and _correctable(record),
        "may_close": is_open and may(user, Role.MANAGER, site),
    }
    return render(request, "logbook/record.html", context)


def correct(request: HttpRequest, pk: UUID) -> HttpResponse:
    original = record_or_404(request, pk, Role.TECHNICIAN)
    if original.task == Task.COMMISSIONING:
        return redirect("ring-commissioning-amend", original.ring_id, pk)
    if not _correctable(original) or (request.method != "POST" and hasattr(original, "superseded_by")):
        messages.info(request, _("This record cannot be corrected."))
        return redirect("record", pk)
    user, task = signed_in(request), Task(original.task)
    form = FORMS[task](posted(request), user, task, original.machine, original.ring, original)
    return _entry_page(request, form, _("Correct: %s") % TASK_LABELS[task])


def void(request: HttpRequest, pk: UUID) -> HttpResponse:
    original = record_or_404(request, pk, Role.TECHNICIAN)
    return form_page(
        request,
        VoidForm(posted(request), signed_in(request), original),
        title=_("Void: %s") % original.get_task_display(),
        lead=_("The record stops counting, and stays in the logbook struck out, with your reason."),
        submit=_("Void the record"),
        back=reverse("record", args=[pk]),
        done=_("The record is voided."),
        then=lambda _void: _home(original.machine, original.ring),
    )


def _correctable(record: Record) -> bool:
    """A decision is voided and taken anew."""
    return record.task != Task.VOID and record.task not in DECISIONS


def _home(machine: Machine, ring: Ring | None) -> str:
    return reverse("ring", args=[ring.pk]) if ring else reverse("machine", args=[machine.pk])


def _entry_page(request: HttpRequest, form: RecordForm, title: object) -> HttpResponse:
    ring, machine = form.ring, form.machine
    return form_page(
        request,
        form,
        template="logbook/entry.html",
        title=title,
        lead=" · ".join(str(part) for part in (ring, machine, machine.site) if part),
        back=_home(machine, ring),
        done=_("The correction is saved.") if form.original else _("Saved in the logbook."),
        torque=torque_of(ring) if ring and form.task == Task.BOLTS else None,
    )


urlpatterns = [
    path("rings/<int:pk>/log/", choose_task, name="record-new"),
    path("rings/<int:pk>/log/<slug:slug>/", record_new, name="record-new"),
    path("machines/<int:pk>/log/<slug:slug>/", machine_record_new, name="machine-record-new"),
    path("logbook/<uuid:pk>/", record, name="record"),
    path("logbook/<uuid:pk>/correct/", correct, name="record-correct"),
    path("logbook/<uuid:pk>/void/", void, name="record-void"),
    path("logbook/<uuid:pk>/close/", close_finding, name="finding-close"),
]

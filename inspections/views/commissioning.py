"""A ring's commissioning record, its printed report, and the backlash logged since."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path
from django.utils.translation import gettext as _

from inspections.forms.commissioning import BacklashForm, CommissioningForm, WorkForm
from inspections.models import Record
from inspections.reports import pdf
from inspections.reports.commissioning import (
    OUTCOMES,
    backlash_chart,
    by_section,
    commissioning_report,
    conditions,
    verdict,
)
from inspections.rules.commissioning import Outcome, backlash_tolerance
from inspections.rules.commissioning_fields import usable
from inspections.rules.entries import Task
from inspections.services.access import may
from inspections.services.commissioning import backlash_history, checks_of, commissionings, mount_of
from inspections.services.logbook import IdTaken, correct_record, record_work
from inspections.views.lookups import ring_or_404, signed_in
from slewtrack.accounts.models import Role


def _chosen(request: HttpRequest, records: list[Record]) -> Record | None:
    """The newest, unless the address names an earlier commissioning."""
    if "record" not in request.GET:
        return records[0] if records else None
    for record in records:
        if str(record.pk) == request.GET["record"]:
            return record
    raise Http404


def commissioning(request: HttpRequest, pk: int) -> HttpResponse:
    ring = ring_or_404(request, pk)
    records = commissionings(ring)
    record, mount, history = (
        _chosen(request, records),
        mount_of(ring),
        backlash_history(ring),
    )
    tolerance = backlash_tolerance(mount, usable(record and record.details))
    context: dict[str, Any] = {
        "ring": ring,
        "record": record,
        "others": [other for other in records if other != record],
        "geared": mount.geared,
        "history": history[::-1],
        "tolerance": tolerance,
        "chart": backlash_chart(history, tolerance, signed_in(request).length_unit)
        if len(history) > 1
        else None,
        "may_log": may(signed_in(request), Role.TECHNICIAN, ring.machine.site),
    }
    if record:
        checks = checks_of(ring, record)
        context["tone"], context["headline"], context["tally"] = verdict(checks)
        context["conditions"] = conditions(record)
        context["sections"] = {
            title: [(check, *OUTCOMES[check.outcome]) for check in rows]
            for title, rows in by_section(checks).items()
        }
    return render(request, "commissioning/record.html", context)


def _stored(request: HttpRequest, form: WorkForm, record: Record, original: Record | None = None) -> bool:
    try:
        if original:
            correct_record(signed_in(request), original, record, form.cleaned_data["reason"])
        else:
            record_work(signed_in(request), record)
    except ValidationError as error:
        form.add_error(None, error)
    except IdTaken:
        form.add_error(None, _("This form was saved before with other figures. Amend that record instead."))
    return not form.errors


def enter(request: HttpRequest, pk: int, record_id: UUID | None = None) -> HttpResponse:
    ring = ring_or_404(request, pk, Role.TECHNICIAN)
    original = record_id and get_object_or_404(Record, pk=record_id, ring=ring, task=Task.COMMISSIONING)
    us = signed_in(request).length_unit == "in"
    initial = {"unit": "in", "torque_unit": "ft-lb", "preload_unit": "lb"} if us else {}
    if original:
        initial |= {name: getattr(original, name) for name in ("date", "meter", "performed_by", "notes")}
        initial |= usable(original.details)
    form = CommissioningForm(ring, request.POST or None, initial=initial, amending=bool(original))
    if form.is_valid():
        record = form.record(task=Task.COMMISSIONING, details=form.details())
        if _stored(request, form, record, original or None):
            if any(check.outcome == Outcome.OUT for check in checks_of(ring, record)):
                messages.info(
                    request, _("Saved. What is out of tolerance is logged as findings on the ring.")
                )
            else:
                messages.success(request, _("The commissioning record is saved."))
            return redirect("ring-commissioning", pk)
    return render(request, "commissioning/form.html", {"ring": ring, "form": form, "original": original})


def backlash(request: HttpRequest, pk: int) -> HttpResponse:
    ring = ring_or_404(request, pk, Role.TECHNICIAN)
    form = BacklashForm(ring, request.POST or None, initial={"unit": signed_in(request).length_unit})
    if form.is_valid():
        points = {"1": form.cleaned_data["points"]}
        if _stored(
            request, form, form.record(task=Task.BACKLASH, unit=form.cleaned_data["unit"], points=points)
        ):
            messages.success(request, _("The backlash is logged."))
            return redirect("ring-commissioning", pk)
    return render(request, "commissioning/backlash.html", {"ring": ring, "form": form})


def report(request: HttpRequest, pk: int) -> HttpResponse:
    ring = ring_or_404(request, pk)
    content = commissioning_report(ring, _chosen(request, commissionings(ring)))
    return pdf.response(content, f"commissioning {ring.tag}")


urlpatterns = [
    path("rings/<int:pk>/commissioning/", commissioning, name="ring-commissioning"),
    path("rings/<int:pk>/commissioning/new/", enter, name="ring-commissioning-add"),
    path("rings/<int:pk>/commissioning/<uuid:record_id>/", enter, name="ring-commissioning-amend"),
    path("rings/<int:pk>/commissioning.pdf", report, name="ring-commissioning-report"),
    path("rings/<int:pk>/backlash/", backlash, name="ring-backlash"),
]

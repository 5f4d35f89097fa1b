"""One ring: its verdict, what is due, the figures behind both, and its logbook."""

import datetime as dt
from typing import Any

from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import path
from django.utils.translation import gettext_lazy as _

from catalog.limits import why_no_limit
from inspections.models import Attachment, Record, Ring
from inspections.reports.ring_charts import circumference_chart, wear_chart
from inspections.reports.ring_facts import hours_phrase
from inspections.rules.assessment import Assessment
from inspections.rules.entries import MACHINE_TASKS, MEASUREMENTS, Task
from inspections.services.access import may, scoped
from inspections.services.books import open_book
from inspections.services.facts import designation_of, torque_of
from inspections.services.report import report_of
from inspections.views.lookups import signed_in
from inspections.views.record_rows import logbook_page, point_rows
from inspections.views.status_rows import pressing_first
from slewtrack.accounts.models import Role

LOGBOOK_ROWS = 10
NEWEST_PHOTOS = 12
TABS = {
    "": (_("All"), set(Task)),
    "clearance": (_("Clearance"), {*MEASUREMENTS, Task.BASE_ACCEPTED, Task.AS_NEW}),
    "bolts": (_("Bolts"), {Task.BOLTS}),
    "greasing": (_("Greasing"), {Task.LUBRICATION}),
    "findings": (_("Findings"), {Task.FINDING, Task.FINDING_CLOSED, Task.SEALS}),
}
_RINGS = Ring.objects.only("machine")
_FINDINGS = Record.objects.select_related("entered_by").order_by("-stop", "date")
_PHOTOS = (
    Attachment.objects.select_related("record")
    .only("kind", "record__task", "record__date")
    .order_by("-uploaded_at")
)


def ring(request: HttpRequest, pk: int) -> HttpResponse:
    user = signed_in(request)
    book = open_book(get_object_or_404(scoped(_RINGS, user), pk=pk).machine_id)
    ring = book.ring(pk)
    assessment = book.assess(ring)
    report, designation = report_of(assessment), designation_of(ring.ring_type)
    tab = request.GET.get("log", "") if request.GET.get("log") in TABS else ""
    records = records_of(ring).filter(task__in=TABS[tab][1]) if tab else records_of(ring)
    findings = [finding.id for finding in assessment.open_findings]
    may_manage = may(user, Role.MANAGER, ring.machine.site)
    context = {
        "ring": ring,
        "assessment": assessment,
        "report": report,
        "tasks": pressing_first(report),
        "ring_hours": hours_phrase(assessment),
        "designation": designation,
        "why_no_limit": designation and why_no_limit(designation, ring.ring_type.element_mm),
        "torque": torque_of(ring),
        "findings": findings and _FINDINGS.filter(pk__in=findings),
        "awaiting_review": len(book.awaiting_review(ring)),
        "predecessor": next((other for other in book.rings if other.pk == ring.replaces_id), None),
        "successor": next((other for other in book.rings if other.replaces_id == pk), None),
        "attachments": _PHOTOS.filter(record__ring=pk)[:NEWEST_PHOTOS],
        "tab": tab,
        "tabs": {name: label for name, (label, _tasks) in TABS.items()},
        "page": logbook_page(request, records, assessment, LOGBOOK_ROWS),
        "may_manage": may_manage,
        "may_log": may_manage or may(user, Role.TECHNICIAN, ring.machine.site),
        **_wear(assessment, user.length_unit),
    }
    return render(request, "rings/ring.html", context)


def records_of(ring: Ring) -> QuerySet[Record]:
    """Its own records, and those for the whole machine while it was fitted."""
    fitted = (ring.installed_on or dt.date.min, ring.removed_on or dt.date.max)
    shared = Q(task__in=MACHINE_TASKS, date__range=fitted)
    return Record.objects.filter(Q(ring=ring) | shared, machine=ring.machine_id)


def _wear(assessment: Assessment, unit: str) -> dict[str, Any]:
    if not assessment.wear.steps:
        return {}
    last = assessment.wear.steps[-1]
    return {
        "last": last,
        "last_notes": [note for note in assessment.notes if note.entry_id == last.entry.id],
        "points": point_rows(last, unit),
        "wear_chart": wear_chart(assessment, unit),
        "circumference_chart": circumference_chart(assessment, last, unit) if last.wear_mm else None,
    }


urlpatterns = [path("rings/<int:pk>/", ring, name="ring")]

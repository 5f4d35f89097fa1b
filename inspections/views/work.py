"""The work list: the rings that must stop, then what is due, the earliest first."""

import datetime as dt
from collections.abc import Iterable, Iterator

from django.db.models import Q, QuerySet
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.urls import path
from django.utils.translation import gettext as _

from inspections.exchange.export import requested_download
from inspections.forms.filters import WorkFilters
from inspections.models import Ring, RingStatus, Site
from inspections.models.status import STATES
from inspections.services.access import scoped
from inspections.services.status import MUST_STOP_WEIGHT
from inspections.views.lookups import signed_in
from inspections.views.paging import counted_page
from inspections.views.status_rows import EARLIEST_WORK, MOST_URGENT, Row, ids_of, named_rows, pressing_first
from inspections.wording import DUE_TASK_LABELS
from slewtrack.accounts.models import Role

SHOWN_STATES = {"": ["overdue", "soon"], "overdue": ["overdue"], "all": list(STATES)}
MOST_STOPPED = 5


def work(request: HttpRequest) -> HttpResponseBase:
    user = signed_in(request)
    filters = WorkFilters(request, user)
    task, states = filters.chosen.get("task"), SHOWN_STATES[filters.chosen.get("show", "")]
    due = {f"{task or 'due'}_state__in": states}
    order = (f"{task}_expected", "ring_id") if task else EARLIEST_WORK
    fleet = filters.narrow(RingStatus.objects.filter(in_service=True))
    if text := filters.chosen.get("q"):
        fleet = fleet.filter(ring__in=filters.rings_like(text))
    if "whose" in filters.chosen:
        fleet = fleet.filter(ring__in=Ring.objects.filter(machine__technician=user))
    # A lay-up pauses routine work, but not the work on a ring that must stop.
    statuses = fleet.filter(Q(laid_up=False) | Q(must_stop=True), **due).order_by(*order)

    headings = [_("Ring"), _("Site"), _("Machine"), _("Task"), _("State"), _("Expected"), _("Due date")]
    headings += [_("Due at meter"), _("Last done")]
    if download := requested_download(request, "work", headings, _exported(statuses, task, states)):
        return download
    page = counted_page(request, statuses.values_list("pk", flat=True))
    rows = _rows(page.object_list, order)
    workplaces = set(scoped(Site.objects.all(), user, Role.TECHNICIAN).values_list("pk", flat=True))
    for row in rows:
        row["tasks"] = _listed(pressing_first(row["report"]), task, states)
        row["may_log"] = row["site_id"] in workplaces
    stopped = _stopped(fleet) if page.number == 1 else []
    context = {"filters": filters, "page": page, "rows": rows}
    context |= {"stopped": stopped[:MOST_STOPPED], "more_stopped": len(stopped) > MOST_STOPPED}
    return render(request, "rings/work.html", context)


def _stopped(fleet: QuerySet[RingStatus]) -> list[Row]:
    """Whether or not they have work due, and one more than is shown."""
    # The bound ends the walk along `status_by_urgency` at the last ring that must stop.
    stopped = fleet.filter(must_stop=True, urgency__gte=MUST_STOP_WEIGHT * 1000)
    return _rows(ids_of(stopped, *MOST_URGENT)[: MOST_STOPPED + 1], MOST_URGENT)


def _rows(ids: Iterable[int], order: Iterable[str]) -> list[Row]:
    """One query: the ids, still unread, become its subquery."""
    return list(named_rows(RingStatus.objects.filter(pk__in=ids).order_by(*order)))


def _listed(tasks: list[Row], task: str | None, states: list[str]) -> list[Row]:
    return [due for due in tasks if due["state"] in states and task in (None, due["task"])]


def _exported(statuses: QuerySet[RingStatus], task: str | None, states: list[str]) -> Iterator[list[object]]:
    for row in named_rows(statuses).iterator():
        for due in _listed(pressing_first(row["report"]), task, states):
            expected, date, last = (
                due[name] and dt.date.fromisoformat(due[name]) for name in ("expected", "date", "last_done")
            )
            labels = str(DUE_TASK_LABELS[due["task"]]), str(STATES[due["state"]])
            yield [row["tag"], row["site_name"], row["machine"], *labels, expected, date, due["meter"], last]


urlpatterns = [path("work/", work, name="work")]

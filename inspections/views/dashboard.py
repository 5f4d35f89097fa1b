"""The first screen: what must stop, what is overdue, and what should be ordered."""

from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import path
from django.utils import timezone

from inspections.forms.filters import Filters
from inspections.models import RingStatus
from inspections.models.status import CONDITIONS
from inspections.services.access import highest_role
from inspections.views.lookups import signed_in
from inspections.views.status_rows import (
    EARLIEST_ORDER,
    EARLIEST_WORK,
    MOST_URGENT,
    ORDER_NOTICE_DAYS,
    ids_of,
    rows_of,
    selections,
)

NAMED_IN_A_CARD = 3
URGENT_ROWS = 10


def dashboard(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    filters = Filters(request, user)
    statuses = filters.narrow(RingStatus.objects.filter(in_service=True))
    chosen = selections()
    counts = dict.fromkeys(["stop", "overdue", *CONDITIONS], 0)
    counts["order"] = statuses.filter(chosen["order"]).count()
    # Grouped in the order of an index, which takes one pass and no sort.
    groups = statuses.values_list("condition", "must_stop").annotate(
        rings=Count("*"), overdue=Count("site", filter=chosen["overdue"])
    )
    for condition, must_stop, rings, overdue in groups:
        counts[condition] += rings
        counts["stop"] += rings * must_stop
        counts["overdue"] += overdue

    lists = {"urgent": list(ids_of(statuses, *MOST_URGENT)[:URGENT_ROWS])}
    orders = {"stop": MOST_URGENT, "overdue": EARLIEST_WORK, "order": EARLIEST_ORDER}
    for name, order in orders.items():
        lists[name] = list(
            ids_of(statuses.filter(chosen[name]), *order)[: min(counts[name], NAMED_IN_A_CARD)]
        )
    rows = {row["pk"]: row for row in rows_of({pk for ids in lists.values() for pk in ids})}
    context = {
        **{name: [rows[pk] for pk in ids] for name, ids in lists.items()},
        "filters": filters,
        "counts": counts,
        "conditions": [(condition, counts[condition]) for condition in CONDITIONS],
        "total": sum(counts[condition] for condition in CONDITIONS),
        "today": timezone.localdate(),
        "notice_days": ORDER_NOTICE_DAYS,
        "highest_role": highest_role(user),
    }
    return render(request, "dashboard.html", context)


urlpatterns = [path("", dashboard, name="dashboard")]

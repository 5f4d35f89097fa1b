"""Stored status, as lists and the dashboard read it.

A list first finds its rings' ids, which the indexes can answer alone, and then reads only those rows.
"""

import datetime as dt
from collections.abc import Iterable
from typing import Any

from django.db.models import F, Q, QuerySet
from django.utils import timezone

from inspections.models import RingStatus

ORDER_NOTICE_DAYS = 90
MOST_URGENT = ("-urgency", "ring_id")
EARLIEST_WORK = ("next_expected", "ring_id")
EARLIEST_ORDER = ("order_by", "ring_id")
NAMES = {
    "tag": F("ring__tag"),
    "position": F("ring__position"),
    "machine": F("ring__machine__name"),
    "site_name": F("site__name"),
    "manufacturer": F("ring__ring_type__manufacturer"),
    "model": F("ring__ring_type__model"),
}

Row = dict[str, Any]


def selections() -> dict[str, Q]:
    """Each count on the dashboard and the list that it links to share one of these."""
    notice = timezone.localdate() + dt.timedelta(ORDER_NOTICE_DAYS)
    return {
        "stop": Q(must_stop=True),
        "overdue": Q(due_state="overdue", laid_up=False),
        "soon": Q(due_state="soon", laid_up=False),
        # SQLite seeks on `ordered IN (0)`, but not on the `NOT ordered` that Django writes for False.
        "order": Q(ordered__in=[False], order_by__lte=notice),
        "laid_up": Q(laid_up=True),
    }


def ids_of(statuses: QuerySet[RingStatus], *order: str) -> QuerySet[RingStatus, int]:
    return statuses.order_by(*order).values_list("pk", flat=True)


def named_rows(statuses: QuerySet[RingStatus]) -> QuerySet[RingStatus, Any]:
    return statuses.values("pk", "site_id", "in_service", "laid_up", "due_state", "report", **NAMES)


def rows_of(ids: Iterable[int]) -> list[Row]:
    """In the order of `ids`, each with its tasks from the most pressing on."""
    ids = list(ids)
    rows = {row["pk"]: row for row in named_rows(RingStatus.objects.filter(pk__in=ids))}
    for row in rows.values():
        row["tasks"] = pressing_first(row["report"])
    return [rows[pk] for pk in ids]


def pressing_first(report: Row) -> list[Row]:
    tasks = [{"task": task, **due} for task, due in report["due"].items()]
    return sorted(tasks, key=lambda due: (due["state"] != "overdue", due["state"] != "soon", due["expected"]))

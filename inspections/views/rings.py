"""The list of rings."""

import datetime as dt
from collections.abc import Iterator

from django.db.models import F, Q, QuerySet
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.urls import path
from django.utils.translation import gettext as _

from inspections.exchange.export import requested_download
from inspections.forms.filters import RingFilters
from inspections.models import RingStatus
from inspections.models.status import CONDITIONS, STATES
from inspections.services.access import highest_role
from inspections.views.lookups import signed_in
from inspections.views.paging import counted_page
from inspections.views.status_rows import MOST_URGENT, named_rows, pressing_first, rows_of, selections
from inspections.wording import DUE_TASK_LABELS

SORTS = {"wear": (F("wear_percent").desc(nulls_last=True), "ring_id"), "tag": ("ring__tag",)}


def rings(request: HttpRequest) -> HttpResponseBase:
    user = signed_in(request)
    filters = RingFilters(request, user)
    show = filters.chosen.get("show", "")
    statuses = RingStatus.objects.filter(selections().get(show, Q()), in_service=show != "removed")
    statuses = filters.narrow(statuses, condition="condition", type="ring_type")
    if text := filters.chosen.get("q"):
        statuses = statuses.filter(ring__in=filters.rings_like(text))
    statuses = statuses.order_by(*SORTS.get(filters.chosen.get("sort", ""), MOST_URGENT))

    headings = [_("Ring"), _("Site"), _("Machine"), _("Manufacturer"), _("Model"), _("Condition")]
    headings += [_("Must stop"), _("Wear (mm)"), _("Wear is at least"), _("Limit (mm)"), _("Kind of limit")]
    headings += [_("Limit used (%)"), _("Ring hours"), _("Next task"), _("State"), _("Expected")]
    if download := requested_download(request, "rings", headings, _exported(statuses)):
        return download
    page = counted_page(request, statuses.values_list("pk", flat=True))
    context = {"filters": filters, "page": page, "rows": rows_of(page), "highest_role": highest_role(user)}
    return render(request, "rings/list.html", context)


def _exported(statuses: QuerySet[RingStatus]) -> Iterator[list[object]]:
    for row in named_rows(statuses).iterator():
        report = row["report"]
        due = pressing_first(report)[0]
        yield [
            *(row[name] for name in ("tag", "site_name", "machine", "manufacturer", "model")),
            str(CONDITIONS[report["condition"]]),
            report["must_stop"],
            report["wear_mm"],
            "wear_at_least" in report["flags"],
            *(report[name] for name in ("limit_mm", "limit_kind", "wear_percent", "hours")),
            str(DUE_TASK_LABELS[due["task"]]),
            str(STATES[due["state"]]),
            dt.date.fromisoformat(due["expected"]),
        ]


urlpatterns = [path("rings/", rings, name="rings")]

"""The rings to order, when, and at what cost."""

from collections.abc import Iterator
from typing import Any

from django.conf import settings
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render
from django.urls import path
from django.utils import timezone
from django.utils.translation import gettext

from inspections.exchange.export import requested_download
from inspections.forms.filters import DEFAULT_YEARS, ReplacementFilters
from inspections.models import Replacement, RingStatus
from inspections.reports import replacements as outlook
from inspections.views.lookups import signed_in
from inspections.views.paging import PAGE_SIZE

LAST_FITTED = 5


class FilterForm(ReplacementFilters):
    def __init__(self, request: HttpRequest) -> None:
        super().__init__(request, signed_in(request))


def replacements(request: HttpRequest) -> HttpResponseBase:
    filters, today = FilterForm(request), timezone.localdate()
    statuses, chosen = filters.narrow(RingStatus.objects.all(), type="ring_type"), filters.chosen
    due = outlook.due_for_replacement(
        statuses, today + outlook.YEAR * int(chosen.get("years", DEFAULT_YEARS))
    )
    narrowing: dict[str, dict[str, object]] = {
        "late": {"ordered": False, "order_by__lt": today},
        "soon": {"ordered": False, "order_by__lte": today + outlook.SOON},
        "planned": {"ring__replacement__state": Replacement.State.PLANNED},
        "ordered": {"ordered": True},
    }
    shown = due.filter(**narrowing.get(chosen.get("show", ""), {}))
    if download := requested_download(request, "replacements", _headings(), _rows(shown)):
        return download

    # Sorting ids alone, and then reading one page of wide rows, is what keeps this quick in a large fleet.
    ids = outlook.in_order(shown).values_list("pk", flat=True)
    paginator, budget = Paginator(ids, PAGE_SIZE), outlook.budget(due, today)
    if not chosen.get("show"):
        paginator.count = budget.total.rings
    page = paginator.get_page(request.GET.get("page"))
    listed = outlook.for_the_list(list(page))
    # Named from the filters' choices: each further join costs PostgreSQL more to plan than to run.
    sites, types = filters.labels("site"), filters.labels("type")
    names = [{"site": sites.get(row.site_id), "type": types.get(row.ring_type_id)} for row in listed]
    context = {
        "filters": filters,
        "today": today,
        "page": page,
        "rows": [outlook.facts_of(status) | named for status, named in zip(listed, names, strict=True)],
        "timeline": outlook.timeline(listed, today),
        "budget": budget,
        # Naming both values lets the index be searched rather than read through.
        "undated": statuses.filter(in_service=True, ordered__in=[False, True], order_by=None).count(),
        "fitted": outlook.last_fitted(statuses, LAST_FITTED),
    }
    return render(request, "planning/replacements.html", context)


def _headings() -> list[str]:
    return [
        *(gettext("Ring"), gettext("Site"), gettext("Machine"), gettext("Ring type"), gettext("Wear (%)")),
        *(gettext("Order by"), gettext("Earliest"), gettext("Forecast"), gettext("Latest"), gettext("State")),
        *(gettext("New ring's type"), f"{gettext('Cost')} {settings.CURRENCY}".strip(), gettext("Supplier")),
        *(gettext("Order number"), gettext("Ordered on"), gettext("Delivery expected")),
    ]


def _rows(shown: QuerySet[RingStatus]) -> Iterator[list[Any]]:
    for status in outlook.with_details(shown).iterator():
        ring, facts = status.ring, outlook.facts_of(status)
        plan = facts["plan"] or Replacement(ring=ring, state="")
        yield [
            *(ring.tag, status.site.name, ring.machine.name, str(ring.ring_type), status.wear_percent),
            *(status.order_by, status.replace_by, facts["forecast"], facts["latest"], plan.state),
            *(str(plan.new_type), getattr(status, "cost", None), plan.supplier),
            *(plan.order_number, plan.ordered_on, plan.delivery_on),
        ]


urlpatterns = [path("replacements/", replacements, name="replacements")]

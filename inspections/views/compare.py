"""Rings of one type side by side, and how punctual each site is."""

from django.core.paginator import Paginator
from django.db.models import Count, F
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import path

from inspections.models import RingStatus, RingType
from inspections.notation import length
from inspections.reports import comparison
from inspections.services.access import scoped
from inspections.services.facts import limit_of
from inspections.views.lookups import signed_in
from slewtrack.accounts.models import User

RINGS_A_CHART = 100


def compare(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    rings = scoped(RingStatus.objects.all(), user)
    counts = dict(rings.values_list("ring_type").annotate(rings=Count("*")))
    types = [(kind, counts[kind.pk]) for kind in RingType.objects.all() if kind.pk in counts]
    context: dict[str, object] = {"types": types, "sites": comparison.site_punctuality(user)}
    wanted = request.GET.get("type")
    choices = [(kind, count) for kind, count in types if not wanted or str(kind.pk) == wanted]
    if wanted and not choices:
        raise Http404
    if choices:
        ring_type = max(choices, key=lambda choice: choice[1])[0]
        context |= _of_type(request, user, ring_type)
    return render(request, "planning/compare.html", context)


def _of_type(request: HttpRequest, user: User, ring_type: RingType) -> dict[str, object]:
    statuses = scoped(RingStatus.objects.filter(ring_type=ring_type), user)
    statuses = statuses.order_by(F("wear_rate").desc(nulls_last=True), "ring_id")
    rates = list(statuses.values_list("pk", "wear_rate"))
    usual = comparison.usual_rate([rate for _pk, rate in rates if rate is not None])
    page = Paginator([pk for pk, _rate in rates], RINGS_A_CHART).get_page(request.GET.get("page"))
    listed = statuses.filter(pk__in=list(page)).select_related("site", "ring__machine")
    rows = [comparison.Pace(status, usual) for status in listed]
    return {
        "ring_type": ring_type,
        "page": page,
        "rows": rows,
        "usual": length(usual, user) if usual else None,
        "chart": comparison.wear_chart(rows, usual, limit_of(ring_type), user.length_unit),
    }


urlpatterns = [path("compare/", compare, name="compare")]

"""The makers' catalogs. They hold no fleet data, so they are open without signing in."""

from decimal import Decimal
from typing import Any

from django import forms
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import path, reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_safe

from catalog.bolts import bolt_table
from catalog.designations import IMO, MAX_LENGTH, ROTEK, UnknownModel, decode
from catalog.limits import limit_table, limit_tables, published_limit, why_no_limit
from catalog.lubricants import listed_greases
from catalog.rings import CatalogRing, all_rings, find_ring, replacement_candidates, search_rings
from catalog.summaries import suggestions, summary, typed_number
from catalog.units import to_mm
from inspections.exchange.export import requested_download
from inspections.services.access import highest_role
from inspections.views import catalog_sheet as sheet
from inspections.views.paging import counted_page
from slewtrack.accounts.models import Role, User

MAKERS = (IMO, ROTEK)
ANY = ("", _("Any"))


class SearchForm(forms.Form):
    q = forms.CharField(required=False, max_length=MAX_LENGTH)
    manufacturer = forms.ChoiceField(
        label=_("Maker"), required=False, choices=[ANY, *((maker, maker) for maker in MAKERS)]
    )
    family = forms.ChoiceField(
        label=_("Design"),
        required=False,
        choices=lambda: [
            ANY,
            *sorted(
                {(ring.designation.family, ring.designation.family.capitalize()) for ring in all_rings()}
            ),
        ],
    )
    gear = forms.ChoiceField(label=_("Gear"), required=False, choices=[ANY, *sheet.GEARS.items()])
    smallest = forms.DecimalField(required=False, min_value=0, max_value=100_000)
    largest = forms.DecimalField(required=False, min_value=0, max_value=100_000)

    def __init__(self, data: Any, unit: str) -> None:
        super().__init__(data)
        self.unit = unit
        self.fields["smallest"].label = gettext("Raceway from, %(unit)s") % {"unit": unit}
        self.fields["largest"].label = gettext("Raceway to, %(unit)s") % {"unit": unit}

    def rings(self) -> list[CatalogRing]:
        if not self.is_valid():
            return []
        data = self.cleaned_data
        return search_rings(
            data["q"],
            manufacturer=data["manufacturer"],
            family=data["family"],
            gear=data["gear"],
            raceway_from_mm=self._mm(data["smallest"]),
            raceway_to_mm=self._mm(data["largest"]),
        )

    def _mm(self, value: Decimal | None) -> Decimal | None:
        return None if value is None else to_mm(value, self.unit)


def _unit(request: HttpRequest, otherwise: str = "mm") -> str:
    return getattr(request.user, "length_unit", otherwise)


def _why_unread(text: str) -> str:
    try:
        decode(text)
    except UnknownModel as error:
        return str(error)
    return ""


@login_not_required
@require_safe
def search(request: HttpRequest) -> HttpResponseBase:
    form = SearchForm(request.GET, _unit(request))
    rings = form.rings()
    if download := requested_download(
        request, "catalog", sheet.EXPORT_HEADINGS, map(sheet.export_row, rings)
    ):
        return download
    text, filtered = form.cleaned_data.get("q", ""), bool(set(form.changed_data) - {"q"})
    typed = None if filtered else typed_number(text)
    if typed and (len(rings) < 2 or find_ring(typed.model)):
        return redirect(reverse("catalog-ring", query={"model": typed.model}))
    page = counted_page(request, rings)
    context = {
        "form": form,
        "text": request.GET.get("q", ""),
        "filtered": filtered,
        "typed": typed and summary(typed),
        "problem": "" if rings or filtered else _why_unread(text),
        "page": page,
        "rows": [sheet.list_row(ring, sheet.Units(form.unit)) for ring in page],
    }
    return render(request, "catalog/search.html", context)


@login_not_required
@require_safe
def ring(request: HttpRequest) -> HttpResponse:
    text = request.GET.get("model", "")
    try:
        designation = decode(text)
    except UnknownModel:
        return redirect(reverse("catalog", query={"q": text[:MAX_LENGTH]}))
    listed, user = find_ring(designation.model), request.user
    limit = published_limit(designation)
    units = sheet.Units(_unit(request, "mm" if designation.manufacturer == IMO else "in"))
    context = {
        "designation": designation,
        "listed": listed,
        "unit": units.unit,
        "limit": limit,
        "table": limit and sheet.marked_table(limit_table(limit.table_key), limit),
        "why_no_limit": why_no_limit(designation),
        "decoded": sheet.decoded(designation, units),
        "intervals": sheet.intervals(designation),
        "sections": sheet.sections(listed, units) if listed else [],
        "mounting": sheet.tolerances(designation, units),
        "candidates": replacement_candidates(listed, limit=4, unit=units.unit) if listed else [],
        "may_register": isinstance(user, User) and highest_role(user) in (Role.MANAGER, Role.ADMIN),
    }
    return render(request, "catalog/ring.html", context)


@login_not_required
@require_safe
def limits(request: HttpRequest) -> HttpResponse:
    return render(request, "catalog/limits.html", {"tables": map(sheet.marked_table, limit_tables())})


@login_not_required
@require_safe
def bolts(request: HttpRequest) -> HttpResponse:
    return render(request, "catalog/bolts.html", {"imo": bolt_table(IMO), "rotek": bolt_table(ROTEK)})


@login_not_required
@require_safe
def greases(request: HttpRequest) -> HttpResponse:
    lists = [
        (maker, label, listed_greases(maker, part))
        for maker in MAKERS
        for part, label in (("raceway", _("Raceway")), ("gear", _("Gear")))
    ]
    return render(request, "catalog/greases.html", {"lists": lists})


@login_not_required
@require_safe
def suggest(request: HttpRequest) -> JsonResponse:
    text = request.GET.get("q", "")
    found = suggestions(text) if len(text) <= MAX_LENGTH else []
    error = None if found or not text.strip() else _why_unread(text)
    return JsonResponse({"results": [summary(designation) for designation in found], "error": error})


urlpatterns = [
    path("catalog/", search, name="catalog"),
    path("catalog/ring/", ring, name="catalog-ring"),
    path("catalog/limits/", limits, name="catalog-limits"),
    path("catalog/bolts/", bolts, name="catalog-bolts"),
    path("catalog/greases/", greases, name="catalog-greases"),
    path("catalog/suggest/", suggest, name="catalog-suggest"),
]

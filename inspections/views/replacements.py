"""The rings to order, when, and at what cost."""

from collections.abc import Iterator
from typing import Any, cast

from django import forms
from django.conf import settings
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render
from django.urls import path
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from inspections.exchange.export import requested_download
from inspections.forms.filters import QuickSelect
from inspections.models import Replacement, Ring, RingStatus, RingType, Site
from inspections.reports import replacements as outlook
from inspections.services.access import ring_types_for, scoped
from inspections.views.lookups import signed_in

PAGE_SIZE = 25
DEFAULT_YEARS = 2


class FilterForm(forms.Form):
    site = forms.ModelChoiceField(
        Site.objects.none(), required=False, label=_("Site"), empty_label=_("All sites")
    )
    type = forms.ModelChoiceField(
        RingType.objects.none(), required=False, label=_("Ring type"), empty_label=_("All types")
    )
    years = forms.TypedChoiceField(
        label=_("Order within"),
        choices=[
            (1, _("1 year")),
            (2, _("2 years")),
            (3, _("3 years")),
            (5, _("5 years")),
            (10, _("10 years")),
        ],
        coerce=int,
    )
    show = forms.ChoiceField(
        label=_("Show"),
        required=False,
        choices=[
            ("", _("All")),
            ("late", _("Order overdue")),
            ("soon", _("Order within 90 days")),
            ("planned", _("Planned")),
            ("ordered", _("Ordered")),
        ],
    )

    def __init__(self, request: HttpRequest) -> None:
        super().__init__({"years": DEFAULT_YEARS, **request.GET.dict()})
        user = signed_in(request)
        cast(forms.ModelChoiceField, self.fields["site"]).queryset = scoped(Site.objects.all(), user)
        cast(forms.ModelChoiceField, self.fields["type"]).queryset = ring_types_for(user)
        for field in self.fields.values():
            field.widget = QuickSelect(choices=cast(forms.Select, field.widget).choices)


def replacements(request: HttpRequest) -> HttpResponseBase:
    form, today = FilterForm(request), timezone.localdate()
    statuses = scoped(RingStatus.objects.all(), signed_in(request))
    if not form.is_valid():
        statuses = statuses.none()
    chosen = form.cleaned_data
    if chosen.get("site"):
        statuses = statuses.filter(site=chosen["site"])
    if chosen.get("type"):
        statuses = statuses.filter(ring_type=chosen["type"])
    due = outlook.due_for_replacement(statuses, today + outlook.YEAR * chosen.get("years", DEFAULT_YEARS))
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
    listed = list(outlook.with_details(RingStatus.objects.filter(pk__in=list(page))))
    # A range, since SQLite reads every ring to find those where this is not null.
    successors = Ring.objects.filter(replaces__gt=0).values("pk")
    fitted = statuses.filter(in_service=True, ring__in=successors).order_by("-ring__installed_on")
    context = {
        "form": form,
        "today": today,
        "page": page,
        "rows": [outlook.facts_of(status) for status in listed],
        "timeline": outlook.timeline(listed, today),
        "budget": budget,
        # Naming both values lets the index be searched rather than read through.
        "undated": statuses.filter(in_service=True, ordered__in=[False, True], order_by=None).count(),
        "fitted": outlook.first_of(fitted, 5).select_related("ring__replaces"),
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

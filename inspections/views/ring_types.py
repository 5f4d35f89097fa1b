"""Ring types: the figures that all rings of one model share."""

from collections.abc import Iterable, Iterator
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db.models import Count, QuerySet
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import path, reverse
from django.utils.translation import gettext as _

from catalog.limits import why_no_limit
from inspections.exchange.export import requested_download
from inspections.forms.figures import RingTypeForm
from inspections.forms.filters import TypeFilters, types_like
from inspections.models import Ring, RingStatus, RingType
from inspections.services.access import highest_role, may_change_type, ring_types_for, scoped
from inspections.services.facts import designation_of, limit_of, torque_of
from inspections.views.form_page import form_page, posted
from inspections.views.lookups import manager_or_403, signed_in
from inspections.views.paging import counted_page
from inspections.wording import DUE_TASK_LABELS
from slewtrack.accounts.models import User


def page_of(ring_type: RingType) -> str:
    return reverse("ring-type", args=[ring_type.pk])


def described(types: list[RingType] | QuerySet[RingType], user: User) -> Iterator[dict[str, Any]]:
    rings = scoped(RingStatus.objects.filter(in_service=True), user)
    counts = dict(rings.values_list("ring_type").annotate(rings=Count("*")))
    for ring_type in types:
        yield {"ring_type": ring_type, "limit": limit_of(ring_type), "rings": counts.get(ring_type.pk, 0)}


def ring_types(request: HttpRequest) -> HttpResponseBase:
    user = signed_in(request)
    filters = TypeFilters(request, user)
    found = ring_types_for(user)
    if text := filters.chosen.get("q"):
        found = found.filter(pk__in=types_like(text))
    headings = [_("Manufacturer"), _("Model"), _("Rings"), _("Lead time (weeks)"), _("Cost")]
    headings += [_("Kind of limit"), _("Limit (mm, or the multiple)"), _("Source")]
    if download := requested_download(request, "ring-types", headings, _exported(described(found, user))):
        return download
    page = counted_page(request, found)
    context = {"filters": filters, "page": page, "rows": list(described(list(page), user))}
    return render(request, "fleet/ring_types.html", context | {"highest_role": highest_role(user)})


def _exported(rows: Iterable[dict[str, Any]]) -> Iterator[list[object]]:
    for row in rows:
        kind, limit = row["ring_type"], row["limit"]
        figures = [limit.kind.value, limit.value, limit.source] if limit else [None] * 3
        yield [kind.manufacturer, kind.model, row["rings"], kind.lead_time_weeks, kind.cost, *figures]


def ring_type(request: HttpRequest, pk: int) -> HttpResponse:
    user = signed_in(request)
    found = get_object_or_404(ring_types_for(user), pk=pk)
    designation = designation_of(found)
    context = {
        **next(described([found], user)),
        "designation": designation,
        "element_mm": found.element_mm or (designation and designation.element_mm),
        "why_no_limit": designation and why_no_limit(designation, found.element_mm),
        "intervals": [
            (label, getattr(found, f"{task}_hours"), getattr(found, f"{task}_months"))
            for task, label in DUE_TASK_LABELS.items()
        ],
        "torque": torque_of(Ring(ring_type=found)),
        "may_change": may_change_type(user, found),
        "highest_role": highest_role(user),
    }
    return render(request, "fleet/ring_type.html", context)


def add(request: HttpRequest) -> HttpResponse:
    return form_page(
        request,
        RingTypeForm(posted(request), manager_or_403(request)),
        title=_("Add a ring type"),
        lead=_("IMO and Rotek types are added for you as their rings are registered."),
        back=reverse("ring-types"),
        done=_("The ring type is added."),
        then=page_of,
    )


def edit(request: HttpRequest, pk: int) -> HttpResponse:
    user = signed_in(request)
    found = get_object_or_404(ring_types_for(user), pk=pk)
    if not may_change_type(user, found):
        raise PermissionDenied(
            _("This takes a manager of every site with this type. Set the figures on your ring.")
        )
    return form_page(
        request,
        RingTypeForm(posted(request), user, instance=found),
        title=_("Edit %s") % found,
        lead=_("These hold for every ring of the type that has no figures of its own."),
        back=page_of(found),
        done=_("Saved. Its rings have been assessed anew."),
    )


urlpatterns = [
    path("ring-types/", ring_types, name="ring-types"),
    path("ring-types/new/", add, name="ring-type-new"),
    path("ring-types/<int:pk>/", ring_type, name="ring-type"),
    path("ring-types/<int:pk>/edit/", edit, name="ring-type-edit"),
]

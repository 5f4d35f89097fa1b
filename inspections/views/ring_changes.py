"""What a manager does to a ring: register, edit, set its figures, replace it, take it out."""

from django.http import HttpRequest, HttpResponse
from django.urls import path, reverse
from django.utils.translation import gettext as _

from inspections.forms.base import ConfirmForm
from inspections.forms.figures import RingFiguresForm
from inspections.forms.rings import RegisterForm, RemoveForm, ReplaceForm, RingForm
from inspections.models import Ring
from inspections.rules.entries import Task
from inspections.services.rings import reinstate_ring
from inspections.views.form_page import form_page, posted
from inspections.views.lookups import manager_or_403, ring_or_404, signed_in
from slewtrack.accounts.models import Role

WITH_SUGGESTIONS = "rings/nameplate.html"


def page_of(ring: Ring) -> str:
    return reverse("ring", args=[ring.pk])


def register(request: HttpRequest) -> HttpResponse:
    offered = ("model", "manufacturer", "site", "machine_name")
    initial = {name: request.GET[name] for name in offered if name in request.GET}
    return form_page(
        request,
        RegisterForm(posted(request), manager_or_403(request), initial=initial),
        template=WITH_SUGGESTIONS,
        title=_("Register a ring"),
        lead=_("Only the model number, the site and the machine are needed."),
        submit=_("Register the ring"),
        back=reverse("rings"),
        done=_("The ring is registered. Next, enter its base measurement."),
        then=page_of,
    )


def edit(request: HttpRequest, pk: int) -> HttpResponse:
    ring = ring_or_404(request, pk, Role.MANAGER)
    form = RingForm(posted(request), signed_in(request), instance=ring)
    form.start_from(ring.ring_type)
    title = _("Edit %s") % ring
    return form_page(
        request, form, template=WITH_SUGGESTIONS, title=title, back=page_of(ring), done=_("Saved.")
    )


def figures(request: HttpRequest, pk: int) -> HttpResponse:
    ring = ring_or_404(request, pk, Role.MANAGER)
    return form_page(
        request,
        RingFiguresForm(posted(request), signed_in(request), instance=ring),
        title=_("Limit and intervals of %s") % ring,
        lead=_("These hold for this ring alone, and come before its type’s and its maker’s."),
        back=page_of(ring),
        done=_("Saved. The ring has been assessed anew."),
    )


def replace(request: HttpRequest, pk: int) -> HttpResponse:
    old = ring_or_404(request, pk, Role.MANAGER)
    form = ReplaceForm(posted(request), signed_in(request), old)
    if "model" in request.GET:
        form.initial.update({"model": request.GET["model"], "manufacturer": ""})
    return form_page(
        request,
        form,
        template=WITH_SUGGESTIONS,
        title=_("Replace %s") % old,
        lead=_("The old ring keeps its history. The new one takes its position, and starts from no wear."),
        submit=_("Replace the ring"),
        back=page_of(old),
        done=_("The new ring is in service. Now enter its base measurement."),
        then=lambda new: reverse("record-new", args=[new.pk, Task.TILTING]),
    )


def remove(request: HttpRequest, pk: int) -> HttpResponse:
    ring = ring_or_404(request, pk, Role.MANAGER)
    return form_page(
        request,
        RemoveForm(posted(request), signed_in(request), ring),
        title=_("Take %s out of service") % ring,
        lead=_("Its reminders end, and its history stays. If another ring is fitted, replace it instead."),
        submit=_("Take out of service"),
        back=page_of(ring),
        done=_("The ring is out of service."),
    )


def reinstate(request: HttpRequest, pk: int) -> HttpResponse:
    user, ring = signed_in(request), ring_or_404(request, pk, Role.MANAGER)
    return form_page(
        request,
        ConfirmForm(posted(request), user, lambda: reinstate_ring(user, ring)),
        title=_("Put %s back in service") % ring,
        lead=_("Its wear and its due dates go on from its logbook."),
        submit=_("Put back in service"),
        back=page_of(ring),
        done=_("The ring is back in service."),
    )


urlpatterns = [
    path("rings/new/", register, name="ring-new"),
    path("rings/<int:pk>/edit/", edit, name="ring-edit"),
    path("rings/<int:pk>/figures/", figures, name="ring-figures"),
    path("rings/<int:pk>/replace/", replace, name="ring-replace"),
    path("rings/<int:pk>/remove/", remove, name="ring-remove"),
    path("rings/<int:pk>/reinstate/", reinstate, name="ring-reinstate"),
]

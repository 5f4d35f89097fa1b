"""The manager's page for visits that arrived from a tablet with doubts."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST, require_safe

from inspections.forms.reviews import CorrectionForm
from inspections.models import Alert, Attachment, Record
from inspections.services.access import scoped
from inspections.services.reviews import (
    accept_visit,
    correct_visit,
    open_reviews,
    shown_meter,
    void_visit,
    work_of,
)
from inspections.views.lookups import manager_or_403
from inspections.views.paging import counted_page
from slewtrack.accounts.models import Role

VISITS_A_PAGE = 20


@require_safe
def reviews(request: HttpRequest) -> HttpResponse:
    user = manager_or_403(request)
    page = counted_page(request, open_reviews(user), VISITS_A_PAGE)
    return render(request, "field/reviews.html", {"page": page, "visits": _visits(list(page))})


@require_POST
def review(request: HttpRequest, visit: UUID) -> HttpResponse:
    user = manager_or_403(request)
    if not scoped(Record.objects.filter(visit=visit), user, Role.MANAGER).exists():
        raise Http404
    shown = _visits(list(open_reviews(user).filter(key=str(visit))[:1]))
    if not shown:
        messages.info(request, _("This visit has been reviewed already."))
        return redirect("reviews")
    decision = request.POST.get("decision")
    form = CorrectionForm(shown[0]["records"], request.POST)
    if decision in ("correct", "void"):
        shown[0]["form"] = form
    try:
        if decision in ("accept", "accept-without-meter"):
            accept_visit(user, visit, with_meter=decision == "accept")
        elif decision == "void":
            void_visit(user, visit, request.POST.get("reason", "").strip())
        elif decision == "correct" and form.is_valid():
            correct_visit(user, visit, **form.cleaned_data)
        else:
            raise ValidationError(_("Nothing was changed. Check the fields below."))
    except ValidationError as error:
        return render(
            request, "field/reviews.html", {"visits": shown, "problems": error.messages}, status=400
        )
    messages.success(request, _("The visit to %s is reviewed.") % shown[0]["ring"])
    return redirect("reviews")


def _visits(alerts: list[Alert]) -> list[dict[str, Any]]:
    keys = [alert.key for alert in alerts]
    work = list(work_of(*keys))
    pictures = list(Attachment.objects.filter(record__visit__in=keys).select_related("record"))
    return [
        {
            "id": key,
            "ring": records[0].ring,
            "first": records[0],
            "records": records,
            "meter": shown_meter(records),
            "meter_held": any(record.meter_held for record in records),
            "doubts": list(dict.fromkeys(d["message"] for record in records for d in record.doubts or [])),
            "pictures": [picture for picture in pictures if str(picture.record.visit) == key],
            "form": CorrectionForm(records),
        }
        for key in dict.fromkeys(keys)
        if (records := [record for record in work if str(record.visit) == key])
    ]


urlpatterns = [
    path("reviews/", reviews, name="reviews"),
    path("reviews/<uuid:visit>/", review, name="review"),
]

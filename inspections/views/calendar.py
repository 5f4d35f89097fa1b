"""Each user's calendar feed, and the page that makes and revokes its link."""

from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path, reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from inspections.models import RingStatus, Site
from inspections.reports.calendar import MOST_RINGS, calendar_feed
from inspections.services.access import scoped
from inspections.services.calendar import issue_link, revoke_link, user_for_link
from inspections.views.lookups import id_or_404, signed_in


@never_cache
def calendar(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    if request.method == "POST":
        if "revoke" in request.POST:
            revoke_link(user)
            messages.success(request, _("The link is revoked."))
        else:
            # Shown after a redirect, so that reloading the page does not replace the link just copied.
            request.session["calendar_secret"] = issue_link(user)
        return redirect("calendar")
    secret = request.session.pop("calendar_secret", None)
    context = {
        "link": getattr(user, "calendar_link", None),
        "address": secret and settings.SITE_URL + reverse("calendar-feed", args=[secret]),
        "sites": scoped(Site.objects.all(), user),
        "most_rings": MOST_RINGS,
    }
    return render(request, "planning/calendar.html", context)


@login_not_required
@require_safe
@never_cache
def feed(request: HttpRequest, secret: str) -> HttpResponse:
    user = user_for_link(secret)
    if user is None:
        raise Http404
    statuses = scoped(RingStatus.objects.all(), user)
    if site := request.GET.get("site"):
        statuses = statuses.filter(site=id_or_404(site))
    return HttpResponse(calendar_feed(statuses, user), content_type="text/calendar; charset=utf-8")


urlpatterns = [
    path("calendar/", calendar, name="calendar"),
    path("calendar/<slug:secret>.ics", feed, name="calendar-feed"),
]

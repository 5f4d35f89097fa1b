"""Meter feeds: how each is doing, the machines that they report, and setting one up."""

from collections import Counter
from typing import Any

from django.contrib import messages
from django.db.models import Count, Q
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path, reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_POST

from inspections.exchange.export import requested_download
from inspections.forms.base import ConfirmForm
from inspections.forms.feeds import FeedForm, LinkForm, SnapshotForm
from inspections.models import Record
from inspections.models.feeds import Feed, FeedUnit, Outcome
from inspections.models.logbook import Source
from inspections.notation import moment
from inspections.services.feed_readings import Result, take_figures, units_for
from inspections.services.feeds import feeds_for, remove_feed, request_pull, require_admin
from inspections.views.form_page import form_page, posted
from inspections.views.lookups import manager_or_403, signed_in
from inspections.views.paging import counted_page
from slewtrack.accounts.models import User

TABS = {
    "attention": (gettext_lazy("Need attention"), Q(outcome__in=[Outcome.UNMATCHED, Outcome.REFUSED])),
    "linked": (gettext_lazy("Linked"), Q(machine__isnull=False)),
    "skipped": (gettext_lazy("Ignored"), Q(ignored=True)),
}


def feeds(request: HttpRequest) -> HttpResponseBase:
    user = manager_or_403(request)
    units = units_for(user).select_related("feed", "sender", "machine__site")
    counts = units.aggregate(**{name: Count("pk", filter=rows) for name, (_label, rows) in TABS.items()})
    tab = request.GET.get("show", "")
    tab = tab if tab in TABS else next((name for name in TABS if counts[name]), "linked")
    units = units.filter(TABS[tab][1]).order_by(
        "-outcome" if tab == "linked" else "outcome", "equipment_id", "pk"
    )
    columns = {
        "equipment_id": _("Name in the feed"),
        "serial_number": _("Serial number"),
        "pin": _("PIN"),
        "feed__name": _("Feed"),
        "machine__name": _("Machine"),
        "hours": _("Hours"),
        "offset_hours": _("Offset"),
        "outcome": _("State"),
        "cause": _("Cause"),
    }
    rows = units.values_list(*columns).iterator()
    if download := requested_download(request, "feed-machines", list(columns.values()), rows):
        return download
    context = {
        "feeds": feeds_for(user).select_related("site"),
        "tabs": [
            (name, label, counts[name]) for name, (label, _rows) in TABS.items() if any(counts.values())
        ],
        "tab": tab,
        "page": counted_page(request, units),
    }
    return render(request, "feeds/list.html", context)


def upload(request: HttpRequest) -> HttpResponse:
    user = manager_or_403(request)
    form = SnapshotForm(request.POST, request.FILES) if request.method == "POST" else SnapshotForm()
    if not form.is_valid():
        return render(request, "feeds/upload.html", {"form": form})
    results = take_figures(user, form.cleaned_data["file"])
    messages.info(request, _summary(results))
    return redirect("feeds")


def link(request: HttpRequest, pk: int) -> HttpResponse:
    user = signed_in(request)
    unit = get_object_or_404(units_for(user).select_related("feed", "machine__site"), pk=pk)
    return form_page(
        request,
        LinkForm(posted(request), user, unit),
        title=_("Link %s") % unit,
        back=reverse("feeds"),
        done=_("The link is saved."),
        template="feeds/link.html",
        unit=unit,
        **_beside_the_dash(unit),
    )


@sensitive_post_parameters("secret")
def edit(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    user = _admin_or_403(request)
    feed = get_object_or_404(Feed, pk=pk) if pk is not None else None
    return form_page(
        request,
        FeedForm(posted(request), user, instance=feed),
        title=str(feed) if feed else _("Add a feed"),
        back=reverse("feeds"),
        done=_("The feed is saved."),
        template="feeds/edit.html",
        feed=feed,
    )


def remove(request: HttpRequest, pk: int) -> HttpResponse:
    user, feed = _admin_or_403(request), get_object_or_404(Feed, pk=pk)
    return form_page(
        request,
        ConfirmForm(posted(request), user, lambda: remove_feed(user, feed)),
        title=_("Remove %s?") % feed,
        lead=_("Its secret and its links are deleted. Its readings stay in the logbook."),
        submit=_("Remove"),
        back=reverse("feeds"),
        done=_("The feed is removed."),
    )


@require_POST
def pull_soon(request: HttpRequest, pk: int) -> HttpResponse:
    user, feed = _admin_or_403(request), get_object_or_404(Feed, pk=pk)
    request_pull(user, feed)
    if not feed.enabled:
        message = _("This feed is paused. Switch it on first.")
    elif feed.pulling or feed.next_pull_at > feed.quiet_until:
        message = _("The pull is under way. Reload this page in a minute.")
    else:
        message = _("Vendors limit how often they are asked, so the pull waits until %s.") % moment(
            feed.next_pull_at
        )
    messages.info(request, message)
    return redirect("feeds")


def _admin_or_403(request: HttpRequest) -> User:
    user = signed_in(request)
    require_admin(user)
    return user


def _summary(results: list[Result]) -> str:
    counts = Counter(result.outcome for result in results if result.figure.header.key)
    parts = [f"{label}: {counts[outcome]}." for outcome, label in Outcome.choices if counts[outcome]]
    if nameless := len(results) - counts.total():
        parts.append(_("Left out for having no PIN, serial number or name: %d.") % nameless)
    return " ".join([_("The snapshot is read."), *(parts or [_("It lists no machines.")])])


def _beside_the_dash(unit: FeedUnit) -> dict[str, Any]:
    """The last reading by a person, and how far the feed was from it, if it has a reading of that day."""
    if unit.machine is None:
        return {}
    readings = Record.objects.filter(machine=unit.machine, meter__isnull=False, meter_held=False)
    dash = readings.valid().exclude(source=Source.TELEMATICS).order_by("date", "entered_at").last()
    fed = dash and readings.filter(source=Source.TELEMATICS, date=dash.date).order_by("entered_at").last()
    return {"dash": dash, "fed": fed, "difference": dash.meter - fed.meter if dash and fed else None}  # type: ignore[operator]


urlpatterns = [
    path("feeds/", feeds, name="feeds"),
    path("feeds/new/", edit, name="feed-new"),
    path("feeds/upload/", upload, name="feed-upload"),
    path("feeds/<int:pk>/", edit, name="feed-edit"),
    path("feeds/<int:pk>/pull/", pull_soon, name="feed-pull"),
    path("feeds/<int:pk>/remove/", remove, name="feed-remove"),
    path("feeds/machines/<int:pk>/", link, name="feed-link"),
]

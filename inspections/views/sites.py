"""Sites: their list, their page, and adding or changing one."""

from collections.abc import Iterator
from typing import Any

from django.db.models import Count, QuerySet
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.urls import path, reverse
from django.utils.translation import gettext as _

from inspections.exchange.export import requested_download
from inspections.forms.fleet import SiteForm
from inspections.models import RingStatus, Site
from inspections.services.access import highest_role, may, people_at, scoped
from inspections.views.form_page import form_page, posted
from inspections.views.lookups import manager_or_403, signed_in, site_or_404
from inspections.views.paging import counted_page
from inspections.views.status_rows import selections
from slewtrack.accounts.models import Role

COUNTS = ("rings", "stop", "overdue", "order")


def page_of(site: Site) -> str:
    return reverse("site", args=[site.pk])


def with_counts(sites: list[Site] | QuerySet[Site]) -> Iterator[dict[str, Any]]:
    statuses = RingStatus.objects.filter(site__in=sites, in_service=True).values("site")
    counted = {name: Count("site", filter=selections().get(name)) for name in COUNTS}
    counts = {row["site"]: row for row in statuses.annotate(**counted)}
    for site in sites:
        yield {**counts.get(site.pk, dict.fromkeys(COUNTS, 0)), "site": site}


def sites(request: HttpRequest) -> HttpResponseBase:
    user = signed_in(request)
    found = scoped(Site.objects.all(), user)
    headings = [_("Site"), _("Time zone"), _("Rings"), _("Must stop"), _("Work overdue"), _("To order")]
    rows = (
        [row["site"].name, row["site"].time_zone, *(row[name] for name in COUNTS)]
        for row in with_counts(found)
    )
    if download := requested_download(request, "sites", headings, rows):
        return download
    page = counted_page(request, found)
    context = {"page": page, "rows": list(with_counts(list(page))), "highest_role": highest_role(user)}
    return render(request, "fleet/sites.html", context)


def site(request: HttpRequest, pk: int) -> HttpResponse:
    site = site_or_404(request, pk)
    context = {
        **next(with_counts([site])),
        "machines": site.machines.filter(retired_on=None).count(),
        "managers": people_at(site, Role.MANAGER),
        "may_manage": may(signed_in(request), Role.MANAGER, site),
    }
    return render(request, "fleet/site.html", context)


def add(request: HttpRequest) -> HttpResponse:
    user = manager_or_403(request)
    form = SiteForm(posted(request), user, initial={"time_zone": user.time_zone})
    done = _("The site is added.")
    return form_page(request, form, title=_("Add a site"), back=reverse("sites"), done=done, then=page_of)


def edit(request: HttpRequest, pk: int) -> HttpResponse:
    site = site_or_404(request, pk, Role.MANAGER)
    form = SiteForm(posted(request), signed_in(request), instance=site)
    return form_page(request, form, title=_("Edit %s") % site, back=page_of(site), done=_("Saved."))


urlpatterns = [
    path("sites/", sites, name="sites"),
    path("sites/new/", add, name="site-new"),
    path("sites/<int:pk>/", site, name="site"),
    path("sites/<int:pk>/edit/", edit, name="site-edit"),
]

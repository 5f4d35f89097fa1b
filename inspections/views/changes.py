"""The change log: who changed what, when, and from what to what."""

from collections.abc import Iterator

from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.urls import path
from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from inspections.exchange.export import requested_download
from inspections.forms.filters import ChangeFilters
from inspections.models import Change, Machine, Ring, RingType, Site
from inspections.services.access import changes_for
from inspections.views.lookups import manager_or_403
from inspections.views.paging import open_page
from slewtrack.accounts.models import User

LABELS = {
    (model._meta.model_name, field.name): field.verbose_name
    for model in (Site, Machine, RingType, Ring, User)
    for field in model._meta.concrete_fields
}
LOOKUPS = {"q": "subject__icontains", "site": "site", "kind": "subject_type", "subject": "subject_id"}


def differences(change: Change) -> Iterator[tuple[str, object, object]]:
    for name, after in change.after.items():
        label = LABELS.get((change.subject_type, name), name.replace("_", " "))
        yield capfirst(str(label)), change.before.get(name), after


def changes(request: HttpRequest) -> HttpResponseBase:
    user = manager_or_403(request)
    filters = ChangeFilters(request, user)
    found = changes_for(user).filter(**{LOOKUPS[name]: value for name, value in filters.chosen.items()})
    found = found.none() if filters.errors else found.select_related("by", "site")
    headings = [_("When"), _("Who"), _("Kind"), _("Subject"), _("Field"), _("Before"), _("After")]
    rows = (
        [
            timezone.localtime(change.at),
            change.by and change.by.email,
            change.subject_type,
            change.subject,
            *row,
        ]
        for change in found.iterator()
        for row in differences(change)
    )
    if download := requested_download(request, "changes", headings, rows):
        return download
    page = open_page(request, found)
    kinds = dict(filters.fields["kind"].choices)  # type: ignore[attr-defined]
    lines = [
        (change, kinds.get(change.subject_type, change.subject_type), list(differences(change)))
        for change in page
    ]
    return render(request, "fleet/changes.html", {"filters": filters, "page": page, "lines": lines})


urlpatterns = [path("changes/", changes, name="changes")]

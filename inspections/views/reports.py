"""The PDFs."""

import datetime as dt

from django.http import HttpRequest, HttpResponse, HttpResponseBadRequest
from django.urls import path
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from inspections.reports import pdf
from inspections.reports.inspection import inspection_report
from inspections.reports.sheet import measuring_sheet
from inspections.reports.summary import fleet_summary
from inspections.views.lookups import id_or_404, ring_or_404, signed_in, site_or_404


@require_safe
def ring_report(request: HttpRequest, pk: int) -> HttpResponse:
    """`?as_of=2026-12-01` gives the report of an earlier inspection."""
    ring = ring_or_404(request, pk)
    first, last = ring.installed_on or dt.date.min, ring.removed_on or ring.machine.site.today()
    as_of = ring.removed_on if ring.removed_on and not ring.records.filter(date__gt=last).exists() else None
    if typed := request.GET.get("as_of"):
        try:
            as_of = dt.date.fromisoformat(typed)
        except ValueError:
            as_of = None
        if as_of is None or not first <= as_of <= last:
            problem = _("as_of must be a day of this ring's service, written like %s.") % last.isoformat()
            return HttpResponseBadRequest(problem, content_type="text/plain; charset=utf-8")
    content = inspection_report(ring, signed_in(request), as_of)
    return pdf.response(content, f"inspection {ring.tag} {as_of or last}")


@require_safe
def ring_sheet(request: HttpRequest, pk: int) -> HttpResponse:
    ring = ring_or_404(request, pk)
    return pdf.response(measuring_sheet(ring, signed_in(request).length_unit), f"sheet {ring.tag}")


@require_safe
def summary(request: HttpRequest) -> HttpResponse:
    user, site = signed_in(request), None
    if wanted := request.GET.get("site"):
        site = site_or_404(request, id_or_404(wanted))
    return pdf.response(fleet_summary(user, site), f"fleet summary {timezone.localdate()}")


urlpatterns = [
    path("rings/<int:pk>/report.pdf", ring_report, name="ring-report"),
    path("rings/<int:pk>/sheet.pdf", ring_sheet, name="ring-sheet"),
    path("summary.pdf", summary, name="fleet-summary"),
]

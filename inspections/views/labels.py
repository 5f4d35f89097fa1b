"""QR labels to print, for one ring or for a whole site."""

from django.conf import settings
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import path
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from inspections.models import Ring, Site
from inspections.reports import pdf
from inspections.reports.labels import LABELS_A_PAGE, label_sheets
from inspections.services.access import scoped
from inspections.views.lookups import id_or_404, signed_in
from slewtrack.environment import is_loopback

MAX_LABELS = 25 * LABELS_A_PAGE


@require_safe
def labels(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    rings = scoped(Ring.objects.select_related("machine__site", "ring_type"), user)
    sites = scoped(Site.objects.all(), user)
    # Without a configured address, the one that this browser used is the best guess at the tablet's.
    address = settings.SITE_URL if settings.SITE_URL_IS_SET else request.build_absolute_uri("/").rstrip("/")
    if "ring" in request.GET:
        ring = get_object_or_404(rings, pk=id_or_404(request.GET["ring"]))
        return pdf.response(label_sheets([ring], address), _("Label %s") % ring)
    where = {"address": address, "loopback": is_loopback(address)}
    if "site" not in request.GET:
        return render(request, "field/labels.html", {"sites": sites, **where})
    site = get_object_or_404(sites, pk=id_or_404(request.GET["site"]))
    rings = rings.filter(machine__site=site, removed_on=None).order_by("machine__name", "tag")
    count = rings.count()
    parts = range(1, -(-count // MAX_LABELS) + 1)
    if "part" not in request.GET and len(parts) != 1:
        context = {"site": site, "parts": parts, "count": count, "most": MAX_LABELS, **where}
        return render(request, "field/labels.html", context)
    part = id_or_404(request.GET["part"]) if "part" in request.GET else 1
    if part not in parts:
        raise Http404
    chosen = rings[(part - 1) * MAX_LABELS : part * MAX_LABELS]
    return pdf.response(label_sheets(chosen, address), _("Labels %s") % site)


urlpatterns = [path("labels/", labels, name="labels")]

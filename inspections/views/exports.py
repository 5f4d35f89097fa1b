"""Downloads of the register and the whole logbook, for the user's own sites."""

from django.http import Http404, HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.urls import path
from django.utils import timezone
from django.views.decorators.http import require_safe

from inspections.exchange.export import FORMATS, download, download_workbook, streamed
from inspections.exchange.full_export import logbook_listing, register_listing, zip_chunks
from inspections.views.lookups import signed_in


@require_safe
def export(request: HttpRequest) -> HttpResponseBase:
    """The page, or with `?file=rings.csv` and the like one of its files."""
    user = signed_in(request)
    name, _dot, extension = request.GET.get("file", "").partition(".")
    if not name:
        return render(request, "imports/export.html")
    if name in ("rings", "log") and extension in FORMATS:
        return download((logbook_listing if name == "log" else register_listing)(user), extension)
    if name != "all" or extension not in ("zip", "xlsx"):
        raise Http404
    listings = [register_listing(user), logbook_listing(user)]
    filename = f"slewtrack-{timezone.localdate()}"
    if extension == "xlsx":
        return download_workbook(filename, listings)
    return streamed(zip_chunks(listings), f"{filename}.zip", "application/zip")


urlpatterns = [path("export/", export, name="export")]

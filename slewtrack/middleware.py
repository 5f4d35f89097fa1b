from collections.abc import Callable

from django.core.exceptions import BadRequest
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.middleware.gzip import GZipMiddleware
from django.utils import timezone

Handler = Callable[[HttpRequest], HttpResponse]


class CompressTextMiddleware(GZipMiddleware):
    """Pages and JSON shrink to a fraction, which counts on a site's weak signal. Photos and PDFs do not."""

    def process_response(self, request: HttpRequest, response: HttpResponseBase) -> HttpResponseBase:
        kind = response.get("Content-Type", "")
        if response.streaming or not (kind.startswith("text/") or "json" in kind or "javascript" in kind):
            return response
        return super().process_response(request, response)


def refuse_nul(get_response: Handler) -> Handler:
    """PostgreSQL fails on a NUL in a query's text, so no address may carry one to a view."""

    def middleware(request: HttpRequest) -> HttpResponse:
        has_nul = "\0" in request.path or "%00" in request.META.get("QUERY_STRING", "")
        if has_nul and not request.path.startswith("/api/"):  # the API gives its own answer, in JSON
            raise BadRequest("The address holds a NUL character.")
        return get_response(request)

    return middleware


def user_time_zone(get_response: Handler) -> Handler:
    """Shows times of day in the user's own zone. The date of work follows its site's zone instead."""

    def middleware(request: HttpRequest) -> HttpResponse:
        with timezone.override(getattr(request.user, "time_zone", None) or None):
            return get_response(request)

    return middleware

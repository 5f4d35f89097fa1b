from collections.abc import Callable

from django.http import HttpRequest, HttpResponse

from inspections.services.access import remember_roles


def roles_read_once(
    get_response: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    """A page asks about the user's roles up to a dozen times. `request.user` lasts for one request only."""

    def middleware(request: HttpRequest) -> HttpResponse:
        if request.user.is_authenticated:
            remember_roles(request.user)
        return get_response(request)

    return middleware

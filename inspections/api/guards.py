"""Who may call the API, how often, and with how much. The framework loads this before any view."""

import io
from collections.abc import Mapping
from typing import IO, Any

from django.core.cache import caches
from django.utils.translation import gettext as _
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework import authentication, exceptions, pagination, parsers, throttling

from inspections.api.config import MAX_BODY_BYTES, MAX_PAGE_SIZE
from slewtrack.accounts.models import User
from slewtrack.accounts.tokens import user_for_token


class TooLarge(exceptions.APIException):
    status_code = 413


class BearerToken(authentication.TokenAuthentication):
    keyword = "Bearer"

    def authenticate_credentials(self, key: str) -> tuple[User, None]:
        user = user_for_token(key)
        if user is None:
            raise exceptions.AuthenticationFailed(_("This token is unknown or revoked."))
        return user, None


class BearerTokenInSchema(OpenApiAuthenticationExtension):
    target_class = BearerToken
    name = "token"
    priority = 1

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}


class PerUser(throttling.UserRateThrottle):
    # Counted in each process's memory: in the database, every read would be a write.
    cache = caches["local"]


class BoundedJson(parsers.JSONParser):
    def parse(
        self, stream: IO[Any], media_type: str | None = None, parser_context: Mapping[str, Any] | None = None
    ) -> Any:
        body = stream.read(MAX_BODY_BYTES + 1)
        if len(body) > MAX_BODY_BYTES:
            raise TooLarge(_("A request may hold at most %s bytes.") % f"{MAX_BODY_BYTES:,}")
        try:
            return super().parse(io.BytesIO(body), media_type, parser_context)
        except RecursionError:
            raise exceptions.ParseError(_("The JSON is nested too deeply.")) from None


class Pages(pagination.PageNumberPagination):
    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = MAX_PAGE_SIZE

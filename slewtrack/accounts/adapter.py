"""Fits allauth to an installation that people join by invitation only."""

import logging
from typing import Any

from allauth.account.adapter import DefaultAccountAdapter
from django.conf import settings
from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from slewtrack.accounts.models import Invitation, User

logger = logging.getLogger(__name__)


class AccountAdapter(DefaultAccountAdapter):
    error_messages = {
        **DefaultAccountAdapter.error_messages,
        "email_password_mismatch": _("The email address or the password is wrong."),
        "too_many_login_attempts": _("Too many failed attempts. Wait five minutes, then try again."),
    }

    def is_open_for_signup(self, request: HttpRequest) -> bool:
        return False

    def get_password_change_redirect_url(self, request: HttpRequest) -> str:
        return reverse("profile")

    def get_reset_password_from_key_url(self, key: str) -> str:
        """From the installation's address, never from a request's Host header."""
        user_id, _dash, token = key.partition("-")
        return settings.SITE_URL + reverse("account_reset_password_from_key", args=[user_id, token])

    def set_password(self, user: User, password: str) -> None:
        super().set_password(user, password)
        Invitation.objects.filter(user=user).delete()

    def send_mail(self, template_prefix: str, email: str, context: dict[str, Any]) -> None:
        """Not through the outbox, which others can read. An error page would reveal a known address."""
        try:
            super().send_mail(template_prefix, email, context)
        except OSError as error:
            logger.error("A mail to %s could not be sent: %s. Check EMAIL_URL.", email, error)

    def _get_login_attempts_cache_key(self, request: HttpRequest, **credentials: Any) -> str:
        """allauth counts for each host name, which would give each of a server's names its own attempts."""
        return str(credentials.get("email") or credentials.get("username", "")).lower()

"""One-time links: each sets a user's password, or creates the first administrator."""

import secrets
from datetime import timedelta

from django.conf import settings
from django.core.mail import send_mail
from django.db import transaction
from django.db.models import Q
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from slewtrack.accounts.models import Invitation, Role, User
from slewtrack.accounts.tokens import sha256

LIFETIME = timedelta(days=7)


def has_admin() -> bool:
    return User.objects.filter(role=Role.ADMIN, is_active=True).exists()


@transaction.atomic
def new_link(user: User | None) -> str:
    """Any earlier link for the same user stops working."""
    key = secrets.token_urlsafe(32)
    Invitation.objects.filter(user=user).delete()
    Invitation.objects.create(user=user, sha256=sha256(key), expires_at=timezone.now() + LIFETIME)
    return settings.SITE_URL + reverse("invitation", args=[key])


def first_admin_notice() -> str:
    if has_admin():
        return ""
    return f"To create the first administrator, open this link. It works once:\n  {new_link(None)}"


def open_invitation(key: str) -> Invitation | None:
    invitation = Invitation.objects.filter(
        Q(user=None) | Q(user__is_active=True), sha256=sha256(key), expires_at__gt=timezone.now()
    ).first()
    return None if invitation and invitation.user is None and has_admin() else invitation


def mail_link(user: User, link: str, by: User) -> None:
    """Raises OSError if the mail server does not take it. Not through the outbox, which others can read."""
    context = {"user": user, "link": link, "by": by, "days": LIFETIME.days}
    body = render_to_string("people/invitation_mail.txt", context)
    send_mail(_("Set your password for SlewTrack"), body, None, [user.email])

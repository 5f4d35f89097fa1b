"""Links to calendar feeds: one for each user, random, stored as a hash, and revocable."""

import secrets

from django.utils import timezone

from inspections.models.planning import CalendarLink
from slewtrack.accounts.models import User
from slewtrack.accounts.tokens import sha256


def issue_link(user: User) -> str:
    """Returns the link's secret. The user's earlier link stops working."""
    secret = secrets.token_urlsafe(32)
    CalendarLink.objects.update_or_create(
        user=user, defaults={"sha256": sha256(secret), "created_at": timezone.now()}
    )
    return secret


def revoke_link(user: User) -> None:
    CalendarLink.objects.filter(user=user).delete()


def user_for_link(secret: str) -> User | None:
    return User.objects.filter(calendar_link__sha256=sha256(secret), is_active=True).first()

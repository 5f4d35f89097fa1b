"""API tokens: random, stored as a hash, and revocable."""

import hashlib
import secrets
from datetime import timedelta

from django.utils import timezone

from slewtrack.accounts.models import ApiToken, User

# Noting every use would turn each read of the API into a write.
LAST_USE_PRECISION = timedelta(hours=1)


def sha256(secret: str) -> str:
    """A quick hash is enough for a secret of 256 random bits."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def issue_token(user: User, name: str) -> str:
    text = f"slew_{secrets.token_urlsafe(32)}"
    ApiToken.objects.create(user=user, name=name, sha256=sha256(text))
    return text


def user_for_token(text: str) -> User | None:
    """None for an unknown or revoked token, or one whose user is deactivated."""
    live = ApiToken.objects.filter(sha256=sha256(text), revoked_at=None, user__is_active=True)
    token = live.select_related("user").first()
    if token is None:
        return None
    now = timezone.now()
    if token.last_used_at is None or now - token.last_used_at > LAST_USE_PRECISION:
        ApiToken.objects.filter(pk=token.pk).update(last_used_at=now)
    return token.user


def revoke_token(token: ApiToken) -> None:
    ApiToken.objects.filter(pk=token.pk, revoked_at=None).update(revoked_at=timezone.now())

"""The addresses in mails."""

from django.conf import settings
from django.core.signing import BadSignature, Signer
from django.urls import reverse

from slewtrack.accounts.models import User

LEAVE_SALT = "leave the digest"


def link(route: str, *args: object) -> str:
    return settings.SITE_URL + reverse(route, args=args)


def leave_link(user: User) -> str:
    """It never expires, and can do nothing but end this person's digest."""
    return link("leave-digest", Signer(salt=LEAVE_SALT, sep=".").sign(str(user.pk)))


def leaver(token: str) -> User | None:
    try:
        return User.objects.filter(pk=Signer(salt=LEAVE_SALT, sep=".").unsign(token)).first()
    except BadSignature:
        return None

"""Setting up telematics feeds, keeping their secrets, and handing each pull to one worker."""

import base64
import datetime as dt
from collections.abc import Iterator
from ipaddress import ip_address
from urllib.parse import urlsplit

from cryptography.fernet import Fernet, InvalidToken, MultiFernet
from django.conf import settings
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.validators import URLValidator
from django.db import transaction
from django.db.models import F, Q, QuerySet, Value
from django.db.models.functions import Greatest
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_variables

from inspections.models import Site
from inspections.models.feeds import Feed, FeedUnit
from inspections.services.access import has_role_everywhere, scoped
from inspections.services.changes import log_change, values_of
from inspections.services.checks import Problem
from inspections.services.logbook import refuse
from slewtrack.accounts.models import Role, User

QUIET_TIME = dt.timedelta(minutes=15)  # one vendor allows each address once in this time
LONGEST_QUIET_TIME = dt.timedelta(days=1)
LEASE = dt.timedelta(minutes=30)  # well above the longest pull, plus the quiet time
MAX_SECRET = 2000
SETTINGS = ("name", "site", "url", "sign_in", "token_url", "scope", "client_id", "every_hours", "enabled")
DESTINATION = ("url", "token_url", "sign_in")


def feeds_for(user: User | None) -> QuerySet[Feed]:
    """Those set up for a site that the user manages, or that report one of its machines."""
    if has_role_everywhere(user, Role.MANAGER):
        return Feed.objects.all()
    reporting = scoped(FeedUnit.objects.all(), user, Role.MANAGER).values("feed")
    return Feed.objects.filter(
        Q(site__in=scoped(Site.objects.all(), user, Role.MANAGER)) | Q(pk__in=reporting)
    )


def failing_feeds(user: User | None = None) -> QuerySet[Feed]:
    """Enabled feeds whose last pull failed."""
    return feeds_for(user).filter(enabled=True).exclude(last_error="")


@sensitive_variables()
@transaction.atomic
def save_feed(by: User | None, feed: Feed, secret: str = "") -> Feed:
    """An empty `secret` keeps the stored one, but only for the addresses that it was entered for."""
    require_admin(by)
    stored = Feed.objects.select_for_update().filter(pk=feed.pk).first() if feed.pk else None
    if feed.sign_in == Feed.SignIn.BASIC:
        feed.token_url = feed.scope = ""
    feed.full_clean()
    refuse(_problems(feed, stored, secret))
    feed.encrypted_secret = stored.encrypted_secret if stored else ""
    if secret:
        feed.encrypted_secret = _cipher().encrypt(secret.encode()).decode()
    feed.save(update_fields=[*SETTINGS, "encrypted_secret"] if stored else None)
    before = _logged(stored) if stored else None
    log_change(by, feed, None, before, _logged(feed) | {"secret": "entered" if secret else ""})
    if stored:
        request_pull(by, feed)
    return feed


@transaction.atomic
def remove_feed(by: User | None, feed: Feed) -> None:
    """Its secret and links go; its readings stay in the logbook."""
    require_admin(by)
    log_change(by, feed, None, {"removed": False}, {"removed": True})
    feed.delete()


def request_pull(by: User | None, feed: Feed) -> None:
    """Bring the next pull forward, as far as the vendor's rate limit allows."""
    require_admin(by)
    Feed.objects.filter(pk=feed.pk).update(next_pull_at=Greatest(F("quiet_until"), Value(timezone.now())))
    feed.refresh_from_db()


def secret_of(feed: Feed) -> str | None:
    """None if the installation's key is no longer one that it was encrypted with."""
    try:
        return _cipher().decrypt(feed.encrypted_secret).decode()
    except InvalidToken:
        return None


def lease_due_feed() -> Feed | None:
    """The feed that has been due longest, now this worker's alone. If the worker dies, the lease runs out."""
    now = timezone.now()
    if Feed.objects.filter(leased_until__gt=now).exists():
        return None  # one pull at a time, so that slow vendors cannot take the workers that send mail
    due = Feed.objects.filter(enabled=True, next_pull_at__lte=now, quiet_until__lte=now)
    pk, until = due.order_by("next_pull_at").values_list("pk", flat=True).first(), now + LEASE
    if pk and due.filter(pk=pk).update(leased_until=until, quiet_until=until):
        return Feed.objects.filter(pk=pk).first()
    return None


def finish_pull(feed: Feed, error: str = "", wait: dt.timedelta = QUIET_TIME) -> None:
    """Note how a leased pull ended. `wait` is how long the vendor asked to be left alone."""
    now = timezone.now()
    quiet_until = now + min(max(wait, QUIET_TIME), LONGEST_QUIET_TIME)
    Feed.objects.filter(pk=feed.pk, leased_until=feed.leased_until).update(
        leased_until=None,
        quiet_until=quiet_until,
        next_pull_at=max(quiet_until, now + dt.timedelta(hours=feed.every_hours)),
        last_error=error,
        **{"last_error_at" if error else "last_success_at": now},
    )


def is_loopback(host: str) -> bool:
    try:
        return host == "localhost" or ip_address(host).is_loopback
    except ValueError:
        return False


def address_problem(address: str) -> str:
    try:
        URLValidator(["https", "http"])(address)
        parts = urlsplit(address)
        parts.port  # noqa: B018 - raises if out of range
    except (ValidationError, ValueError):
        return _("Enter the whole address, starting with https://.")
    if "@" in parts.netloc:
        return _("Take the user name and password out of the address, and enter them in their own fields.")
    if parts.scheme != "https" and not is_loopback(parts.hostname or ""):
        return _("Use https://, or the secret would travel unencrypted.")
    return ""


def _problems(feed: Feed, stored: Feed | None, secret: str) -> Iterator[Problem]:
    for field in ("url", "token_url") if feed.sign_in == Feed.SignIn.OAUTH2 else ("url",):
        if problem := address_problem(getattr(feed, field)):
            yield field, problem
    if feed.sign_in == Feed.SignIn.BASIC and ":" in feed.client_id:
        yield "client_id", _("With Basic sign-in, a user name cannot hold a colon.")
    if len(secret) > MAX_SECRET or not secret.isprintable():
        yield "secret", _("Enter the secret on one line, in at most %d characters.") % MAX_SECRET
    elif not secret and stored is None:
        yield "secret", _("Enter the client secret or password.")
    elif not secret and any(getattr(feed, name) != getattr(stored, name) for name in DESTINATION):
        yield "secret", _("An address or the kind of sign-in has changed, so enter the secret again.")


def _logged(feed: Feed) -> dict[str, object]:
    values = values_of(feed)
    return {name: values[name] for name in SETTINGS} | {"secret": ""}


def _cipher() -> MultiFernet:
    keys = (
        salted_hmac("slewtrack.feeds", "secret", secret=key, algorithm="sha256").digest()
        for key in (settings.SECRET_KEY, *settings.SECRET_KEY_FALLBACKS)
    )
    return MultiFernet([Fernet(base64.urlsafe_b64encode(key)) for key in keys])


def require_admin(by: User | None) -> None:
    if not has_role_everywhere(by, Role.ADMIN):
        raise PermissionDenied(_("Only an administrator can set up a feed."))

"""When a person's digest is due. All of it is in their wall-clock time, which clock changes leave alone."""

import datetime as dt
from collections.abc import Iterable
from zoneinfo import ZoneInfo

from django.utils import timezone

from inspections.models.outbox import DigestDay
from slewtrack.accounts.models import User


def local_now(user: User) -> dt.datetime:
    return timezone.localtime(timezone=ZoneInfo(user.time_zone))


def joined_on(user: User) -> dt.date:
    return timezone.localdate(user.created_at, ZoneInfo(user.time_zone))


def due_day(user: User, *, early: bool = False) -> dt.date | None:
    """The latest of their days whose digest is owed. However many were missed, it is one.

    `early` waits neither for today's hour, nor for tomorrow if there was nothing to say at that hour.
    """
    now, progress = local_now(user), getattr(user, "digest_day", None) or DigestDay()
    today = now.date()
    if early and progress.written_on != today and _chosen(user, [today]):
        return today
    start = 0 if now.hour >= user.digest_hour else 1
    day = _chosen(user, (today - dt.timedelta(back) for back in range(start, start + 7)))
    if day is None or day < joined_on(user) or (progress.checked_on and day <= progress.checked_on):
        return None
    return day


def next_digest(user: User) -> dt.datetime | None:
    """The next hour at which they get one, if there is something to say."""
    now, progress = local_now(user), getattr(user, "digest_day", None) or DigestDay()
    start = 1 if now.hour >= user.digest_hour or progress.written_on == now.date() else 0
    day = _chosen(user, (now.date() + dt.timedelta(ahead) for ahead in range(start, start + 7)))
    return dt.datetime.combine(day, dt.time(user.digest_hour), now.tzinfo) if day else None


def _chosen(user: User, days: Iterable[dt.date]) -> dt.date | None:
    chosen = user.digest_days if user.wants_digest else ""
    return next((day for day in days if str(day.isoweekday()) in chosen), None)

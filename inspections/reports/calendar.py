"""Expected dates as an iCalendar feed."""

import datetime as dt
from collections.abc import Iterator
from urllib.parse import urlsplit
from zoneinfo import ZoneInfo

from django.conf import settings
from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from icalendar import Calendar, Event, vDuration

from inspections import wording
from inspections.models import RingStatus
from inspections.notation import day
from inspections.reports.forecast import forecast_sentences
from inspections.reports.replacements import first_of
from slewtrack.accounts.models import User

MOST_RINGS = 250  # about 1,000 events, each of which takes a millisecond to write
REFRESH = dt.timedelta(hours=6)


def calendar_feed(statuses: QuerySet[RingStatus], reader: User) -> bytes:
    """What is overdue stands on today, where it is seen, rather than in the past."""
    today = timezone.localdate(timezone=ZoneInfo(reader.time_zone))
    rings = statuses.filter(in_service=True)
    work = list(first_of(rings.filter(laid_up=False).order_by("next_expected", "ring_id"), MOST_RINGS + 1))
    to_order = rings.filter(ordered=False, order_by__lte=today + dt.timedelta(2 * 365))
    orders = list(first_of(to_order.order_by("order_by", "ring_id"), MOST_RINGS + 1))

    calendar = Calendar()
    calendar.add("version", "2.0")
    calendar.add("prodid", "-//SlewTrack//Expected dates//EN")
    calendar.add("x-wr-calname", "SlewTrack")
    calendar.add("refresh-interval", vDuration(REFRESH), {"value": "DURATION"})
    for status in work[:MOST_RINGS]:
        calendar.subcomponents.extend(_jobs(status, today))
    for status in orders[:MOST_RINGS]:
        calendar.add_component(_order(status, today))
    if max(len(work), len(orders)) > MOST_RINGS:
        summary = _("SlewTrack: only the %d soonest rings are in this calendar") % MOST_RINGS
        calendar.add_component(_event("cut", today, summary, _("Subscribe by site, or see the work list.")))
    return calendar.to_ical()


def _jobs(status: RingStatus, today: dt.date) -> Iterator[Event]:
    for task, due in status.report["due"].items():
        name, date = str(wording.DUE_TASK_LABELS[task]), max(status.expected(task), today)
        name = _("Overdue: %s") % name if due["state"] == "overdue" else name
        yield _about(status, task, date, name, wording.due_sentence(due), "ring")


def _order(status: RingStatus, today: dt.date) -> Event:
    date, name = status.order_by or today, _("Order a replacement")
    detail = " ".join([_("Order by %s.") % day(date), *forecast_sentences(status.report)])
    name = _("Overdue: %s") % name if date < today else name
    return _about(status, "order", max(date, today), name, detail, "replacement")


def _about(status: RingStatus, key: str, date: dt.date, name: str, detail: str, route: str) -> Event:
    ring, url = status.ring, settings.SITE_URL + reverse(route, args=[status.pk])
    event = _event(f"{ring.pk}-{key}", date, f"{name}, {ring} ({ring.machine})", f"{detail}\n{url}")
    event.add("location", f"{ring.machine}, {status.site}")
    event.add("url", url)
    return event


def _event(key: str, date: dt.date, summary: str, description: str) -> Event:
    """The id stays when the date moves, so a calendar moves the event and does not double it."""
    event = Event()
    event.add("uid", f"slewtrack-{key}@{urlsplit(settings.SITE_URL).hostname}")
    event.add("dtstamp", timezone.now())
    event.add("dtstart", date)
    event.add("dtend", date + dt.timedelta(1))
    event.add("summary", summary)
    event.add("description", description)
    event.add("transp", "TRANSPARENT")
    return event

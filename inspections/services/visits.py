"""A service visit from the field app's queue. docs/field-guide.md describes its format."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any
from uuid import UUID, uuid5
from zoneinfo import ZoneInfo

from django.utils import timezone
from django.utils.translation import gettext as _

from inspections.models import Record, Ring
from inspections.models.logbook import Source
from inspections.notation import day, number
from inspections.services.logbook import IdTaken, record_visit
from slewtrack.accounts.models import User

# Less than this is drift, or the time that a request spends on a weak signal.
CLOCK_TOLERANCE = dt.timedelta(hours=1)


@dataclass(frozen=True)
class Visit:
    id: UUID
    date: dt.date
    records: Sequence[Mapping[str, Any]]  # each has the fields of a Record
    performed_by: str = ""
    meter_doubted: bool = False  # confirmed against the page's warning
    dated_at: dt.datetime | None = None  # the device's clock when it gave the date; None if that was typed
    sent_at: dt.datetime | None = None  # the device's clock now
    loaded_at: dt.datetime | None = None  # the server's clock when it gave the device this ring


def author_key(user: User) -> str:
    """Names a user on a device. The id alone would also match a user of the demo at the same address."""
    return f"{user.pk}.{int(user.created_at.timestamp())}"


def receive_visit(by: User, ring: Ring, visit: Visit) -> tuple[list[Record], bool]:
    """Returns the visit's records, and whether this call stored them."""
    records = [
        Record(
            pk=uuid5(visit.id, str(index)),
            visit=visit.id,
            ring=ring,
            date=visit.date,
            performed_by=visit.performed_by,
            source=Source.TABLET,
            **fields,
        )
        for index, fields in enumerate(visit.records)
    ]
    stored = set(Record.objects.filter(visit=visit.id).values_list("pk", flat=True))
    one_more = uuid5(visit.id, str(len(records)))
    if stored and (records[-1].pk not in stored or one_more in stored):
        raise IdTaken(_("A visit with this id is stored already, and differs."))
    likely_date = _date_despite_clock(ring, visit)
    for record in records:
        doubts = []
        if visit.meter_doubted and record.meter is not None:
            message = _("The meter reading %s was confirmed against a warning.") % number(record.meter)
            doubts.append({"code": "meter", "message": message})
            record.meter_held = True
        if likely_date:
            message = _("The device's clock was wrong. It dated this visit %s.") % day(visit.date)
            doubts.append({"code": "clock", "message": message})
            if likely_date != visit.date:
                record.typed_date, record.date = visit.date, likely_date
        record.doubts = doubts or None
    results = record_visit(by, records, queued=True)
    return [record for record, _created in results], results[0][1]


def _date_despite_clock(ring: Ring, visit: Visit) -> dt.date | None:
    """The day to count a visit on, if a wrong clock puts its date in doubt."""
    if visit.dated_at is None:
        return None
    site, now = ring.machine.site, timezone.now()
    earliest = visit.loaded_at - CLOCK_TOLERANCE if visit.loaded_at else None
    if visit.sent_at and abs(now - visit.sent_at) > CLOCK_TOLERANCE:
        # A wrong clock still measures how long the entry waited, unless it was changed meanwhile.
        waited = visit.sent_at - visit.dated_at
        if dt.timedelta() <= waited <= now - (earliest or now - dt.timedelta(365)):
            date = timezone.localdate(now - waited, ZoneInfo(site.time_zone))
            if date == visit.date:
                return None
            return site.today() if visit.date > site.today() else date
        if not earliest or visit.dated_at >= earliest:
            return min(visit.date, site.today())
    # No visit can have been made before the device had the ring.
    if earliest and visit.dated_at < earliest and visit.date != site.today():
        return site.today()
    return None

"""Where a feed's readings contradict what a person read on the dash meter, the feed gives way."""

from collections.abc import Collection
from itertools import pairwise

from django.db.models import F
from django.utils.translation import gettext as _

from inspections.models import Record
from inspections.models.feeds import FeedUnit, Outcome
from inspections.models.logbook import Source
from inspections.notation import day, hours
from inspections.rules.entries import EntryId, Task
from inspections.rules.meter import HOURS_A_DAY, Conflict
from inspections.services.books import Book

Pairs = Collection[tuple[EntryId, EntryId]]


def is_wide(conflict: Conflict) -> bool:
    """More than rounding, or the time of day, can explain."""
    return abs(conflict.later.meter - conflict.earlier.meter) > HOURS_A_DAY


def dispute_message(conflict: Conflict, feeds_entry: EntryId) -> str:
    fed, other = conflict if conflict.earlier.entry_id == feeds_entry else reversed(conflict)
    return _(
        "The feed's %(fed)s on %(fed_on)s does not fit the logbook's %(other)s on %(other_on)s. Correct the "
        "logbook, or give the link an offset if the dash meter differs from the feed or was replaced."
    ) % {
        "fed": hours(fed.meter),
        "fed_on": day(fed.date),
        "other": hours(other.meter),
        "other_on": day(other.date),
    }


def make_way(record: Record, book: Book, known: Pairs) -> bool:
    """Void the feed readings that conflict with a record just added to the book, if that settles it.

    A feed that has agreed with the present dash meter gives way only to a small difference: a wide one is
    then more likely a typing slip. `known` are the conflicts that the book had before.
    """
    if record.source == Source.TELEMATICS or record.meter is None:
        return False
    rows = Record.objects.valid().filter(machine=book.machine, source=Source.TELEMATICS, task=Task.METER)
    fed: dict[EntryId, Record] = {row.pk: row for row in rows if row.pk != record.supersedes_id}
    proven = _has_agreed(book, fed, record)
    struck: list[tuple[Record, Conflict]] = []
    while conflict := next(
        (c for c in book.conflicts() if (c[0].entry_id, c[1].entry_id) not in known), None
    ):
        theirs = next((fed[side.entry_id] for side in conflict if side.entry_id in fed), None)
        if theirs is None or (proven and is_wide(conflict)):
            for reading, _conflict in struck:
                book.add(reading)
            return False
        book.strike(theirs.pk)
        struck.append((theirs, conflict))

    reason = _("The feed's figure disagrees with the dash meter, as read on %s.") % day(record.date)
    void = {"machine": book.machine, "task": Task.VOID, "date": book.machine.site.today(), "reason": reason}
    Record.objects.bulk_create(
        Record(supersedes=reading, source=Source.TELEMATICS, **void) for reading, _conflict in struck
    )
    if wide := [(reading, conflict) for reading, conflict in struck if is_wide(conflict)]:
        reading, conflict = wide[0]
        FeedUnit.objects.filter(machine=book.machine).update(
            outcome=Outcome.REFUSED,
            cause=dispute_message(conflict, reading.pk),
            disputed_hours=reading.meter - F("offset_hours"),
            disputed_on=reading.date,
        )
    return True


def _has_agreed(book: Book, fed: Collection[EntryId], record: Record) -> bool:
    """Whether, on the present meter, a person and the feed have read much the same within a day."""
    readings = book.hours.readings
    start = max((n for n, reading in enumerate(readings) if reading.new_meter), default=0)
    earlier_readings = (reading for reading in readings[start:] if reading.entry_id != record.pk)
    return any(
        (one.entry_id in fed) != (other.entry_id in fed)
        and (other.date - one.date).days <= 1
        and not is_wide(Conflict(one, other))
        for one, other in pairwise(earlier_readings)
    )

"""What a correction brings with it, and whether a change to the logbook takes a manager."""

import copy
from collections.abc import Iterator, Sequence
from typing import Any

from django.utils import timezone

from inspections.models import Record
from inspections.models.logbook import new_record_id
from inspections.rules.assessment import Assessment
from inspections.rules.condition import SEVERITY, Condition
from inspections.rules.doubts import Doubt
from inspections.rules.entries import MEASUREMENTS, Task
from inspections.rules.meter import HOURS_A_DAY
from inspections.services.books import Book

# What a manager's decision rests on. If a correction leaves all of it alone, the decision stands.
DECIDED = ("ring_id", "task", "date", "result", "stop", "unit", "points")


def corrected_copy(original: Record, reason: str, source: str, **changes: Any) -> Record:
    """An unsaved correction that differs from the original by `changes`."""
    record = copy.copy(original)
    record.pk, record._state.adding = new_record_id(), True
    record.supersedes, record.reason, record.source = original, reason, source
    record.performed_by, record.entered_at, record.imported_in = original.done_by[:100], timezone.now(), None
    record.doubts, record.meter_held, record.typed_date = None, False, None
    for name, value in changes.items():
        setattr(record, name, value)
    return record


def same_slip(corrections: Sequence[Record]) -> Iterator[Record]:
    """Corrections of the other records that carry a mistyped meter reading.

    A visit's records share one reading. So may others of that day, which would contradict the right one.
    """
    taken = {record.supersedes_id for record in corrections if record.supersedes_id}
    for record in corrections:
        wrong = record.supersedes
        if wrong is None or wrong.meter is None or record.meter is None or record.meter == wrong.meter:
            continue
        if record.machine_id != wrong.machine_id:
            continue
        others = Record.objects.valid().filter(machine=wrong.machine_id, date=wrong.date, meter=wrong.meter)
        for other in others.exclude(pk__in=taken).select_related("ring", "entered_by"):
            if (wrong.visit and other.visit == wrong.visit) or abs(record.meter - wrong.meter) > HOURS_A_DAY:
                taken.add(other.pk)
                yield corrected_copy(other, record.reason, record.source, meter=record.meter)


def standing_decisions(record: Record) -> Iterator[Record]:
    """Mending a note or a meter reading neither reopens a closed finding nor doubts an accepted base."""
    original = record.supersedes
    if original is None or any(getattr(original, name) != getattr(record, name) for name in DECIDED):
        return
    decisions = Record.objects.valid().filter(
        refers_to=original, task__in=[Task.FINDING_CLOSED, Task.BASE_ACCEPTED]
    )
    for decision in decisions:
        reason = decision.reason or record.reason
        yield corrected_copy(decision, reason, record.source, refers_to=record, entered_by=record.entered_by)


def may_improve(record: Record, book: Book, *, queued: bool) -> bool:
    """Besides a correction, what is dated back can: it may become a base, or make a late one look timely."""
    if record.supersedes_id:
        return True
    if record.task not in MEASUREMENTS and (queued or record.meter is None):
        return False
    entries = (entry for ring in book.rings for entry in book.entries(ring))
    return any(entry.task in MEASUREMENTS and entry.date >= record.date for entry in entries)


def improved(old: Assessment, new: Assessment, *, corrected: bool) -> bool:
    # Adding a missing measurement may well turn unknown into ok; that is no correction.
    least = Condition.UNKNOWN if corrected or Doubt.BELOW_BASE in old.doubts else Condition.WATCH
    better = SEVERITY[new.condition] < SEVERITY[old.condition] and SEVERITY[old.condition] >= SEVERITY[least]
    fewer_dangers = (
        new.loose_bolts < old.loose_bolts
        or len(new.stop_findings) < len(old.stop_findings)
        or len(new.open_findings) < len(old.open_findings)
    )
    return better or (corrected and fewer_dangers)

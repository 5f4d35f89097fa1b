"""Tells which of a machine's log rows are in its logbook already, and which have changed since."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal

from catalog.units import MM_PER_UNIT
from inspections.models import Record
from inspections.models.logbook import Source
from inspections.rules.entries import MACHINE_TASKS, Task
from inspections.services.checks import content_of

from .rows import LogRow

FIGURES = ("meter", "test_load", "gauge_radius_mm")
REMARKS = ("notes", "performed_by", "gauge", "setup", "grease", "time", *FIGURES)


@dataclass(slots=True)
class Candidate:
    row: LogRow
    record: Record
    twin: Record | None = None  # what says the same, stored or on an earlier row
    changed_from: Record | None = None


def match(candidates: Sequence[Candidate], stored: Sequence[Record], superseded: set[object]) -> None:
    """Each stored record answers for one row at most, so a second job of the same day is still added."""
    waiting = _without_repeats(candidates)
    if not stored:
        return
    free = list(stored)
    for key, alike in ((_occasion, _says_all), (_occasion, agrees)):
        for candidate, twin in _pairs(waiting, free, key, alike):
            candidate.twin = twin
    # A row that matches a corrected record also accounts for its correction.
    matched = {candidate.twin.pk for candidate in candidates if candidate.twin}
    free = [record for record in free if record.pk not in superseded and record.supersedes_id not in matched]
    for key, alike in ((_occasion, _may_be_the_same_job), (_measurement, lambda new, old: bool(new.points))):
        for candidate, twin in _pairs(waiting, free, key, alike):
            candidate.changed_from = twin


def _without_repeats(candidates: Sequence[Candidate]) -> list[Candidate]:
    earlier: dict[Hashable, list[Record]] = defaultdict(list)
    for candidate in candidates:
        record = candidate.record
        same_day = earlier[_occasion(record)]
        if same_day and not candidate.row.id:
            candidate.twin = next((other for other in same_day[-50:] if _says_all(record, other)), None)
        same_day.append(record)
    return [candidate for candidate in candidates if candidate.twin is None]


def _pairs(
    waiting: list[Candidate],
    free: list[Record],
    key: Callable[[Record], Hashable],
    alike: Callable[[Record, Record], bool],
) -> Iterable[tuple[Candidate, Record]]:
    """Pairs rows with records, and takes both off their lists."""
    if not waiting:
        return []
    by_key = defaultdict(list)
    for record in free:
        by_key[key(record)].append(record)
    pairs, unpaired = [], []
    for candidate in waiting:
        records = by_key.get(key(candidate.record), [])
        if twin := next((record for record in records if alike(candidate.record, record)), None):
            records.remove(twin)
            pairs.append((candidate, twin))
        else:
            unpaired.append(candidate)
    waiting[:], free[:] = unpaired, [record for records in by_key.values() for record in records]
    return pairs


def _occasion(record: Record) -> Hashable:
    return None if record.task in MACHINE_TASKS else record.ring_id, record.task, record.date


def _measurement(record: Record) -> Hashable:
    """The same readings at the same hours are one measurement, even if its date or method was edited."""
    return (record.ring_id, record.meter, *sorted(_in_mm(record).items())) if record.meter else record.pk


def _in_mm(record: Record) -> dict[str, Decimal]:
    return {name: Decimal(value) * MM_PER_UNIT[record.unit] for name, value in (record.points or {}).items()}


def _says_all(new: Record, old: Record) -> bool:
    return content_of(new)[2:] == content_of(old)[2:]


def _either_lacks_or_same(new: Record, old: Record, name: str) -> bool:
    values = getattr(new, name), getattr(old, name)
    return None in values or values[0] == values[1]


def agrees(new: Record, old: Record) -> bool:
    """The same job with the same figures, though one side may have columns that the other lacks."""
    return (
        _occasion(new) == _occasion(old)
        and (new.result, new.stop, _in_mm(new)) == (old.result, old.stop, _in_mm(old))
        and all(_either_lacks_or_same(new, old, name) for name in ("time", *FIGURES))
        and (new.task != Task.FINDING or not (new.notes and old.notes) or new.notes == old.notes)
    )


def _may_be_the_same_job(new: Record, old: Record) -> bool:
    if new.task == Task.METER and old.source != Source.IMPORT:  # a meter is read many times a day
        return False
    return _either_lacks_or_same(new, old, "time")


def adds_remarks(new: Record, old: Record) -> bool:
    """Whether a row that agrees with a record says something more."""
    typed = ((name, getattr(new, name)) for name in REMARKS)
    stored = {"performed_by": old.done_by} if old.source != Source.IMPORT else {}
    return any(value not in (None, "", stored.get(name, getattr(old, name))) for name, value in typed)

"""A machine's rings and valid records, read into memory for the rules."""

import datetime as dt
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from decimal import Decimal
from itertools import islice
from operator import attrgetter
from typing import Any
from uuid import UUID

from django.db import connection
from django.db.models import Q, TextField
from django.db.models.functions import Cast

from catalog.units import MM_PER_UNIT
from inspections.models import Machine, Record, Ring
from inspections.rules.assessment import Assessment, assess
from inspections.rules.entries import MEASUREMENTS, Entry, EntryId, Task
from inspections.rules.hours import TENTH, MachineHours, RingHours
from inspections.rules.meter import Conflict, conflicts
from inspections.rules.wear import Step, measure_wear
from inspections.services.facts import installation_id, ring_facts

MACHINES_AT_ONCE = 200
# An entry's fields in its own order, with `points` for `points_mm`, then what is needed to file it.
COLUMNS = (
    *("id", "task", "date", "time", "meter", "result", "points", "test_load", "test_load_unit"),
    *("gauge_radius_mm", "grease", "stop", "refers_to_id"),
    *("unit", "ring_id", "meter_held", "doubts", "visit"),
)
_columns_of = attrgetter(*COLUMNS)
# Most of a logbook. Of these the rules use few columns, and reading only those takes half the time.
ROUTINE = Q(task__in=[Task.METER, Task.LUBRICATION, Task.BOLTS], meter_held=False, doubts__isnull=True)
ROUTINE_COLUMNS = ("ring_id", "grease", *COLUMNS[:6])

# Built once, since Django takes longer to build these than the database does to answer them.
_RINGS = Ring.objects.select_related("machine__site", "ring_type", "replacement").order_by()
_WHOLE_ROWS = Record.objects.valid().values_list("machine_id", *COLUMNS)
_OTHER_ROWS = _WHOLE_ROWS.exclude(ROUTINE)
_ROUTINE_ROWS = Record.objects.valid().filter(ROUTINE).values_list("machine_id", *ROUTINE_COLUMNS)
_ROUTINE_TEXT = _ROUTINE_ROWS.values_list(
    "machine_id",
    *(
        Cast(name, TextField()) if name in ("id", "date", "time", "meter") else name
        for name in ROUTINE_COLUMNS
    ),
)
_MEASURED_DAYS = Record.objects.filter(task__in=MEASUREMENTS).values("date")


class Book:
    """Takes unsaved records too, so that a write can be judged before it is stored."""

    def __init__(self, machine: Machine, rings: Iterable[Ring] = (), as_of: dt.date | None = None) -> None:
        self.machine = machine
        self.rings = list(rings)
        self.as_of = as_of
        self._entries: dict[int | None, dict[EntryId, Entry]] = defaultdict(dict)  # by ring
        self._held_meters: dict[EntryId, Decimal] = {}
        self._doubted: dict[EntryId, EntryId] = {}  # each doubted record's visit
        self._hours: MachineHours | None = None

    def ring(self, pk: int | None) -> Ring:
        return next(ring for ring in self.rings if ring.pk == pk)

    def add(self, record: Record) -> None:
        if record.supersedes_id:
            self.strike(record.supersedes_id)
        if record.task != Task.VOID:
            self.add_row(_columns_of(record))

    def add_row(self, row: tuple[Any, ...]) -> None:
        pk, task, date, time, meter, result, points, *rest, unit, ring_id, held, doubts, visit = row
        if held and meter is not None:
            self._held_meters[pk], meter = meter, None
        if doubts:
            self._doubted[pk] = visit or pk
            if any(doubt["code"] == "date" for doubt in doubts):
                time = None  # it is the time of another day
        points_mm = (
            {point: Decimal(value) * MM_PER_UNIT[unit] for point, value in points.items()} if points else {}
        )
        self._entries[ring_id][pk] = Entry(pk, task, date, time, meter, result, points_mm, *rest)
        self._hours = None

    def add_routine_row(self, row: tuple[Any, ...]) -> None:
        ring_id, grease, pk, task, date, time, meter, result = row
        self._entries[ring_id][pk] = Entry(pk, task, date, time, meter, result, grease=grease)
        self._hours = None

    def strike(self, record_id: EntryId) -> None:
        for entries in self._entries.values():
            if entries.pop(record_id, None):
                self._hours = None

    def entries(self, ring: Ring) -> list[Entry]:
        return list(self._entries[ring.pk].values())

    def awaiting_review(self, ring: Ring) -> list[tuple[Entry, EntryId]]:
        """Each doubted record that no manager has reviewed yet, with its visit."""
        if not self._doubted:
            return []
        entries = self.entries(ring)
        reviewed = {entry.refers_to for entry in entries if entry.task == Task.REVIEWED}
        return [(e, self._doubted[e.id]) for e in entries if e.id in self._doubted and e.id not in reviewed]

    @property
    def hours(self) -> MachineHours:
        if self._hours is None:
            self._hours = MachineHours(self._machine_entries(), self.machine.planned_hours_a_week)
        return self._hours

    def _machine_entries(self) -> list[Entry]:
        entries = [entry for of_ring in self._entries.values() for entry in of_ring.values()]
        if not self.machine.has_meter:
            return [entry._replace(meter=None) for entry in entries]
        if self._held_meters:
            accepted = {e.refers_to for e in entries if e.task == Task.REVIEWED and e.result == "accepted"}
            released = accepted & self._held_meters.keys()
            entries = [e._replace(meter=self._held_meters[e.id]) if e.id in released else e for e in entries]
        return entries + [
            Entry(installation_id(ring), Task.METER, ring.installed_on, meter=ring.meter_at_installation)
            for ring in self.rings
            if ring.installed_on and ring.installed_on <= (self.as_of or dt.date.max)
        ]

    def conflicts(self) -> list[Conflict]:
        return list(conflicts(self.hours.readings))

    def today(self) -> dt.date:
        """Never before the newest record, which it could be once a machine has moved west."""
        if self.as_of:
            return self.as_of
        dates = (entry.date for of_ring in self._entries.values() for entry in of_ring.values())
        return max(self.machine.site.today(), max(dates, default=dt.date.min))

    def assess(self, ring: Ring) -> Assessment:
        return assess(ring_facts(ring), self.entries(ring), self.hours, self.today())


def open_books(
    machine_ids: Collection[int], *, lock: bool = False, as_of: dt.date | None = None, only: Q | None = None
) -> dict[int, Book]:
    """Three queries. With `lock`, inside a transaction, no other writer can touch these machines."""
    if lock and connection.features.has_select_for_update:  # on SQLite the transaction is the lock
        # Always in the order of their ids, so that two writers cannot deadlock. The lock is a query of its
        # own, since on PostgreSQL rows joined to one that was waited for may be stale.
        machines = Machine.objects.filter(pk__in=machine_ids).order_by("pk")
        list(machines.select_for_update(no_key=True).values_list("pk"))
    books: dict[int, Book] = {}
    for ring in _RINGS.filter(machine__in=machine_ids):
        if ring.machine_id not in books:
            books[ring.machine_id] = Book(ring.machine, as_of=as_of)
        ring.machine = books[ring.machine_id].machine
        books[ring.machine_id].rings.append(ring)
    if without_rings := set(machine_ids) - books.keys():
        for machine in Machine.objects.filter(pk__in=without_rings).select_related("site"):
            books[machine.pk] = Book(machine, as_of=as_of)
    wanted = Q(machine__in=machine_ids) & (Q(date__lte=as_of) if as_of else Q()) & (only or Q())
    for row in _routine_rows(wanted):
        books[row[0]].add_routine_row(row[1:])
    for row in _OTHER_ROWS.filter(wanted):
        books[row[0]].add_row(row[1:])
    return dict(sorted(books.items()))


def _routine_rows(wanted: Q) -> Iterator[tuple[Any, ...]]:
    """SQLite has no ids, dates or decimals, and Django takes twice as long as this to convert them."""
    if connection.vendor != "sqlite":
        yield from _ROUTINE_ROWS.filter(wanted)
        return
    for machine, ring, grease, pk, task, date, time, meter, result in _ROUTINE_TEXT.filter(wanted):
        date, time = dt.date.fromisoformat(date), time and dt.time.fromisoformat(time)
        meter = meter and Decimal(meter).quantize(TENTH)
        yield machine, ring, grease, UUID(pk), task, date, time, meter, result


def open_book(machine_id: int, *, lock: bool = False, as_of: dt.date | None = None) -> Book:
    return open_books([machine_id], lock=lock, as_of=as_of)[machine_id]


def in_batches(machine_ids: Iterable[int]) -> Iterator[list[int]]:
    ids = iter(sorted(set(machine_ids)))
    while batch := list(islice(ids, MACHINES_AT_ONCE)):
        yield batch


def assess_ring(ring: Ring, as_of: dt.date | None = None) -> Assessment:
    """One ring in full, from its logbook. Lists read the stored status instead."""
    book = open_book(ring.machine_id, as_of=as_of)
    return book.assess(book.ring(ring.pk))


def last_measurement(ring: Ring, task: str) -> Step | None:
    """For its readings and its base, not its hours or wear: only the days with a measurement are read."""
    book = Book(ring.machine, [ring])
    days = _MEASURED_DAYS.filter(ring=ring.pk)
    for row in _WHOLE_ROWS.filter(machine=ring.machine_id, date__in=days):
        book.add_row(row[1:])
    facts = ring_facts(ring)
    steps = measure_wear(facts, book.entries(ring), RingHours(book.hours, facts)).steps
    return next((step for step in reversed(steps) if step.entry.task == task), None)

"""One import from start to end: read every file, check it against the fleet, and store all or nothing."""

import tempfile
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing, nullcontext
from dataclasses import dataclass, field, replace
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from django.db import transaction
from django.utils.translation import gettext as _

from inspections.models import Import, Machine, Record, RingStatus, Site
from inspections.services import imports
from inspections.services.access import scoped
from inspections.services.books import MACHINES_AT_ONCE, Book, open_books
from inspections.services.bulk import rare_garbage_collection
from inspections.services.status import status_row
from slewtrack.accounts.models import Role, User

from .directory import Directory, folded
from .history import History, blank_record
from .layouts import Grid
from .problems import Place, Problems, Unreadable
from .reading import Source, Spreadsheet, join_single_readings
from .register import Register
from .rows import LogRow, RegisterRow
from .spool import Spool, Subject

MAX_REGISTER_ROWS = 200_000
RECORDS_AT_ONCE = 2_500

# Called with the rows done and, once every file is read, the rows in all.
Progress = Callable[[int, int | None], None]


class RingOutcome(NamedTuple):
    urgency: int
    ring: str
    machine: str
    site: str
    condition: str
    must_stop: bool
    wear_percent: float | None
    at_least: bool
    records: int


@dataclass
class Outcome:
    """`counts` has the new sites, machines, rings and records, and the rows `known` and `corrected`."""

    problems: Problems = field(default_factory=Problems)
    counts: Counter[str] = field(default_factory=Counter)
    rings: list[RingOutcome] = field(default_factory=list)
    grids: list[Grid] = field(default_factory=list)


class Importer:
    """`batch` is the stored import that the records will belong to, or an unsaved one."""

    def __init__(
        self, batch: Import, sources: Sequence[Source], progress: Progress, max_rows: int = 0
    ) -> None:
        self.batch, self.sources, self.progress, self.max_rows = batch, sources, progress, max_rows
        self.by: User | None = batch.started_by
        self.outcome = Outcome()
        self.problems = self.outcome.problems

    @rare_garbage_collection()
    def run(self, *, store: bool, finish: Callable[[Outcome], None] = lambda outcome: None) -> Outcome:
        """`finish` runs in the transaction that stores the import."""
        with tempfile.TemporaryDirectory() as folder, closing(Spool(Path(folder, "spool"))) as self.spool:
            # Files are read before the transaction opens, since on SQLite every other writer waits for it.
            register_rows = self._read(Path(folder))
            # A preview adds the register's rings too, to assess them, and rolls them back.
            writes = store or bool(register_rows)
            with transaction.atomic() if writes else nullcontext():
                if writes:
                    imports.begin(self.batch)
                self._check(register_rows, store)
                self.outcome.rings.sort(key=lambda ring: (-ring.urgency, ring.ring))
                if store and not self.problems.error_count:
                    finish(self.outcome)
                elif writes:
                    transaction.set_rollback(True)
        return self.outcome

    def _read(self, scratch: Path) -> list[RegisterRow]:
        sites = scoped(Site.objects.order_by(), self.by, Role.MANAGER).values_list("name", flat=True)
        machines = scoped(Machine.objects.order_by(), self.by, Role.MANAGER).values_list("name", flat=True)
        names = frozenset(name for name in (*sites, *machines[:5000]) if not name.isascii())
        register_rows: list[RegisterRow] = []

        def log_rows() -> Iterator[LogRow]:
            count = 0
            for source in self.sources:
                source = replace(source, choices=replace(source.choices, names=names))
                file = Spreadsheet(source, scratch, self.problems)
                self.outcome.grids += file.grids
                for row in chain(file.register_rows(), file.log_rows()):
                    count += 1
                    if count % 1000 == 0:
                        self.progress(count, None)
                    if too_many := self._too_many(count, len(register_rows)):
                        self.problems.error(Place(source.name), too_many)
                        register_rows.clear()
                        self.spool.subjects.clear()
                        return
                    if isinstance(row, RegisterRow):
                        register_rows.append(row)
                    elif isinstance(row, LogRow):
                        yield row

        self.spool.fill(log_rows())
        return register_rows

    def _too_many(self, rows: int, rings: int) -> str:
        if rings > MAX_REGISTER_ROWS:
            return _("One import takes %d rings at most. Split the register.") % MAX_REGISTER_ROWS
        if self.max_rows and rows > self.max_rows:
            message = _("This page takes %d rows at a time. Split the file, or use the command import_file.")
            return message % self.max_rows
        return ""

    def _check(self, register_rows: list[RegisterRow], store: bool) -> None:
        total = len(register_rows) + sum(subject.count for subject in self.spool.subjects.values())
        rows = chain(register_rows, (subject.first for subject in self.spool.subjects.values()))
        names = {name for row in rows for name in (row.ring, row.machine)}
        names.update(name for grid in self.outcome.grids for name in (grid.choices.ring, grid.name))
        directory = Directory(self.by, set(map(folded, names)))
        directory.refused.update(map(folded, self.problems.refused))
        self.register = Register(self.by, self.batch, directory, self.problems, self.outcome.counts)
        for done in self.register.take(register_rows):
            self.progress(done, total)
        self.subjects: dict[int, list[tuple[Subject, int | None]]] = defaultdict(list)
        for subject in self.spool.subjects.values():
            if folded(subject.first.ring or subject.first.machine) in directory.refused:
                continue  # its rows would only echo the register's error
            try:
                machine, ring = directory.find(subject.first)
                self.subjects[machine].append((subject, ring))
            except Unreadable as fault:
                more = " " + _("This holds for %d rows.") % subject.count if subject.count > 1 else ""
                self.problems.error(subject.place, str(fault) + more, fault.question)
        self.undone = set(Import.objects.filter(state=Import.State.UNDONE).values_list("pk", flat=True))
        done = len(register_rows)
        for machines, count in self._batches():
            self._check_machines(machines, store)
            done += count
            self.progress(done, total)

    def _batches(self) -> Iterator[tuple[list[int], int]]:
        """In the order of their ids, which is the order in which every writer locks machines."""
        machines: list[int] = []
        rows = 0
        for machine in sorted(self.subjects.keys() | self.register.rows.keys()):
            machines.append(machine)
            rows += sum(subject.count for subject, _ring in self.subjects.get(machine, []))
            if rows >= RECORDS_AT_ONCE or len(machines) == MACHINES_AT_ONCE:
                yield machines, rows
                machines, rows = [], 0
        if machines:
            yield machines, rows

    def _check_machines(self, machine_ids: list[int], store: bool) -> None:
        books = open_books(machine_ids, lock=store)
        stored = defaultdict(list)
        for record in Record.objects.filter(machine__in=machine_ids).prefetch_related("entered_by"):
            stored[record.machine_id].append(record)
        new, blank, counts = [], blank_record(self.batch), self.outcome.counts
        for pk, book in books.items():
            history = History(
                self.batch, book, stored[pk], self.undone, self.spool, self.problems, counts, blank
            )
            rows = [
                (row, ring)
                for subject, ring in self.subjects.get(pk, [])
                for row in join_single_readings(self.spool.rows_of(subject), self.problems)
            ]
            history.take(rows, self.register.rows.get(pk, []))
            new += history.new
        typed_ids = {candidate.record.pk: candidate.row for candidate in new if candidate.row.id}
        for taken in Record.objects.only("pk").in_bulk(typed_ids):
            self.problems.error(typed_ids[taken].place("id"), _("A record of another machine has this id."))
        records = [candidate.record for candidate in new]
        counts["records"] += len(records)
        if self.problems.error_count:
            return
        written = imports.add_records(self.by, self.batch, books.values(), records) if store else []
        added = Counter(record.ring_id for record in records)
        self._list_rings(books.values(), added, {status.pk: status for status in written})

    def _list_rings(
        self, books: Iterable[Book], added: Counter[int | None], written: dict[int, RingStatus]
    ) -> None:
        rings = [(book, ring) for book in books for ring in book.rings if ring.in_service or added[ring.pk]]
        for book, ring in rings:
            status = written.get(ring.pk) or status_row(ring, book.assess(ring))
            outcome = RingOutcome(
                urgency=status.urgency if ring.in_service else -1,
                ring=ring.tag,
                machine=book.machine.name,
                site=book.machine.site.name,
                condition=status.condition if ring.in_service else "removed",
                must_stop=status.must_stop and ring.in_service,
                wear_percent=status.report["wear_percent"],
                at_least="wear_at_least" in status.flags,
                records=added[ring.pk],
            )
            self.outcome.rings.append(outcome)

"""Checks one machine's log rows against its logbook, by the same rules as any other entry."""

from collections import Counter
from collections.abc import Iterable, Sequence
from uuid import UUID, uuid5

from django.utils.translation import gettext as _

from inspections.models import Import, Record
from inspections.models.logbook import Source
from inspections.notation import number
from inspections.rules.entries import DECISIONS, MACHINE_TASKS, EntryId, Task
from inspections.services.books import Book
from inspections.services.checks import Problem, conflict_message, content_problems, place_problems
from inspections.services.facts import installation_id
from inspections.services.logbook import decision_problems

from .matching import REMARKS, Candidate, adds_remarks, agrees, match
from .problems import Place, Problems, Unreadable
from .records import record_of
from .rows import LogRow, RegisterRow, Row
from .spool import Spool

COLUMN_OF = {"gauge_radius_mm": "gauge radius", "test_load_unit": "test load"}


def blank_record(batch: Import) -> Record:
    return Record(source=Source.IMPORT, imported_in_id=batch.pk, entered_by_id=batch.started_by_id)


class History:
    """`stored` is all of the machine's records, valid or not. Those of `undone` imports count as gone."""

    def __init__(
        self,
        batch: Import,
        book: Book,
        stored: Sequence[Record],
        undone: set[int],
        spool: Spool,
        problems: Problems,
        counts: Counter[str],
        blank: Record | None = None,
    ) -> None:
        self.book, self.spool, self.problems, self.counts = book, spool, problems, counts
        self.gone = {record.pk for record in stored if record.imported_in_id in undone}
        self.stored = {record.pk: record for record in stored if record.pk not in self.gone}
        self.superseded: set[object] = {record.supersedes_id for record in stored}
        self.today = book.machine.site.today()
        self.blank = blank or blank_record(batch)
        self.new: list[Candidate] = []
        self._faults: set[tuple[Place, str]] = set()

    def take(
        self, rows: Iterable[tuple[LogRow, int | None]], rings: Iterable[tuple[int, RegisterRow]]
    ) -> None:
        """Leaves the records to add in `new`, and in the book."""
        candidates = [candidate for row, ring_id in rows if (candidate := self._candidate(row, ring_id))]
        linked = {c.record.refers_to_id for c in candidates} | {c.record.supersedes_id for c in candidates}
        loose = []
        for candidate in candidates:
            record = candidate.record
            if record.pk in self.stored:
                same = agrees(record, self.stored[record.pk])
                setattr(candidate, "twin" if same else "changed_from", self.stored[record.pk])
            elif not (record.pk in linked or record.supersedes_id or record.refers_to_id):
                loose.append(candidate)
        named = {candidate.record.pk for candidate in candidates}
        match(loose, [record for pk, record in self.stored.items() if pk not in named], self.superseded)
        self.new = [candidate for candidate in candidates if self._is_new(candidate)]
        self._enter(candidates)
        self._check_meter(rings)

    def _candidate(self, row: LogRow, ring_id: int | None) -> Candidate | None:
        try:
            record = record_of(row, self.blank, self.book, ring_id, self.problems)
        except Unreadable as fault:
            said = row.place("date"), str(fault)
            if said not in self._faults:  # one row of a sheet may hold several records
                self._faults.add(said)
                self.problems.error(*said, fault.question)
            return None
        if self.gone:
            for name in ("id", "refers_to_id", "supersedes_id"):
                setattr(record, name, self._after_undo(getattr(record, name)))
        problems = list(content_problems(record))
        if row.id and self.spool.count_with_id(row.id) > 1:
            problems.append(("id", _("Another row has this id. Leave it empty on a row that you added.")))
        return None if self._report(row, problems) else Candidate(row, record)

    def _after_undo(self, record_id: UUID | None) -> UUID | None:
        """A voided record keeps its id, so the same row imported again needs another, the same each time."""
        while record_id in self.gone:
            record_id = uuid5(record_id, "imported again")
        return record_id

    def _report(self, row: LogRow, problems: Iterable[Problem]) -> bool:
        before = self.problems.error_count
        for field, message in problems:
            self.problems.error(_place(row, field, message), message)
        return self.problems.error_count > before

    def _is_new(self, candidate: Candidate) -> bool:
        row, record, twin, answer = (
            candidate.row,
            candidate.record,
            candidate.twin,
            candidate.row.grid.choices.changed,
        )
        if twin is not None:
            self.counts["known"] += 1
            if twin.pk not in self.stored:
                self.problems.note(row.place(), _("This row repeats an earlier one, and counts once."))
            elif twin.pk in self.superseded:
                if not row.id:
                    self.problems.note(row.place(), _("This was corrected or voided since, and stays so."))
            elif adds_remarks(record, twin):
                if answer == "correct":
                    self.counts["known"] -= 1
                    return self._corrects(candidate, twin)
                message = _(
                    "From here on, some rows say more than their records, which are left as they are."
                )
                self.problems.note_once(row.place(), message, "changed")
            return False
        old = candidate.changed_from
        if old is None or (answer == "add" and record.pk != old.pk):
            return True
        if answer == "correct" and old.pk not in self.superseded and record.task != Task.VOID:
            return self._corrects(candidate, old)
        if answer:
            self.counts["known"] += 1
            self.problems.note(row.place(), _("Changed, and left as it is: %s.") % _summary(old), "changed")
        else:
            message = _(
                "This row differs from the logbook, which has: %s. Make it agree, or say which is right."
            )
            self.problems.error(row.place(), message % _summary(old), "changed")
        return False

    def _corrects(self, candidate: Candidate, old: Record) -> bool:
        record = candidate.record
        if record.pk == old.pk:
            record.id = uuid5(old.pk, "corrected")
        for name in (*REMARKS, "test_load_unit", "details"):  # what the sheet has no value for is not lost
            if getattr(record, name) in (None, ""):
                setattr(record, name, getattr(old, name))
        record.supersedes_id, record.visit = old.pk, old.visit
        record.reason = _("Changed in %s") % candidate.row.grid.table.file[:200]
        candidate.changed_from = old
        self.counts["corrected"] += 1
        return True

    def _enter(self, candidates: Sequence[Candidate]) -> None:
        known = self.stored | {candidate.record.pk: candidate.record for candidate in self.new}
        struck = {c.record.pk for c in candidates if c.row.id and self.spool.count_superseding(c.row.id)}
        for candidate in self.new:
            self._report(candidate.row, self._link_problems(candidate, known))
        decisions = []
        for candidate in self.new:
            row, record = candidate.row, candidate.record
            if record.pk not in struck and self._report(row, self._place_problems(row, record)):
                continue
            if record.task in DECISIONS and not row.id and not record.supersedes_id:
                decisions.append(candidate)
            else:
                self.book.add(record)
        for record_id in struck:
            self.book.strike(record_id)
        for candidate in decisions:
            if not self._report(candidate.row, decision_problems(candidate.record, self.book)):
                self.book.add(candidate.record)

    def _link_problems(self, candidate: Candidate, known: dict[UUID, Record]) -> Iterable[Problem]:
        record, typed = candidate.record, candidate.row.extras.get("supersedes")
        if record.refers_to_id and record.refers_to_id not in known:
            yield "refers_to", _("No record of this machine has this id. Import that record as well.")
        if not typed or candidate.changed_from:
            return
        original = known.get(record.supersedes_id)  # type: ignore[arg-type]
        if original is None and not self.spool.count_with_id(typed):
            yield "supersedes", _("No record of this machine has this id. Import that record as well.")
        elif (
            record.supersedes_id in self.superseded
            or self.spool.count_superseding(typed) > 1
            or (original and (original.task == Task.VOID or original is record))
        ):
            yield "supersedes", _("That record is a void, or has been corrected or voided already.")

    def _place_problems(self, row: LogRow, record: Record) -> Iterable[Problem]:
        """An export may hold a tablet's doubted work, or readings of a meter that was taken off since."""
        if not row.id or record.date > self.today:
            return place_problems(record, self.today)
        if record.doubts or record.task in MACHINE_TASKS or record.task == Task.VOID:
            return []
        return (problem for problem in place_problems(record, self.today) if problem[0] != "meter")

    def _check_meter(self, rings: Iterable[tuple[int, RegisterRow]]) -> None:
        if not (conflicts := self.book.conflicts()):
            return
        rows: dict[EntryId, tuple[Row, str]] = {c.record.pk: (c.row, "meter") for c in self.new}
        rows |= {installation_id(self.book.ring(pk)): (row, "meter at installation") for pk, row in rings}
        for conflict in conflicts:
            if blamed := rows.get(conflict.later.entry_id) or rows.get(conflict.earlier.entry_id):
                self.problems.error(blamed[0].place(blamed[1]), conflict_message(conflict))


def _place(row: LogRow, field: str, message: str) -> Place:
    if field != "points":
        return row.place(COLUMN_OF.get(field, field.replace("_", " ")))
    label = next((label for label in row.points if f" {label}:" in message), next(iter(row.points), "1"))
    return row.place("reading" if row.is_single_reading else f"point {label}")


def _summary(record: Record) -> str:
    readings = " / ".join((record.points or {}).values())
    meter = "" if record.meter is None else _("meter %s") % number(record.meter)
    parts = (str(record.date), record.task, record.result, meter, f"{readings} {record.unit}".strip())
    return ", ".join(filter(None, parts))

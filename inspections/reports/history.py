"""The logbook's part of an inspection report: measurements, findings, bolts, grease and corrections."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

from django.db.models import Q
from django.utils.translation import gettext as _
from reportlab.platypus import Flowable

from inspections import wording
from inspections.models import Record, Ring
from inspections.notation import MISSING, day, length, moment, number, percent
from inspections.reports import pdf
from inspections.reports.ring_charts import in_point_order
from inspections.reports.ring_facts import hours_title, load_of, torque_phrase
from inspections.rules import condition
from inspections.rules.assessment import Assessment
from inspections.rules.entries import DECISIONS, EntryId, Task
from inspections.rules.wear import Step

MOST_ROWS = 100
MOST_GREASINGS = 25
Item = TypeVar("Item")


class History:
    def __init__(self, ring: Ring, assessment: Assessment, unit: str) -> None:
        self.ring, self.assessment, self.unit = ring, assessment, unit
        # A corrected meter reading changes the ring's hours, whichever ring it names.
        own = Q(ring=ring) | Q(ring=None, supersedes__isnull=False)
        rows = Record.objects.filter(own, machine=ring.machine_id).select_related("entered_by", "supersedes")
        self.records: dict[EntryId, Record] = {
            row.pk: row for row in rows.order_by("date", "time", "entered_at")
        }
        self._struck = {record.supersedes_id for record in self.records.values()}
        self.notes: dict[EntryId, list[str]] = defaultdict(list)
        for note in assessment.notes:
            self.notes[note.entry_id].append(wording.note_sentence(note))
        for record in self.records.values():
            if record.supersedes_id:
                self.notes[record.pk].append(_("Corrected; see Corrections."))
            for doubt in record.doubts or ():
                self.notes[record.pk].append(_("Doubted on arrival: %s") % doubt["message"])

    def record(self, step: Step) -> Record:
        return self.records[step.entry.id]

    def sections(self) -> Iterator[Flowable]:
        date, meter, by, remarks = _("Date"), _("Meter"), _("By"), _("Remarks")
        yield from _listing(
            _("All measurements"),
            {
                date: 1.4,
                _("Method"): 2,
                hours_title(self.assessment): 1.5,
                _("Wear"): 1.2,
                _("Of limit"): 1,
                by: 1.9,
                remarks: 2.3,
            },
            self.assessment.wear.steps,
            self._measurement,
            figures={2, 3, 4},
        )
        columns = {date: 1.4, meter: 1.1, _("Result"): 2.9, by: 2.3, remarks: 3.6}
        still_open = {entry.id for entry in self.assessment.open_findings}
        findings = sorted(self._valid(Task.FINDING), key=lambda record: record.pk in still_open)
        yield from _listing(_("Findings"), columns, findings, lambda r: self._finding(r, r.pk in still_open))
        yield from _listing(_("Bolt checks"), columns, self._valid(Task.BOLTS), self._job)
        if torque := torque_phrase(self.ring):
            yield pdf.text(_("Torque: %s.") % torque, pdf.NOTE)
        columns = {date: 1.4, meter: 1.1, _("Parts and grease"): 4.4, by: 2, remarks: 2.4}
        yield from _listing(
            _("Greasing"), columns, self._valid(Task.LUBRICATION), self._job, most=MOST_GREASINGS
        )
        if others := self._valid(Task.SEALS, Task.BACKLASH, Task.COMMISSIONING, *DECISIONS):
            columns = {date: 1.4, meter: 1.1, _("Record"): 2.9, by: 2.3, remarks: 3.6}
            yield from _listing(_("Other checks and managers' decisions"), columns, others, self._other)
        corrections = [record for record in self.records.values() if record.supersedes_id]
        yield from _listing(
            _("Corrections"),
            {_("Made"): 2.3, _("The record was"): 3.2, _("It now is"): 3.2, _("Reason"): 2.6},
            sorted(corrections, key=lambda record: record.entered_at),
            _correction,
            figures=set(),
        )

    def _valid(self, *tasks: str) -> list[Record]:
        return [
            record
            for record in self.records.values()
            if record.task in tasks and record.pk not in self._struck and record.date <= self.assessment.today
        ]

    def _remarks(self, record: Record) -> str:
        return " ".join(
            filter(None, (record.reason * (record.task in DECISIONS), record.notes, *self.notes[record.pk]))
        )

    def _measurement(self, step: Step) -> list[Any]:
        record = self.record(step)
        method = _("Tilting") if record.task == Task.TILTING else _("Depression")
        return [
            day(record.date),
            _("%s, base") % method if step.is_base else method,
            number(step.hours),
            length(step.wear_mm, self.unit),
            percent(None if step.share is None else condition.percent(step.share, 1)),
            record.done_by,
            " ".join(self.notes[record.pk]),
        ]

    def _job(self, record: Record) -> list[Any]:
        result = ", ".join(
            filter(None, (record.get_result_display() or _("Raceway and gear"), record.grease))
        )
        cell = pdf.text(result, pdf.STRONG, "at_limit") if record.result == "loose" else result
        return [day(record.date), number(record.meter), cell, record.done_by, self._remarks(record)]

    def _finding(self, record: Record, is_open: bool) -> list[Any]:
        state = _("closed") if not is_open else _("open, must stop") if record.stop else _("open")
        what = f"{record.get_result_display()} ({state})"
        cell = pdf.text(what, pdf.STRONG, "at_limit" if record.stop else "") if is_open else what
        return [day(record.date), number(record.meter), cell, record.done_by, self._remarks(record)]

    def _other(self, record: Record) -> list[Any]:
        parts = (record.get_task_display(), record.get_result_display(), _readings(record))
        what = ", ".join(filter(None, parts))
        return [day(record.date), number(record.meter), what, record.done_by, self._remarks(record)]


def _listing(
    heading: str,
    columns: dict[str, float],
    items: Sequence[Item],
    row: Callable[[Item], list[Any]],
    *,
    figures: set[int] | None = None,
    most: int = MOST_ROWS,
) -> list[Flowable]:
    """The last of `items` first, with a note where some are left out."""
    if not items:
        return pdf.section(heading, pdf.text(_("None on record."), pdf.LABEL), room=50)
    rows = map(row, reversed(items[-most:]))
    parts = [
        pdf.table(list(columns), rows, list(columns.values()), figures={1} if figures is None else figures)
    ]
    if len(items) > most:
        counts = {"shown": most, "all": number(len(items))}
        parts.append(
            pdf.text(_("The newest %(shown)d of %(all)s. The logbook has them all.") % counts, pdf.NOTE)
        )
    return pdf.section(heading, *parts)


def _correction(record: Record) -> list[Any]:
    was = record.supersedes
    now = _("Void") if record.task == Task.VOID else _summary(record, was)
    made = f"{moment(record.entered_at)}\n{record.entered_by or record.get_source_display()}"
    return [made, _summary(was, record) if was else MISSING, now, record.reason]


def _summary(record: Record, other: Record | None) -> str:
    """What counts for the verdict, and whatever else differs from `other`."""
    parts = [
        f"{record.get_task_display()}, {day(record.date)}",
        "" if record.meter is None else _("meter %s") % number(record.meter),
        record.get_result_display(),
        _("must stop") if record.stop else "",
        _readings(record),
        load_of(record),
    ]
    if other and other.task != Task.VOID:
        fields = ("time", "gauge", "gauge_radius_mm", "setup", "grease", "performed_by", "notes")
        parts += [
            str(getattr(record, name) or "")
            for name in fields
            if getattr(record, name) != getattr(other, name)
        ]
    return "; ".join(filter(None, parts))


def _readings(record: Record) -> str:
    points = record.points or {}
    return f"{' / '.join(points[point] for point in in_point_order(points))} {record.unit}" if points else ""

"""The lines of a log, as rows. A visit's line may give several."""

import json
from dataclasses import replace
from decimal import Decimal
from typing import Any
from uuid import UUID

from django.utils.translation import gettext as _

from catalog.units import MM_PER_UNIT

from . import words
from .cells import length_unit
from .dates import read_time
from .headings import as_text, key, plain, point_label
from .lines import LineReader, Read, alone, yes_or_no
from .problems import Unreadable, quoted
from .rows import LogRow
from .tables import Cell

TAKES_OK = {"bolts", "seals"}
TASK_COLUMNS = ("done bolts", "done lubrication", "done seals", "done washed")


class LogLines(LineReader[LogRow]):
    def readers_by_field(self) -> dict[str, Read]:
        return {
            **dict.fromkeys(("id", "refers to", "supersedes"), alone(_uuid)),
            **dict.fromkeys(("details", "origin"), alone(_details)),
            "meter": self.hours,
            "time": alone(read_time),
            "task": alone(self._task),
            "unit": alone(lambda cell: length_unit(as_text(cell))),
            "stop": alone(yes_or_no),
            "test load": self.cells.quantity,
            "gauge radius": self.cells.diameter_mm,
        }

    def _task(self, cell: Cell) -> str:
        text = as_text(cell)
        if task := words.TASKS.get(key(text)):
            return self.cells.choices.tasks.get(plain(text), task)
        if len(self.problems.own_tasks) < 100:
            self.problems.own_tasks.add(plain(text[:100]))
        task = self.cells.choices.tasks.get(plain(text[:100]))
        if task is None:
            message = _(
                "%s is not a known task. Use a name such as tilting, bolts or lubrication, or map it."
            )
            raise Unreadable(message % quoted(text))
        return task

    def rows_of(self, values: dict[str, Any], cells: list[Cell]) -> list[LogRow]:
        stated = self.grid.stated
        row = LogRow(self.grid, self.line, meter=values.pop("meter", None), id=values.pop("id", None))
        row.site = values.pop("site", "") or stated.get("site") or self.cells.choices.site
        row.machine = values.pop("machine", "") or stated.get("machine", "")
        row.ring = values.pop("ring", "") or stated.get("ring", "")
        if "date" in values:
            row.date, row.time = values.pop("date")
        elif not self.failed:
            self.fail("date", _("The date is missing. Every row needs its own."))
        row.time = values.pop("time", row.time)
        task = values.pop("task", None) or words.TASKS.get(key(stated.get("task", "")))
        if task in ("meter", "meter replaced") and row.meter is None and "reading" in self.grid.columns:
            self._read_as_meter(row, cells)
        self._read_points(row, values, cells)
        marks = {name: values.pop(name) for name in TASK_COLUMNS if name in values}
        if values.get("grease", "").lower() in words.YES | words.NO:
            marks["done lubrication"] = values.pop("grease")
        others = [other for name, mark in marks.items() if (other := self._also_done(row, name, mark))]
        result = values.pop("result", "")
        row.extras = self._extras(values) if values else {}
        for other in others:
            shared = ("performed_by", "grease") if other.task == "lubrication" else ("performed_by",)
            other.extras = {name: row.extras[name] for name in shared if name in row.extras}
            if other.task == "lubrication":
                row.extras.pop("grease", None)
        if task is None and not row.points and others and not result:
            others[0].extras |= row.extras
            return others
        if task is None and not row.points and row.meter is None and not self.failed:
            self.fail("task", _("The row has no task, clearance or meter reading. Add one, or delete it."))
        name, _colon, implied = (task or (":" if row.points else "meter")).partition(":")
        row.task = name or self.cells.choices.method or stated.get("method", "")
        row.result = _result(row.task, result, implied)
        return [row, *(other for other in others if other.task != row.task)]

    def _read_as_meter(self, row: LogRow, cells: list[Cell]) -> None:
        index = self.grid.columns["reading"]
        try:
            row.meter, cells[index] = self.hours(cells[index], self.grid, index), ""
        except Unreadable as fault:
            self.fail(index, str(fault), fault.question)

    def _read_points(self, row: LogRow, values: dict[str, Any], cells: list[Cell]) -> None:
        unit = values.pop("unit", "") or words.length_unit(self.grid.stated.get("unit", ""))
        columns = self.points
        point = " ".join(filter(None, (values.pop("point", ""), values.pop("side", ""))))
        if "reading" not in self.grid.columns:
            row.position = point
        if (index := self.grid.columns.get("reading")) is not None and cells[index] != "":
            label = (
                point_label(point) or " ".join(point.lower().split()) if "point" in self.grid.columns else "1"
            )
            if not label:
                self.fail("point", _("Name the reading's point, such as 1, 2 or “1 boom”."))
            columns = [*columns, (label, index)]
        lengths = {}
        for label, index in columns:
            cell = cells[index]
            if cell != "" and not (isinstance(cell, str) and cell.lower() in words.NOTHING):
                try:
                    value, its_unit = self.cells.length(cell, self.grid, index, unit)
                    lengths[label] = self.rounded(value, 6, index), its_unit
                except Unreadable as fault:
                    self.fail(index, str(fault), fault.question)
            elif str(cell).lower() in words.FAILED:
                message = _(
                    "From here on, %(cell)s under %(column)s reads as empty. Check that it hides no reading."
                )
                about = {"cell": quoted(cell), "column": quoted(self.grid.titles[index])}
                self.problems.note_once(self.grid.place(self.line, index), message % about)
        if lengths:
            row.points, row.unit = in_one_unit(lengths)

    def _also_done(self, row: LogRow, name: str, mark: str) -> LogRow | None:
        """A column for a task, as in "Greased: yes" or "Bolts: ok", adds a record to the visit."""
        task, result = name[5:], words.RESULTS.get(key(mark), "")
        if mark.lower() in words.NO:
            return None
        if mark.lower() in words.YES:
            result = "ok"
        elif not result:
            self.fail(name, _("%s is not understood here. Write yes, no or the result.") % quoted(mark))
        return replace(row, task=task, result=_result(task, result, ""), unit="", points={}, id=None)

    def _extras(self, values: dict[str, Any]) -> dict[str, Any]:
        for name in ("details", "origin"):
            if isinstance(values.get(name), str):
                values["notes"] = f"{values.get('notes', '')} {values.pop(name)}".strip()
        unit = values.pop("test load unit", "")
        if "test load" in values:
            values["test load"], in_cell = values["test load"]
            values["test load unit"] = self.word("test load", in_cell or unit, words.LOAD_UNITS)
        if "gauge radius" in values:
            values["gauge radius mm"] = round(values.pop("gauge radius"), 3)
        return {name.replace(" ", "_"): value for name, value in values.items()}


def in_one_unit(lengths: dict[str, tuple[Decimal, str]]) -> tuple[dict[str, Decimal], str]:
    """Readings as typed or, where their units differ, converted exactly to mm."""
    units = {unit for _value, unit in lengths.values()}
    if len(units) == 1:
        return {label: value for label, (value, _unit) in lengths.items()}, units.pop()
    return {
        label: round(value * MM_PER_UNIT[unit], 6).normalize() for label, (value, unit) in lengths.items()
    }, "mm"


def _result(task: str, typed: str, implied: str) -> str:
    result = words.RESULTS.get(key(typed), plain(typed)) if typed else ""
    if result in ("ok", "done", "complete", "completed", "both") and (
        task not in TAKES_OK or implied in ("loose", "replaced")
    ):
        result = ""
    return result or implied


def _uuid(cell: Cell) -> UUID:
    try:
        return UUID(as_text(cell))
    except ValueError:
        message = _("%s is not a record's id. Leave the cell empty, or ignore the column.")
        raise Unreadable(message % quoted(cell)) from None


def _details(cell: Cell) -> Any:
    """An export writes a JSON object here. Anything else is somebody's own text."""
    try:
        details = json.loads(as_text(cell))
    except (ValueError, RecursionError):
        details = None
    return details if isinstance(details, dict) else as_text(cell)

"""Turns the lines of a grid into rows, reporting every cell that cannot be read."""

import json
import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from decimal import Decimal
from typing import Any
from uuid import UUID

from django.utils.translation import gettext as _

from . import words
from .cells import CellReader, length_unit
from .dates import read_time
from .export import FORMULA_START
from .headings import LOG, as_text, key, plain, point_label
from .layouts import Grid
from .problems import Problems, Unreadable, quoted
from .rows import LogRow, RegisterRow
from .tables import Cell

VERBATIM = {
    "site",
    "machine",
    "ring",
    "notes",
    "reason",
    "gauge",
    "setup",
    "performed by",
    "position",
    "serial",
}
TAKES_OK = {"bolts", "seals"}
WHOLE_NUMBERS = {
    f"{task} {part}" for task in ("clearance", "bolts", "lubrication") for part in ("hours", "months")
}


class LineReader:
    def __init__(self, grid: Grid, cells: CellReader, problems: Problems) -> None:
        self.grid, self.cells, self.problems = grid, cells, problems
        self.points = [(name[6:], index) for name, index in grid.columns.items() if name.startswith("point ")]
        self.done = [name for name in grid.columns if name.startswith("done ")]
        self.readers = [
            (name, index, self._reader(name))
            for name, index in grid.columns.items()
            if not name.startswith("point ") and name != "reading"
        ]
        self.line = 0
        self.failed = False

    def rows(self) -> Iterator[LogRow | RegisterRow]:
        width = len(self.grid.headings)
        for line, cells in self.grid.lines():
            self.line, self.failed = line, False
            if self._is_remark(cells) or (len(cells) > width and self._overflows(cells)):
                continue
            cells = cells + [""] * (width - len(cells))
            values = self._values(cells)
            rows = self._log_rows(values, cells) if self.grid.kind == LOG else self._register_rows(values)
            if not self.failed:
                yield from rows

    def _fail(self, column: int | str | None, message: str, question: str = "") -> None:
        self.failed = True
        self.problems.error(self.grid.place(self.line, column), message, question)

    def _is_remark(self, cells: list[Cell]) -> bool:
        """Headings repeated for each printed page, or a line of prose such as a footer."""
        if cells[0] == self.grid.titles[0] and cells == self.grid.titles:
            return True
        if cells.count("") < len(cells) - 1 or self.grid.rows_of_headings:
            return False
        text = as_text(next(cell for cell in cells if cell != ""))
        if not re.match(r"#|total|end\b|[^\W\d]+:? ", text, re.I) or len(re.findall("[;,\t]", text)) > 1:
            return False
        self.problems.note(self.grid.place(self.line), _("This line is ignored: %s") % quoted(text))
        return True

    def _overflows(self, cells: list[Cell]) -> bool:
        """More cells than headings: an unquoted comma has shifted them, so that 1,42 would read as 1."""
        pairs = (f"{cells[i]},{cells[i + 1]}" for _label, i in self.points)
        split = "thou" not in cells and any(re.fullmatch("[0-9],[0-9]{2,3}", pair) for pair in pairs)
        if any(cell != "" for cell in cells[len(self.grid.headings) :]) or (
            split and self.grid.table.delimiter == ","
        ):
            message = _(
                "This row has more cells than there are headings. Quote values that hold a separator."
            )
            self._fail(None, message)
        return self.failed

    def _values(self, cells: list[Cell]) -> dict[str, Any]:
        values = {}
        for name, index, read in self.readers:
            cell = cells[index]
            if cell == "" or (
                isinstance(cell, str) and name not in VERBATIM and cell.lower() in words.NOTHING
            ):
                continue
            try:
                values[name] = read(cell, self.grid, index)
            except Unreadable as fault:
                self._fail(index, str(fault), fault.question)
        return values

    def _reader(self, name: str) -> Callable[[Cell, Grid, int], Any]:
        if name in ("date", "installed", "removed"):
            return self.cells.date
        if name in ("meter", "meter at installation", "planned hours a week"):
            return lambda cell, grid, index: self.cells.number(cell, grid, index, words.HOURS)
        if name in ("limit", "test load", "gauge radius", "bolt torque", "lead time", "cost", *WHOLE_NUMBERS):
            return self.cells.quantity if name != "limit" else lambda cell, grid, index: cell
        simple: dict[str, Callable[[Any], Any]] = {
            "time": read_time,
            "task": self._task,
            "unit": lambda cell: length_unit(as_text(cell)),
            "stop": _yes_or_no,
            "details": _details,
            "id": _uuid,
            "refers to": _uuid,
            "supersedes": _uuid,
        }
        read = simple.get(name, _text)
        return lambda cell, grid, index: read(cell)

    def _task(self, cell: Cell) -> str:
        text = as_text(cell)
        task = self.cells.choices.tasks.get(plain(text)) or words.TASKS.get(key(text))
        if task is None:
            if len(self.problems.unknown_tasks) < 100:
                self.problems.unknown_tasks.add(plain(text))
            message = _(
                "%s is not a known task. Use a name such as tilting, bolts or lubrication, or map it."
            )
            raise Unreadable(message % quoted(text))
        return task

    def _register_rows(self, values: dict[str, Any]) -> list[RegisterRow]:
        for name in ("installed", "removed"):
            if name in values:
                values[name] = values[name][0]
        for name, known in (("environment", words.ENVIRONMENTS), ("limit kind", words.LIMIT_KINDS)):
            if name in values:
                values[name] = self._word(name, values[name], known)
        if "limit" in values:
            self._limit(values)
        site = values.pop("site", "") or self.grid.stated.get("site") or self.cells.choices.site
        return [
            RegisterRow(self.grid, self.line, site, values.pop("machine", ""), values.pop("ring", ""), values)
        ]

    def _word(self, name: str, text: str, known: dict[str, str]) -> str:
        if key(text) not in known:
            listed = ", ".join(dict.fromkeys(known.values()))
            self._fail(
                name, _("%(cell)s is not one of: %(words)s.") % {"cell": quoted(text), "words": listed}
            )
        return known.get(key(text), "")

    def _limit(self, values: dict[str, Any]) -> None:
        index, unit = self.grid.columns["limit"], values.pop("limit unit", "")
        try:
            if values.get("limit kind") == "multiple":
                cell = re.sub(r"\s*[x×]\s*", "", as_text(values["limit"]))
                values["limit"] = self.cells.quantity(cell, self.grid, index)[0], ""
            else:
                unit = length_unit(unit) if unit else self.grid.stated.get("unit", "")
                values["limit"] = self.cells.length(values["limit"], self.grid, index, unit)
        except Unreadable as fault:
            self._fail(index, str(fault), fault.question)

    def _log_rows(self, values: dict[str, Any], cells: list[Cell]) -> list[LogRow]:
        stated = self.grid.stated
        row = LogRow(self.grid, self.line, meter=values.pop("meter", None), id=values.pop("id", None))
        row.site = values.pop("site", "") or stated.get("site") or self.cells.choices.site
        row.machine = values.pop("machine", "") or stated.get("machine", "")
        row.ring = values.pop("ring", "") or stated.get("ring", "")
        if "date" in values:
            row.date, row.time = values.pop("date")
        elif not self.failed:
            self._fail("date", _("The date is missing. Every row needs its own."))
        row.time = values.pop("time", row.time)
        self._read_points(row, values, cells)
        task = values.pop("task", None) or words.TASKS.get(key(stated.get("task", "")))
        marks = {name: values.pop(name) for name in self.done if name in values}
        if values.get("grease", "").lower() in words.YES | words.NO:
            marks["done lubrication"] = values.pop("grease")
        others = [other for name, mark in marks.items() if (other := self._also_done(row, name, mark))]
        result = values.pop("result", "")
        row.extras = self._extras(values)
        for other in others:
            shared = ("performed_by", "grease") if other.task == "lubrication" else ("performed_by",)
            other.extras = {name: row.extras[name] for name in shared if name in row.extras}
            if other.task == "lubrication":
                row.extras.pop("grease", None)
        if task is None and not row.points and others and not result:
            others[0].extras |= row.extras
            return others
        if task is None and not row.points and row.meter is None and not self.failed:
            self._fail("task", _("The row has no task, clearance or meter reading. Add one, or delete it."))
        name, _colon, implied = (task or (":" if row.points else "meter")).partition(":")
        row.task = name or self.cells.choices.method or stated.get("method", "")
        row.result = _result(row.task, result, implied)
        return [row, *(other for other in others if other.task != row.task)]

    def _read_points(self, row: LogRow, values: dict[str, Any], cells: list[Cell]) -> None:
        unit = values.pop("unit", "") or words.length_unit(self.grid.stated.get("unit", ""))
        columns = self.points
        point = " ".join(filter(None, (values.pop("point", ""), values.pop("side", ""))))
        if (index := self.grid.columns.get("reading")) is not None and cells[index] != "":
            label = point_label(point) if "point" in self.grid.columns else "1"
            if not label:
                self._fail("point", _("%s names no point. Write 1, 2 or “1 boom”.") % quoted(point))
            columns = [*columns, (label, index)]
        lengths = {}
        for label, index in columns:
            cell = cells[index]
            if cell != "" and not (isinstance(cell, str) and cell.lower() in words.NOTHING):
                try:
                    lengths[label] = self.cells.length(cell, self.grid, index, unit)
                except Unreadable as fault:
                    self._fail(index, str(fault), fault.question)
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
            self._fail(name, _("%s is not understood here. Write yes, no or the result.") % quoted(mark))
        return replace(row, task=task, result=_result(task, result, ""), unit="", points={}, id=None)

    def _extras(self, values: dict[str, Any]) -> dict[str, Any]:
        if isinstance(values.get("details"), str):
            values["notes"] = f"{values.get('notes', '')} {values.pop('details')}".strip()
        unit = values.pop("test load unit", "")
        if "test load" in values:
            values["test load"], in_cell = values["test load"]
            values["test load unit"] = self._word("test load", in_cell or unit, words.LOAD_UNITS)
        if "gauge radius" in values:
            radius, unit = values.pop("gauge radius")
            if factor := words.MM_PER.get(words.length_unit(unit)):
                values["gauge radius mm"] = radius * factor
            else:
                self._fail("gauge radius", _("The gauge radius needs a unit: mm or in."))
        return {name.replace(" ", "_"): value for name, value in values.items()}


def in_one_unit(lengths: dict[str, tuple[Decimal, str]]) -> tuple[dict[str, Decimal], str]:
    """Readings as typed or, where their units differ, converted exactly to mm."""
    units = {unit for _value, unit in lengths.values()}
    if len(units) == 1:
        return {label: value for label, (value, _unit) in lengths.items()}, units.pop()
    return {label: value * words.MM_PER[unit] for label, (value, unit) in lengths.items()}, "mm"


def _result(task: str, typed: str, implied: str) -> str:
    result = words.RESULTS.get(key(typed), plain(typed)) if typed else ""
    if result in ("ok", "done", "both") and (task not in TAKES_OK or implied in ("loose", "replaced")):
        result = ""
    return result or implied


def _text(cell: Cell) -> str:
    """Drops the apostrophe with which a CSV export keeps text from becoming a formula."""
    text = as_text(cell)
    return text[1:] if text.startswith("'") and FORMULA_START.match(text) else text


def _yes_or_no(cell: Cell) -> bool:
    text = as_text(cell).lower()
    if text not in words.YES | words.NO or text == "ok":
        raise Unreadable(_("%s is not understood here. Write yes or no.") % quoted(cell))
    return text in words.YES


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

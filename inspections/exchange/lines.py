"""Walks the lines of a grid and reads their cells, reporting every one that cannot be read."""

import re
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from typing import Any, Generic, TypeVar

from django.utils.translation import gettext as _

from . import words
from .cells import DATE_FIELDS, CellReader
from .export import FORMULA_START
from .headings import IGNORE, as_text, key
from .layouts import Grid
from .problems import Problems, Unreadable, quoted
from .rows import Row
from .tables import Cell

# Here a dash or "n/a" is somebody's text, and not a way to leave the cell empty.
VERBATIM = {"site", "machine", "reason", "manufacturer", "model", "limit source", "interval source"}
VERBATIM |= {"gauge", "setup", "performed by", "machine notes"}

TOTALS = {"total", "totals", "sum", "average", "grand total"}

R = TypeVar("R", bound=Row)
Read = Callable[[Cell, Grid, int], Any]


class LineReader(Generic[R]):
    def __init__(self, grid: Grid, cells: CellReader, problems: Problems) -> None:
        self.grid, self.cells, self.problems = grid, cells, problems
        self.points = [(name[6:], index) for name, index in grid.columns.items() if name.startswith("point ")]
        special = self.readers_by_field() | dict.fromkeys(DATE_FIELDS, cells.date)
        self.readers = [
            (name, index, special.get(name) or alone(text))
            for name, index in grid.columns.items()
            if not name.startswith("point ") and name not in ("reading", "notes")
        ]
        self.notes = [index for index, heading in enumerate(grid.headings) if heading.field == "notes"]
        self.key_column = min(grid.columns.values())
        self.line = 0
        self.failed = False

    def readers_by_field(self) -> dict[str, Read]:
        """How to read each field that is neither text nor a date."""
        raise NotImplementedError

    def rows_of(self, values: dict[str, Any], cells: list[Cell]) -> Sequence[R]:
        raise NotImplementedError

    def rows(self) -> Iterator[R]:
        width = len(self.grid.headings)
        for line, cells in self.grid.lines():
            self.line, self.failed = line, False
            if self._is_remark(cells) or (len(cells) > width and self._overflows(cells)):
                continue
            cells = cells + [""] * (width - len(cells))
            if cells[self.key_column] == "" and self._is_filled_down(cells):
                continue
            rows = self.rows_of(self._values(cells), cells)
            if not self.failed:
                yield from rows

    def hours(self, cell: Cell, grid: Grid, column: int) -> Decimal:
        return self.rounded(self.cells.number(cell, grid, column, words.HOURS), 1, column)

    def rounded(self, value: Decimal, places: int, column: int) -> Decimal:
        """Formulas and exports from other programs give more decimals than any meter or gauge."""
        if value == round(value, places):
            return value
        message = _("From here on, figures are rounded to %s.") % Decimal(1).scaleb(-places)
        self.problems.note_once(self.grid.place(self.line, column), message)
        return round(value, places)

    def fail(self, column: int | str | None, message: str, question: str = "") -> None:
        self.failed = True
        self.problems.error(self.grid.place(self.line, column), message, question)

    def _is_remark(self, cells: list[Cell]) -> bool:
        """Headings repeated for each printed page, or a line of prose such as a footer."""
        if cells[0] == self.grid.titles[0] and cells == self.grid.titles:
            return True
        if str(cells[0]).lower() in TOTALS and self.grid.headings[0].field == "date":
            self.problems.note(self.grid.place(self.line), _("This line is ignored: %s") % quoted(cells[0]))
            return True
        if cells.count("") < len(cells) - 1 or self.grid.rows_of_headings:
            return False
        text = as_text(next(cell for cell in cells if cell != ""))
        if not re.match(r"#|total|end\b|[^\W\d]+:? ", text, re.I) or len(re.findall("[;,\t]", text)) > 1:
            return False
        self.problems.note(self.grid.place(self.line), _("This line is ignored: %s") % quoted(text))
        return True

    def _is_filled_down(self, cells: list[Cell]) -> bool:
        """Nothing but the errors of formulas that have no data, in columns that are ignored."""
        return all(
            cell == "" or (heading.field in ("", IGNORE) and str(cell).startswith("#"))
            for cell, heading in zip(cells, self.grid.headings, strict=False)
        )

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
            self.fail(None, message)
        return self.failed

    def _values(self, cells: list[Cell]) -> dict[str, Any]:
        values: dict[str, Any] = {}
        if notes := [text(cells[index]) for index in self.notes if cells[index] != ""]:
            values["notes"] = "; ".join(notes)
        for name, index, read in self.readers:
            cell = cells[index]
            if cell == "" or (
                isinstance(cell, str) and name not in VERBATIM and cell.lower() in words.NOTHING
            ):
                continue
            try:
                values[name] = read(cell, self.grid, index)
            except Unreadable as fault:
                self.fail(index, str(fault), fault.question)
        return values

    def word(self, name: str, text: str, known: dict[str, str]) -> str:
        if key(text) not in known:
            listed = ", ".join(dict.fromkeys(known.values()))
            self.fail(name, _("%(cell)s is not one of: %(words)s.") % {"cell": quoted(text), "words": listed})
        return known.get(key(text), "")


def alone(read: Callable[[Cell], Any]) -> Read:
    """A reader that needs nothing but the cell."""
    return lambda cell, grid, column: read(cell)


def text(cell: Cell) -> str:
    """Drops the apostrophe with which a CSV export keeps text from becoming a formula."""
    typed = as_text(cell)
    return typed[1:] if typed.startswith("'") and FORMULA_START.match(typed) else typed


def yes_or_no(cell: Cell) -> bool:
    typed = as_text(cell).lower()
    if typed not in words.YES | words.NO or typed == "ok":
        raise Unreadable(_("%s is not understood here. Write yes or no.") % quoted(cell))
    return typed in words.YES

"""From a file to typed rows: tables, then grids under their headings, then lines."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from pathlib import Path

from django.utils.translation import gettext as _

from .cells import CellReader
from .headings import IGNORE, LOG, REGISTER
from .layouts import Grid, find_grids
from .lines import LineReader, R
from .log_lines import LogLines, in_one_unit
from .problems import Choices, Place, Problems, Unreadable, quoted
from .register_lines import RegisterLines
from .rows import LogRow, RegisterRow
from .tables import open_tables


@dataclass(frozen=True)
class Source:
    path: Path
    name: str
    choices: Choices = Choices()


class Spreadsheet:
    """One file, opened. Whatever is wrong with it goes to `problems`, and is never raised."""

    def __init__(self, source: Source, scratch: Path, problems: Problems) -> None:
        self.source, self.problems = source, problems
        self.grids: list[Grid] = []
        try:
            for table in open_tables(source.path, source.name, scratch, source.choices, problems):
                self.grids += find_grids(table, source.choices)
        except Unreadable as fault:
            problems.error(Place(source.name), str(fault), fault.question)
        except OSError as fault:
            problems.error(Place(source.name), _("The file cannot be opened: %s.") % fault.strerror)
        else:
            self._check_headings()
        self.cells = CellReader([grid for grid in self.grids if grid.kind], source.choices)

    def register_rows(self) -> Iterator[RegisterRow]:
        return self._rows(REGISTER, RegisterLines)

    def log_rows(self) -> Iterator[LogRow]:
        return self._rows(LOG, LogLines)

    def _rows(self, kind: str, reader: type[LineReader[R]]) -> Iterator[R]:
        for grid in self.grids:
            if grid.kind == kind:
                try:
                    yield from reader(grid, self.cells, self.problems).rows()
                except Unreadable as fault:
                    self.problems.error(Place(grid.table.file, grid.table.sheet), str(fault), fault.question)

    def _check_headings(self) -> None:
        if not self.grids:
            self.problems.error(Place(self.source.name), _("The file is empty."))
        for grid in self.grids:
            if grid.kind:
                self._check_columns(grid)
            elif grid.table.sheet and len(grid.columns) < 2 and any(other.kind for other in self.grids):
                message = _("This sheet is neither a log nor a register, and is ignored.")
                self.problems.note(Place(grid.table.file, grid.table.sheet), message)
            else:
                message = _(
                    "The headings are not recognised. A log needs “date” and one of “task”, “meter” or "
                    "“point 1”. A register needs “machine” and “model”. Rename or map the columns."
                )
                self.problems.error(grid.place(0), message)

    def _check_columns(self, grid: Grid) -> None:
        for index, (name, _unit) in enumerate(grid.headings):
            if name in ("", IGNORE):
                if grid.titles[index] or self._holds_values(grid, index):
                    self.problems.note(grid.place(0, index), _("This column is ignored."))
            elif grid.columns[name] != index and name != "notes":
                first = quoted(grid.titles[grid.columns[name]])
                if grid.is_exact(grid.columns[name]) and not grid.is_exact(index) and "point" not in name:
                    self.problems.note(
                        grid.place(0, index), _("This column is ignored in favour of %s.") % first
                    )
                    continue
                message = _("This column and %(first)s both give the %(field)s. Rename or ignore one.")
                self.problems.error(grid.place(0, index), message % {"first": first, "field": name})

    @staticmethod
    def _holds_values(grid: Grid, index: int) -> bool:
        try:
            return any(index < len(cells) and cells[index] != "" for _number, cells in grid.lines())
        except Unreadable:  # reported when the rows are read
            return False


def join_single_readings(rows: Iterable[LogRow], problems: Problems) -> list[LogRow]:
    """Gather the rows of a log with one reading a row into measurements, wherever in the file they stand."""
    whole, visits = [], defaultdict(list)
    for row in rows:
        if row.is_single_reading:
            visits[row.grid, row.ring.casefold(), row.date, row.time, row.task, row.id].append(row)
        else:
            whole.append(row)
    for visit in visits.values():
        labels = [label for row in visit for label in row.points]
        measurements = defaultdict(list)
        for row in visit:
            # A point measured twice in a day belongs to two measurements, told apart by meter or result.
            measurements[(row.meter, row.result) if len(set(labels)) < len(labels) else None].append(row)
        whole += [_joined(parts, problems) for parts in measurements.values()]
    return whole


def _joined(parts: list[LogRow], problems: Problems) -> LogRow:
    joined = replace(parts[0], extras={})
    lengths: dict[str, tuple[Decimal, str]] = {}
    notes = []
    for row in parts:
        for label, value in row.points.items():
            if lengths.setdefault(label, (value, row.unit)) != (value, row.unit):
                message = _("Point %s has another reading that day. Give each measurement its time.")
                problems.error(row.place("reading"), message % label)
        if None not in (row.meter, joined.meter) and row.meter != joined.meter:
            message = _("Row %(row)d gives %(meter)s for the same measurement. Make them agree.")
            problems.error(row.place("meter"), message % {"row": joined.line, "meter": joined.meter})
        joined.meter = row.meter if joined.meter is None else joined.meter
        joined.result = joined.result or row.result
        joined.extras = row.extras | joined.extras
        notes.append(row.extras.get("notes", ""))
    if any(notes):
        joined.extras["notes"] = "; ".join(dict.fromkeys(filter(None, notes)))
    joined.points, joined.unit = in_one_unit(lengths)
    return joined

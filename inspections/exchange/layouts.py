"""Finds the headings in a table, and turns the manufacturer's sheet into one line a visit."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from pathlib import PurePosixPath

from . import words
from .dates import read_date
from .headings import IGNORE, LOG, REGISTER, Heading, as_text, key, plain, recognise
from .problems import Choices, Place, Unreadable
from .tables import Cell, Line, Table

TITLE_ROWS = 50
MAX_COLUMNS = 2_000
TITLE_FIELDS = {"site", "machine", "ring", "unit", "task"}
TITLE_UNIT = re.compile(r"(?:\bin |[(\[])(mm|millimet\w+|inch(?:es)?|thou|mils|in(?=[)\]]))\b", re.I)
TITLE_METHODS = {"tilting": r"\b(tilt|tilting|rocking)\b", "depression": r"\b(depression|settlement)\b"}


@dataclass(eq=False)
class Grid:
    """Lines of cells under headings. `kind` is empty if the headings make neither a log nor a register."""

    table: Table
    kind: str
    heading_row: int
    titles: list[str]
    headings: list[Heading]
    lines: Callable[[], Iterator[Line]]
    stated: dict[str, str] = field(default_factory=dict)  # what the title says for every line
    # Where dates run across, a line is a column of the sheet, and each heading stands on one of these rows.
    rows_of_headings: list[int] | None = None
    choices: Choices = Choices()

    @cached_property
    def columns(self) -> dict[str, int]:
        columns: dict[str, int] = {}
        for index, heading in enumerate(self.headings):
            if heading.field not in ("", IGNORE) and (heading.field not in columns or self.is_exact(index)):
                columns[heading.field] = index
        return columns

    def is_exact(self, index: int) -> bool:
        """Whether a column is headed with its field's own name, which outranks a synonym."""
        return key(self.titles[index]) == key(self.headings[index].field)

    @property
    def name(self) -> str:
        return self.table.sheet or PurePosixPath(self.table.file).stem

    def place(self, line: int, column: int | str | None = None) -> Place:
        """Where a line's cell is on the sheet. Line 0 is the headings."""
        index = self.columns.get(column) if isinstance(column, str) else column
        title = self.titles[index] if index is not None and index < len(self.titles) else ""
        if self.rows_of_headings is None:
            return Place(self.table.file, self.table.sheet, line or self.heading_row, index, title)
        row = self.heading_row if index is None else self.rows_of_headings[index]
        return Place(self.table.file, self.table.sheet, row, line - 1 if line else None, title)


def find_grids(table: Table, choices: Choices) -> list[Grid]:
    grids = _find_grids(table, choices.columns)
    for grid in grids:
        grid.choices = choices
    return grids


def _find_grids(table: Table, mapped: Mapping[str, str]) -> list[Grid]:
    head = [(number, cells[:MAX_COLUMNS]) for number, cells in islice(table.lines(), TITLE_ROWS)]
    if not head:
        return []
    grids = [_grid(table, head, index, mapped) for index in range(len(head))]
    best = max(grids, key=_likeness)
    # "Ring | R-101 | Model | 10-20 0941" above a manufacturer's sheet is half headings, and no register.
    doubtful = best.kind == REGISTER and 2 * len(best.columns) <= sum(map(bool, best.titles)) + 1
    if (doubtful or not best.kind) and (blocks := list(_blocks(table, mapped))):
        return blocks
    best.stated = _stated(table, [line for line in head if line[0] < best.heading_row], mapped)
    return [best]


def _likeness(grid: Grid) -> tuple[int, int]:
    """Headings are words that we know or, failing that, the fullest row of words."""
    words_in_row = sum(bool(re.search(r"[^\W\d]", title)) for title in grid.titles)
    return ["", REGISTER, LOG].index(grid.kind), len(grid.columns) if grid.kind else words_in_row


def _grid(table: Table, head: list[Line], index: int, mapped: Mapping[str, str]) -> Grid:
    number, cells = head[index]
    log = [recognise(cell, LOG, mapped) for cell in cells]
    register = [recognise(cell, REGISTER, mapped) for cell in cells]
    in_log, in_register = {h.field for h in log}, {h.field for h in register}
    work = any(name.startswith(("point ", "reading", "done ")) for name in in_log)
    # "Date: | 1 May | Hours: | 1200" is a form's title, not a row of headings.
    if any(_is_date(cell) for cell in cells):
        kind = ""
    elif "date" in in_log and (work or ({"task", "meter"} & in_log and "installed" not in in_register)):
        kind = LOG
    elif {"ring", "machine"} & in_register and "model" in in_register:
        both = {(a.field, b.field) for a, b in zip(log, register, strict=True)}
        kind = (
            REGISTER
            if ("", "model") in both or "manufacturer" in in_register or "meter" not in in_log
            else ""
        )
    else:
        kind = ""
    headings = register if kind == REGISTER else log
    if not kind:
        headings = [recognise(cell, "", mapped) for cell in cells]
    titles = [as_text(cell) for cell in cells]
    skip = index + 1
    below = [as_text(cell).strip("()[]-") for cell in head[skip][1]] if skip < len(head) else []
    if below and all(words.length_unit(text) or key(text) in words.HOURS for text in below):
        below += [""] * len(headings)
        headings = [Heading(h.field, h.unit or text) for h, text in zip(headings, below, strict=False)]
        skip += 1
    return Grid(table, kind, number, titles, headings, lambda: islice(table.lines(), skip, None))


def _is_date(cell: Cell) -> bool:
    """A five-digit number is a date only in a column that is known to hold dates."""
    if isinstance(cell, int | float) or re.fullmatch(r"[0-9]*[.,]?[0-9]*", str(cell)):
        return False
    try:
        return bool(read_date(cell))
    except Unreadable:
        return False


def _stated(table: Table, title: list[Line], mapped: Mapping[str, str]) -> dict[str, str]:
    """What the lines above the headings say: "Ring: R-101", or "Rocking test, readings in mm"."""
    stated = {}
    prose = table.sheet
    for _number, cells in title:
        texts = [as_text(cell) for cell in cells if cell != ""]
        prose += "\n" + " ".join(texts)
        remaining = iter(texts)
        for text in remaining:
            label, _colon, value = text.partition(":")
            name = recognise(label, LOG, mapped).field
            if name in TITLE_FIELDS and (value := value.strip() or next(remaining, "")):
                stated[name] = value
    if key(stated.get("task", "")) not in words.TASKS:
        stated.pop("task", None)
    if not words.length_unit(stated.get("unit", "")):
        units = {words.length_unit(unit) for unit in TITLE_UNIT.findall(prose)}
        stated["unit"] = units.pop() if len(units) == 1 else ""
    methods = [name for name, pattern in TITLE_METHODS.items() if re.search(pattern, plain(prose))]
    if len(methods) == 1:
        stated["method"] = methods[0]
    return stated


def _blocks(table: Table, mapped: Mapping[str, str]) -> Iterator[Grid]:
    """Points down and dates across. A sheet may hold several such blocks, each under its own title."""
    title: list[Line] = []
    block: list[Line] = []
    stated: dict[str, str] = {}
    for count, line in enumerate(table.lines()):
        cells = line[1]
        if start := _first_date(cells, mapped):
            if block:
                yield from _transposed(table, block, stated, mapped)
            above = [row for row in title if _describes_visits(row[1], start, mapped)]
            stated = _stated(table, [row for row in title if row not in above], mapped)
            title, block = [], [line, *above]
        elif block and (_is_point(cells, mapped) or not (title or _is_title(cells, mapped))):
            block.append(line)
        elif not block and count >= TITLE_ROWS:
            return
        else:
            title.append(line)
    if block:
        yield from _transposed(table, block, stated, mapped)


def _first_date(cells: list[Cell], mapped: Mapping[str, str]) -> int:
    """The column where a row of dates starts, or 0 if this is no such row."""
    start = next((index for index, cell in enumerate(cells[:10]) if _is_date(cell)), 0)
    labels = [recognise(cell, LOG, mapped).field for cell in cells[:start] if cell != ""]
    rest = [cell for cell in cells[start:] if cell != ""]
    if not start or (labels and not {"date", "point"} & set(labels) and len(rest) < 2):
        return 0
    if labels[:1] == ["notes"] or (len(labels) > 1 and "point" not in labels):
        return 0
    return start if 2 * sum(map(_is_date, rest[:20])) > len(rest[:20]) - ("point" in labels) else 0


def _describes_visits(cells: list[Cell], start: int, mapped: Mapping[str, str]) -> bool:
    """A row such as the hours, which some sheets put above the dates."""
    name = recognise(cells[start - 1], LOG, mapped).field if len(cells) > start else ""
    several = sum(cell != "" for cell in cells[start:]) > 1
    return bool(name) and (name not in TITLE_FIELDS or (several and name in ("task", "unit")))


def _is_point(cells: list[Cell], mapped: Mapping[str, str]) -> bool:
    return recognise(next(cell for cell in cells if cell != ""), LOG, mapped).field.startswith("point ")


def _is_title(cells: list[Cell], mapped: Mapping[str, str]) -> bool:
    """The line that names the next block's ring or machine."""
    filled = [as_text(cell) for cell in cells if cell != ""]
    name = recognise(filled[0].partition(":")[0], LOG, mapped).field
    return name in ("site", "machine", "ring") and (len(filled) <= 2 or ":" in filled[0])


def _transposed(
    table: Table, block: list[Line], stated: dict[str, str], mapped: Mapping[str, str]
) -> Iterator[Grid]:
    """Columns to the left of the dates hold the rows' labels, and may also name their ring or unit."""
    heading_row, dates = block[0]
    start = _first_date(dates, mapped)
    left = [recognise(cell, LOG, mapped) for cell in dates[:start]]
    fields = [heading.field for heading in left]
    label_at = next((fields.index(name) for name in ("point", "date") if name in fields), start - 1)
    subjects = [(name, fields.index(name)) for name in ("site", "machine", "ring", "task") if name in fields]
    groups = defaultdict(list)
    for number, cells in block[1:]:
        padded = cells + [""] * (len(dates) - len(cells))
        groups[tuple(as_text(padded[index]) for _name, index in subjects)].append((number, padded))
    for names, rows in groups.items():
        headings = [Heading("date")]
        for _number, cells in rows:
            heading = recognise(cells[label_at], LOG, mapped)
            unit = as_text(cells[fields.index("unit")]) if "unit" in fields else left[label_at].unit
            is_point = heading.field.startswith("point ")
            headings.append(Heading(heading.field, heading.unit or (unit if is_point else "")))
        if not any(heading.field.startswith("point ") for heading in headings) and len(groups) == 1:
            continue
        visits: list[Line] = []
        for column in range(start, min(max(len(cells) for _number, cells in rows), MAX_COLUMNS)):
            visit = [
                cells[column] if column < len(cells) else "" for cells in (dates, *(c for _n, c in rows))
            ]
            if any(cell != "" for cell in visit[1:]):
                visits.append((column + 1, visit))
        titles = ["", *(as_text(cells[label_at]) for _number, cells in rows)]
        own = {name: value for (name, _index), value in zip(subjects, names, strict=True) if value}
        numbers = [heading_row, *(number for number, _cells in rows)]
        yield Grid(table, LOG, heading_row, titles, headings, visits.__iter__, stated | own, numbers)

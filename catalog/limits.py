"""The permissible increase in clearance: IMO Table 7 and Rotek Tables 7 to 9."""

from dataclasses import dataclass
from decimal import Decimal
from functools import cache

from catalog.designations import IMO, ROTEK, Designation
from catalog.tables import IMO_MANUAL, ROTEK_MANUAL, figure, read_table
from catalog.units import plain, to_mm

# IMO names this figure in one sentence and Table 7 in the next. The table stands.
IMO_SENTENCE_MM = Decimal("0.45")

_TABLES = {
    "imo_table_7": (IMO, "Table 7", "Ball and roller rings"),
    "rotek_table_7": (ROTEK, "Table 7", "Double-row ball rings (H)"),
    "rotek_table_8": (ROTEK, "Table 8", "Single-row ball rings (A and L)"),
    "rotek_table_9": (ROTEK, "Table 9", "Roller rings (R and 3R)"),
}
_ROTEK_TABLES = {
    "H": "rotek_table_7",
    "A": "rotek_table_8",
    "L": "rotek_table_8",
    "R": "rotek_table_9",
    "3R": "rotek_table_9",
}


@dataclass(frozen=True)
class LimitTable:
    """A whole table as printed: cells[row][column] is in `unit`, or None where it is empty."""

    key: str
    manufacturer: str
    manual: str
    table: str
    title: str
    unit: str
    rows: tuple[str, ...]
    columns: tuple[str, ...]
    cells: tuple[tuple[Decimal | None, ...], ...]


@dataclass(frozen=True)
class PublishedLimit:
    mm: Decimal
    printed: str
    manual: str
    table: str
    row: str
    column: str
    derived: bool
    """The ring's own cell is empty, and the figure comes from `figure_cell`."""
    source: str
    table_key: str = ""
    cell: tuple[int, int] = (0, 0)
    figure_cell: tuple[int, int] = (0, 0)


@cache
def limit_table(key: str) -> LimitTable:
    maker, table, title = _TABLES[key]
    lines = read_table(key)
    corner, *columns = lines[0]
    return LimitTable(
        key=key,
        manufacturer=maker,
        manual=IMO_MANUAL if maker == IMO else ROTEK_MANUAL,
        table=table,
        title=title,
        unit="mm" if maker == IMO else "in",
        rows=tuple(line[corner] for line in lines),
        columns=tuple(columns),
        cells=tuple(tuple(figure(line[column]) for column in columns) for line in lines),
    )


def limit_tables() -> tuple[LimitTable, ...]:
    return tuple(limit_table(key) for key in _TABLES)


def published_limit(designation: Designation, element_mm: Decimal | None = None) -> PublishedLimit | None:
    """The maker's limit, or None. element_mm is the owner's figure, and replaces the number's."""
    table = _table_for(designation)
    element_mm = designation.element_mm if element_mm is None else element_mm
    if table is None or element_mm is None:
        return None
    reached = [index for index, heading in enumerate(table.columns) if element_mm >= _column_mm(heading)]
    if not reached:
        return None
    row, column = _row(table, designation), reached[-1]
    own = table.cells[row][column]
    value, origin = (own, (row, column)) if own is not None else _largest_before(table, row, column)

    row_name, column_name = _names(table, row, column)
    if table.manufacturer == IMO:
        place = f"{column_name} {row_name}"
    else:
        place = f"track {row_name}, {column_name} {designation.element}"
    if own is None:
        place += " (empty cell; derived from {}, {})".format(*_names(table, *origin))
    return PublishedLimit(
        mm=to_mm(value, table.unit),
        printed=f"{value} {table.unit}",
        manual=table.manual,
        table=table.table,
        row=row_name,
        column=column_name,
        derived=own is None,
        source=f"{table.manual}, {table.table}, {place}",
        table_key=table.key,
        cell=(row, column),
        figure_cell=origin,
    )


def why_no_limit(designation: Designation, element_mm: Decimal | None = None) -> str:
    """One sentence on why published_limit gives None; empty when it gives a limit."""
    if published_limit(designation, element_mm):
        return ""
    table = _table_for(designation)
    element_mm = designation.element_mm if element_mm is None else element_mm
    if table and element_mm is not None:
        return (
            f"{table.manual}, {table.table} starts at {_names(table, 0, 0)[1]} elements, "
            f"and this ring's are {plain(element_mm)} mm."
        )
    if designation.is_slew_drive:
        return "IMO publishes no wear limit for its slew drives."
    if designation.manufacturer == IMO:
        return f"{IMO_MANUAL}, Table 7 does not cover design {designation.design} ({designation.family})."
    kind = f"{designation.design} ({designation.family})" if designation.design else "wire-race"
    return f"Rotek publishes no wear limit for its {kind} rings."


def _table_for(designation: Designation) -> LimitTable | None:
    if designation.manufacturer == IMO:
        return limit_table("imo_table_7") if designation.element else None
    key = _ROTEK_TABLES.get(designation.design)
    return limit_table(key) if key else None


def _column_mm(heading: str) -> Decimal:
    """Rotek heads a column "1.25/30": an element reaches it by the smaller of the two sizes."""
    inches, _, mm = heading.rpartition("/")
    return min(to_mm(Decimal(inches), "in"), Decimal(mm)) if inches else Decimal(mm)


def _row(table: LimitTable, designation: Designation) -> int:
    if table.manufacturer == IMO:
        return table.rows.index(designation.element)
    track_mm = designation.raceway_mm or 0
    fitting = (index for index, up_to in enumerate(table.rows) if to_mm(Decimal(up_to), "in") >= track_mm)
    return next(fitting, len(table.rows) - 1)


def _largest_before(table: LimitTable, row: int, column: int) -> tuple[Decimal, tuple[int, int]]:
    return max(
        (value, (r, c))
        for r, cells in enumerate(table.cells[: row + 1])
        for c, value in enumerate(cells[: column + 1])
        if value is not None
    )


def _names(table: LimitTable, row: int, column: int) -> tuple[str, str]:
    if table.manufacturer == IMO:
        return table.rows[row], f"{table.columns[column]} mm"
    inches, mm = table.columns[column].split("/")
    return f"up to {table.rows[row]} in", f"{Decimal(inches)} in/{mm} mm"

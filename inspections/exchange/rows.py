"""The typed rows that a spreadsheet gives. Each remembers its line, to point at a cell in an error."""

import datetime as dt
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any
from uuid import UUID

from .layouts import Grid
from .problems import Place


@dataclass(slots=True)
class Row:
    grid: Grid
    line: int
    site: str = ""
    machine: str = ""
    ring: str = ""

    def place(self, name: str | None = None) -> Place:
        return self.grid.place(self.line, name)


@dataclass(slots=True)
class RegisterRow(Row):
    """`values` holds the filled cells by field, with the units of the limit and the torque as fields too."""

    values: dict[str, Any] = field(default_factory=dict)


@dataclass(slots=True)
class LogRow(Row):
    """`task` is empty for a measurement that does not say by which method it was taken."""

    date: dt.date = dt.date.min
    time: dt.time | None = None
    meter: Decimal | None = None
    task: str = ""
    result: str = ""
    position: str = ""  # which of a machine's rings
    unit: str = ""
    points: dict[str, Decimal] = field(default_factory=dict)
    id: UUID | None = None
    extras: dict[str, Any] = field(default_factory=dict)  # the other filled cells, by the record's field

    @property
    def is_single_reading(self) -> bool:
        return bool(self.points) and "reading" in self.grid.columns

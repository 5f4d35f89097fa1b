"""Reads one file's cells, deciding its date order and decimal mark from the column, then from the file."""

from collections.abc import Callable, Collection
from datetime import date, time
from decimal import Decimal

from django.utils.translation import gettext as _

from catalog.units import MM_PER_UNIT

from . import words
from .dates import ORDERS, order_shown_by, read_date
from .headings import key
from .layouts import Grid
from .numbers import mark_shown_by, read_number
from .problems import Choices, Undecided, Unreadable, quoted
from .tables import Cell

DATE_FIELDS = {"date", "installed", "removed", "retired", "registered"}
NUMBER_FIELDS = {"meter", "reading", "test load", "gauge radius", "meter at installation", "limit", "cost"}
NUMBER_FIELDS |= {"bolt torque", "element diameter", "raceway diameter", "planned hours a week"}


class CellReader:
    def __init__(self, grids: list[Grid], choices: Choices) -> None:
        self.grids = grids
        self.choices = choices
        self._proof: dict[str, dict[tuple[Grid, int], set[str]]] = {}
        self._decided: dict[tuple[str, Grid, int], tuple[str, bool]] = {}

    def date(self, cell: Cell, grid: Grid, column: int) -> tuple[date, time | None]:
        values, clock = read_date(cell)
        hint = grid.headings[column].unit
        order = self.choices.date_order or (hint if hint in ORDERS else "")
        if order and order not in values:
            message = _(
                "%(cell)s is not a date in the order %(order)s. Correct it, or choose the other order."
            )
            raise Undecided("date_order", message % {"cell": quoted(cell), "order": order})
        if len(days := set(values.values())) == 1:
            return days.pop(), clock
        day = values.get(order or self._shown("date_order", grid, column)[0])
        if day is None:
            message = _("%(cell)s may be %(dmy)s or %(mdy)s. Say whether the day or the month comes first.")
            spelt = {name: f"{value.day} {value:%B %Y}" for name, value in values.items()}
            raise Undecided("date_order", message % {"cell": quoted(cell), **spelt})
        return day, clock

    def number(self, cell: Cell, grid: Grid, column: int, units: Collection[str] = ("",)) -> Decimal:
        value, unit = self.quantity(cell, grid, column)
        if key(unit) not in units:
            raise Unreadable(_("%s has a unit that does not fit this column. Convert it.") % quoted(cell))
        return value

    def quantity(self, cell: Cell, grid: Grid, column: int) -> tuple[Decimal, str]:
        values, unit = read_number(cell)
        unit = unit or grid.headings[column].unit
        if len(numbers := set(values.values())) == 1:
            return numbers.pop(), unit
        mark, sure = self.choices.decimal_mark, True
        if not mark:
            mark, sure = self._shown("decimal_mark", grid, column)
        value = values.get(mark)
        # No meter shows thousandths, so another column is not proof enough that 5.200 means 5.2 h.
        if value is None or (not sure and value < 1000 and grid.headings[column].field.startswith("meter")):
            message = _("%(cell)s may be %(point)s or %(comma)s. Say which sign marks the decimals.")
            raise Undecided("decimal_mark", message % {"cell": quoted(cell), **values})
        return value, unit

    def diameter_mm(self, cell: Cell, grid: Grid, column: int) -> Decimal:
        value, unit = self.quantity(cell, grid, column)
        if not unit:
            raise Unreadable(_("%s has no unit. Add mm or in to the cell or its heading.") % quoted(cell))
        return value * MM_PER_UNIT[length_unit(unit)]

    def length(self, cell: Cell, grid: Grid, column: int, unit_of_row: str) -> tuple[Decimal, str]:
        """A clearance and its unit, which the cell, the heading, the row, the title or the user gives."""
        values, in_cell = read_number(cell)
        named = in_cell or grid.headings[column].unit
        unit = unit_of_row or self.choices.unit
        if named:
            unit = length_unit(named)
            if not in_cell and unit_of_row not in ("", unit) and "unit" in grid.columns:
                message = _("The heading says %(heading)s but the row says %(row)s. Make them agree.")
                raise Unreadable(message % {"heading": unit, "row": unit_of_row})
        if not unit:
            message = _("%s has no unit. Say whether lengths are in mm, in or thou.")
            raise Undecided("unit", message % quoted(cell))
        if unit != "thou":  # no clearance is a thousand of these, so 1,250 can only be a decimal
            return min(values.values(), key=abs), unit
        return self.quantity(cell, grid, column)[0], unit

    def _shown(self, question: str, grid: Grid, column: int) -> tuple[str, bool]:
        """The one answer that the column proves or else the file, and whether it was the column."""
        if (question, grid, column) not in self._decided:
            proof = self._proof.get(question) or self._gather(question)
            shown = proof[grid, column] or set().union(*proof.values())
            answer = next(iter(shown)) if len(shown) == 1 else ""
            self._decided[question, grid, column] = answer, bool(proof[grid, column])
        return self._decided[question, grid, column]

    def _gather(self, question: str) -> dict[tuple[Grid, int], set[str]]:
        """What each column's cells prove. This extra pass is made only once a cell is ambiguous."""
        dates = question == "date_order"
        shown_by: Callable[[Cell], str] = order_shown_by if dates else mark_shown_by
        proof: dict[tuple[Grid, int], set[str]] = {}
        for grid in self.grids:
            proof.update({(grid, index): set() for index in range(len(grid.headings))})
            columns = [
                (index, proof[grid, index])
                for name, index in grid.columns.items()
                if (name in DATE_FIELDS if dates else name in NUMBER_FIELDS or name.startswith("point "))
            ]
            for _number, cells in grid.lines():
                for index, shown in columns:
                    if index < len(cells) and cells[index] != "" and (answer := shown_by(cells[index])):
                        shown.add(answer)
        self._proof[question] = proof
        return proof


def length_unit(text: str) -> str:
    if unit := words.length_unit(text):
        return unit
    raise Unreadable(_("%s is not a unit that can be used here. Write mm, in or thou.") % quoted(text))

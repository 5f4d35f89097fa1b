"""The lines of a register, as rows."""

import re
from typing import Any

from . import words
from .cells import DATE_FIELDS, length_unit
from .headings import as_text
from .lines import LineReader, Read, alone, yes_or_no
from .problems import Unreadable
from .rows import RegisterRow
from .tables import Cell


class RegisterLines(LineReader[RegisterRow]):
    def readers_by_field(self) -> dict[str, Read]:
        def counted_in(*units: str) -> Read:
            return lambda cell, grid, column: self.cells.number(cell, grid, column, ("", *units))

        tasks = ("clearance", "bolts", "lubrication")
        return {
            **{f"{task} hours": counted_in(*words.HOURS) for task in tasks},
            **{f"{task} months": counted_in("month", "months") for task in tasks},
            **dict.fromkeys(("meter at installation", "planned hours a week"), self.hours),
            **dict.fromkeys(("element diameter", "raceway diameter"), self.cells.diameter_mm),
            **dict.fromkeys(("has meter", "cap imo limits"), alone(yes_or_no)),
            "lead time": counted_in("week", "weeks", "wk", "wks"),
            "cost": counted_in("eur", "usd", "gbp"),
            "bolt torque": self.cells.quantity,
            "limit": alone(lambda cell: cell),
        }

    def rows_of(self, values: dict[str, Any], cells: list[Cell]) -> list[RegisterRow]:
        for name in DATE_FIELDS & values.keys():
            values[name] = values[name][0]
        for name, known in (("environment", words.ENVIRONMENTS), ("limit kind", words.LIMIT_KINDS)):
            if name in values:
                values[name] = self.word(name, values[name], known)
        if "bolt torque" in values:
            values["bolt torque"], unit = values["bolt torque"]
            values["bolt torque unit"] = self.word("bolt torque", unit, words.TORQUE_UNITS) if unit else ""
        unit = values.pop("limit unit", "")
        if "limit" in values:
            self._read_limit(values, unit)
        else:
            values.pop("limit kind", None)
        site = values.pop("site", "") or self.grid.stated.get("site") or self.cells.choices.site
        machine, ring = values.pop("machine", ""), values.pop("ring", "")
        if self.failed:
            self.problems.refused.update(filter(None, (machine, ring)))
        return [RegisterRow(self.grid, self.line, site, machine, ring, values)]

    def _read_limit(self, values: dict[str, Any], unit: str) -> None:
        index, cell = self.grid.columns["limit"], values["limit"]
        try:
            if values.get("limit kind") == "multiple":
                factor = re.sub(r"\s*[x×]\s*", "", as_text(cell))
                values["limit"] = self.cells.number(factor, self.grid, index, ("", "mm", "in", "thou"))
            else:
                unit = length_unit(unit) if unit else words.length_unit(self.grid.stated.get("unit", ""))
                limit, values["limit unit"] = self.cells.length(cell, self.grid, index, unit)
                values["limit"] = self.rounded(limit, 5, index)
        except Unreadable as fault:
            self.fail(index, str(fault), fault.question)

"""How figures, dates and conditions are written: on pages, in mails and PDFs, and in errors."""

from collections.abc import Iterable
from datetime import date, datetime
from decimal import ROUND_HALF_UP, Decimal
from functools import cache
from typing import Any

from django.utils import timezone
from django.utils.dates import MONTHS_3
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from catalog.units import from_mm
from inspections.rules import condition as conditions

Number = Decimal | float | int
MISSING = "–"
CONDITIONS = {
    "at_limit": _("At limit"),
    "critical": _("Critical"),
    "watch": _("Watch"),
    "unknown": _("Unknown"),
    "ok": _("OK"),
}
DUE_STATES = {"overdue": _("Overdue"), "soon": _("Due soon"), "ok": _("Not due")}
# The fewest and the most decimals that each unit is written with.
DECIMALS = {"mm": (2, 3), "in": (3, 4), "thou": (0, 1)}


def number(value: Number | str | None, places: int = 1) -> str:
    """Thousands grouped, with up to `places` decimals: 1,604.5 and 740."""
    if value is None or value == "":
        return MISSING
    return _written(Decimal(str(value)), 0, places)


def hours(value: Number | str | None) -> str:
    return MISSING if value is None or value == "" else f"{number(value)}\N{NO-BREAK SPACE}h"


def length(mm: Number | str | None, reader: Any = "mm") -> str:
    """Millimetres in the unit that `reader`, a user or a unit's name, prefers."""
    if mm is None or mm == "":
        return MISSING
    unit = str(getattr(reader, "length_unit", reader))
    unit = unit if unit in DECIMALS else "mm"
    return f"{_written(from_mm(Decimal(str(mm)), unit), *DECIMALS[unit])}\N{NO-BREAK SPACE}{unit}"


def percent(value: Number | str | None) -> str:
    if value is None or value == "":
        return MISSING
    return f"{conditions.percent(Decimal(str(value)) / 100):f}\N{NO-BREAK SPACE}%"


def day(value: date | str | None) -> str:
    """The month is a word, since 03/04 reads two ways. A status report's dates are ISO strings."""
    if not value:
        return MISSING
    if isinstance(value, str):
        value = date.fromisoformat(value)
    elif isinstance(value, datetime):
        value = timezone.localtime(value)
    month = _month(value.month, get_language())
    return f"{value.day}\N{NO-BREAK SPACE}{month}\N{NO-BREAK SPACE}{value.year}"


@cache
def _month(number: int, language: str) -> str:
    return str(MONTHS_3[number]).title()


def moment(value: datetime | None) -> str:
    return f"{day(value)}, {timezone.localtime(value):%H:%M}" if value else MISSING


def aligned_lengths(values_mm: Iterable[Decimal], unit: str) -> list[str]:
    """For a table whose heading names the unit: every figure with the same number of decimals."""
    values = [from_mm(mm, unit) for mm in values_mm]
    places = max(len(_written(value, *DECIMALS[unit]).partition(".")[2]) for value in values)
    return [_written(value, places, places) for value in values]


def _written(value: Decimal, fewest: int, most: int) -> str:
    rounded = value.quantize(Decimal(1).scaleb(-most), ROUND_HALF_UP)
    places = next(places for places in range(fewest, most + 1) if round(rounded, places) == rounded)
    return f"{rounded + 0:,.{places}f}"

"""Numbers as people write them, read as exact decimals."""

import math
import re
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from django.utils.translation import gettext as _

from .problems import Unreadable, quoted

NUMBER = re.compile(
    r"(?:[$€£]\s*)?(?P<sign>[-+−]?)(?P<digits>[.,]?[0-9](?:[0-9.,'’\s]*[0-9])?)[.,]?"
    r"(?:e(?P<power>[-+]?[0-9]{1,2}))?\s*(?P<unit>[^0-9]*)",
    re.IGNORECASE,
)
PLAIN = re.compile(r"[0-9]{1,15}(\.[0-9]{1,2})?")
WHOLE = r"(?:[0-9]*|[1-9][0-9]{{0,2}}(?:{0}[0-9]{{3}})+|[1-9][0-9]?(?:{0}[0-9]{{2}})+{0}[0-9]{{3}})"
STYLES = {
    "point": (re.compile(WHOLE.format(r"[,'’\s]") + r"(?:\.[0-9]+)?"), "."),
    "comma": (re.compile(WHOLE.format(r"[.'’\s]") + r"(?:,[0-9]+)?"), ","),
}


class Number(NamedTuple):
    """`values` holds the number under each decimal mark that can read it: 1,250 has two, 1,25 has one."""

    values: dict[str, Decimal]
    unit: str


@lru_cache(maxsize=5_000, typed=True)
def read_number(cell: object) -> Number:
    if isinstance(cell, str) and (match := PLAIN.fullmatch(cell)):  # nearly every cell, so it is tried first
        return Number({"point": Decimal(cell)} if match[1] else dict.fromkeys(STYLES, Decimal(cell)), "")
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        if math.isfinite(cell) and abs(cell) < 1e15:
            # A spreadsheet shows 15 digits; those beyond are the noise of binary fractions.
            return Number(dict.fromkeys(STYLES, Decimal(f"{cell:.15g}")), "")
    elif isinstance(cell, str) and len(cell) <= 40 and (match := NUMBER.fullmatch(cell.lstrip("'"))):
        sign = "-" if match["sign"] in ("-", "−") else ""
        values = {}
        for style, (pattern, mark) in STYLES.items():
            if pattern.fullmatch(match["digits"]):
                digits = re.sub(f"[^0-9{mark}]", "", match["digits"]).replace(",", ".")
                values[style] = Decimal(f"{sign}{digits}e{match['power'] or 0}")
        if values and all(value.adjusted() < 15 for value in values.values()):
            return Number(values, match["unit"].strip().lower())
    raise Unreadable(_("%s is not a number. Write it like 1250 or 0.25.") % quoted(cell))


def mark_shown_by(cell: object) -> str:
    """The decimal mark that this cell proves, if it proves one."""
    try:
        values = read_number(cell).values
    except Unreadable:
        return ""
    return next(iter(values)) if len(values) == 1 else ""

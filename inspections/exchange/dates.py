"""Dates and times in their usual spellings."""

import re
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from typing import NamedTuple

from django.utils.translation import gettext as _

from .headings import plain
from .problems import Unreadable, quoted

ORDERS = ("dmy", "mdy")
MONTH_NAMES = (  # English, German, French, Spanish, Italian, Dutch; any unique start of three letters counts
    "january januar janvier enero gennaio januari",
    "february februar fevrier febrero febbraio februari",
    "march marz mrz mars marzo maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio mei",
    "june juni juin junio giugno",
    "july juli juillet julio luglio",
    "august aout agosto augustus",
    "september septembre septiembre settembre",
    "october oktober octobre octubre ottobre",
    "november novembre noviembre",
    "december dezember decembre diciembre dicembre",
)
CLOCK = (
    r"(?P<hour>[0-9]{1,2}):(?P<minute>[0-9]{2})(?::(?P<second>[0-9]{2})(?:[.,][0-9]+)?)?"
    r"\s*(?:(?P<half>[ap])\.?m\.?)?\s*(?P<zone>z|utc|gmt|[+-][0-9]{2}(?::?[0-9]{2})?)?"
)
TIME = re.compile(CLOCK, re.IGNORECASE)
TRAILING_TIME = re.compile(rf"(?:(?<=[0-9])t|,?\s+(?:at\s+)?){CLOCK}$", re.IGNORECASE)
FILLER = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?<=[0-9])(st|nd|rd|th|er)\b|\b(of|de)\b")
SERIAL_ZERO = datetime(1899, 12, 30)
SERIALS = (18_264, 73_051)  # 1950 to 2100


class Moment(NamedTuple):
    """`values` holds the day under each order that can read it: 03/04/2020 has two, 25/11/2020 has one."""

    values: dict[str, date]
    time: time | None


@lru_cache(maxsize=5_000, typed=True)
def read_date(cell: object) -> Moment:
    moment = cell
    if isinstance(moment, str) and re.fullmatch(r"[0-9]{5}([.,][0-9]+)?", moment):
        moment = float(moment.replace(",", "."))
    if isinstance(moment, int | float) and SERIALS[0] <= moment < SERIALS[1]:
        moment = SERIAL_ZERO + timedelta(seconds=round(moment * 86_400))
    if isinstance(moment, datetime):
        return Moment(dict.fromkeys(ORDERS, moment.date()), _unless_midnight(moment.time()))
    if isinstance(moment, date):
        return Moment(dict.fromkeys(ORDERS, moment), None)
    text = str(moment).removesuffix(".0") if isinstance(moment, float) else str(moment)
    if len(text) <= 60:
        clock = TRAILING_TIME.search(text)
        if values := _days(text[: clock.start()] if clock else text):
            return Moment(values, _unless_midnight(_time(clock)) if clock else None)
    raise Unreadable(_("%s is not a date. Write it like 2026-03-25.") % quoted(cell))


def _unless_midnight(clock: time) -> time | None:
    """Programs write a bare date as midnight."""
    return None if clock.tzinfo is None and clock == time() else clock.replace(microsecond=0)


def _days(text: str) -> dict[str, date]:
    parts = re.findall(r"[0-9]+|[^\W0-9]+", FILLER.sub(" ", plain(text)))
    if len(parts) == 1 and len(parts[0]) == 8:
        parts = [parts[0][:4], parts[0][4:6], parts[0][6:]]
    if len(parts) != 3:
        return {}
    first, second, third = parts
    if len(first) == 4 and first.isdecimal():
        readings = dict.fromkeys(ORDERS, (first, second, third))
    elif first.isalpha():
        readings = dict.fromkeys(ORDERS, (third, first, second))
    elif second.isalpha():
        readings = dict.fromkeys(ORDERS, (third, second, first))
    else:
        readings = {"dmy": (third, second, first), "mdy": (third, first, second)}
    days = {}
    for order, (year, month, day) in readings.items():
        with suppress(ValueError, OverflowError):
            days[order] = date(_year(year), _month(month), int(day))
    return days


def _year(text: str) -> int:
    year = int(text)
    if len(text) == 2:
        return year + (2000 if year < 69 else 1900)
    return year if 1900 <= year < 2200 else 0


def _month(text: str) -> int:
    if text.isdecimal():
        return int(text)
    months = [number for number, names in enumerate(MONTH_NAMES, 1) if f" {text}" in f" {names}"]
    return months[0] if len(months) == 1 and len(text) >= 3 else 0


def read_time(cell: object) -> time:
    if isinstance(cell, float) and 0 <= cell < 1:
        cell = timedelta(seconds=round(cell * 86_400))
    if isinstance(cell, datetime):
        cell = cell.time()
    if match := TIME.fullmatch(str(cell)):
        return _time(match)
    raise Unreadable(_("%s is not a time of day. Write it like 14:30.") % quoted(cell))


def _time(match: re.Match[str]) -> time:
    hour = int(match["hour"])
    if match["half"] and hour <= 12:
        hour = hour % 12 + (12 if match["half"] in "pP" else 0)
    zone = "Z" if (match["zone"] or "").isalpha() else match["zone"] or ""
    try:
        return time.fromisoformat(f"{hour:02}:{match['minute']}:{match['second'] or '00'}{zone}")
    except ValueError:
        raise Unreadable(_("%s is not a time of day. Write it like 14:30.") % quoted(match[0])) from None


def order_shown_by(cell: object) -> str:
    """The order of day and month that this cell proves, if it proves one."""
    try:
        values = read_date(cell).values
    except Unreadable:
        return ""
    return next(iter(values)) if len(values) == 1 else ""

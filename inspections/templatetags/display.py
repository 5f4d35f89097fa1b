"""How figures, dates and conditions are written on every page."""

from collections.abc import Iterable
from datetime import date, datetime
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from django import template
from django.template import defaultfilters
from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.dates import MONTHS_3
from django.utils.html import format_html
from django.utils.safestring import SafeString
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from catalog.units import from_mm
from inspections.rules import condition as conditions

register = template.Library()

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


@register.filter
def number(value: Number | str | None, places: int = 1) -> str:
    """Thousands grouped, with up to `places` decimals: 1,604.5 and 740."""
    if value is None or value == "":
        return MISSING
    return _written(Decimal(str(value)), 0, places)


@register.filter
def hours(value: Number | str | None) -> str:
    return MISSING if value is None or value == "" else f"{number(value)}\N{NO-BREAK SPACE}h"


def length(mm: Number | str | None, reader: Any = "mm") -> str:
    """Millimetres in the unit that `reader`, a user or a unit's name, prefers."""
    if mm is None or mm == "":
        return MISSING
    unit = str(getattr(reader, "length_unit", reader))
    unit = unit if unit in DECIMALS else "mm"
    return f"{_written(from_mm(Decimal(str(mm)), unit), *DECIMALS[unit])}\N{NO-BREAK SPACE}{unit}"


@register.filter("length")
def length_filter(value: Any, reader: Any = None) -> str | int:
    """With no reader it is Django's own filter of this name, which loading ours would otherwise hide."""
    return defaultfilters.length(value) if reader is None else length(value, reader)


@register.filter
def percent(value: Number | str | None) -> str:
    if value is None or value == "":
        return MISSING
    return f"{conditions.percent(Decimal(str(value)) / 100):f}\N{NO-BREAK SPACE}%"


@register.filter
def day(value: date | str | None) -> str:
    """The month is a word, since 03/04 reads two ways. A status report's dates are ISO strings."""
    if not value:
        return MISSING
    if isinstance(value, str):
        value = date.fromisoformat(value)
    elif isinstance(value, datetime):
        value = timezone.localtime(value)
    return f"{value.day}\N{NO-BREAK SPACE}{str(MONTHS_3[value.month]).title()}\N{NO-BREAK SPACE}{value.year}"


@register.filter
def moment(value: datetime | None) -> str:
    return f"{day(value)}, {timezone.localtime(value):%H:%M}" if value else MISSING


@register.filter
def logged(value: object) -> str:
    """A value from the change log."""
    if isinstance(value, bool):
        return gettext("yes") if value else gettext("no")
    return MISSING if value in (None, "") else str(value)


@register.simple_tag
def condition_badge(condition: str) -> SafeString:
    condition = condition if condition in CONDITIONS else "unknown"
    return format_html('<span class="badge {}">{}</span>', condition, CONDITIONS[condition])


@register.simple_tag
def due_badge(state: str) -> SafeString:
    tone = "plain" if state == "ok" else state
    return format_html('<span class="badge {}">{}</span>', tone, DUE_STATES.get(state, state))


@register.simple_tag
def wear_bar(share: Number | None, condition: str, at_least: bool = False) -> SafeString:
    """The percentage of the limit that is used, with marks where watch and critical begin."""
    if share is None:
        return format_html('<span class="muted">{}</span>', gettext("Not known"))
    return format_html(
        '<span class="wear {}"><svg aria-hidden="true"><rect width="{}%" height="8"/>'
        '<line x1="75%" x2="75%" y2="8"/><line x1="90%" x2="90%" y2="8"/></svg><span>{}{}</span></span>',
        condition,
        min(int(share), 100),
        "≥\N{NO-BREAK SPACE}" if at_least else "",
        percent(share),
    )


@register.simple_block_tag
def heading(content: str, title: str, lead: str = "", back: str = "", back_label: str = "") -> str:
    """A page's title, with the block's content as its buttons."""
    actions = content if content.strip() else ""
    return render_to_string(
        "parts/heading.html",
        {"title": title, "lead": lead, "back": back, "back_label": back_label, "actions": actions},
    )


def aligned_lengths(values_mm: Iterable[Decimal], unit: str) -> list[str]:
    """For a table whose heading names the unit: every figure with the same number of decimals."""
    values = [from_mm(mm, unit) for mm in values_mm]
    places = max(len(_written(value, *DECIMALS[unit]).partition(".")[2]) for value in values)
    return [_written(value, places, places) for value in values]


def _written(value: Decimal, fewest: int, most: int) -> str:
    rounded = value.quantize(Decimal(1).scaleb(-most), ROUND_HALF_UP)
    places = next(places for places in range(fewest, most + 1) if round(rounded, places) == rounded)
    return f"{rounded + 0:,.{places}f}"

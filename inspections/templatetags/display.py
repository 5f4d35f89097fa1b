"""How figures, dates and conditions are written on every page."""

from datetime import date, datetime
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from django import template
from django.template.loader import render_to_string
from django.utils import dateformat, timezone
from django.utils.html import format_html
from django.utils.safestring import SafeString
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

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
# Millimetres in each unit, and the fewest and most decimals that it is written with.
UNITS = {"mm": (Decimal(1), 2, 3), "in": (Decimal("25.4"), 3, 4), "thou": (Decimal("0.0254"), 0, 1)}


@register.filter
def number(value: Number | str | None, places: int = 1) -> str:
    """Thousands grouped, with up to `places` decimals: 1,604.5 and 740."""
    if value is None or value == "":
        return MISSING
    return _written(Decimal(str(value)), 0, places)


@register.filter
def hours(value: Number | str | None) -> str:
    return MISSING if value is None or value == "" else f"{number(value)}\N{NO-BREAK SPACE}h"


@register.filter
def length(mm: Number | str | None, reader: Any = "mm") -> str:
    """Millimetres in the unit that `reader`, a user or a unit's name, prefers."""
    if mm is None or mm == "":
        return MISSING
    unit = str(getattr(reader, "length_unit", reader))
    unit = unit if unit in UNITS else "mm"
    size, fewest, most = UNITS[unit]
    return f"{_written(Decimal(str(mm)) / size, fewest, most)}\N{NO-BREAK SPACE}{unit}"


@register.filter
def percent(value: Number | str | None) -> str:
    """Rounded down, so that 99.6 % never reads as the limit, nor 74.6 % as watch."""
    return MISSING if value is None or value == "" else f"{int(Decimal(str(value)))}\N{NO-BREAK SPACE}%"


@register.filter
def day(value: date | None) -> str:
    """The month is a word, since 03/04 reads two ways."""
    if not value:
        return MISSING
    if isinstance(value, datetime):
        value = timezone.localtime(value)
    return dateformat.format(value, "j\N{NO-BREAK SPACE}M\N{NO-BREAK SPACE}Y")


@register.filter
def moment(value: datetime | None) -> str:
    return f"{day(value)}, {timezone.localtime(value):%H:%M}" if value else MISSING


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


def _written(value: Decimal, fewest: int, most: int) -> str:
    rounded = value.quantize(Decimal(1).scaleb(-most), ROUND_HALF_UP)
    places = next(places for places in range(fewest, most + 1) if round(rounded, places) == rounded)
    return f"{rounded + 0:,.{places}f}"

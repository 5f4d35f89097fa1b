"""`inspections.notation` for templates, and the badges, bars and headings of every page."""

from typing import Any

from django import template
from django.template import defaultfilters
from django.template.loader import render_to_string
from django.utils.html import format_html
from django.utils.safestring import SafeString
from django.utils.translation import gettext

from inspections.notation import (
    CONDITIONS,
    DUE_STATES,
    MISSING,
    Number,
    day,
    hours,
    length,
    moment,
    number,
    percent,
)
from inspections.notation import DECIMALS as DECIMALS
from inspections.notation import aligned_lengths as aligned_lengths

register = template.Library()
for _filter in (number, hours, percent, day, moment):
    register.filter(_filter)


@register.filter("length")
def length_filter(value: Any, reader: Any = None) -> str | int:
    """With no reader it is Django's own filter of this name, which loading ours would otherwise hide."""
    return defaultfilters.length(value) if reader is None else length(value, reader)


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

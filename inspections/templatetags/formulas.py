import re

from django import template
from django.utils.html import escape
from django.utils.safestring import SafeString, mark_safe

register = template.Library()


@register.filter
def subscripts(formula: str) -> SafeString:
    """Sets F_ax as the manuals do."""
    return mark_safe(re.sub(r"_([A-Za-z0-9]+)", r"<sub>\1</sub>", escape(formula)))

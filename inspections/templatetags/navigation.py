"""The menu, which shows each role only what it can use."""

from typing import Any

from django import template
from django.conf import settings
from django.templatetags.static import static
from django.urls import NoReverseMatch, reverse
from django.utils.translation import gettext_lazy as _

register = template.Library()

VIEWER, TECHNICIAN, MANAGER, ADMIN = range(4)
RANKS = {"viewer": VIEWER, "technician": TECHNICIAN, "manager": MANAGER, "admin": ADMIN}

# Each entry is a route, its label and the least role that can use it.
DAILY = [
    ("dashboard", _("Dashboard"), VIEWER),
    ("rings", _("Rings"), VIEWER),
    ("work", _("Work list"), VIEWER),
    ("field", _("Field app"), TECHNICIAN),
    ("alerts", _("Alerts"), VIEWER),
    ("reviews", _("Reviews"), MANAGER),
    ("replacements", _("Replacements"), VIEWER),
]
FLEET = [
    ("machines", _("Machines"), VIEWER),
    ("sites", _("Sites"), VIEWER),
    ("ring-types", _("Ring types"), VIEWER),
    ("logbook", _("Logbook"), VIEWER),
    ("compare", _("Compare"), VIEWER),
]
REFERENCE = [
    ("catalog", _("Catalog"), VIEWER),
    ("duty", _("Duty check"), VIEWER),
    ("api-docs", _("API"), VIEWER),
]
MANAGE = [
    ("imports", _("Import"), MANAGER),
    ("feeds", _("Meter feeds"), MANAGER),
    ("outbox", _("Outbox"), MANAGER),
    ("changes", _("Change log"), MANAGER),
    ("people", _("People"), ADMIN),
    ("system", _("System"), ADMIN),
]
GROUPS = [
    ("fleet", _("Fleet"), FLEET),
    ("reference", _("Reference"), REFERENCE),
    ("manage", _("Manage"), MANAGE),
]
ACCOUNT = [("profile", _("Profile"), VIEWER), ("account_logout", _("Sign out"), VIEWER)]
SIGNED_OUT = [("catalog", _("Catalog"), VIEWER), ("account_login", _("Sign in"), VIEWER)]


@register.inclusion_tag("parts/navigation.html", takes_context=True)
def navigation(context: template.Context) -> dict[str, Any]:
    request = context.get("request")
    user = getattr(request, "user", None)
    path = getattr(request, "path", "")
    if user is None or not user.is_authenticated:
        return {"links": _links(SIGNED_OUT, VIEWER, path)}
    rank = RANKS.get(getattr(user, "highest_role", "admin"), VIEWER)
    groups = [
        {"icon": icon, "label": label, "links": links, "open": any(link["current"] for link in links)}
        for icon, label, entries in GROUPS
        if (links := _links(entries, rank, path))
    ]
    return {
        "signed_in": True,
        "icons": static("icons.svg"),
        "links": _links(DAILY, rank, path),
        "groups": groups,
        "account": _links(ACCOUNT, rank, path),
    }


@register.simple_tag
def is_demo() -> bool:
    return bool(getattr(settings, "DEMO", False))


def _links(entries: list[tuple[str, Any, int]], rank: int, path: str) -> list[dict[str, Any]]:
    links = []
    for route, label, least in entries:
        if rank >= least:
            try:
                url = reverse(route)
            except NoReverseMatch:
                continue
            current = path == url or (url != "/" and path.startswith(url))
            links.append({"route": route, "label": label, "url": url, "current": current})
    return links

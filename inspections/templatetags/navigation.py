"""The menu, which shows each role only what it can use."""

from functools import cache
from typing import Any

from django import template
from django.templatetags.static import static
from django.urls import get_script_prefix, reverse
from django.utils.translation import gettext_lazy as _

from inspections.services.access import highest_role, roles_from
from slewtrack.accounts.models import Role

register = template.Library()

VIEWER, TECHNICIAN, MANAGER, ADMIN = Role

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
    ("labels", _("QR labels"), VIEWER),
]
REFERENCE = [
    ("catalog", _("Catalog"), VIEWER),
    ("duty", _("Duty check"), VIEWER),
    ("api-docs", _("API"), VIEWER),
]
MANAGE = [
    ("imports", _("Import"), MANAGER),
    ("export", _("Export"), MANAGER),
    ("feeds", _("Meter feeds"), MANAGER),
    ("outbox", _("Outbox"), TECHNICIAN),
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
ENTRIES = [*DAILY, *FLEET, *REFERENCE, *MANAGE, *ACCOUNT, *SIGNED_OUT]


@register.inclusion_tag("parts/navigation.html", takes_context=True)
def navigation(context: template.Context) -> dict[str, Any]:
    request = context.get("request")
    user = getattr(request, "user", None)
    path = getattr(request, "path", "")
    role = None
    if user is not None and user.is_authenticated:
        role = context.get("highest_role") or highest_role(user) or VIEWER
    prefix = get_script_prefix()
    here = [url for url in _addresses(prefix) if path == url or (url != "/" and path.startswith(url))]
    return dict(_menu(role, max(here, key=len, default=""), prefix))


@cache
def _addresses(prefix: str) -> set[str]:
    return {reverse(route) for route, _label, _least in ENTRIES}


@cache
def _menu(role: str | None, path: str, prefix: str) -> dict[str, Any]:
    """The menu depends on these three alone. Its template is rendered once for each `variant`."""
    variant = f"{role} {path} {prefix}"
    if role is None:
        return {"variant": variant, "links": _links(SIGNED_OUT, VIEWER, path)}
    groups = [
        {"icon": icon, "label": label, "links": links, "open": any(link["current"] for link in links)}
        for icon, label, entries in GROUPS
        if (links := _links(entries, role, path))
    ]
    return {
        "variant": variant,
        "signed_in": True,
        "icons": static("icons.svg"),
        "links": _links(DAILY, role, path),
        "groups": groups,
        "account": _links(ACCOUNT, role, path),
    }


@register.filter
def manages(role: str) -> bool:
    return role in roles_from(MANAGER)


def _links(entries: list[tuple[str, Any, Role]], role: str, path: str) -> list[dict[str, Any]]:
    links = []
    for route, label, least in entries:
        if role in roles_from(least):
            url = reverse(route)
            links.append({"route": route, "label": label, "url": url, "current": url == path})
    return links

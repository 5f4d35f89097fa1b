"""The parts of other pages that are about alerts and their mail."""

from typing import Any

from django import template
from django.conf import settings
from django.db.models import prefetch_related_objects
from django.utils.html import format_html
from django.utils.safestring import SafeString
from django.utils.translation import gettext_lazy as _

from inspections.alerts.describe import in_brief, is_snoozed
from inspections.alerts.health import reminder_checks
from inspections.models import Alert, Ring
from inspections.models.alerts import ROUTINE, Kind
from inspections.models.outbox import Message, State
from inspections.services.alerts import may_answer
from slewtrack.accounts.models import User

register = template.Library()

TITLES = {
    ("sweep", "stalled"): _("The sweep has stalled."),
    ("mail", "off"): _("Mail is not being delivered."),
    ("mail", "failing"): _("Mail is not being delivered."),
    ("mail", "stalled"): _("Mail has stalled."),
    ("mail", "refused"): _("Some mail was not delivered."),
    ("recipients", "missing"): _("Alerts may reach nobody."),
}
TONES: dict[str, str] = {State.SENT: "success", State.REFUSED: "error", State.DROPPED: "plain"}
MOST_ON_A_RING = 20
KINDS = Kind.values  # the gravest first
_ON_A_RING = Alert.objects.filter(closed_at=None).exclude(
    kind__in=ROUTINE, acknowledged_at=None, snoozed_until=None
)


@register.inclusion_tag("alerts/warnings.html")
def reminder_warnings(user: User, in_outbox: bool = False) -> dict[str, Any]:
    warnings = [
        {"title": TITLES[check.name, check.state], "check": check}
        for check in reminder_checks(user)
        # The demo's banner says what it is, so only its outbox need say that no mail goes out.
        if not check.ok and (in_outbox or not (settings.DEMO and check.state == "off"))
    ]
    return {"warnings": warnings, "is_admin": user.is_admin, "in_outbox": in_outbox}


@register.inclusion_tag("alerts/of_ring.html")
def ring_alerts(ring: Ring, user: User) -> dict[str, Any]:
    """Due work has its own cards on the ring's page, so it is listed only once someone has answered it."""
    listed = sorted(_ON_A_RING.filter(ring=ring.pk), key=lambda alert: (KINDS.index(alert.kind), -alert.pk))
    for alert in listed:
        alert.ring = ring
    alerts = [a for a in listed[:MOST_ON_A_RING] if not a.is_routine or a.acknowledged_at or is_snoozed(a)]
    prefetch_related_objects([a for a in alerts if a.acknowledged_by_id], "acknowledged_by")
    prefetch_related_objects([a for a in alerts if a.snoozed_by_id], "snoozed_by")
    lines = [(in_brief(a), not a.acknowledged_at and may_answer(user, a)) for a in alerts]
    return {"ring": ring, "lines": lines}


@register.simple_tag
def message_badge(message: Message) -> SafeString:
    tone = TONES.get(message.state, "warning")
    return format_html('<span class="badge {}">{}</span>', tone, message.get_state_display())

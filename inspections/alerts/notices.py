"""What is said when alerts open, repeat, escalate or are withdrawn."""

from collections.abc import Sequence
from typing import NamedTuple

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from inspections import wording
from inspections.alerts.letters import MOST_LISTED, Letter, Link, Section, entries, post
from inspections.alerts.links import link
from inspections.models import Alert
from inspections.models.alerts import MUST_STOP, Kind
from inspections.models.outbox import Purpose
from inspections.notation import moment, number
from slewtrack.accounts.models import User


class Row(NamedTuple):
    """Enough of an alert to decide who is told. Only those that a mail lists are read in full."""

    pk: int
    kind: str
    outcome: str  # "" while it is open
    ring_id: int
    site_id: int
    import_id: int | None


def rows_of(alerts: QuerySet[Alert]) -> list[Row]:
    columns = ("pk", "kind", "outcome", "ring", "ring__status__site", "imported_in")
    return [Row(*row) for row in alerts.order_by("pk").values_list(*columns)]


def post_notice(reader: User, purpose: str, rows: Sequence[Row], occasion: str = "") -> None:
    """One mail about all of these alerts. `occasion` is a sentence on why they come together."""
    with timezone.override(reader.time_zone):
        single = len(rows) == 1
        letter = (
            _single(reader, purpose, rows[0], occasion) if single else _many(reader, purpose, rows, occasion)
        )
    post(reader, purpose, letter, [row.pk for row in rows])


def _single(reader: User, purpose: str, row: Row, occasion: str) -> Letter:
    listed = entries(reader, [row.pk])
    line = listed[0].lines[0][0]
    alert, ring = line.alert, line.alert.ring
    words = {"ring": ring.tag, "machine": ring.machine.name, "alert": line.label}
    stop = alert.must_stop and not alert.closed_at
    heading = _("Stop %(machine)s") % words if stop else _("%(alert)s on %(machine)s") % words
    subject = _("%(alert)s on %(ring)s, %(machine)s") % words
    if stop:
        subject = _("Stop %(machine)s. %(alert)s on %(ring)s") % words
    paragraphs = [occasion, _("Raised on %s.") % moment(alert.opened_at)]
    closing = _until_acknowledged() if stop and not alert.acknowledged_at else ""
    if purpose == Purpose.WITHDRAWAL:
        heading = _("Alert withdrawn for %(machine)s") % words
        paragraphs = [_("You were told of this alert. What it rested on has since been corrected.")]
        report = ring.status.report
        reasons = wording.stop_sentences(report, ring.ring_type.manufacturer)
        now = [wording.verdict(report, reader), *wording.doubt_sentences(report)]
        now += [_("The machine must still stop."), *reasons] if reasons else []
        closing = _("As it stands now: %s") % " ".join(now) if ring.in_service else ""
    elif alert.closed_at:
        subject = _("Already closed: %s") % subject
        paragraphs.append(_("It closed before this mail was written, and needs no answer."))
    return Letter(
        subject=_prefixed(purpose, subject),
        heading=heading,
        paragraphs=[" ".join(filter(None, [*paragraphs, _unanswered(purpose, 1)]))],
        sections=[Section("", listed)],
        closing=closing,
        button=Link(_("Acknowledge in SlewTrack") if stop else _("Open the alert"), link("alert", row.pk)),
        why=_why(purpose),
    )


def _many(reader: User, purpose: str, rows: Sequence[Row], occasion: str) -> Letter:
    rows = sorted(rows, key=lambda row: (bool(row.outcome), Kind.values.index(row.kind)))
    stopping = len({row.ring_id for row in rows if row.kind in MUST_STOP and not row.outcome})
    heading = _("%s alerts") % number(len(rows))
    paragraphs = [occasion, _unanswered(purpose, len(rows))]
    url = link("alerts")
    if stopping:
        stop = ngettext("%s ring must stop", "%s rings must stop", stopping) % number(stopping)
        heading = stop if stopping == len(rows) else f"{stop}, {heading}"
    if purpose == Purpose.WITHDRAWAL:
        url += "?show=closed"
        paragraphs = [
            _("You were told of these alerts. What they rested on has since been corrected."),
            _("A ring may still have other alerts: look at its page before you put it back to work."),
        ]
    rest = len(rows) - MOST_LISTED
    more = Link(_("and %s more") % number(rest), url) if rest > 0 else None
    return Letter(
        subject=_prefixed(purpose, heading),
        heading=_prefixed(purpose, heading) if purpose == Purpose.WITHDRAWAL else heading,
        paragraphs=list(filter(None, paragraphs)),
        sections=[Section("", entries(reader, [row.pk for row in rows[:MOST_LISTED]]), more)],
        closing=_until_acknowledged() if stopping else "",
        button=Link(_("Open the alerts"), url),
        why=_why(purpose),
    )


def _prefixed(purpose: str, subject: str) -> str:
    prefixes: dict[str, str] = {
        Purpose.REPEAT: _("Reminder: %s"),
        Purpose.ESCALATION: _("Not acknowledged: %s"),
        Purpose.WITHDRAWAL: _("Withdrawn: %s"),
    }
    return prefixes.get(purpose, "%s") % subject


def _unanswered(purpose: str, count: int) -> str:
    if purpose not in (Purpose.REPEAT, Purpose.ESCALATION):
        return ""
    return ngettext("Nobody has acknowledged it yet.", "Nobody has acknowledged them yet.", count)


def _until_acknowledged() -> str:
    return _("An alert to stop is repeated every day until it is acknowledged.")


def _why(purpose: str) -> str:
    if purpose == Purpose.ESCALATION:
        return _("You get this as the site's second contact.")
    if purpose == Purpose.ALERT:
        return _("You get this as a manager of the site.")
    return _("You get this as a manager or second contact of the site.")

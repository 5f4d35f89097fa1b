"""An alert in words, for pages and mails alike."""

import datetime as dt
from collections.abc import Iterable
from dataclasses import dataclass, replace

from django.db.models import Case, QuerySet, When
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from inspections import wording
from inspections.models import Alert
from inspections.models.alerts import Kind
from inspections.notation import day, moment
from inspections.services.alerts import WEAR_KINDS
from slewtrack.accounts.models import User

# Kind lists the gravest first.
GRAVITY = Case(*(When(kind=kind, then=rank) for rank, kind in enumerate(Kind)))
RELATED = (
    "ring__status",
    "ring__ring_type",
    "ring__machine__site",
    "record",
    "acknowledged_by",
    "snoozed_by",
)
LONGEST_QUOTE = 300


@dataclass(frozen=True)
class Described:
    alert: Alert
    label: str
    tone: str  # a class of the stylesheet
    text: str
    answer: str  # who has acknowledged or snoozed it


def in_full(ids: Iterable[int]) -> list[Alert]:
    """In the order given. Sorting ids alone, and then reading a page of them, keeps long lists quick."""
    ids = list(ids)
    alerts = Alert.objects.select_related(*RELATED).in_bulk(ids)
    return [alerts[pk] for pk in ids]


def gravest_first(alerts: QuerySet[Alert]) -> QuerySet[Alert]:
    return alerts.order_by(GRAVITY, "-pk")


def in_brief(alert: Alert) -> Described:
    """Without its text, which takes the ring's status and the record."""
    label = alert.get_kind_display()
    if alert.is_routine:
        label = _due_label(alert) % wording.DUE_TASK_LABELS[_task(alert)]
    return Described(alert, label, "plain" if alert.closed_at else _tone(alert), "", _answer(alert))


def describe(alert: Alert, reader: User) -> Described:
    if alert.closed_at:
        sentences = [*_finding(alert), f"{alert.get_outcome_display()}, {moment(alert.closed_at)}."]
    else:
        sentences = _sentences(alert, reader)
    return replace(in_brief(alert), text=" ".join(sentences))


def is_snoozed(alert: Alert) -> bool:
    return alert.snoozed_until is not None and alert.snoozed_until > alert.ring.machine.site.today()


def _task(alert: Alert) -> str:
    return alert.kind.removesuffix("_due")


def _due_label(alert: Alert) -> str:
    if _tone(alert) == "overdue":
        return _("%s overdue")
    today = alert.ring.status.expected(_task(alert)) <= alert.ring.machine.site.today()
    return _("%s due now") if today and not alert.closed_at else _("%s due soon")


def _tone(alert: Alert) -> str:
    if alert.must_stop:
        return "stop"
    if alert.is_routine:
        return alert.key.split()[0]
    return alert.kind if alert.kind in WEAR_KINDS else "plain"


def _sentences(alert: Alert, reader: User) -> list[str]:
    report, maker = alert.ring.status.report, alert.ring.ring_type.manufacturer
    if alert.is_routine:
        return [wording.due_sentence(report["due"][_task(alert)])]
    # Each alert gives its own reason to stop, and not the ring's others.
    own = {**report, "condition": alert.kind, "flags": [alert.kind]}
    match alert.kind:
        case Kind.AT_LIMIT:
            return [wording.wear_sentence(report, reader), *wording.stop_sentences(own, maker)]
        case Kind.CRITICAL | Kind.WATCH:
            return [wording.verdict(report, reader)]
        case Kind.LOOSE_BOLTS:
            return wording.stop_sentences(own, maker)
        case Kind.STOP_FINDING | Kind.FINDING:
            return [*_finding(alert), _("It stays open until a manager closes it.")]
        case Kind.MEASURE_SOONER:
            return [*wording.remark_sentences(own), wording.wear_sentence(report, reader)]
        case Kind.DOUBTFUL_BASE:
            return wording.doubt_sentences({**report, "flags": [alert.key]})
        case Kind.ORDER_OVERDUE:
            order_by = report["order_by"] and dt.date.fromisoformat(report["order_by"])
            return [_("A new ring should have been ordered by %s.") % day(order_by)]
    doubts = alert.record.doubts if alert.record else None
    return [_("An entry awaits a manager's review."), *(doubt["message"] for doubt in doubts or [])]


def _finding(alert: Alert) -> list[str]:
    record = alert.record
    if record is None or alert.kind not in (Kind.STOP_FINDING, Kind.FINDING):
        return []
    found = _("%(what)s, found on %(day)s.") % {"what": record.get_result_display(), "day": day(record.date)}
    notes = Truncator(" ".join(record.notes.split())).chars(LONGEST_QUOTE)
    return [found, f"“{notes}”"] if notes else [found]


def _answer(alert: Alert) -> str:
    parts = []
    if alert.acknowledged_by:
        words = {"who": alert.acknowledged_by, "when": moment(alert.acknowledged_at)}
        parts.append(_("Acknowledged by %(who)s, %(when)s.") % words)
        parts += [f"“{alert.note}”"] if alert.note else []
    if is_snoozed(alert) and not alert.closed_at:
        words = {"who": alert.snoozed_by, "when": day(alert.snoozed_until)}
        parts.append(_("Snoozed by %(who)s until %(when)s.") % words)
    return " ".join(parts)

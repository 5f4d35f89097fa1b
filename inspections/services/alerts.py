"""An alert's life. The open ones are always those that a ring's status calls for."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from inspections.models import Alert, Import, Machine, RingStatus
from inspections.models.alerts import MAILED_AT_ONCE, ROUTINE, Kind, Outcome
from inspections.rules.assessment import Assessment
from inspections.rules.condition import SEVERITY, WATCH_SHARE, Condition
from inspections.rules.doubts import Doubt
from inspections.rules.due import State
from inspections.rules.entries import Entry, EntryId, Task
from inspections.services.access import may
from inspections.services.books import in_batches
from inspections.services.bulk import insert_rows
from slewtrack.accounts.models import Role, User

# By kind and key, the record that each alert is about.
Wanted = dict[tuple[str, str], EntryId | None]
WEAR_KINDS = (Kind.WATCH, Kind.CRITICAL, Kind.AT_LIMIT)
LONGEST_SNOOZE_DAYS = 90


def wanted_alerts(
    status: RingStatus, assessment: Assessment, reviews: Sequence[tuple[Entry, EntryId]]
) -> Wanted:
    wanted: Wanted = {(Kind.REVIEW, str(visit)): entry.id for entry, visit in reviews}
    doubted = [entry for entry, _ in reviews]
    ids = {entry.id for entry in doubted}
    wear, live = assessment.wear, status.in_service

    # A ring that is out of service raises no alert, unless a dangerous entry for it awaits review: that
    # entry may well be of the ring that now stands in its place.
    worn = live or any(step.entry.id in ids and (step.share or 0) >= WATCH_SHARE for step in wear.steps)
    if worn and wear.worst and SEVERITY[status.condition] >= SEVERITY[Condition.WATCH]:
        wanted[status.condition, ""] = wear.worst.entry.id
    if assessment.loose_bolts and (
        live or any(e.task == Task.BOLTS and e.result == "loose" for e in doubted)
    ):
        # By the day they were found: bolts that come loose again after a replacement are news.
        wanted[Kind.LOOSE_BOLTS, str(assessment.due["bolts"].date)] = None
    for finding in assessment.open_findings:
        if live or finding.id in ids:
            wanted[Kind.STOP_FINDING if finding.stop else Kind.FINDING, str(finding.id)] = finding.id
    if not live:
        return wanted

    for doubt, entry in assessment.doubts.items():
        matters = status.condition == Condition.UNKNOWN or doubt == Doubt.BASE_JUMPED
        if entry is not None and matters and assessment.ring.limit:
            wanted[Kind.DOUBTFUL_BASE, str(doubt)] = entry.id
    if "measure_sooner" in status.flags:
        wanted[Kind.MEASURE_SOONER, str(status.report["last_measured"])] = None
    if "past_order_by" in status.flags and not status.ordered:
        wanted[Kind.ORDER_OVERDUE, ""] = None
    for task, due in assessment.due.items():
        if due.state != State.OK and not status.laid_up:
            wanted[f"{task}_due", f"{due.state} {due.last_done or ''}".strip()] = None
    return wanted


def reconcile_alerts(
    rings: Mapping[int, tuple[RingStatus, Wanted]], *, correcting: bool, imported_in: Import | None
) -> None:
    already = defaultdict(set)
    stale = []
    open_alerts = Alert.objects.filter(ring__in=list(rings), closed_at=None)
    for pk, ring_id, kind, key in open_alerts.values_list("pk", "ring", "kind", "key"):
        already[ring_id].add((kind, key))
        if (kind, key) not in rings[ring_id][1]:
            stale.append((pk, ring_id, kind, key))

    closing = defaultdict(list)
    for pk, ring_id, kind, key in stale:
        status, wanted = rings[ring_id]
        followed = any(
            k == kind and _same_occasion(kind, key, new) for k, new in wanted.keys() - already[ring_id]
        )
        outcome = _outcome(kind, status, followed=followed, correcting=correcting)
        closing[outcome, outcome == Outcome.CORRECTED and kind in MAILED_AT_ONCE].append(pk)
    for (outcome, withdrawn), pks in closing.items():
        told = {"mail_pending": True} if withdrawn else {}
        Alert.objects.filter(pk__in=pks).update(closed_at=timezone.now(), outcome=outcome, **told)

    opening = [
        Alert(
            ring_id=ring_id,
            kind=kind,
            key=key,
            record_id=record_id,
            imported_in=imported_in,
            mail_pending=kind in MAILED_AT_ONCE,
        )
        for ring_id, (_, wanted) in rings.items()
        for (kind, key), record_id in wanted.items()
        if (kind, key) not in already[ring_id]
    ]
    insert_rows(opening)


def _same_occasion(kind: str, old_key: str, new_key: str) -> bool:
    """A task that goes from soon to overdue is the same job; one that was done and is due again is not."""
    return kind not in ROUTINE or old_key.split()[1:] == new_key.split()[1:]


def _outcome(kind: str, status: RingStatus, *, followed: bool, correcting: bool) -> Outcome:
    if not status.in_service and kind != Kind.REVIEW and not correcting:
        return Outcome.REMOVED
    # Wear never heals, so a better condition always means that something was corrected.
    if kind in WEAR_KINDS:
        return Outcome.SUPERSEDED if SEVERITY[status.condition] > SEVERITY[kind] else Outcome.CORRECTED
    if followed:
        return Outcome.SUPERSEDED
    if kind in ROUTINE and status.laid_up:
        return Outcome.PAUSED
    return Outcome.CORRECTED if correcting else Outcome.DONE


def may_answer(user: User, alert: Alert) -> bool:
    """Technicians answer for due work. All else takes a manager, or the site's second contact."""
    site = alert.ring.machine.site
    if alert.must_stop and site.escalation_contact_id == user.pk:
        return may(user, Role.VIEWER, site)
    return may(user, Role.TECHNICIAN if alert.is_routine else Role.MANAGER, site)


@transaction.atomic
def acknowledge(by: User, alert: Alert, note: str) -> Alert:
    """Ends the repeats and the escalation. The alert stays open until the work is logged."""
    alert = _lock_to_answer(by, alert)
    if alert.acknowledged_by:
        raise ValidationError(_("%s has acknowledged this alert already.") % alert.acknowledged_by)
    try:
        alert.note = Alert._meta.get_field("note").formfield().clean(note)  # type: ignore[union-attr]
    except ValidationError as error:
        raise ValidationError({"note": error.messages}) from None
    if alert.must_stop and not alert.note:
        raise ValidationError({"note": _("Say what has been done, such as: crane locked out.")})
    alert.acknowledged_by, alert.acknowledged_at = by, timezone.now()
    alert.save(update_fields=["acknowledged_by", "acknowledged_at", "note"])
    return alert


@transaction.atomic
def snooze(by: User, alert: Alert, until: dt.date | None) -> Alert:
    """Keeps due work out of everyone's digest before that day. `None` ends the snooze."""
    alert = _lock_to_answer(by, alert)
    if not alert.is_routine:
        raise ValidationError(_("Only due work can be snoozed. Acknowledge this alert instead."))
    if until and not 0 < (until - alert.ring.machine.site.today()).days <= LONGEST_SNOOZE_DAYS:
        raise ValidationError({"until": _("Choose a day within the next %d days.") % LONGEST_SNOOZE_DAYS})
    alert.snoozed_until, alert.snoozed_by = until, by if until else None
    alert.save(update_fields=["snoozed_until", "snoozed_by"])
    return alert


def _lock_to_answer(by: User, alert: Alert) -> Alert:
    alert = Alert.objects.select_for_update(no_key=True).get(pk=alert.pk)
    if not may_answer(by, alert):
        role = Role.TECHNICIAN if alert.is_routine else Role.MANAGER
        raise PermissionDenied(_("This takes the role of %(role)s at the site.") % {"role": role.label})
    if alert.closed_at:
        raise ValidationError(_("This alert has closed, so it needs no answer."))
    return alert


def announce_anew(machine: Machine) -> None:
    """For a machine that has moved, whose new site's managers have not heard of its alerts."""
    moved = Alert.objects.filter(ring__machine=machine, kind__in=MAILED_AT_ONCE, closed_at=None)
    moved.update(mail_pending=True, escalated_at=None, imported_in=None)


def mark_mailed(ids: Iterable[int]) -> None:
    _mark(ids, mailed_at=timezone.now())


def mark_settled(ids: Iterable[int]) -> None:
    """Call it with the alerts locked, or a withdrawal of the same moment could be lost."""
    _mark(ids, mail_pending=False)


def mark_pending(ids: Iterable[int]) -> None:
    _mark(ids, mail_pending=True)


def mark_escalated(ids: Iterable[int]) -> None:
    _mark(ids, escalated_at=timezone.now())


def _mark(ids: Iterable[int], **fields: object) -> None:
    for batch in in_batches(ids):
        Alert.objects.filter(pk__in=batch).update(**fields)

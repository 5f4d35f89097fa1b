"""Opening and closing alerts, so that the open ones are always those that a ring's status calls for."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from django.utils import timezone

from inspections.models import Alert, Import, RingStatus
from inspections.models.alerts import MAILED_AT_ONCE, ROUTINE, Kind, Outcome
from inspections.rules.assessment import Assessment
from inspections.rules.condition import SEVERITY, WATCH_SHARE, Condition
from inspections.rules.due import State
from inspections.rules.entries import Entry, EntryId, Task

# By kind and key, the record that each alert is about.
Wanted = dict[tuple[str, str], EntryId | None]
WEAR_KINDS = (Kind.WATCH, Kind.CRITICAL, Kind.AT_LIMIT)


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
        wanted[Kind.LOOSE_BOLTS, ""] = None
    for finding in assessment.open_findings:
        if live or finding.id in ids:
            wanted[Kind.STOP_FINDING if finding.stop else Kind.FINDING, str(finding.id)] = finding.id
    if not live:
        return wanted

    for doubt, entry in assessment.doubts.items():
        if entry is not None and status.condition == Condition.UNKNOWN and assessment.ring.limit:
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

    Alert.objects.bulk_create(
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
    )


def _same_occasion(kind: str, old_key: str, new_key: str) -> bool:
    """A task that goes from soon to overdue is the same job; one that was done and is due again is not."""
    return kind not in ROUTINE or old_key.split()[1:] == new_key.split()[1:]


def _outcome(kind: str, status: RingStatus, *, followed: bool, correcting: bool) -> Outcome:
    if not status.in_service and kind != Kind.REVIEW and not correcting:
        return Outcome.REMOVED
    if (
        kind in WEAR_KINDS
    ):  # wear never heals, so a better condition always means that something was corrected
        return Outcome.SUPERSEDED if SEVERITY[status.condition] > SEVERITY[kind] else Outcome.CORRECTED
    if followed:
        return Outcome.SUPERSEDED
    if kind in ROUTINE and status.laid_up:
        return Outcome.PAUSED
    return Outcome.CORRECTED if correcting else Outcome.DONE

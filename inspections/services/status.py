"""Keeping each ring's stored status equal to what its logbook says."""

import datetime as dt
import time
from collections.abc import Iterable, Iterator, Sequence

from django.db import connection, transaction
from django.db.models import QuerySet

from inspections.models import Import, Machine, Replacement, Ring, RingStatus, Site
from inspections.rules.assessment import Assessment
from inspections.rules.condition import Condition
from inspections.rules.due import State
from inspections.rules.pace import mm_per_1000_hours, wear_curve
from inspections.rules.punctuality import count_jobs
from inspections.services.alerts import reconcile_alerts, wanted_alerts
from inspections.services.books import Book, in_batches, open_books
from inspections.services.bulk import insert_rows
from inspections.services.report import Report, named, report_of

CONDITION_WEIGHT = {
    Condition.AT_LIMIT: 50,
    Condition.CRITICAL: 40,
    Condition.WATCH: 20,
    Condition.UNKNOWN: 8,
    Condition.OK: 0,
}
STATE_WEIGHT = {State.OVERDUE: 15, State.SOON: 3, State.OK: 0}
MUST_STOP_WEIGHT = 100
MEASURE_SOONER_WEIGHT = 18
# A writer that waits for SQLite tries again every 0.1 s. Without a gap as long, it misses every turn.
SQLITE_RETRY_SECONDS = 0.11


def write_status(
    books: Iterable[Book], *, correcting: bool = False, imported_in: Import | None = None
) -> list[RingStatus]:
    """Store status and alerts. Call it in the transaction that locked the books, once records are saved."""
    rows, wanted = [], {}
    for book in books:
        for ring in book.rings:
            assessment = book.assess(ring)
            status = status_row(ring, assessment)
            status.jobs_done, status.jobs_on_time = count_jobs(assessment, book.entries(ring))
            rows.append(status)
            wanted[ring.pk] = (status, wanted_alerts(status, assessment, book.awaiting_review(ring)))
    insert_rows(rows, replacing=True)
    reconcile_alerts(wanted, correcting=correcting, imported_in=imported_in)
    return rows


def status_row(ring: Ring, assessment: Assessment) -> RingStatus:
    report, due = report_of(assessment), assessment.due
    worst = max((task.state for task in due.values()), key=STATE_WEIGHT.__getitem__)
    laid_up = assessment.hours.machine.laid_up
    weight = CONDITION_WEIGHT[assessment.condition] + MUST_STOP_WEIGHT * assessment.must_stop
    weight += MEASURE_SOONER_WEIGHT * assessment.measure_sooner
    weight += 0 if laid_up else STATE_WEIGHT[worst]
    replacement: Replacement | None = getattr(ring, "replacement", None)
    curve = wear_curve(assessment.wear)
    return RingStatus(
        ring_id=ring.pk,
        site_id=ring.machine.site_id,
        ring_type_id=ring.ring_type_id,
        in_service=ring.in_service,
        laid_up=laid_up,
        condition=report["condition"],
        must_stop=assessment.must_stop,
        urgency=weight * 1000 + min(int(report["wear_percent"] or 0), 999),
        wear_percent=report["wear_percent"],
        due_state=worst.value,
        next_expected=min(task.expected for task in due.values()),
        **{f"{name}_state": task.state.value for name, task in due.items()},
        **{f"{name}_expected": task.expected for name, task in due.items()},
        replace_by=assessment.replace_by,
        order_by=assessment.order_by,
        planned=replacement is not None and replacement.state != Replacement.State.FITTED,
        ordered=replacement is not None and replacement.state != Replacement.State.PLANNED,
        new_type_id=(replacement and replacement.ring_type_id) or ring.ring_type_id,
        planned_cost=replacement.cost if replacement else None,
        wear_rate=mm_per_1000_hours(curve),
        wear_curve=curve,
        changes_on=assessment.changes_on if ring.in_service else None,
        report=report,
    )


def refresh(
    machine_ids: Iterable[int], *, correcting: bool = False, imported_in: Import | None = None
) -> None:
    """Work status out anew from the logbook. Each batch of machines is a transaction of its own."""
    for number, batch in enumerate(in_batches(machine_ids)):
        if number and connection.vendor == "sqlite" and not connection.in_atomic_block:
            time.sleep(SQLITE_RETRY_SECONDS)
        with transaction.atomic():
            write_status(
                open_books(batch, lock=True).values(), correcting=correcting, imported_in=imported_in
            )


def rebuild_status() -> None:
    refresh(Machine.objects.values_list("pk", flat=True))


def sweep() -> int:
    """Refresh the rings whose status time has changed, and say on how many machines."""
    machine_ids: set[int] = set()
    for zone in Site.objects.order_by().values_list("time_zone", flat=True).distinct():
        changed = RingStatus.objects.filter(changes_on__lte=Site(time_zone=zone).today())
        # Excluding the other zones, rather than joining this one, keeps the query on the date's index.
        changed = changed.exclude(site__in=Site.objects.exclude(time_zone=zone))
        machine_ids.update(changed.values_list("ring__machine", flat=True))
    refresh(machine_ids)
    return len(machine_ids)


def reports_as_of(machines: QuerySet[Machine], day: dt.date | None = None) -> Iterator[Report]:
    """Every ring in service, from the records up to that day or each site's today. Stores nothing."""
    for batch in in_batches(machines.values_list("pk", flat=True)):
        for book in open_books(batch, as_of=day).values():
            today = book.today()
            for ring in book.rings:
                if ring.in_service_on(today):
                    yield named(ring, report_of(book.assess(ring)))


def current_reports(rings: Sequence[Ring]) -> list[Report]:
    """From stored status, except that a ring which the sweep has not reached yet today is assessed now."""
    behind = [r for r in rings if r.status.changes_on and r.status.changes_on <= r.machine.site.today()]
    books = open_books({ring.machine_id for ring in behind}) if behind else {}
    fresh = {ring.pk: report_of(book.assess(ring)) for book in books.values() for ring in book.rings}
    return [named(ring, fresh.get(ring.pk, ring.status.report)) for ring in rings]

"""What the passing of time calls for: new due states, repeats, escalations and digests."""

from inspections.alerts.announce import escalate, repeat
from inspections.alerts.digest import write_digests
from inspections.models.outbox import Job
from inspections.services import jobs, status

PATIENCE = 3  # failed sweeps in a row, after which a digest from stale status is better than none


def sweep(*, early_digests: bool = False) -> int:
    """Returns the number of machines that time had changed. Safe to repeat, and to run twice at once."""
    try:
        machines = _refresh_and_write(early_digests)
    except Exception as error:
        jobs.note_failure(Job.Name.SWEEP, f"{type(error).__name__}: {error}")
        raise
    jobs.note_success(Job.Name.SWEEP)
    return machines


def _refresh_and_write(early_digests: bool) -> int:
    fresh = False
    try:
        machines, fresh = status.sweep(), True
    finally:
        repeat()
        escalate()
        if fresh or jobs.job(Job.Name.SWEEP).failures >= PATIENCE:
            write_digests(early=early_digests)
    return machines

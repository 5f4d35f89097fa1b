"""How many of a ring's routine jobs were done by their due date and hours.

A job is judged against the one before it, so a task's first record is not counted: the history
before it may simply not have been entered. Days in a lay-up do not count against a job.
"""

import datetime as dt
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from inspections.rules.assessment import Assessment
from inspections.rules.condition import WATCH_SHARE, condition_at
from inspections.rules.due import When
from inspections.rules.entries import Entry, Task, of_task
from inspections.rules.hours import USAGE_DAYS, ZERO, RingHours
from inspections.rules.intervals import (
    Interval,
    bolts_interval,
    clearance_interval,
    is_busy,
    lubrication_interval,
)
from inspections.rules.layups import running_days

WHOLE_WEEK = Decimal(168)


class Jobs(NamedTuple):
    done: int
    on_time: int


Job = tuple[When, Interval, When]  # last done, the interval that then held, and done again


def count_jobs(assessment: Assessment, entries: Sequence[Entry]) -> Jobs:
    hours = assessment.hours
    jobs = [*_measurements(assessment), *_bolt_checks(hours, entries), *_greasings(hours, entries)]
    verdicts = [_on_time(job, hours) for job in jobs]
    return Jobs(len(verdicts), sum(verdicts))


def _on_time(job: Job, hours: RingHours) -> bool:
    last, interval, done = job
    due = last.plus(interval, hours)
    if running_days(last.date, done.date, hours.machine.layups) > (due.date - last.date).days:
        return False
    done_at = hours.counted_from(done.date, done.hours)
    return due.hours is None or done_at is None or done_at <= due.hours


def _measurements(assessment: Assessment) -> Iterator[Job]:
    last, share, risen_again = None, ZERO, False
    for step in assessment.wear.steps:
        done = When(step.entry.date, step.hours)
        if step.complete:
            if last and last.date < done.date:  # both methods on one visit are one job
                yield (
                    last,
                    clearance_interval(assessment.ring, condition_at(share), risen_again=risen_again),
                    done,
                )
            last = done
        if step.share is not None and step.share > share:
            share, risen_again = step.share, share >= WATCH_SHARE


def _bolt_checks(hours: RingHours, entries: Sequence[Entry]) -> Iterator[Job]:
    checks = _in_order(hours, of_task(entries, Task.BOLTS))
    fitted = When(hours.ring.installed_on, ZERO) if hours.ring.installed_on else None
    for (last, before), (done, check) in pairwise(checks):
        if before.result == "replaced":
            fitted = last
        repair = before.result == "loose" or check.result == "replaced"
        if not repair and last.date < done.date:
            unsettled = fitted is not None and (
                last.date == fitted.date or last.hours == fitted.hours is not None
            )
            yield last, bolts_interval(hours.ring, newly_fitted=unsettled), done


def _greasings(hours: RingHours, entries: Sequence[Entry]) -> Iterator[Job]:
    raceway = (entry for entry in of_task(entries, Task.LUBRICATION) if entry.result != "gear")
    usual, busy = lubrication_interval(hours.ring), lubrication_interval(hours.ring, WHOLE_WEEK)
    for (last, _), (done, _) in pairwise(_in_order(hours, raceway)):
        if last != done:
            earlier = hours.on(done.date - dt.timedelta(USAGE_DAYS))
            a_week = (
                None if earlier is None or done.hours is None else (done.hours - earlier) * 7 / USAGE_DAYS
            )
            yield last, busy if is_busy(a_week) else usual, done


def _in_order(hours: RingHours, entries: Iterable[Entry]) -> list[tuple[When, Entry]]:
    """Within a day `loose` comes first and `replaced` last."""
    jobs = [(When(entry.date, hours.at(entry)), entry) for entry in entries]
    return sorted(
        jobs,
        key=lambda job: (
            job[0].date,
            job[0].hours or 0,
            job[1].result != "loose",
            job[1].result == "replaced",
        ),
    )

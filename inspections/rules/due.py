"""When a task is due, and whether that is ok, soon or overdue today."""

import datetime as dt
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple

from inspections.rules.hours import RingHours
from inspections.rules.intervals import Interval, add_months

SOON_DAYS = 14
SOON_SHARE = Decimal("0.2")
DUE_TASKS = ("clearance", "bolts", "lubrication")


class State(StrEnum):
    OK = "ok"
    SOON = "soon"
    OVERDUE = "overdue"


class Reason(StrEnum):
    """What makes the task due."""

    ROUTINE = "routine"
    INSTALLATION = "installation"
    NEW_BOLTS = "new_bolts"
    LOOSE_BOLTS = "loose_bolts"
    WASHED = "washed"
    LAID_UP = "laid_up"
    BACK_IN_SERVICE = "back_in_service"


class When(NamedTuple):
    date: dt.date
    hours: Decimal | None

    def plus(self, interval: Interval, ring_hours: RingHours) -> "When":
        start = ring_hours.counted_from(self.date, self.hours)
        hours = None if start is None or interval.hours is None else start + interval.hours
        return When(add_months(self.date, interval.months), hours)


@dataclass(frozen=True)
class Due:
    state: State
    date: dt.date
    hours: Decimal | None
    meter: Decimal | None  # what the machine's meter shows at the due hours
    expected: dt.date  # the earlier of the due date and the day when usage reaches the due hours
    estimated: bool  # overdue by projected hours alone, so the meter should be read
    reason: Reason
    interval: Interval
    last_done: dt.date | None  # None reads "no record yet"
    changes_on: dt.date | None  # the next day on which time alone changes the above


class Deadline(NamedTuple):
    at: When
    since: dt.date  # the day of the record or event that set it
    reason: Reason
    interval: Interval
    last_done: dt.date | None


def due_on(deadline: Deadline, hours: RingHours, today: dt.date) -> Due:
    date, due_hours = deadline.at
    past_date = date + dt.timedelta(1)
    soon_on, overdue_on, expected, meter = date - dt.timedelta(SOON_DAYS), past_date, date, None
    if due_hours is not None:
        usage = hours.machine.usage
        margin = SOON_SHARE * (deadline.interval.hours or 0)
        soon_on = min(soon_on, hours.day_reaching(due_hours - margin, usage) or soon_on)
        overdue_on = min(overdue_on, hours.day_reaching(due_hours, usage, above=True) or overdue_on)
        expected = min(date, max(hours.day_reaching(due_hours, usage) or date, deadline.since))
        meter = hours.meter_at(due_hours)
    state = State.OVERDUE if today >= overdue_on else State.SOON if today >= soon_on else State.OK
    metered_past = due_hours is not None and (hours.metered or 0) > due_hours
    return Due(
        state=state,
        date=date,
        hours=due_hours,
        meter=meter,
        expected=expected,
        estimated=state == State.OVERDUE and today < past_date and not metered_past,
        reason=deadline.reason,
        interval=deadline.interval,
        last_done=deadline.last_done,
        changes_on=min((day for day in (soon_on, overdue_on, past_date) if day > today), default=None),
    )

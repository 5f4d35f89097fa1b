"""How often each task is due, and whose figure that is."""

import calendar
import datetime as dt
from dataclasses import dataclass
from decimal import Decimal

from catalog.tables import IMO_MANUAL, ROTEK_MANUAL
from inspections.rules.condition import Condition
from inspections.rules.facts import Environment, Mark, OwnInterval, RingFacts

BUSY_HOURS_A_WEEK = 70

GREASING = {
    Environment.CLEAN: (300, 6),
    Environment.OUTDOOR: (100, 4),  # the manual allows up to 200 h
    Environment.AGGRESSIVE: (50, 2),
    Environment.EXTREME: (None, 1),  # greased continuously; it is the lubricator that is checked
}


@dataclass(frozen=True)
class Interval:
    """So many hours or so many months, whichever comes first."""

    hours: int | None
    months: int
    mark: Mark
    source: str
    published: "Interval | None" = None  # what an owner's interval stands in place of


def add_months(day: dt.date, months: int) -> dt.date:
    """A month later than 31 August is 30 September."""
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    longest = calendar.monthrange(year, month + 1)[1] if day.day > 28 else 28
    return dt.date(year, month + 1, min(day.day, longest))


def clearance_interval(
    ring: RingFacts, condition: Condition = Condition.OK, *, risen_again: bool = False
) -> Interval:
    if ring.manufacturer == Mark.ROTEK:
        published = Interval(None, 12, Mark.ROTEK, f"{ROTEK_MANUAL}, Wear Measurement")
    else:
        published = _imo(ring, 700, 6, "section 2.2")
    routine = _with_own(published, ring.own_intervals.get("clearance"))
    if condition in (Condition.OK, Condition.UNKNOWN):
        return routine
    if condition == Condition.WATCH:
        return _no_longer_than(_imo(ring, 100 if risen_again else 200, 6, "section 2.2"), routine)
    return _no_longer_than(Interval(50, 6, Mark.OURS, f"{IMO_MANUAL}, section 2.2"), routine)


def bolts_interval(ring: RingFacts, *, newly_fitted: bool = False) -> Interval:
    routine = _with_own(_imo(ring, 700, 6, "section 2.1"), ring.own_intervals.get("bolts"))
    return _no_longer_than(_imo(ring, 100, 6, "section 2.1"), routine) if newly_fitted else routine


def is_busy(hours_a_week: Decimal | None) -> bool:
    return (hours_a_week or 0) > BUSY_HOURS_A_WEEK


def lubrication_interval(ring: RingFacts, hours_a_week: Decimal | None = None) -> Interval:
    environment = Environment(ring.environment)
    if environment != Environment.EXTREME and is_busy(hours_a_week):
        environment = Environment.AGGRESSIVE
    hours, months = GREASING[environment]
    published = _imo(ring, hours, months, f"Table 8, {environment}")
    cap = 50 if ring.roller else 100
    if hours is None:
        published = Interval(hours, months, Mark.OURS, published.source)
    elif ring.manufacturer == Mark.ROTEK and cap <= hours:
        source = f"{ROTEK_MANUAL}, Lubrication Intervals; months from {published.source}"
        published = Interval(cap, months, Mark.ROTEK, source)
    return _with_own(published, ring.own_intervals.get("lubrication"))


def _imo(ring: RingFacts, hours: int | None, months: int, place: str) -> Interval:
    """IMO's figure, which for other makers' rings is only our default."""
    mark = Mark.IMO if ring.manufacturer == Mark.IMO else Mark.OURS
    return Interval(hours, months, mark, f"{IMO_MANUAL}, {place}")


def _with_own(published: Interval, own: OwnInterval | None) -> Interval:
    if own is None:
        return published
    return Interval(
        own.hours or published.hours, own.months or published.months, Mark.OWNER, own.source, published
    )


def _no_longer_than(short: Interval, routine: Interval) -> Interval:
    """A shortened interval never outlasts the routine one, should the owner have set that lower still."""
    hours = min(hours for hours in (short.hours, routine.hours) if hours)
    months = min(short.months, routine.months)
    if (hours, months) == (short.hours, short.months):
        return short
    return Interval(hours, months, routine.mark, routine.source, short)

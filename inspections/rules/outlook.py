"""The forecast of a ring's end of life, in ring hours and in dates."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum

from inspections.rules.facts import Limit, LimitKind
from inspections.rules.forecast import Point, Projection, project
from inspections.rules.hours import HORIZON_DAYS, LEAST_USAGE_DAYS, TENTH, RingHours, Usage
from inspections.rules.layups import running_days
from inspections.rules.share import allowed_wear
from inspections.rules.wear import Step, Wear

LEAST_MEASUREMENTS = 3
GAUGE_NOISE_MM = Decimal("0.02")
# A year, so that a busy or a quiet season does not move a date that is years off.
LONG_USAGE_DAYS = 365
HORIZON_HOURS = 24 * HORIZON_DAYS


class Missing(StrEnum):
    LIMIT = "limit"
    MEASUREMENTS = "measurements"


@dataclass(frozen=True)
class Forecast:
    """Hours are None on a machine that counts none; dates are None while its usage is unknown."""

    measurable: bool  # False reads "no measurable wear"
    hours: Decimal | None
    earliest_hours: Decimal | None
    latest_hours: Decimal | None
    date: dt.date | None
    earliest_date: dt.date | None
    latest_date: dt.date | None
    accelerating: bool


def forecast_life(limit: Limit | None, wear: Wear, hours: RingHours) -> Forecast | Missing:
    if limit is None or (wear.steps and wear.share is None):
        return Missing.LIMIT
    steps = [step for step in wear.steps if step.share is not None]
    if len(steps) < LEAST_MEASUREMENTS:
        return Missing.MEASUREMENTS

    by_total = limit.kind == LimitKind.TOTAL and wear.first_play is not None and wear.first_play.late
    span = limit.value if by_total else allowed_wear(limit, wear.first_play) or limit.value
    first_day = steps[0].entry.date
    by_hours = hours.known_on(first_day) and steps[-1].hours != steps[0].hours
    ages = [float(step.hours or 0) if by_hours else (step.entry.date - first_day).days for step in steps]
    projection = _project_across_bases(steps, ages, float(GAUGE_NOISE_MM / span))

    def place(age: float | None, usage: Usage | None) -> tuple[Decimal | None, dt.date | None]:
        if age is None or age > (HORIZON_HOURS if by_hours else HORIZON_DAYS):
            return None, None
        if not by_hours:
            return None, first_day + dt.timedelta(int(round(age, 6)))
        ring_hours = Decimal(age).quantize(TENTH)
        return ring_hours, hours.day_reaching(ring_hours, usage)

    usage = hours.machine.usage_over(LONG_USAGE_DAYS)
    at, date = place(projection.reached, usage)
    earliest, earliest_date = place(projection.earliest, _without_layups(usage, hours))
    latest, latest_date = place(projection.latest, usage)
    measurable = earliest is not None or earliest_date is not None
    return Forecast(
        measurable, at, earliest, latest, date, earliest_date, latest_date, projection.accelerating
    )


def _project_across_bases(steps: Sequence[Step], ages: Sequence[float], noise: float) -> Projection:
    """A later base carries wear forward unchanged, though the ring wore on since it was last measured.

    That stretch is cut out of the series, so that it does not read as a pause. Only the latest bound gets
    it back, since the ring did wear in it.
    """
    shares = [float(step.share or 0) for step in steps]
    if max(shares) >= 1:
        return project(list(zip(ages, shares, strict=True)), noise)
    last_used = {id(step.base): index for index, step in enumerate(steps)}
    series: list[Point] = [(ages[0], shares[0])]
    unmeasured, leader = 0.0, 0
    for index, step in enumerate(steps[1:], 1):
        leading = steps[leader].base
        behind = step.base is not leading and shares[index] <= shares[leader]
        if behind and (last_used[id(leading)] > index or not step.is_base):
            continue  # the other method shows less, which says nothing of the leading one's rate
        if behind:
            unmeasured = max(ages[index] - series[-1][0], unmeasured)
        if behind or shares[index] > shares[leader]:
            leader = index
        series.append((ages[index] - unmeasured, shares[index]))
    projection = project(series, noise)
    if projection.reached is None or projection.earliest is None:
        return projection
    return Projection(
        reached=max(projection.reached, ages[-1]),
        earliest=max(projection.earliest, ages[-1]),
        latest=None if projection.latest is None else max(projection.latest + unmeasured, ages[-1]),
        accelerating=projection.accelerating,
    )


def _without_layups(usage: Usage | None, hours: RingHours) -> Usage | None:
    """The earliest date does not count on the machine being laid up again."""
    if usage is None or usage.planned or hours.last is None:
        return usage
    until = hours.last.date
    days = running_days(until - dt.timedelta(usage.days), until, hours.machine.layups)
    return Usage(usage.hours, days) if days >= LEAST_USAGE_DAYS else usage

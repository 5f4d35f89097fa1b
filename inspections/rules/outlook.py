"""The forecast of a ring's end of life, in ring hours and in dates."""

import datetime as dt
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum

from inspections.rules.facts import Limit, LimitKind
from inspections.rules.forecast import project
from inspections.rules.hours import HORIZON_DAYS, TENTH, RingHours
from inspections.rules.share import allowed_wear
from inspections.rules.wear import Wear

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
    steps = [
        (step.entry.date, step.hours, float(step.share)) for step in wear.steps if step.share is not None
    ]
    if len(steps) < LEAST_MEASUREMENTS:
        return Missing.MEASUREMENTS

    by_total = limit.kind == LimitKind.TOTAL and wear.first_play is not None and wear.first_play.late
    span = limit.value if by_total else allowed_wear(limit, wear.first_play) or limit.value
    (first_day, first_hours, _), (_, last_hours, _) = steps[0], steps[-1]
    by_hours = hours.known_on(first_day) and last_hours != first_hours
    series = [(float(at or 0) if by_hours else (day - first_day).days, share) for day, at, share in steps]
    projection = project(sorted(series, key=lambda point: point[0]), float(GAUGE_NOISE_MM / span))
    usage = hours.machine.usage_over(LONG_USAGE_DAYS)

    def place(age: float | None) -> tuple[Decimal | None, dt.date | None]:
        if age is None or age > (HORIZON_HOURS if by_hours else HORIZON_DAYS):
            return None, None
        if not by_hours:
            return None, first_day + dt.timedelta(int(age))
        ring_hours = Decimal(age).quantize(TENTH)
        return ring_hours, hours.day_reaching(ring_hours, usage)

    (at, date), (earliest, earliest_date), (latest, latest_date) = map(
        place, (projection.reached, projection.earliest, projection.latest)
    )
    measurable = at is not None or date is not None
    return Forecast(
        measurable, at, earliest, latest, date, earliest_date, latest_date, projection.accelerating
    )

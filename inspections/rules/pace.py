"""A ring's wear against its hours, in brief, for comparing it with others of its type."""

from itertools import accumulate
from math import ceil

from inspections.rules.wear import Wear

MOST_POINTS = 16
# Over fewer hours, 0.02 mm of gauge error alone would read as a fast rate.
LEAST_HOURS = 200

Curve = list[tuple[float, float]]


def wear_curve(wear: Wear) -> Curve:
    """(Ring hours, the highest wear so far in mm), thinned evenly but with both ends kept."""
    steps = [step for step in wear.steps if step.hours is not None]
    highest = accumulate((step.wear_mm for step in steps), max)
    curve = [(float(step.hours or 0), round(float(mm), 4)) for step, mm in zip(steps, highest, strict=True)]
    if len(curve) <= MOST_POINTS:
        return curve
    return [*curve[: -1 : ceil(len(curve) / (MOST_POINTS - 1))], curve[-1]]


def mm_per_1000_hours(curve: Curve) -> float | None:
    if not curve or (span := curve[-1][0] - curve[0][0]) < LEAST_HOURS:
        return None
    return 1000 * (curve[-1][1] - curve[0][1]) / span

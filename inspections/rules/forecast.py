"""When a ring will reach its limit, from the wear measured so far.

A parabola is fitted to wear against age, with recent measurements weighing most. Its bend counts only
upward, and only as far as it stands out from the scatter: wear that seems to slow is taken to go on
at its recent rate. The bounds widen that curve by its own uncertainty and by an allowance for a
change of pace that no measurement shows yet. docs/forecast.md has the back-test.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import exp, sqrt

MEASURABLE = 2.5  # gauge errors by which wear must have risen before it has a rate
MEMORY = 3.0  # the oldest measurement weighs exp(-MEMORY) of the newest
DOUBT = 1.0  # standard errors between the forecast and each bound
SOONER = 0.75  # the earliest bound keeps at most this share of the remaining life
LATER = 1.25  # the latest bound is at least this multiple of it
ACCELERATING = 1.25  # the present rate, as a multiple of the average, from which a bend is flagged


@dataclass(frozen=True)
class Projection:
    """Ages at which the limit is reached, in the unit of the series."""

    reached: float | None  # None: no measurable wear
    earliest: float | None
    latest: float | None  # None: no upper bound can be given
    accelerating: bool


@dataclass(frozen=True)
class _Curve:
    """Wear = level + rate x + bend x², where x is 0 at the last measurement and -1 at the first."""

    level: float
    rate: float
    bend: float
    rate_error: float
    bend_error: float


def project(series: Sequence[tuple[float, float]], noise: float) -> Projection:
    """Forecast from (age, share of the limit used) in order; `noise` is the gauge's error as a share."""
    crossing = _crossing(series)
    if crossing is not None:
        return Projection(crossing, crossing, crossing, accelerating=False)
    highest = max((share for _, share in series), default=0.0)
    if not series or highest - series[0][1] <= MEASURABLE * noise:
        return Projection(None, None, None, accelerating=False)
    last = max(age for age, _ in series)
    span = last - min(age for age, _ in series)
    if span <= 0:  # wear rose while the ring stood still, so no remaining life can be promised
        return Projection(last, last, None, accelerating=False)

    points, worn = [], series[0][1]
    for age, share in series:
        worn = max(worn, share)
        points.append(((age - last) / span, worn))
    curve = _fit(points, noise)
    average = highest - series[0][1]
    left = 1 - highest
    rate = max(curve.rate, average / 4)
    remaining = _time_to_wear(left, rate, curve.bend)
    shortest = _time_to_wear(left - DOUBT * noise, rate + DOUBT * curve.rate_error, curve.bend)
    slowest = rate - DOUBT * curve.rate_error
    longest = _time_to_wear(left + DOUBT * noise, slowest, curve.bend) if slowest > 0 else None
    return Projection(
        reached=last + span * remaining,
        earliest=last + span * SOONER * shortest,
        latest=None if longest is None else last + span * LATER * longest,
        accelerating=curve.bend > 2 * curve.bend_error and rate > ACCELERATING * average,
    )


def _crossing(series: Sequence[tuple[float, float]]) -> float | None:
    for index, (age, share) in enumerate(series):
        if share >= 1:
            if index == 0:
                return age
            age_before, share_before = series[index - 1]
            return age - (age - age_before) * (share - 1) / (share - share_before)
    return None


def _time_to_wear(wear: float, rate: float, bend: float) -> float:
    return 2 * wear / (rate + sqrt(rate * rate + 4 * bend * wear)) if wear > 0 else 0.0


def _fit(points: list[tuple[float, float]], noise: float) -> _Curve:
    """Weighted least squares on orthogonal terms, so that the bend can be dropped without refitting."""
    rows = [(exp(MEMORY * x), x, y) for x, y in points]
    total = sum(w for w, _, _ in rows)
    mean_x = sum(w * x for w, x, _ in rows) / total
    mean_y = sum(w * y for w, _, y in rows) / total
    rows = [(w, x - mean_x, y - mean_y) for w, x, y in rows]
    spread = sum(w * x * x for w, x, _ in rows)
    slope = sum(w * x * y for w, x, y in rows) / spread
    skew = sum(w * x**3 for w, x, _ in rows) / spread
    arcs = [x * x - skew * x - spread / total for _, x, _ in rows]
    arc_spread = sum(w * q * q for (w, _, _), q in zip(rows, arcs, strict=True))
    bend = bend_error = 0.0
    if arc_spread > 1e-12:  # two distinct ages show no bend
        bend = sum(w * q * y for (w, _, y), q in zip(rows, arcs, strict=True)) / arc_spread
        bend_error = noise / sqrt(arc_spread)
        bend = bend - bend_error**2 / bend if bend > bend_error else 0.0
    return _Curve(mean_y, slope - bend * (2 * mean_x + skew), bend, noise / sqrt(spread), bend_error)

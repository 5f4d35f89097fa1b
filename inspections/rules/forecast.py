"""When a ring will reach its limit, from the wear measured so far.

A parabola is fitted to wear against age, with recent measurements weighing most and the run-in left
out. Its bend counts only upward: wear that seems to slow is taken to go on at its recent rate. The
bounds widen that curve by its own uncertainty, and by an allowance for a change of pace that no
measurement shows yet. docs/forecast.md has the back-test.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate
from math import ceil, exp, hypot, sqrt

MEASURABLE = 2.5  # gauge errors by which wear must have risen before it has a rate
SLOWEST = 0.25  # of the average rate: a few level readings must not promise a life without end
USUAL_BEND = 1.0  # of the wear so far; holds the bend where measurements are too bunched to show it
DOUBT = 1.5  # standard errors between the fit and the fast and slow curves
SURE = 2.0  # standard errors by which a bend must stand out to be flagged
NOTABLE = 0.25  # and the share of the present rate that it must have added in the last half of the history
FINEST_NOISE = 1e-6
MOST_POINTS = 120

Point = tuple[float, float]


@dataclass(frozen=True)
class Settings:
    """What the back-test varies when it leaves one set out."""

    memory: float = 4.0  # the first measurement weighs exp(-memory) of the last
    sooner: float = 0.8  # the earliest bound keeps this share of the fast curve's remaining life
    later: float = 1.4  # the latest bound is this multiple of the slow curve's


SETTINGS = Settings()


@dataclass(frozen=True)
class Projection:
    """Ages at which the limit is reached, in the unit of the series."""

    reached: float | None  # None: no measurable wear
    earliest: float | None
    latest: float | None  # None: no upper bound can be given
    accelerating: bool


@dataclass(frozen=True)
class _Fit:
    """Wear grows by rate x + bend x², where x is 0 at the last measurement and -1 at the first."""

    slope: float  # of the straight line through the same measurements
    slope_error: float
    bend: float
    bend_error: float
    lag: float  # what each unit of bend adds to the slope by the last measurement

    def time_to_wear(self, wear: float, slope: float, bend: float) -> float:
        rate = slope + bend * self.lag
        return 2 * wear / (rate + sqrt(rate * rate + 4 * bend * wear)) if wear > 0 else 0.0


def project(series: Sequence[Point], noise: float, settings: Settings = SETTINGS) -> Projection:
    """Forecast from (age, share of the limit used) in order; `noise` is the gauge's error as a share."""
    crossing = _crossing(series)
    if crossing is not None:
        return Projection(crossing, crossing, crossing, accelerating=False)
    noise = max(noise, FINEST_NOISE)
    worn = list(accumulate((share for _, share in series), max))
    if not worn or worn[-1] - worn[0] <= MEASURABLE * noise:
        return Projection(None, None, None, accelerating=False)
    ages = list(accumulate((age for age, _ in series), max))
    last, span = ages[-1], ages[-1] - ages[0]
    if span <= 0:  # wear rose while the ring stood still, so no remaining life can be promised
        return Projection(last, last, None, accelerating=False)

    rise, left = worn[-1] - worn[0], 1 - worn[-1]
    points = [((ages[index] - last) / span, worn[index]) for index in _chosen(ages)]
    fit = _fit(points, noise, settings.memory, USUAL_BEND * rise)
    slope, bend = max(fit.slope, SLOWEST * rise), max(fit.bend, 0)
    slope_doubt, bend_doubt = DOUBT * fit.slope_error, DOUBT * fit.bend_error
    shortest = fit.time_to_wear(left - noise, slope + slope_doubt, max(fit.bend + bend_doubt, 0))
    latest = None
    if fit.slope > slope_doubt:
        longest = fit.time_to_wear(left + noise, fit.slope - slope_doubt, max(fit.bend - bend_doubt, 0))
        latest = last + span * settings.later * longest
    return Projection(
        reached=last + span * fit.time_to_wear(left, slope, bend),
        earliest=last + span * settings.sooner * shortest,
        latest=latest,
        accelerating=bend > SURE * fit.bend_error and bend > NOTABLE * (slope + bend * fit.lag),
    )


def _chosen(ages: list[float]) -> list[int]:
    """Which measurements to fit. The step from the base is run-in, and goes once the rest can do without."""
    spare = len(ages) >= 5 and ages[1] - ages[0] < (ages[-1] - ages[0]) / 2
    first = 1 if spare else 0
    return [first, *range(len(ages) - 1, first, -ceil(len(ages) / MOST_POINTS))]


def _crossing(series: Sequence[Point]) -> float | None:
    for index, (age, share) in enumerate(series):
        if share >= 1:
            if index == 0:
                return age
            age_before, share_before = series[index - 1]
            return age - (age - age_before) * (share - 1) / (share - share_before)
    return None


def _fit(points: list[Point], noise: float, memory: float, usual_bend: float) -> _Fit:
    """Weighted least squares on orthogonal terms, so that the bend can change without refitting."""
    rows = [(exp(memory * x), x, y) for x, y in points]
    total = sum(w for w, _, _ in rows)
    mean_x = sum(w * x for w, x, _ in rows) / total
    mean_y = sum(w * y for w, _, y in rows) / total
    rows = [(w, x - mean_x, y - mean_y) for w, x, y in rows]
    spread = sum(w * x * x for w, x, _ in rows)
    slope = sum(w * x * y for w, x, y in rows) / spread
    skew = sum(w * x**3 for w, x, _ in rows) / spread
    arcs = [(w, x * x - skew * x - spread / total, y - slope * x) for w, x, y in rows]
    arc_spread = sum(w * arc * arc for w, arc, _ in arcs)
    bend, bend_error = 0.0, usual_bend
    if arc_spread > 1e-12:  # two distinct ages show no bend
        bend = sum(w * arc * y for w, arc, y in arcs) / arc_spread
        if len(rows) > 3:  # changing duty scatters wear more than the gauge does
            misfit = sum(w * (y - bend * arc) ** 2 for w, arc, y in arcs) / total
            noise = max(noise, sqrt(misfit * len(rows) / (len(rows) - 3)))
        bend_error = noise * hypot(*(w * arc for w, arc, _ in arcs)) / arc_spread
        trust = usual_bend / hypot(usual_bend, bend_error)
        bend, bend_error = bend * trust**2, bend_error * trust
    slope_error = noise * hypot(*(w * x for w, x, _ in rows)) / spread
    return _Fit(slope, slope_error, bend, bend_error, lag=max(0, -2 * mean_x - skew))

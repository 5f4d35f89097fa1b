"""Invented rings for the back-test: known shapes of wear, read with a noisy gauge at uneven intervals."""

from collections.abc import Callable
from itertools import accumulate
from math import exp, expm1
from random import Random

from inspections.rules.backtest import LIMIT_MM, NOISE_MM, Case

Shape = Callable[[float], float]  # share of the limit at a share of life; 0 at 0 and 1 at 1


def _run_in(random: Random) -> Shape:
    depth, length = random.uniform(0.1, 0.3), random.uniform(0.02, 0.06)
    return lambda life: depth * expm1(-life / length) / expm1(-1 / length) + (1 - depth) * life


def _accelerating(random: Random) -> Shape:
    growth = random.uniform(1, 3)
    return lambda life: expm1(growth * life) / expm1(growth)


def _three_stages(random: Random) -> Shape:
    start, share, power = _run_in(random), random.uniform(0.2, 0.5), random.uniform(3, 6)
    return lambda life: (1 - share) * start(life) + share * life**power


def _slowing(random: Random) -> Shape:
    power = random.uniform(0.6, 0.9)
    return lambda life: life**power


def _sudden(random: Random) -> Shape:
    onset, extra = random.uniform(0.5, 0.9), random.uniform(1, 3)
    return lambda life: (life + extra * max(0, life - onset)) / (1 + extra * (1 - onset))


def _changing_duty(random: Random) -> Shape:
    rates = [exp(random.gauss(0, 0.4)) for _ in range(20)]
    worn = [0, *accumulate(rates)]

    def shape(life: float) -> float:
        job = min(int(life * 20), 19)
        return (worn[job] + rates[job] * (life * 20 - job)) / worn[-1]

    return shape


SHAPES: dict[str, Callable[[Random], Shape]] = {
    "steady": lambda _: lambda life: life,
    "run-in": _run_in,
    "accelerating": _accelerating,
    "three stages": _three_stages,
    "slowing": _slowing,
    "sudden": _sudden,
    "changing duty": _changing_duty,
}


def simulate(rings_per_shape: int = 200, seed: int = 0, cuts: tuple[float, ...] = (0.5, 0.75)) -> list[Case]:
    """One case for each ring and cut: its history up to the first reading past that share of the limit."""
    random, noise, cases = Random(seed), NOISE_MM / LIMIT_MM, []
    for name, draw in SHAPES.items():
        for _ in range(rings_per_shape):
            shape, life = draw(random), random.uniform(6_000, 20_000)
            base_error, hours, series = random.gauss(0, noise), 0.0, [(0.0, 0.0)]
            while (hours := hours + random.uniform(350, 1_400)) < life:
                series.append((hours, max(0, shape(hours / life) + random.gauss(0, noise) - base_error)))
            for cut in cuts:
                end = next((index for index, (_, share) in enumerate(series) if share >= cut), 0)
                if end >= 2 and series[end][1] < 1:
                    cases.append(Case(name, tuple(series[: end + 1]), noise, life))
    return cases

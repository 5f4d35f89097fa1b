from math import isfinite

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from inspections.rules.forecast import Projection, project

NOISE = 0.02 / 1.5


def history(wear, until, step=500):
    return [(hours, wear(hours)) for hours in range(0, until + 1, step)]


def test_steady_wear_reaches_the_limit_on_its_line():
    forecast = project([(0, 0), (700, 0.07), (3100, 0.31), (5000, 0.5)], NOISE)
    assert forecast.reached == pytest.approx(10_000)
    assert 5000 < forecast.earliest < 10_000 < forecast.latest
    assert not forecast.accelerating


def test_accelerating_wear_is_followed_and_flagged():
    forecast = project(history(lambda hours: (hours / 10_000) ** 2, 7000), NOISE)
    assert forecast.reached == pytest.approx(10_000, rel=0.01)
    assert forecast.accelerating


def test_run_in_does_not_count_as_the_rate():
    forecast = project(history(lambda hours: 0.2 + hours * 0.00008 if hours else 0, 4000), NOISE)
    assert forecast.reached == pytest.approx(10_000)
    assert not forecast.accelerating


def test_a_late_base_starts_from_the_share_already_used():
    assert project([(8000, 0.6), (9000, 0.7), (10_000, 0.8)], NOISE).reached == pytest.approx(12_000)


def test_wear_within_the_gauge_error_is_not_measurable():
    assert project([(0, 0), (700, 0.02), (1400, 0.01)], NOISE) == Projection(None, None, None, False)


def test_a_lower_reading_cannot_heal_the_ring():
    start = [(0, 0), (2000, 0.3), (4000, 0.6)]
    assert project([*start, (4500, 0.1)], NOISE) == project([*start, (4500, 0.6)], NOISE)


def test_level_readings_after_real_wear_still_give_an_end_but_no_latest():
    forecast = project([(0, 0), (700, 0.5), (1400, 0.5), (2100, 0.5), (2800, 0.5)], NOISE)
    assert forecast.reached == pytest.approx(2800 + 4 * 2800)
    assert forecast.latest is None


def test_measuring_twice_in_a_day_does_not_raise_a_false_alarm():
    forecast = project([(0, 0), (5000, 0.3), (5001, 0.31)], NOISE)
    assert forecast.earliest > 7000
    assert not forecast.accelerating


def test_a_ring_past_its_limit_gives_the_crossing():
    forecast = project([(0, 0), (1000, 0.8), (2000, 1.2), (3000, 0.9)], NOISE)
    assert forecast.earliest == forecast.reached == forecast.latest == pytest.approx(1500)


def test_wear_at_a_standstill_promises_no_remaining_life():
    assert project([(40, 0), (40, 0.2), (40, 0.4)], NOISE) == Projection(40, 40, None, False)


def test_thousands_of_measurements_give_the_same_line():
    assert project(history(lambda hours: hours / 10_000, 6000, 1), NOISE).reached == pytest.approx(10_000)


@settings(derandomize=True, max_examples=300, deadline=None)
@given(
    steps=st.lists(
        st.tuples(st.sampled_from([0, 1e-9, 0.1, 1e6]) | st.integers(0, 2000), st.floats(0, 0.9999)),
        min_size=3,
        max_size=12,
    ),
    noise=st.floats(0, 2),
)
def test_bounds_are_ordered_and_never_in_the_past(steps, noise):
    age, series = 0, []
    for step, share in steps:
        age += step
        series.append((age, share))
    forecast = project(series, noise)
    if forecast.reached is None:
        assert forecast == Projection(None, None, None, False)
    else:
        assert isfinite(forecast.reached)
        assert age <= forecast.earliest <= forecast.reached
        assert forecast.latest is None or forecast.latest >= forecast.reached

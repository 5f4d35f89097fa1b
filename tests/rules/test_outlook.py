"""A ring with a 1 mm limit that runs 10 h a day and wears 0.1 mm in 1,000 h lasts 1,000 days."""

import datetime as dt
from decimal import Decimal

import pytest

from inspections.rules.assessment import assess
from inspections.rules.entries import Entry
from inspections.rules.facts import Limit, LimitKind, RingFacts
from inspections.rules.hours import MachineHours
from inspections.rules.outlook import Missing
from inspections.rules.pace import mm_per_1000_hours, wear_curve
from inspections.rules.punctuality import count_jobs

START = dt.date(2024, 1, 1)
INCREASE = Limit(LimitKind.INCREASE, Decimal(1), "manual")


def on(day):
    return START + dt.timedelta(day)


def entry(day, task="tilting", reading=None, result="", meter=None):
    points = {"1": Decimal(str(reading))} if reading is not None else {}
    meter = Decimal(10 * day if meter is None else meter)
    return Entry(f"{task} {day} {result}", task, on(day), None, meter, result, points)


def measured(*readings, start=0, task="tilting"):
    return [entry(start + 100 * index, task, reading) for index, reading in enumerate(readings)]


def assessed(entries, limit=INCREASE, metered=True, planned=None):
    entries = entries if metered else [e._replace(meter=None) for e in entries]
    installation = [entry(0, "meter")] if metered else []
    ring = RingFacts("IMO", START, START, limit=limit)
    return assess(ring, entries, MachineHours(entries + installation, planned), max(e.date for e in entries))


@pytest.mark.parametrize(
    "limit", [INCREASE, Limit(LimitKind.TOTAL, Decimal("1.5"), ""), Limit(LimitKind.MULTIPLE, Decimal(3), "")]
)
def test_all_three_kinds_of_limit_give_the_same_end(limit):
    forecast = assessed(measured(0.5, 0.6, 0.7, 0.8), limit).forecast
    assert (forecast.hours, forecast.date) == (10_000, on(1000))
    assert on(300) < forecast.earliest_date < on(1000) < forecast.latest_date


def test_a_late_base_under_a_total_counts_the_play_already_there():
    total = Limit(LimitKind.TOTAL, Decimal("1.5"), "")
    assert assessed(measured(1.0, 1.1, 1.2, start=500), total).forecast.hours == 10_000


def test_it_says_what_is_missing():
    assert assessed(measured(0.5, 0.6)).forecast_needs == Missing.MEASUREMENTS
    assert assessed(measured(0.5, 0.6, 0.7), None).forecast_needs == Missing.LIMIT
    assert not assessed(measured(0.5, 0.52, 0.51)).forecast.measurable


def test_a_machine_with_no_meter_runs_on_planned_hours_or_the_calendar():
    calendar = assessed(measured(0.5, 0.6, 0.7), metered=False).forecast
    planned = assessed(measured(0.5, 0.6, 0.7), metered=False, planned=Decimal(35)).forecast
    assert (calendar.hours, calendar.date) == (None, on(1000))
    assert (planned.hours, planned.date) == (5000, on(1000))


@pytest.mark.parametrize("task", ["tilting", "depression"])
def test_the_stretch_before_a_new_base_is_not_a_pause_in_wear(task):
    later = [entry(300, task, 0.2, "baseline"), *measured(0.3, 0.4, start=400, task=task)]
    forecast = assessed(measured(0.5, 0.6, 0.7) + later).forecast
    assert forecast.hours == 10_000
    assert forecast.latest_hours > 11_000


def test_a_second_method_that_shows_less_does_not_slow_the_forecast():
    entries = measured(0.5, 0.6, 0.7, 0.8) + measured(5, 5.01, 5.02, start=150, task="depression")
    assert assessed(entries).forecast.hours == 10_000


def test_a_busy_month_does_not_move_the_date_much():
    entries = [*measured(0.5, 0.6, 0.7, 0.8, 0.9), entry(430, "meter", meter=4600)]
    # 3,600 h in the 330 days since day 100 is under a year, so usage is 4,600 h in 430 days.
    assert assessed(entries).forecast.date == on(430 + 505)


def test_the_earliest_date_does_not_count_on_another_layup():
    layup = [entry(200, "laid up"), entry(400, "back in service", meter=2000)]
    forecast = assessed(measured(0.5, 0.6, 0.7) + layup).forecast
    assert forecast.date == on(400 + 1600)
    assert abs((forecast.earliest_date - on(400)).days - (forecast.earliest_hours - 2000) / 10) <= 1


def test_fast_wear_asks_to_measure_sooner_and_leaves_condition_and_interval_alone():
    fast = assessed([entry(0, reading=0.5), entry(30, reading=0.7), entry(60, reading=1.2)])
    assert {"measure_sooner", "accelerating", "past_order_by"} <= set(fast.flags)
    assert (fast.condition, fast.due["clearance"].hours) == ("ok", 1300)
    assert "measure_sooner" not in assessed(measured(0.5, 0.6, 0.7)).flags


def test_a_long_history_keeps_its_ends_and_its_rate():
    curve = wear_curve(assessed([entry(day, reading=day / 1000) for day in range(101)]).wear)
    assert (curve[0], curve[-1]) == ((0, 0), (1000, 0.1))
    assert len(curve) <= 16
    assert mm_per_1000_hours(curve) == pytest.approx(0.1)
    assert mm_per_1000_hours([(0, 0), (50, 0.02)]) is None


@pytest.mark.parametrize(
    ("entries", "done", "on_time"),
    [
        ([entry(0, reading=0.5), entry(70, reading=0.5), entry(141, reading=0.5)], 2, 1),
        ([entry(0, reading=0.5), entry(70, reading=1.3), entry(95, reading=1.3)], 2, 1),  # watch: 200 h
        ([entry(5, "lubrication"), entry(15, "lubrication"), entry(26, "lubrication")], 2, 1),
        ([entry(5, "lubrication"), entry(15, "lubrication", result="gear")], 0, 0),
        ([entry(5, "lubrication"), entry(200, "lubrication", meter=60)], 1, 0),  # over 4 months
        ([entry(5, "lubrication"), entry(5, "laid up"), entry(200, "lubrication", meter=50)], 1, 1),
        ([entry(9, "bolts", result="ok"), entry(79, "bolts", result="ok")], 1, 1),
        ([entry(9, "bolts", result="replaced"), entry(20, "bolts", result="ok")], 1, 0),  # new bolts: 100 h
    ],
)
def test_a_job_is_on_time_by_the_interval_that_held_before_it(entries, done, on_time):
    assert count_jobs(assessed(entries), entries) == (done, on_time)

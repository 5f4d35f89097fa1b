from decimal import Decimal as D

import pytest

from inspections.rules.meter import conflicts, join_readings
from tests.rules.cases import entry, judge, on


def meter(day, value, **fields):
    return entry("meter", day, value, **fields)


def test_a_reading_entered_late_does_not_become_the_current_one():
    ring = judge(meter(10, 123), meter(9, 122))
    assert (ring.hours.metered, ring.hours.machine.usage.a_day) == (123, D("12.3"))


def test_hours_go_on_across_a_replaced_meter():
    ring = judge(meter(400, 8200), entry("meter replaced", 400, 0), meter(410, 50))
    assert (ring.hours.metered, ring.hours.meter_at(D(8300))) == (8250, 100)


def test_readings_on_the_day_of_replacement_go_to_the_meter_that_they_fit():
    day = [meter(400, 3), entry("meter replaced", 400, 0), meter(400, 8200)]
    readings = join_readings([meter(399, 8195), *day])
    assert [reading.total for reading in readings] == [8195, 8200, 8200, 8203]
    assert not list(conflicts(readings))


def test_a_reading_far_from_the_old_meters_final_one_goes_to_the_new_meter_that_it_fits():
    day = [meter(400, 503), entry("meter replaced", 400, 500), meter(400, 8200)]
    readings = join_readings([meter(35, 100), *day])
    assert [reading.total for reading in readings] == [100, 8200, 8200, 8203]
    assert not list(conflicts(readings))


def test_a_rings_hours_count_from_its_own_installation():
    assert judge(meter(10, "5210.4"), meter=5200).hours.metered == D("10.4")


@pytest.mark.parametrize(("day", "hours"), [(10, 105), (15, 155), (20, 205), (30, 205)])
def test_a_record_without_a_reading_takes_the_days_last_else_a_line_else_the_last(day, hours):
    unread = entry("lubrication", day)
    assert judge(meter(10, 100), meter(10, 105), meter(20, 205), unread).hours.at(unread) == hours


@pytest.mark.parametrize(
    ("second", "refused"),
    [
        (meter(2, 172), False),
        (meter(2, "172.1"), True),
        (meter(1, "99.9"), True),
        (meter(0, 101, at="07:00"), True),
        (meter(0, 101, at="09:00"), False),
    ],
)
def test_a_reading_may_not_run_backwards_or_outrun_the_clock(second, refused):
    assert bool(list(conflicts(join_readings([meter(0, 100, at="08:00"), second])))) == refused


@pytest.mark.parametrize(
    ("readings", "planned", "a_day"),
    [
        ([(50, 500), (72, 600), (73, 610), (100, 740)], None, 5),  # from day 72, the newest 28 days back
        ([(7, 14)], 70, 2),
        ([(6, 60)], 35, 5),
        ([(6, 60)], None, None),
    ],
)
def test_usage_comes_from_four_weeks_else_one_else_the_plan(readings, planned, a_day):
    usage = judge(*(meter(*reading) for reading in readings), planned=planned).hours.machine.usage
    assert (usage and usage.a_day) == a_day


def test_projected_hours_skip_a_lay_up():
    ring = judge(meter(10, 50), entry("laid up", 12), entry("back in service", 20))
    assert ring.hours.projected(on(25)) == 50 + 5 * (2 + 5)
    assert ring.hours.day_reaching(D(85), ring.hours.machine.usage) == on(25)


def test_a_rising_meter_ends_a_lay_up():
    idle = [entry("laid up", 10, 50), meter(20, 50)]
    assert "laid_up" in judge(*idle).flags
    assert judge(*idle, meter(30, 51)).hours.machine.layups == [(on(10), on(30))]


def test_a_meter_is_stale_after_30_days():
    assert "stale_meter" not in judge(meter(10, 50), today=39).flags
    assert "stale_meter" in judge(meter(10, 50), today=40).flags


def test_a_machine_with_no_meter_runs_on_its_plan_or_the_calendar():
    greased = entry("lubrication", 7)
    planned = judge(greased, meter=None, planned=35).due["lubrication"]
    assert (planned.hours, planned.meter, planned.expected) == (135, None, on(27))
    calendar = judge(greased, meter=None).due["lubrication"]
    assert (calendar.hours, calendar.expected) == (None, on("2025-05-08"))

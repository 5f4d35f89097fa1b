from decimal import Decimal as D

import pytest

from inspections.rules.condition import percent
from tests.rules.cases import deadline, entry, judge, measured, notes, own

BASE = measured(0, 0, "0.12", "0.20")


@pytest.mark.parametrize(
    ("reading", "condition"),
    [
        ("1.094", "ok"),
        ("1.095", "watch"),
        ("1.289", "watch"),
        ("1.29", "critical"),
        ("1.419", "critical"),
        ("1.42", "at_limit"),
    ],
)
def test_conditions_begin_exactly_at_75_90_and_100_percent(reading, condition):
    assert judge(BASE, measured(100, 500, reading, "0.20")).condition == condition


def test_a_percentage_is_never_rounded_up_to_a_threshold():
    assert [percent(D(share)) for share in ("0.777", "0.996", "0.746", "0.899", "1")] == [78, 99, 74, 89, 100]


def test_the_worst_point_counts_against_its_own_base():
    ring = judge(BASE, measured(100, 500, "0.62", "0.65"))
    assert (ring.wear.mm, ring.wear.worst.worst_point) == (D("0.50"), "1")


def test_measuring_again_cannot_heal_a_ring():
    ring = judge(BASE, measured(100, 500, "1.42", "0.2"), measured(101, 505, "0.5", "0.2"))
    assert (ring.condition, ring.must_stop, notes(ring)) == ("at_limit", True, ["wear_fell"])


@pytest.mark.parametrize("reading", ["49.2", "50.8"])
def test_depression_counts_in_either_direction(reading):
    ring = judge(measured(0, 0, "50", task="depression"), measured(100, 500, reading, task="depression"))
    assert ring.wear.mm == D("0.8")
    assert set(notes(ring)) == {"depression_on_imo"}


@pytest.mark.parametrize("later", [{"result": "baseline"}, {"task": "depression"}])
def test_a_later_base_carries_the_wear_so_far_to_every_point(later):
    task = later.get("task", "tilting")
    ring = judge(
        BASE,
        measured(100, 500, "0.72", "0.20"),
        measured(101, 505, "0.30", "0.30", **later),
        measured(200, 900, "0.30", "1.00", task=task),
    )
    assert (ring.wear.mm, ring.condition) == (D("1.30"), "at_limit")


def test_within_a_day_a_measurement_comes_before_a_new_base():
    ring = judge(BASE, measured(100, 500, "0.3", "0.3", result="baseline"), measured(100, 500, "1.12", "0.2"))
    assert ring.wear.mm == 1


@pytest.mark.parametrize("result", ["", "baseline"])
def test_a_base_and_a_worn_reading_on_the_first_day_show_the_wear(result):
    assert judge(measured(0, 0, "1.5"), measured(0, 0, "0.2", result=result)).condition == "at_limit"


def test_a_gauge_away_from_the_raceway_is_scaled_against_table_7_only():
    entries = measured(0, 0, "0.3", gauge_radius_mm=D(1500)), measured(100, 500, "4.2")
    ring = judge(*entries, raceway_mm=D(1000))
    assert (ring.wear.mm, ring.wear.worst.gauge_wear_mm, ring.condition) == (D("1.3"), D("3.9"), "at_limit")
    assert judge(*entries, raceway_mm=D(1000), limit=own("increase", "5")).wear.mm == D("3.9")


def test_stating_a_long_gauge_radius_later_hides_no_wear():
    ring = judge(
        measured(0, 0, "0.5"), measured(100, 500, "1.0", gauge_radius_mm=D(1000)), raceway_mm=D(1000)
    )
    assert (ring.wear.mm, notes(ring)) == (D("0.5"), ["gauge_moved"])


@pytest.mark.parametrize(
    ("repeat", "note"),
    [
        (measured(100, 500, "0.52", None), "points_missed"),
        (measured(100, 500, "0.52", "0.2", test_load=D(900), test_load_unit="kg"), "lighter_load"),
        (measured(100, 500, "0.52", "0.2", test_load=D(900), test_load_unit="kNm"), "load_not_comparable"),
    ],
)
def test_an_incomplete_repeat_counts_for_wear_but_does_not_restart_the_interval(repeat, note):
    ring = judge(BASE._replace(test_load=D(1), test_load_unit="t"), repeat)
    assert (ring.wear.mm, deadline(ring, "clearance"), notes(ring)) == (D("0.4"), (700, "2025-07-01"), [note])


def test_the_same_test_load_in_pounds_is_not_lighter():
    repeat = measured(100, 500, "0.2", "0.2", test_load=D(2204), test_load_unit="lb")
    assert notes(judge(BASE._replace(test_load=D(1), test_load_unit="t"), repeat)) == []


def test_a_point_that_the_base_lacks_is_named_and_wears_from_then_on():
    added = measured(100, 500, "0.22", "0.2", "0.9")
    ring = judge(BASE, added)
    assert (ring.wear.mm, [(note.code, note.subject) for note in ring.notes]) == (
        D("0.1"),
        [("point_without_base", "3")],
    )
    assert judge(BASE, added, measured(200, 900, "0.22", "0.2", "2.1")).condition == "at_limit"


class TestTotal:
    limit = own("total", "1.4")

    def test_the_share_is_of_the_way_from_base_to_limit(self):
        assert judge(measured(0, 0, "0.4"), measured(100, 500, "0.9"), limit=self.limit).wear.share == D(
            "0.5"
        )

    def test_with_a_late_base_it_is_of_the_whole_reading(self):
        ring = judge(measured(100, 500, "0.7"), limit=self.limit)
        assert (ring.wear.share, ring.condition) == (D("0.5"), "ok")

    @pytest.mark.parametrize(
        "entries",
        [
            [measured(0, 0, "1.4")],
            [measured(0, 0, "0.4"), measured(9, 50, "1.4", result="baseline")],
            [measured(0, 0, "0.4"), measured(9, 50, "0.4", "1.4")],
        ],
    )
    def test_a_reading_at_the_limit_is_at_the_limit_even_as_a_base(self, entries):
        assert judge(*entries, limit=self.limit).condition == "at_limit"

    def test_moving_to_tighter_points_buys_no_wear(self):
        moved = measured(101, 505, "0.3", result="baseline")
        ring = judge(
            measured(0, 0, "0.4"),
            measured(100, 500, "1.2"),
            moved,
            measured(150, 700, "0.5"),
            limit=self.limit,
        )
        assert ring.condition == "at_limit"

    def test_depression_alone_cannot_be_judged(self):
        ring = judge(measured(0, 0, "50", task="depression"), limit=self.limit)
        assert (ring.condition, ring.flags[0]) == ("unknown", "limit_needs_tilting")

    def test_sinking_by_all_that_it_allows_is_not_ok(self):
        sunk = measured(0, 0, "50", task="depression"), measured(99, 500, "49", task="depression")
        assert judge(measured(0, 0, "0.4"), *sunk, limit=self.limit).condition == "at_limit"


class TestMultiple:
    limit = own("multiple", "3")

    def test_each_point_may_reach_the_multiple_of_its_own_base(self):
        ring = judge(measured(0, 0, "0.2", "0.5"), measured(100, 500, "0.5", "1.0"), limit=self.limit)
        assert (ring.wear.share, ring.limit_mm) == (D("0.75"), D("0.4"))

    def test_a_base_of_zero_is_never_ok(self):
        ring = judge(measured(0, 0, "0", "0.2"), limit=self.limit)
        assert (ring.condition, ring.flags[0]) == ("unknown", "zero_base")

    def test_a_multiple_of_a_late_base_is_never_ok(self):
        assert judge(measured(100, 500, "0.2"), limit=self.limit).condition == "unknown"


class TestLateBase:
    late = measured(100, 500, "1.0")

    @pytest.mark.parametrize(("meter", "condition"), [(100, "ok"), ("100.1", "unknown")])
    def test_a_base_is_late_after_100_hours(self, meter, condition):
        assert judge(measured(30, meter, "1.0")).condition == condition

    def test_a_base_at_an_unknown_age_is_late(self):
        assert "late_base" in judge(measured(0, 0, "1.0"), installed_on=None).flags

    @pytest.mark.parametrize("meter", [0, None])
    def test_a_base_years_on_is_late_though_nobody_read_the_meter(self, meter):
        assert judge(measured(900, None, "1.0"), meter=meter).condition == "unknown"

    def test_a_reading_that_is_itself_below_75_percent_is_ok(self):
        assert judge(measured(100, 500, "0.97")).condition == "ok"
        assert judge(measured(100, 500, "0.975")).condition == "unknown"

    def test_sinking_since_that_reading_adds_to_it(self):
        sunk = measured(101, 505, "50", task="depression"), measured(200, 900, "49.8", task="depression")
        assert judge(measured(100, 500, "0.9"), *sunk).condition == "unknown"

    def test_wear_is_counted_from_the_as_new_clearance(self):
        ring = judge(self.late, measured(101, None, "0.02", task="as-new clearance"))
        assert (ring.wear.mm, ring.condition, ring.wear.at_least) == (D("0.98"), "watch", False)

    def test_a_manager_may_accept_it(self):
        assert judge(self.late, entry("base accepted", 101, refers_to=self.late.id)).condition == "ok"

    def test_it_never_softens_a_worse_condition(self):
        assert judge(self.late, measured(200, 900, "2.0")).condition == "watch"


def test_a_reading_well_below_its_base_is_unknown_until_accepted():
    base, low = measured(0, 0, "0.50"), measured(100, 500, "0.36")
    accepted = entry("base accepted", 101, refers_to=low.id)
    assert judge(base, measured(100, 500, "0.37")).condition == "ok"
    assert judge(base, low).condition == "unknown"
    assert judge(base, low, accepted).condition == "ok"
    assert judge(base, low, accepted, measured(102, 510, "0.1")).condition == "unknown"


def test_no_base_or_no_limit_is_unknown():
    assert judge().condition == "unknown"
    ring = judge(BASE, measured(100, 500, "0.32", "0.2"), limit=None)
    assert (ring.condition, ring.wear.mm) == ("unknown", D("0.2"))


@pytest.mark.parametrize(("maker", "last_ok"), [("IMO", "2026-01-01"), ("Rotek", "2027-01-01")])
def test_ok_ages_to_unknown_after_twice_the_interval(maker, last_ok):
    assert judge(BASE, manufacturer=maker, today=last_ok).condition == "ok"
    assert judge(BASE, manufacturer=maker, today=last_ok[:-1] + "2").condition == "unknown"


@pytest.mark.parametrize(("reading", "noted"), [("0.57", False), ("0.58", True)])
def test_an_imo_ring_is_flagged_past_045_mm(reading, noted):
    assert ("past_imo_cap" in judge(BASE, measured(100, 500, reading, "0.2")).flags) == noted


class TestASecondMethod:
    sunk = measured(0, 0, "10", task="depression"), measured(300, 2000, "10.6", task="depression")

    def test_wear_by_depression_outlasts_a_late_first_tilting_under_a_total(self):
        ring = judge(*self.sunk, measured(301, 2005, "0.85"), limit=own("total", "1.45"))
        assert ring.condition == "at_limit"

    def test_a_multiple_of_a_tilting_base_taken_late_is_unknown_until_accepted(self):
        tilting, limit = measured(301, 2005, "0.9"), own("multiple", "3")
        assert judge(*self.sunk, tilting, limit=limit).condition == "unknown"
        assert (
            judge(
                *self.sunk, tilting, entry("base accepted", 302, refers_to=tilting.id), limit=limit
            ).condition
            == "ok"
        )

    def test_sinking_adds_to_a_late_tilting_base_of_the_same_day(self):
        bases = measured(100, 500, "0.9"), measured(100, 500, "10", task="depression")
        assert judge(*bases, measured(200, 900, "10.9", task="depression")).condition == "unknown"


def test_a_new_base_that_would_be_wear_as_a_repeat_is_put_to_a_manager():
    jumped = measured(100, 500, "1.9", "0.2", result="baseline")
    assert "base_jumped" in judge(BASE, jumped).flags
    assert "base_jumped" not in judge(BASE, jumped, entry("base accepted", 101, refers_to=jumped.id)).flags
    assert "base_jumped" not in judge(BASE, measured(100, 500, "0.6", "0.6", result="baseline")).flags


def test_a_stale_idle_meter_does_not_make_a_base_timely():
    assert judge(entry("meter", 10, 0), measured(700, None, "1.9")).condition == "unknown"

import pytest

from inspections.rules.facts import OwnInterval
from inspections.rules.intervals import add_months
from tests.rules.cases import deadline, entry, judge, measured, notes, on

BASE = measured(0, 0, "0.10")
GREASED = entry("lubrication", 0, 0)


def bolts(day, meter, result, **fields):
    return entry("bolts", day, meter, result, **fields)


@pytest.mark.parametrize(
    ("day", "months", "later"),
    [("2025-08-31", 1, "2025-09-30"), ("2023-08-31", 6, "2024-02-29"), ("2025-12-15", 12, "2026-12-15")],
)
def test_months_end_at_the_end_of_a_shorter_month(day, months, later):
    assert add_months(on(day), months) == on(later)


@pytest.mark.parametrize(
    ("maker", "readings", "hours", "months"),
    [
        ("IMO", ["0.5"], 700, 6),
        ("Other", ["0.5"], 700, 6),
        ("Rotek", ["0.5"], None, 12),
        ("Rotek", ["1.10"], 200, 6),
        ("IMO", ["1.10", "1.10"], 200, 6),
        ("IMO", ["1.10", "1.11"], 100, 6),
        ("IMO", ["1.10", "1.11", "1.11"], 100, 6),
        ("IMO", ["1.30"], 50, 6),
        ("IMO", ["1.50"], 50, 6),
    ],
)
def test_the_clearance_interval_shortens_with_wear(maker, readings, hours, months):
    repeats = (measured(100 + n, 500 + n, reading) for n, reading in enumerate(readings))
    interval = judge(BASE, *repeats, manufacturer=maker).due["clearance"].interval
    assert (interval.hours, interval.months) == (hours, months)


def test_an_owners_interval_stands_in_but_never_slows_a_worn_rings():
    long, short = (
        {"clearance": OwnInterval(2000, 12, "Manual")},
        {"clearance": OwnInterval(150, None, "Manual")},
    )
    interval = judge(BASE, own_intervals=long).due["clearance"].interval
    assert (interval.hours, interval.mark, interval.published.hours) == (2000, "owner", 700)
    worn = BASE, measured(100, 500, "1.10")
    assert deadline(judge(*worn, own_intervals=long), "clearance") == (700, "2025-10-11")
    assert deadline(judge(*worn, own_intervals=short), "clearance") == (650, "2025-10-11")


def test_work_that_was_never_logged_is_due_from_installation():
    ring = judge(today=1)
    assert [deadline(ring, task) for task in ring.due] == [
        (0, "2025-01-01"),
        (100, "2025-07-01"),
        (0, "2025-01-01"),
    ]
    assert {due.last_done for due in ring.due.values()} == {None}


def test_with_no_date_of_installation_all_work_is_due_from_registration():
    assert {due.state for due in judge(installed_on=None, today=1).due.values()} == {"overdue"}


@pytest.mark.parametrize(
    ("checks", "due", "noted"),
    [
        ([bolts(5, 0, "ok")], (100, "2025-07-01"), ["bolts_checked_at_fitting"]),
        ([bolts(20, 90, "retightened")], (790, "2025-07-21"), []),
        ([bolts(20, 90, "ok"), bolts(40, 200, "retightened")], (900, "2025-08-10"), ["retightened_again"]),
        ([bolts(20, 90, "loose"), bolts(30, 95, "loose"), bolts(40, 99, "ok")], (90, "2025-01-21"), []),
        ([bolts(20, 90, "replaced"), bolts(20, 90, "loose")], (190, "2025-07-21"), []),
        ([bolts(20, 90, "replaced", at="08:00"), bolts(20, 92, "loose", at="15:00")], (92, "2025-01-21"), []),
    ],
)
def test_bolts(checks, due, noted):
    ring = judge(*checks)
    assert (deadline(ring, "bolts"), notes(ring)) == (due, noted)
    assert ring.must_stop == (due[1] == "2025-01-21")


@pytest.mark.parametrize(
    ("facts", "hours", "months"),
    [
        ({"environment": "clean"}, 300, 6),
        ({"environment": "outdoor"}, 100, 4),
        ({"environment": "aggressive"}, 50, 2),
        ({"environment": "extreme"}, None, 1),
        ({"environment": "clean", "planned": 70}, 300, 6),
        ({"environment": "clean", "planned": 71}, 50, 2),
        ({"environment": "clean", "manufacturer": "Rotek"}, 100, 6),
        ({"environment": "outdoor", "manufacturer": "Rotek", "roller": True}, 50, 4),
        ({"environment": "extreme", "manufacturer": "Rotek", "planned": 168}, None, 1),
    ],
)
def test_the_greasing_interval(facts, hours, months):
    interval = judge(GREASED, **facts).due["lubrication"].interval
    assert (interval.hours, interval.months) == (hours, months)


@pytest.mark.parametrize(
    "events",
    [
        [entry("washed", 10, 40)],
        [entry("finding", 10, 40, "pressure wash")],
        [entry("laid up", 10, 40)],
        [entry("laid up", 5, 40), entry("lubrication", 5), entry("back in service", 10)],
        [entry("washed", 10, 40), entry("lubrication", 10, 40, "gear")],
        [entry("washed", 10, 40, at="15:00"), entry("lubrication", 10, 40, at="08:00")],
    ],
)
def test_greasing_is_due_at_once_after_a_wash_and_around_a_lay_up(events):
    assert deadline(judge(GREASED, *events), "lubrication") == (40, "2025-01-11")


def test_within_a_day_a_wash_comes_before_greasing():
    assert deadline(judge(entry("lubrication", 10, 40), entry("washed", 10, 40)), "lubrication") == (
        140,
        "2025-05-11",
    )


def test_a_wash_does_not_put_off_an_overdue_greasing():
    assert judge(GREASED, entry("washed", 30, 150)).due["lubrication"].state == "overdue"


def test_a_grease_is_noted_unless_listed_or_chosen():
    def noted(grease, **facts):
        return notes(judge(entry("lubrication", 0, grease=grease), **facts))

    assert noted("Aral Aralub HLP 2") == noted("house blend", own_grease="House Blend") == []
    assert noted("House blend") == ["grease_not_listed"]


@pytest.mark.parametrize(
    ("today", "state", "estimated"),
    [(15, "ok", False), (16, "soon", False), (20, "soon", False), (21, "overdue", True)],
)
def test_states_follow_projected_hours(today, state, estimated):
    due = judge(GREASED, entry("meter", 10, 50), today=today).due["lubrication"]
    assert (due.state, due.estimated, due.expected, due.meter) == (state, estimated, on(20), 100)


@pytest.mark.parametrize(
    ("today", "state"),
    [("2025-04-16", "ok"), ("2025-04-17", "soon"), ("2025-05-01", "soon"), ("2025-05-02", "overdue")],
)
def test_states_follow_the_date(today, state):
    due = judge(GREASED, today=today).due["lubrication"]
    assert (due.state, due.estimated) == (state, False)


@pytest.mark.parametrize(("done", "due"), [("2025-04-29", "2025-08-29"), ("2025-05-11", "2025-09-11")])
def test_the_next_turn_counts_from_the_day_it_was_done_early_or_late(done, due):
    assert deadline(judge(GREASED, entry("lubrication", done, 30)), "lubrication") == (130, due)


def test_a_stop_finding_stops_the_ring_until_it_is_closed():
    crack = entry("finding", 5, result="crack", stop=True)
    assert judge(BASE, crack).must_stop
    assert not judge(BASE, crack._replace(stop=False)).must_stop
    assert not judge(BASE, crack, entry("finding closed", 6, refers_to=crack.id)).must_stop


def test_bolts_found_loose_at_higher_hours_than_their_replacement_are_loose():
    assert judge(bolts(20, 100, "replaced"), bolts(20, 108, "loose", at="17:00")).must_stop


@pytest.mark.parametrize(
    ("first_reading", "facts"),
    [([entry("meter", 110, 9000)], {}), ([], {"installed_on": None, "registered_on": on(110)})],
)
def test_work_done_before_hours_were_counted_is_not_taken_as_fresh(first_reading, facts):
    done = measured(0, None, "0.1"), bolts(0, None, "replaced"), entry("lubrication", 0)
    ring = judge(*done, *first_reading, meter=None, planned=60, today=110, **facts)
    assert {due.state for due in ring.due.values()} == {"overdue"}

"""What must hold for any logbook."""

import datetime as dt
from decimal import Decimal

from hypothesis import given
from hypothesis import strategies as st

from catalog.units import MM_PER_UNIT
from inspections.models import Machine, Record, Ring, RingType, Site
from inspections.rules.condition import SEVERITY, condition_at
from inspections.services.books import Book
from inspections.services.report import report_of
from tests.rules.cases import START, TABLE_7, entry, judge, on, own

# Few distinct days, so that records often share one.
DAYS = st.sampled_from([0, 1, 20, 21, 90, 200, 400])
TIMES = st.sampled_from([None, None, "08:00", "15:00"])
LIMITS = st.sampled_from([TABLE_7, own("total", "1.4"), own("multiple", "3"), None])
POINTS = st.dictionaries(
    st.sampled_from("123"), st.integers(0, 200).map(lambda n: Decimal(n) / 100), min_size=1
)
OTHER_WORK = [
    *(("bolts", result) for result in ("ok", "retightened", "loose", "replaced")),
    *((task, "") for task in ("lubrication", "washed", "laid up", "back in service", "meter")),
    ("lubrication", "gear"),
]


@st.composite
def entries(draw, days=DAYS, measurement=None):
    day, at = draw(days), draw(TIMES)
    meter = draw(st.sampled_from([None, day * 5, day * 5 + 2]))
    if measurement or draw(st.booleans()):
        task, result = (
            draw(st.sampled_from(["tilting", "depression"])),
            draw(st.sampled_from(["", "", "baseline"])),
        )
        return entry(task, day, meter, result, at, points_mm=draw(POINTS))
    task, result = draw(st.sampled_from(OTHER_WORK))
    return entry(task, day, meter, result, at)


LOGBOOKS = st.lists(entries(), max_size=10)


@given(LOGBOOKS, LIMITS, st.randoms(use_true_random=False))
def test_the_order_of_entry_does_not_change_the_result(logbook, limit, random):
    shuffled = random.sample(logbook, len(logbook))
    assert report_of(judge(*shuffled, limit=limit)) == report_of(judge(*logbook, limit=limit))


@given(LOGBOOKS, entries(st.just(401), measurement=True), LIMITS)
def test_no_later_measurement_lowers_wear(logbook, later, limit):
    # The meter is read on that day in both, since a first reading can show that a base was not late.
    read = entry("meter", 401, 2005)
    before, after = (
        judge(*logbook, read, *more, limit=limit).wear for more in ([], [later._replace(meter=None)])
    )
    assert after.mm >= (before.mm or 0)
    if before.share is not None:
        assert after.share >= before.share
        assert SEVERITY[condition_at(after.share)] >= SEVERITY[condition_at(before.share)]


@given(
    st.lists(
        st.tuples(
            DAYS, st.lists(st.integers(0, 80), min_size=2, max_size=2), st.sampled_from(list(MM_PER_UNIT))
        )
    )
)
def test_units_do_not_change_the_result(measurements):
    def report(same_unit):
        machine = Machine(pk=1, site=Site(pk=1))
        ring_type = RingType(manufacturer="IMO", model="10-20 0941/0-02062")
        ring = Ring(pk=1, machine=machine, ring_type=ring_type, installed_on=START, registered_on=START)
        book = Book(machine, [ring], as_of=on(400))
        for day, thous, unit in measurements:
            unit = same_unit or unit
            points = {
                str(n): str(thou * MM_PER_UNIT["thou"] / MM_PER_UNIT[unit]) for n, thou in enumerate(thous)
            }
            book.add(Record(ring=ring, task="tilting", date=on(day), unit=unit, points=points))
        return report_of(book.assess(ring))

    assert report(None) == report("mm") == report("in")


@given(LOGBOOKS, LIMITS, st.sampled_from([None, 40]), st.integers(400, 900))
def test_a_report_stays_the_same_until_the_day_it_names(logbook, limit, planned, today):
    ring = judge(*logbook, limit=limit, planned=planned, today=today)
    last_quiet_day = (ring.changes_on or on(9000)) - dt.timedelta(1)
    later = judge(*logbook, limit=limit, planned=planned, today=last_quiet_day.isoformat())
    assert report_of(later) == report_of(ring)


@given(LOGBOOKS, st.sampled_from([None, 40]), st.integers(400, 600))
def test_states_agree_with_projected_hours_worked_out_directly(logbook, planned, today):
    ring = judge(*logbook, planned=planned, today=today)
    projected = ring.hours.projected(on(today))
    for due in ring.due.values():
        days_left = (due.date - on(today)).days
        over = due.hours is not None and projected > due.hours
        near = due.hours is not None and projected >= due.hours - Decimal(due.interval.hours or 0) / 5
        assert due.state == (
            "overdue" if days_left < 0 or over else "soon" if days_left <= 14 or near else "ok"
        )


@given(LOGBOOKS)
def test_a_reading_a_whole_limit_above_the_first_base_is_at_the_limit(logbook):
    same_base = [e._replace(result="") if e.result == "baseline" else e for e in logbook if e.date > START]
    base, worn = (
        entry("tilting", day, points_mm={"1": Decimal(mm)}) for day, mm in ((0, "0.12"), (90, "1.42"))
    )
    assert judge(base, worn, *same_base).condition == "at_limit"

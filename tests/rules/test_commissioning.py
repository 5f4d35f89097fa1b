import datetime as dt
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from catalog.designations import decode
from inspections.rules.commissioning import Mount, Outcome, fields_for, judge
from inspections.rules.commissioning_fields import BY_NAME, problems

IMO = Mount(decode("12-25 1255/1-03250"))
ROTEK = Mount(decode("A10-35N1L"))
OTHER = Mount(None)
M20 = {"bolt_size": "M20", "bolt_grade": "10.9"}
OK, OUT, UNJUDGED = Outcome.OK, Outcome.OUT, Outcome.UNJUDGED


def outcome(mount, name, **details):
    details = {"unit": "mm", "torque_unit": "Nm", "preload_unit": "kN"} | details
    assert not list(problems(details))
    return next(check.outcome for check in judge(mount, details) if check.name == name)


@pytest.mark.parametrize(
    ("mount", "name", "inside", "outside", "more"),
    [
        (IMO, "flatness_lower", "0,18", "0.181", {}),
        (IMO, "flatness_upper", "0.11", "0.12", {"preloaded": "yes"}),
        (IMO, "slope", "0.09", "0.1", {}),
        (IMO, "deflection", "0.48", "0.49", {}),
        (IMO, "grip", "100", "99", M20),
        (IMO, "grip", "200", "201", M20),
        (IMO, "torque", "481", "559", M20),
        (IMO, "torque", "1,230", "123", {"bolt_size": "M27", "bolt_grade": "10.9"}),
        (IMO, "preload", "653", "700", {"bolt_size": "M36", "bolt_grade": "10.9"}),
        (IMO, "backlash", "0.30", "0.29", {}),
        (IMO, "backlash", "0.40", "0.41", {}),
        (IMO, "bolt_grade", "10.9", "8.8", {}),
        (IMO, "steps", "yes", "no", {}),
        (IMO, "soft_spot", "yes", "no", {}),
        (ROTEK, "flatness_lower", ".006", ".0061", {"unit": "in"}),
        (ROTEK, "deflection", "24", "25", {"unit": "thou"}),
        (ROTEK, "slope", ".003", ".004", {"unit": "in", "surface_width": "2"}),
        (ROTEK, "loaded_slope", ".012", ".013", {"unit": "in"}),
        (ROTEK, "torque", "559", "481", M20),
        (ROTEK, "torque", "325", "360", {"bolt_size": "3/4-10", "bolt_grade": "8", "torque_unit": "ft-lb"}),
        (ROTEK, "bolt_size", "3/4 UNC", "5/8-11", {}),
        (ROTEK, "backlash", ".05", ".008", {"unit": "in"}),
        (Mount(decode("L6-43P9Z")), "flatness_lower", ".014", ".015", {"unit": "in"}),
        (Mount(IMO.designation, "M20", Decimal(600)), "torque", "600", "481", M20),
        (Mount(IMO.designation, "M20"), "bolt_size", "m20x120", "M16", {}),
        (OTHER, "test_run", "yes", "no", {}),
    ],
)
def test_each_figure_is_held_against_the_rings_own_maker(mount, name, inside, outside, more):
    assert outcome(mount, name, **more, **{name: inside}) == OK
    assert outcome(mount, name, **more, **{name: outside}) == OUT


def test_a_figure_without_a_published_tolerance_is_never_ok():
    assert outcome(OTHER, "flatness_lower", flatness_lower="0.01") == UNJUDGED
    assert outcome(ROTEK, "flatness_lower", flatness_lower="0.01", precision="yes") == UNJUDGED
    assert outcome(IMO, "torque", torque="481") == UNJUDGED


def test_only_the_logbook_proves_a_base():
    assert outcome(IMO, "base", base="yes") == UNJUDGED
    assert outcome(IMO, "base", base="no") == OUT
    late = Mount(IMO.designation, base_on=dt.date(2026, 9, 5), late_base=True)
    assert outcome(late, "base", base="yes") == UNJUDGED
    assert outcome(Mount(IMO.designation, base_on=dt.date(2026, 1, 5)), "base", greased="yes") == OK


def test_a_ring_is_asked_only_what_applies_to_it():
    gearless = {field.name for field in fields_for(Mount(decode("10-20 0941/0-02062")))}
    assert "steps" in gearless
    assert not gearless & {"backlash", "module", "precision"}


@pytest.mark.parametrize(
    ("details", "field"),
    [
        (None, ""),
        ({"unit": "mm"}, ""),
        ({"flatnes": "1"}, ""),
        ({"slope": "0.1"}, "unit"),
        ({"slope": "-1", "unit": "mm"}, "slope"),
        ({"slope": 0.1, "unit": "mm"}, "slope"),
        ({"greased": "maybe"}, "greased"),
        ({"module": "0"}, "module"),
    ],
)
def test_faulty_details_name_their_field(details, field):
    assert next(problems(details))[0] == field


@settings(derandomize=True, max_examples=300, deadline=None)
@given(
    st.sampled_from([IMO, ROTEK, OTHER, Mount(decode("WD-L 0478")), Mount(decode("M4-22P4"))]),
    st.dictionaries(
        st.sampled_from(list(BY_NAME)),
        st.sampled_from(["", " ", "0", "1,5", "9999999", "yes", "M20"]),
        max_size=3,
    ),
)
def test_any_accepted_details_can_be_judged(mount, details):
    details = {"unit": "in", "torque_unit": "Nm", "preload_unit": "lb"} | details
    if not list(problems(details)):
        assert all(check.found for check in judge(mount, details) if check.outcome != Outcome.MISSING)

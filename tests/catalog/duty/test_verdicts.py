"""Expected values are worked by hand from the manuals' formulas."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from catalog.duty import BadFigure, Verdict, check, find_bearing, read_load_case
from catalog.rings import all_rings

LOADS = {"axial": "160kN", "radial": "6kN", "moment": "120kNm", "factor": "1.25"}
BALL = "10-20 0941/0-02062"
CURVES = {"raceway_curve": "0kN 300kNm; 1000kN 0kNm", "bolt_curve": "0kN 200kNm; 1000kN 400kNm"}
OTHER = {"design": "four-point", "diameter": "1000 mm"}


def run(model, ring=None, **loads):
    return check(find_bearing(model, ring), read_load_case(LOADS | loads))


@pytest.mark.parametrize("model", [BALL, "WD-L 0478", "A10-35N1L", "L6-43P9Z"])
@pytest.mark.parametrize("loads", [{"suspended": True}, {"axial": "-160kN"}])
def test_a_suspended_load_goes_to_the_manufacturer(model, loads):
    result = run(model, CURVES, **loads)
    assert (result.verdict, result.load_point) == (Verdict.ASK, None)


def test_an_imo_ring_passes_only_once_its_curves_and_bolts_are_known():
    assert [step.key for step in run(BALL).deciding] == ["raceway_curve", "bolt_curve", "friction_grip"]
    result = run(BALL, CURVES | {"bolt_size": "M12"})
    assert result.verdict == Verdict.PASS
    assert (result.step("raceway_curve").limit, result.step("bolt_curve").limit) == (240, 240)
    assert result.step("friction_grip").value == approx(44 * 58.5 / 18.8)
    assert run(BALL, CURVES | {"bolt_size": "M12", "bolt_grade": "8.8"}).verdict == Verdict.ASK


@pytest.mark.parametrize(
    ("curve", "verdict"),
    [
        ("0kN 200kNm; 1000kN 0kNm", Verdict.FAIL),
        ("0kN 900kNm; 150kN 0kNm", Verdict.FAIL),
        ("0kN 900kNm; 150kN 800kNm", Verdict.OPEN),
        ("300kN 900kNm; 900kN 0kNm", Verdict.OPEN),
    ],
)
def test_a_curve_is_never_extended(curve, verdict):
    assert run(BALL, {"raceway_curve": curve}).step("raceway_curve").verdict == verdict


def test_the_editions_differ_in_validity_friction_speed_and_preload():
    assert run(BALL, radial="100kN").step("total_radial").verdict == Verdict.PASS
    assert run(BALL, CURVES, radial="100kN", edition="later").verdict == Verdict.ASK
    old, new = (run("52-32 2000", {"bolts": 10, "bolt_size": "M36"}, edition=e) for e in ("2005", "later"))
    assert (old.figures()["permissible_speed_rpm"], new.figures()["permissible_speed_rpm"]) == (20, 10)
    # 0.005 x (4400 x 120 + 4 x 2000 x 6 + 2000 x 160) + 0.4 x 2000² / 2000
    assert (old.figures()["friction_torque_nm"], new.figures()["friction_torque_nm"]) == (5280, 5040)
    assert (old.step("bolt_preload").value, new.step("bolt_preload").value) == approx((653, 653 * 90 / 85))


def test_a_series_without_a_radial_formula_asks_only_under_radial_load():
    assert run("82-40 2199/2-07625").verdict == Verdict.ASK
    assert run("82-40 2199/2-07625", radial="0kN").load_point == (200, 150)


def test_a_horizontal_axis_halves_the_speed_of_series_120():
    assert run(BALL, speed="30").step("permissible_speed").verdict == Verdict.PASS
    assert run(BALL, speed="30", horizontal=True).verdict == Verdict.FAIL
    assert run(BALL, horizontal=True, edition="later").verdict == Verdict.ASK


def test_a_standard_type_does_not_get_the_speed_of_series_116():
    assert run("10-16 0179/0-06672").step("permissible_speed").value == approx(40000 / 179)


def test_imo_tooth_force_comes_from_the_torque_and_is_held_against_the_maximum():
    result = run("12-25 1255/1-03250", torque="56.5 kNm")
    assert result.step("drive_tooth_force").value == approx(100)  # 2000 x 56.5 / (10 x 113)
    assert result.step("tooth_force").verdict == Verdict.FAIL


@pytest.mark.parametrize(
    ("time", "verdict"), [("6s", Verdict.PASS), ("7s", Verdict.ASK), ("60s", Verdict.FAIL)]
)
def test_a_worm_drive_is_for_intermittent_duty(time, verdict):
    assert run("WD-H 0300", slewing_time=time).step("duty").verdict == verdict


def test_a_drive_fails_when_friction_takes_its_torque_over_the_maximum():
    assert run("SP-H 0455", {"rated_torque": "10000Nm"}, torque="9000Nm").verdict == Verdict.FAIL


def test_an_application_from_another_makers_table_settles_nothing():
    result = run(BALL, CURVES | {"bolt_size": "M12"}, factor="", application="mobile-crane")
    assert [step.key for step in result.deciding] == ["service_factor"]
    assert result.verdict == Verdict.OPEN


def test_no_factor_is_ever_assumed():
    with pytest.raises(BadFigure, match="needs a service factor"):
        run(BALL, factor="")
    assert run("A10-35N1L", factor="").step("raceway_service_factor").verdict == Verdict.OPEN
    assert run("A10-35N1L", factor="", moment="900kNm").verdict == Verdict.FAIL


US = {"axial": "100000lb", "radial": "10000lb", "moment": "500000ft-lb"}


@pytest.mark.parametrize(
    ("model", "ring", "pounds"),
    [
        ("A10-60P", {}, 437000 + 100000 + 75691),
        ("A10-60P", {"contact_angle": 45}, 437000 + 100000 + 43700),
        ("R8-60P", {}, 410000 + 100000 + 20500),
        ("W13-60P", {}, 437000 + 100000 + 43700),
        ("3R8-60P", {}, 410000 + 100000),
    ],
)
def test_rotek_equivalent_thrust_by_series(model, ring, pounds):
    assert run(model, ring, **US).figures()["equivalent_axial_lb"] == approx(pounds, abs=1)


def test_rotek_three_row_ring_checks_its_retaining_and_radial_rows():
    ratings = {"thrust_rating": "1020000lb", "moment_rating": "400000ft-lb", "radial_rating": "30000lb"}
    result = run("3R8-60P", ratings, **US)
    figures = result.figures()
    assert figures["retaining_moment_ftlb"] == approx(378049, abs=1)  # 500000 - 60 / 49.2 x 100000
    assert (figures["raceway_service_factor"], figures["radial_service_factor"]) == (2, 3)
    assert ([step.key for step in result.deciding], result.verdict) == (["retaining_service_factor"], "fail")


@pytest.mark.parametrize("model", ["H8-60P", "L6-43P9Z", "S8-50E1", "M4-22P4", "Wire-Race 1"])
def test_rotek_loads_without_a_formula_go_to_the_manufacturer(model):
    assert run(model, axial="1000lb", radial="100lb", moment="100ft-lb").verdict == Verdict.ASK


def test_a_hand_turned_series_1000_ring_is_derated():
    loads = {"axial": "1300lb", "radial": "", "moment": "", "factor": ""}
    assert run("M4-22P4", **loads, manual_turntable=True).verdict == Verdict.FAIL  # 3300 / 2.7 = 1222


def test_an_unstated_torque_factor_does_not_decide_the_gear():
    lift = {"axial": "61000lb", "radial": "", "moment": "276000ft-lb"}
    assert run("A10-35N1L", **lift).step("tooth_force").verdict == Verdict.OPEN
    assert run("A10-35N1L", **lift, torque_factor=5).step("tooth_force").verdict == Verdict.FAIL


@pytest.mark.parametrize(
    ("design", "radial", "moment", "point"),
    [
        ("four-point", "20kN", "101kNm", (402, 202)),
        ("four-point", "20kN", "100kNm", (353.2, 246)),
        ("four-point", "9kN", "101kNm", (200, 202)),
        ("four-point", "10kN", "101kNm", (301, 202)),
        ("crossed-roller", "20kN", "100kNm", (282, 200)),
        ("crossed-roller", "800kN", "100kNm", None),
    ],
)
def test_equivalent_static_load(design, radial, moment, point):
    result = run("XY 1", OTHER | {"design": design}, axial="100kN", radial=radial, moment=moment, factor=2)
    assert result.load_point == (point and approx(point))
    assert result.verdict == (Verdict.OPEN if point else Verdict.ASK)


def test_gear_forces_of_another_makers_ring():
    gear = {"module": "10mm", "teeth": 99, "profile_shift": "0.5"}
    gear |= {"tooth_force_normal": "40kN", "tooth_force_max": "80kN"}
    result = run("XY 1", OTHER | gear, torque="20kNm", peak_torque="41kNm")
    assert [(step.value, step.verdict) for step in result.steps[-2:]] == [(40, "pass"), (82, "fail")]


def test_every_catalog_ring_gets_a_sourced_answer_and_none_passes_a_huge_load():
    for ring in all_rings():
        result = run(ring.model, moment="900000kNm", speed="1", torque="1kNm")
        assert result.verdict != Verdict.PASS, ring.model
        assert all(step.source for step in result.steps)


@settings(derandomize=True, max_examples=150, deadline=None)
@given(
    st.sampled_from([ring.model for ring in all_rings()] + ["WD-L 0478", "SP-I 0311"]),
    *[st.sampled_from([0, 0.001, 5, 300, 20000])] * 3,
)
def test_more_moment_never_turns_a_failure_into_a_pass(model, axial, radial, moment):
    loads = {"axial": f"{axial + 0.001:.3f}kN", "radial": f"{radial}kN"}
    light, heavy = (run(model, CURVES, **loads, moment=f"{m}kNm") for m in (moment, moment * 2 + 1))
    json.dumps(heavy.as_json(), allow_nan=False)
    assert (light.verdict, heavy.verdict) != (Verdict.FAIL, Verdict.PASS)

"""Every worked example in the manuals, to the digits that each prints."""

import pytest
from pytest import approx

from catalog.duty import Verdict, check, find_bearing, read_load_case
from catalog.duty.inputs import resolve_weights
from catalog.duty.quantities import FT_LB, LB

CRANE = {
    "axial": "268 kN",
    "radial": "47 kN",
    "moment": "670 kNm",
    "tooth_force": "63 kN",
    "speed": "1.3 rpm",
    "application": "crane",
    "safety": "1.1",
}
LIFT = {"axial": "61000 lb", "moment": "276000 ft-lb", "application": "pedestal-crane"}


def run(model, loads, **ring):
    return check(find_bearing(model, ring), read_load_case(loads))


@pytest.mark.parametrize("edition", ["2005", "later"])
def test_imo_construction_machine(edition):
    loads = {"axial": "160kN", "radial": "6kN", "moment": "120kNm", "application": "construction"}
    result = run("10-20 0941 / 0-02062", loads | {"edition": edition})
    figures = result.figures()
    assert (figures["equivalent_axial_kn"], figures["equivalent_radial_kn"]) == (200, 7.5)
    assert figures["equivalent_moment_knm"] == approx(162.21, abs=0.005)
    assert result.verdict == Verdict.OPEN


def test_imo_crane_on_a_single_row_ring():
    figures = run("12-25 1255/1-03250", CRANE).figures()
    assert figures["equivalent_axial_kn"] == 368.5
    assert figures["equivalent_radial_kn"] == approx(156.8, abs=0.05)
    assert figures["equivalent_moment_knm"] == approx(1261.7, abs=0.05)


def test_imo_crane_on_a_three_row_ring():
    result = run("32-20 1400/2-06760", CRANE)
    figures = result.figures()
    assert figures["equivalent_moment_knm"] == approx(921.3, abs=0.051)
    assert figures["radial_safety"] == approx(4.45, abs=0.005)
    assert figures["permissible_speed_rpm"] == approx(14.3, abs=0.05)
    tooth = result.step("tooth_force")
    assert (tooth.value, tooth.limit, tooth.verdict) == (63, 269, Verdict.PASS)


def test_later_crane_example_is_just_outside_its_own_validity_condition():
    result = run("12-25 1355/1-03260", CRANE | {"edition": "later"})
    assert result.figures()["equivalent_moment_knm"] == approx(1289, abs=0.5)
    # 47 + 63 / cos 20° = 114.04, against 200 x 670 / 1355 + 0.05 x 268 = 112.29.
    assert result.step("total_radial").limit == approx(112.29, abs=0.005)
    assert (result.verdict, result.load_point) == (Verdict.ASK, None)


def test_later_crane_example_on_a_three_row_ring():
    # The example calls it 32-20; the drawing number, 587 kN and 187 kN are those of 31-20.
    result = run("31-20 1250/2-06700", CRANE | {"edition": "later"})
    assert result.figures()["equivalent_moment_knm"] == approx(921.3, abs=0.051)
    assert result.figures()["radial_safety"] == approx(3.7, abs=0.05)
    assert result.figures()["permissible_speed_rpm"] == 16
    assert result.step("tooth_force").limit == 187


def test_spur_slew_drive_on_a_construction_machine():
    loads = {"axial": "55kN", "radial": "6kN", "moment": "86kNm", "application": "construction"}
    result = run("SP-H 0455/2 - 05910", loads)
    assert result.step("total_radial").limit == approx(46.4, abs=0.05)
    assert result.load_point == approx((68.8, 113.4), abs=0.051)


def test_worm_slew_drive_as_a_steering_gear():
    loads = {"axial": "100kN", "radial": "40kN", "moment": "80kNm", "application": "special-vehicle"}
    loads |= {"torque": "13200 Nm", "slewing_time": "20 s"}
    result = run("WD-L 0478/3-04904", loads, rated_torque="24288 Nm")
    figures = result.figures()
    assert result.step("total_radial").limit == approx(67.6)
    assert result.load_point == approx((150, 169.6), abs=0.05)
    assert figures["friction_torque_nm"] == approx(2610, abs=0.5)
    assert figures["required_torque_nm"] == approx(15810, abs=0.5)
    assert result.step("required_torque").verdict == Verdict.PASS
    assert figures["duty_percent"] == approx(33.3, abs=0.05)


def test_rotek_lift_loads_from_its_weights():
    axial, moment = resolve_weights(["32000lb@10ft", "2000lb@8ft", "3000lb@4ft", "24000lb@-3ft"])
    assert (axial / LB, moment / FT_LB) == approx((61000, 276000))


def test_rotek_lift_raceway_bolts_and_gear():
    loads = LIFT | {
        "bolts_required": 27,
        "torque_factor": 2,
        "pinion_teeth": 18,
        "stall_torque": "30000 in-lb",
    }
    result = run("A10-35N1L", loads, free_torque="250 ft-lb")
    pounds = {key: round(value) for key, value in result.figures().items()}
    assert pounds["equivalent_axial_lb"] == 474527
    assert pounds["bolt_clamping_lb"] == 352527
    assert pounds["turning_torque_ftlb"] == 8554
    assert pounds["tooth_force_lb"] == 6532
    assert pounds["working_capacity_lb"] == 8591
    assert pounds["stall_tooth_force_lb"] == 11667
    raceway = result.step("raceway_service_factor")
    assert (round(raceway.value, 2), raceway.limit) == (1.58, 1.45)
    assert round(result.figures()["bolt_clamping_factor"], 2) == 1.11
    assert result.verdict == Verdict.PASS


@pytest.mark.parametrize(
    ("model", "smaller", "pounds"),
    [("M4-22P4", "M4-16P4", 6500 / 2), ("M6-39P1", "M6-35P1", 52000 * 11 / 24)],
    ids=["baggage cart", "highway trailer"],
)
def test_rotek_fifth_wheels(model, smaller, pounds):
    assert run(model, {"axial": f"{pounds:.0f} lb"}).verdict == Verdict.PASS
    assert run(smaller, {"axial": f"{pounds:.0f} lb"}).verdict == Verdict.FAIL

from decimal import Decimal

import pytest

from catalog import mounting
from catalog.designations import decode


@pytest.mark.parametrize(
    ("model", "flatness", "deflection"),
    [
        ("12-25 1255", "0.18 mm", "0.48 mm"),
        ("12-25 1249", "0.15 mm", "0.40 mm"),
        ("32-20 1400", "0.11 mm", "0.29 mm"),
        ("10-16 0100", "0.08 mm", "0.21 mm"),
        ("11-50 7000", "0.60 mm", "1.59 mm"),
        ("90-20 0541/0-07027", "0.08 mm", "0.21 mm"),  # preloaded, so read as a roller ring
        ("A10-35N1L", "0.006 in", "0.024 in"),
        ("H7-43N1", "0.010 in", "0.031 in"),
        ("S8-50E1", "0.010 in", "0.031 in"),
        ("3R8-88N9", "0.007 in", "0.051 in"),
        ("L6-22P9Z", "0.012 in", "0.024 in"),
        ("L9-38P9Z", "0.006 in", "0.024 in"),
        ("M5-22P1", "0.05 in", "0.024 in"),
    ],
)
def test_surfaces_are_judged_by_the_makers_tables_and_footnotes(model, flatness, deflection):
    ring = decode(model)
    assert mounting.flatness(ring).printed == f"at most {flatness}"
    assert mounting.deflection(ring).printed == f"at most {deflection}"


def test_a_figure_exactly_at_the_tolerance_passes():
    flatness = mounting.flatness(decode("A10-35N1L"))
    assert flatness.accepts(Decimal("0.1524"))
    assert not flatness.accepts(Decimal("0.1525"))


def test_nothing_is_invented_where_the_maker_is_silent():
    assert mounting.flatness(decode("A10-35N1L"), precision=True) is None
    assert mounting.flatness(decode("WD-L 0478/3-04904")) is None
    assert mounting.backlash(decode("10-20 0941/0-02062"), Decimal(5)) is None
    assert mounting.backlash(decode("11-20 0999")) is None


def test_slope_is_half_the_flatness_at_imo_and_by_width_at_rotek():
    assert mounting.slope(decode("12-25 1255")).maximum == Decimal("0.09")
    assert mounting.slope(decode("A10-35N1L"), Decimal("50.8")).maximum == Decimal("0.0762")
    assert mounting.slope(decode("A10-35N1L"), Decimal(200)).maximum == Decimal("0.1524")


@pytest.mark.parametrize(
    ("module", "printed"), [(4, "0.12 to 0.16"), (14, "0.42 to 0.56"), (30, "0.9 to 1.2")]
)
def test_imo_backlash_reproduces_table_6(module, printed):
    assert mounting.backlash(decode("11-25 2000"), Decimal(module)).printed == f"{printed} mm"


def test_rotek_backlash_has_only_a_minimum():
    backlash = mounting.backlash(decode("L6-33N9Z"))
    assert (backlash.minimum, backlash.maximum) == (Decimal("0.254"), None)  # 0.03 in / 3


def test_bolt_requirements_differ_by_maker_and_series():
    imo, full, profiled, light = map(decode, ("12-25 1255", "A10-35N1L", "L6-22P9Z", "M5-22P1"))
    assert [mounting.grip(ring).accepts(Decimal(4)) for ring in (imo, full, profiled)] == [False, False, True]
    assert [mounting.grip(ring).accepts(Decimal(11)) for ring in (imo, full)] == [False, True]
    assert [mounting.bolt_grades(ring).accepts("8.8") for ring in (imo, full, light)] == [False, False, True]
    assert mounting.bolt_grades(full).accepts("ASTM A490")


def test_a_band_that_is_ours_says_so():
    imo, rotek = (mounting.torque(maker, "M20", "10.9") for maker in ("IMO", "Rotek"))
    assert (imo.minimum, imo.maximum, imo.ours, rotek.ours) == (
        Decimal("432.9"),
        Decimal("529.1"),
        True,
        False,
    )
    assert mounting.hydraulic_preload("IMO", "M36", "10.9").maximum == 691  # 653 kN x 90 / 85
    assert mounting.torque("IMO", "M36", "10.9") is None

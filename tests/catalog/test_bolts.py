from decimal import Decimal

import pytest

from catalog.bolts import bolt_table, reference_torque, standard_size
from catalog.tables import read_table


def test_the_makers_differ_on_the_same_bolt():
    imo, rotek = (reference_torque(maker, "M20", "10.9") for maker in ("IMO", "Rotek"))
    assert (imo.torque_nm, imo.preload_kn, imo.source) == (481, 173, "IMO DV 105 E, Table 4, M20 grade 10.9")
    assert (rotek.torque_nm, rotek.printed) == (559, "412 ft-lb")


def test_large_bolts_have_a_hydraulic_preload_and_no_torque():
    bolt = reference_torque("IMO", "M36", "Class 10,9")
    assert (bolt.torque_nm, bolt.hydraulic_preload_kn) == (None, 653)


@pytest.mark.parametrize(
    ("size", "spellings"),
    [
        ("M20", ["m20", "M 20", "M20 x 2.5", "M20×2,5", "M20x120", "M20x2.5x120"]),
        ("3/4-10", ["3/4", "3/4-10 unc", '3/4"', '3/4" - 10', "¾", "0.75 in", "3/4 10"]),
        ("1 1/8-7", ["1-1/8", "1 1/8-7 UNC", "1⅛", "1-1/8-7"]),
        ("1-8", ["1-8", '1"', "1-8UNC"]),
        ("2-4.5", ["2-4.5"]),
        (None, ["M20x1.5", "3/4-16", "3/4 UNF", "1-12", "M21", "20", "", "1/0"]),
    ],
)
def test_sizes_are_read_in_any_spelling_but_fine_threads_are_not_tabled(size, spellings):
    assert {spelling: standard_size(spelling) for spelling in spellings} == dict.fromkeys(spellings, size)


def test_a_grade_is_never_swapped_for_another():
    assert reference_torque("Rotek", "3/4-10", "ASTM A490").printed == "325 ft-lb"
    assert reference_torque("Rotek", "3/4-10", "SAE Grade 8").printed == "325 ft-lb"
    assert reference_torque("Rotek", "M20", "8.8") is None
    assert reference_torque("Other", "M20", "10.9") is None


@pytest.mark.parametrize("maker", ["IMO", "Rotek"])
def test_every_tabled_bolt_is_found_and_its_torque_fits_its_preload(maker):
    for bolt in bolt_table(maker):
        assert reference_torque(maker, bolt.size, bolt.grade) == bolt
        if bolt.torque_nm:
            assert 0.13 < bolt.torque_nm / (bolt.preload_kn * bolt.diameter_mm) < 0.18, bolt


def test_rotek_clamp_loads_are_area_times_yield():
    for row in read_table("rotek_table_2"):
        yield_lb = Decimal(row["area_in2"]) * (130_000 if row["grade"] == "8" else 136_335)
        for share in (70, 90):
            if cell := row[f"clamp_{share}_lb"]:
                assert Decimal(cell) == pytest.approx(yield_lb * share / 100, rel=Decimal("0.004")), row

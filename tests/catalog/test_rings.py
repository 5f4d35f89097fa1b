from decimal import Decimal

import pytest

from catalog.rings import find_ring, replacement_candidates, search_rings


def models(rings):
    return [ring.model for ring in rings]


def test_a_ring_is_found_without_its_drawing_number_only_if_that_leaves_no_doubt():
    assert find_ring("32-20 1400").model == "32-20 1400/2-06760"
    assert find_ring("10-20 0941") is None
    assert find_ring("10 20 0941 0 02063").clearance.max_mm == Decimal("0.05")


@pytest.mark.parametrize(
    "model", ["TT-400", "A10-35N1", "32-20 1400/2-99999", "41-20 0969", "90-20 0311/0-07005"]
)
def test_a_ring_without_a_row_is_not_mistaken_for_its_neighbour(model):
    assert find_ring(model) is None


def test_series_920_variants_follow_from_the_standard_row():
    assert find_ring("90-20 0311/0-07001").clearance.max_mm == Decimal("0.21")
    assert find_ring("90-20 0311/0-07004").outer.holes is None
    assert find_ring("90-20 0311/0-07006").outer.holes == 16
    assert find_ring("90-20 0311/0-07007").preloaded


def test_search_takes_part_of_a_number_or_words():
    assert models(search_rings("a10 35")) == ["A10-35N1L", "A10-35P1A"]
    assert models(search_rings("03250"))[0] == "12-25 1255/1-03250"
    assert models(search_rings("12-25 125")) == ["12-25 1255/1-03250"]
    assert models(search_rings("IMO 12-25 455")) == ["12-25 0455/1-04210"]
    assert models(search_rings("r8-49e3"))[0] == "R8-49E3"
    assert len(search_rings("rotek crossed roller internal")) == 15
    assert search_rings("???") == search_rings("nothing") == []


def test_search_filters():
    found = search_rings(
        manufacturer="imo",
        gear="internal",
        family="three-row roller",
        raceway_from_mm=1300,
        raceway_to_mm=1600,
    )
    assert models(found) == ["32-20 1400/2-06760", "32-20 1600/2-06770"]
    assert len(search_rings(limit=5)) == 5


def test_a_ring_with_the_same_holes_and_gear_comes_first_and_its_weaknesses_are_named():
    first, *rest = replacement_candidates(find_ring("A10-35N1L"))
    assert (first.ring.model, first.fits) == ("H7-35N1", True)
    assert "Outer hole size 5/8-11, not 3/4-10" in first.differences
    assert any(text.startswith("Lower static axial rating") for text in first.differences)
    assert (rest[0].ring.model, rest[0].fits) == ("A12-35N5", False)
    assert {"Outer holes 36, not 30", "Teeth 108, not 110"} <= set(rest[0].differences)


def test_an_unknown_bolt_circle_never_counts_as_a_fit():
    candidates = replacement_candidates(find_ring("11-32 0823/2-02613"))
    assert len(candidates) == 6
    assert not any(candidate.fits for candidate in candidates)
    assert {candidate.ring.gear for candidate in candidates} == {"external"}
    assert "Outer bolt circle not in the catalog for the present ring" in candidates[0].differences


def test_differences_are_told_in_the_readers_unit():
    candidates = replacement_candidates(find_ring("A10-35N1L"), unit="in")
    assert "Height 3.23 in, not 4.5 in" in candidates[0].differences

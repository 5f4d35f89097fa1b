from decimal import Decimal

import pytest

from catalog.designations import decode
from catalog.limits import limit_tables, published_limit, why_no_limit
from catalog.units import from_mm, to_mm


@pytest.mark.parametrize(
    ("model", "printed", "derived"),
    [
        ("12-25 1255/1-03250", "1.48 mm", False),
        ("10-22 0308/0-00270", "1.30 mm", False),
        ("41-32 1160", "1.72 mm", False),
        ("81-50 2987", "2.35 mm", False),
        ("91-20 0641", "1.30 mm", False),
        ("21-16 0500", "0.25 mm", False),
        ("32-20 1400", "0.32 mm", False),
        ("51-40 4250", "0.65 mm", False),
        ("11-120 6000", "4.10 mm", False),
        ("A10-35N1L", "0.058 in", False),
        ("A6-39P1", "0.054 in", False),
        ("A16-39P1", "0.096 in", False),
        ("A10-40P1", "0.061 in", False),
        ("L9-57E9Z", "0.061 in", False),
        ("A18-60E2", "0.111 in", False),
        ("A22-400N1", "0.203 in", False),
        ("H7-35N1", "0.075 in", False),
        ("H18-68N1", "0.145 in", False),
        ("3R8-88N9", "0.029 in", False),
        ("R11-71E3", "0.027 in", False),
        ("L6-43P9Z", "0.054 in", True),
        ("H8-68N1", "0.087 in", True),
        ("H18-236N1", "0.209 in", True),
        ("A12-152P1", "0.100 in", True),
        ("A22-30P1", "0.096 in", True),
    ],
)
def test_the_limit_is_read_from_the_right_cell(model, printed, derived):
    limit = published_limit(decode(model))
    assert (limit.printed, limit.derived) == (printed, derived)
    assert ("derived" in limit.source) == derived
    assert why_no_limit(decode(model)) == ""


def test_a_limit_names_its_table_row_and_column():
    assert published_limit(decode("12-25 1255")).source == "IMO DV 105 E, Table 7, 25 mm ball"
    limit = published_limit(decode("A10-35N1L"))
    assert limit.mm == Decimal("1.4732")
    assert limit.source == "Rotek catalog 2010, Table 8, track up to 39 in, 1.25 in/30 mm ball"


def test_the_owners_element_diameter_replaces_the_inferred_one():
    assert published_limit(decode("A10-35N1L"), Decimal(35)).printed == "0.065 in"
    assert published_limit(decode("A10-35N1L"), Decimal(19)) is None
    assert "are 19 mm" in why_no_limit(decode("A10-35N1L"), Decimal(19))


@pytest.mark.parametrize(
    ("model", "reason"),
    [
        ("01-25 1000", "design 0"),
        ("61-25 1000", "design 6"),
        ("70-25 1000", "design 7"),
        ("10-10 0100", "starts at 12 mm"),
        ("WD-L 0478/3-04904", "slew drives"),
        ("M5-16P1", "its M "),
        ("W13-43P2", "its W "),
        ("S8-50E1", "its S "),
        ("Wire-Race 77", "wire-race"),
        ("L4-13P9Z", "starts at 0.750 in"),
    ],
)
def test_a_ring_without_a_limit_says_why(model, reason):
    assert published_limit(decode(model)) is None
    assert reason in why_no_limit(decode(model))


@pytest.mark.parametrize("table", limit_tables(), ids=lambda table: table.key)
def test_limits_never_fall_as_elements_or_tracks_grow(table):
    columns = tuple(zip(*table.cells, strict=True)) if table.manufacturer == "Rotek" else ()
    for line in table.cells + columns:
        # Rotek's Table 7 prints .145 between .146 and .154: a misprint on the safe side, which is kept.
        printed = [cell for cell in line if cell not in (None, Decimal("0.145"))]
        assert printed == sorted(printed)


def test_lengths_convert_exactly():
    assert to_mm(Decimal(57), "thou") == to_mm(Decimal("0.057"), "in") == Decimal("1.4478")
    assert from_mm(Decimal("1.4478"), "thou") == 57
    with pytest.raises(ValueError, match="Use mm, in or thou"):
        to_mm(Decimal(1), "cm")

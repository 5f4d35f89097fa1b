from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from catalog.designations import IMO, ROTEK, UnknownModel, decode, known_maker


@pytest.mark.parametrize(
    ("typed", "model"),
    [
        ("12-25 1255/1-03250", "12-25 1255/1-03250"),
        (" 12 – 25\u00a01255 / 1 — 03250 ", "12-25 1255/1-03250"),
        ("12251255103250", "12-25 1255/1-03250"),
        ("12-251255/1-03250", "12-25 1255/1-03250"),
        ("imo 12 25 1255 1 03250", "12-25 1255/1-03250"),
        ("12-25 1255", "12-25 1255"),
        ("10-20 941/0", "10-20 0941/0"),
        ("31-100 5000", "31-100 5000"),
        ("31-1005000/2-00001", "31-100 5000/2-00001"),
        ("wd-l0478/3-04904", "WD-L 0478/3-04904"),
        ("SP-H 0455/2 - 05910", "SP-H 0455/2-05910"),
        ("a10-35n1l", "A10-35N1L"),
        ("A 10 35 N 1 L", "A10-35N1L"),
        ("a1035n1l", "A10-35N1L"),
        ("a611e4", "A6-11E4"),
        ("Rotek 3 r 8 − 88 n9", "3R8-88N9"),
        ("3r16248e1", "3R16-248E1"),
        ("wire race 1234", "Wire-Race 1234"),
    ],
)
def test_any_spacing_case_or_dash_gives_one_spelling(typed, model):
    assert decode(typed).model == model
    assert decode(model) == decode(typed)


def test_an_imo_number_gives_its_design_gear_and_sizes():
    ring = decode("32-20 1400/2-06760")
    assert (ring.manufacturer, ring.family, ring.element) == (IMO, "three-row roller", "roller")
    assert (ring.element_mm, ring.raceway_mm, ring.gear, ring.element_inferred) == (
        20,
        1400,
        "internal",
        False,
    )


def test_a_rotek_element_is_inferred_from_eighths_of_an_inch():
    ring = decode("A10-35N1L")
    assert (ring.element_mm, ring.raceway_mm, ring.element_inferred) == (Decimal("31.75"), 889, True)


@pytest.mark.parametrize(
    "typed",
    ["", "TT-400", "12-25", "13-25 1255", "12-00 1255", "12-25 0000", "12-25 1255/1-032", "X10-35N1", "A10"]
    + ["A0-35N1", "12-25 12555", "12-25 ١٢٥٥", "9" * 5000],
)
def test_a_bad_number_is_refused_with_an_example(typed):
    with pytest.raises(UnknownModel, match="12-25 1255/1-03250.*A10-35N1L"):
        decode(typed)


def test_a_number_must_be_of_the_maker_named():
    with pytest.raises(UnknownModel, match="Rotek, not IMO"):
        decode("A10-35N1L", "IMO")
    with pytest.raises(UnknownModel, match="Only IMO and Rotek"):
        decode("A10-35N1L", "Other")


@pytest.mark.parametrize(
    ("name", "maker"),
    [("imo", IMO), ("IMO GmbH", IMO), ("thyssenkrupp Rotek", ROTEK), ("Sumimoto", None), ("", None)],
)
def test_makers_are_known_by_a_whole_word(name, maker):
    assert known_maker(name) == maker


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.text(max_size=30) | st.from_regex(r"(3R|[AHW]|WD)?[0-9 /-]{3,18}(N1)?", fullmatch=True))
def test_any_text_is_refused_or_decodes_to_a_spelling_that_decodes_the_same(text):
    try:
        found = decode(text)
    except UnknownModel:
        return
    assert decode(found.model) == found

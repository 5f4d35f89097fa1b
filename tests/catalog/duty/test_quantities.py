from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from catalog.duty import BadFigure, read_load_case
from catalog.duty.curves import read_curve
from catalog.duty.quantities import read, show


@pytest.mark.parametrize(
    ("text", "kind", "value"),
    [
        ("160kN", "force", 160),
        ("1,25 kn", "force", 1.25),
        (".5 MN", "force", 500),
        ("160 000 N", "force", 160),
        ("61,000 lbs.", "force", 271.3415),
        ("61 kips", "force", 271.3415),
        ("10 t", "force", 98.0665),
        ("120 kN·m", "moment", 120),
        ("276,000 ft-lbs", "moment", 374.2058),
        ("276000 lbf·ft", "moment", 374.2058),
        ("276000lb-ft", "moment", 374.2058),
        ("276 kip-ft", "moment", 374.2058),
        ("30000 in-lb", "torque", 3.38954),
        ("35in", "length", 889),
        ("1,125", "number", 1.125),
    ],
)
def test_reads_metric_and_us_figures(text, kind, value):
    assert read(text, kind) == pytest.approx(value, rel=1e-5)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("160", "has no unit"),
        ("160 kNm", "not a force"),
        ("16 tons", "not a force"),
        ("1,250 kN", "could mean 1250 or 1.25"),
        ("1.2.3 kN", "not a number"),
        ("nan kN", "does not start with a number"),
        ("1e9 kN", "not a force"),
        ("99999999999 kN", "out of range"),
        ("9" * 5000, "over 40 characters"),
    ],
)
def test_refuses_a_doubtful_load(text, message):
    with pytest.raises(BadFigure, match=message):
        read(text, "force")


@pytest.mark.parametrize(
    "typed",
    [{}, {"axial": "1kN", "momnet": "9kNm"}, {"moment": "-9kNm"}, {"axial": "1kN", "factor": "0.5"}],
)
def test_refuses_a_load_case_that_would_understate_the_load(typed):
    with pytest.raises(BadFigure):
        read_load_case(typed)


def test_shows_figures_as_the_manuals_round_them():
    assert show(162.2095, "moment", "metric") == "162.21 kNm"
    assert show(read("474527 lb", "force"), "force", "us") == "474,527 lb"


def test_a_curve_is_read_in_any_order_and_units():
    assert read_curve("1 MN, 0 kNm\n0 lb 300 kN m").points == ((0, 300), (1000, 0))


@pytest.mark.parametrize("text", ["0kN 1kNm", "0 1; 2 3", "0kN 1kNm; 0kN 2kNm", "0kN 1kNm; -1kN 2kNm"])
def test_refuses_a_bad_curve(text):
    with pytest.raises(BadFigure):
        read_curve(text)


@settings(derandomize=True, max_examples=300)
@given(st.text("0123456789.,-' kNlbm²٣", max_size=12))
def test_any_text_gives_a_figure_or_a_clear_refusal(text):
    with suppress(BadFigure):
        assert abs(read(text, "force")) <= 1e9

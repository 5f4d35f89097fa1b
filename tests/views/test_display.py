import datetime as dt
from decimal import Decimal

import pytest

from inspections.templatetags.display import day, hours, length, percent, wear_bar


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        (length(Decimal("1.3")), "1.30 mm"),
        (length(Decimal("1.4478"), "in"), "0.057 in"),
        (length(Decimal("1.4478"), "thou"), "57 thou"),
        (length(0), "0.00 mm"),
        (length(None), "–"),
        (hours(10.4), "10.4 h"),
        (hours(Decimal("8250.0")), "8,250 h"),
        (percent(77.7), "78 %"),
        (percent(99.6), "99 %"),
        (percent(100), "100 %"),
        (day(dt.date(2020, 4, 3)), "3 Apr 2020"),
        (day("2020-04-03"), "3 Apr 2020"),
    ],
)
def test_figures_are_written_with_their_units(written, expected):
    assert written.replace("\N{NO-BREAK SPACE}", " ") == expected


def test_unknown_wear_has_no_bar_that_could_read_as_none():
    assert "<svg" not in wear_bar(None, "unknown")
    assert "≥" in wear_bar(10, "unknown", at_least=True)

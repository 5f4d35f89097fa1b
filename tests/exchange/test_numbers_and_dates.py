from contextlib import suppress
from datetime import date, datetime, time
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from inspections.exchange.dates import read_date, read_time
from inspections.exchange.numbers import read_number
from inspections.exchange.problems import Unreadable

seeded = settings(derandomize=True, deadline=None, max_examples=300)


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("1,25", "1.25"),
        (".057", "0.057"),
        ("0,057", "0.057"),
        ("1.234,5", "1234.5"),
        ("1,234.5 h", "1234.5"),
        ("1\u202f234,5", "1234.5"),
        ("1'234", "1234"),
        ("1,23,456", "123456"),
        ("−0.3", "-0.3"),
        ("2.2E-01", "0.22"),
        (0.1 + 0.2, "0.3"),
    ],
)
def test_numbers_with_one_meaning(cell, value):
    assert set(read_number(cell).values.values()) == {Decimal(value)}


def test_three_digits_after_a_separator_have_two_meanings():
    assert read_number("1,250").values == {"point": 1250, "comma": Decimal("1.25")}


@pytest.mark.parametrize(
    "cell", ["1.2.3", "1 2", "1/16", "0.2-0.3", "NaN", "<0.1", float("inf"), True, date.min]
)
def test_what_is_no_number_is_refused(cell):
    with pytest.raises(Unreadable):
        read_number(cell)


@pytest.mark.parametrize(
    "cell",
    [
        *("2020-11-25", "2020/11/25", "20201125", "25.11.2020", "11/25/20", "25-Nov-20", "25NOV2020"),
        *("Wednesday, November 25th, 2020", "25. November 2020", "25 de noviembre de 2020", "44160"),
        *("2020-11-25 00:00:00", "11/25/2020 12:00:00 AM", 44160.0, 20201125.0, datetime(2020, 11, 25)),
    ],
)
def test_date_spellings(cell):
    values, clock = read_date(cell)
    assert (set(values.values()), clock) == ({date(2020, 11, 25)}, None)


@pytest.mark.parametrize(
    "cell", ["2020-02-30", "13/13/2020", "Nov 2020", "25/11", "1 jui 2020", "2020", 12.0]
)
def test_what_is_no_date_is_refused(cell):
    with pytest.raises(Unreadable):
        read_date(cell)


def test_times():
    assert read_time("2:30 pm") == read_time(14.5 / 24) == read_time(time(14, 30)) == time(14, 30)
    assert read_date("2020-11-25T23:30:00+01:00").time.isoformat() == "23:30:00+01:00"


@seeded
@given(st.decimals(0, 10**7, places=2), st.sampled_from([",.", ".,", " ,", "'."]))
def test_a_formatted_number_reads_back(value, signs):
    text = f"{value:,f}".translate(str.maketrans(",.", signs))
    assert set(read_number(text).values.values()) == {value}


@seeded
@given(st.dates(date(1970, 1, 1), date(2060, 1, 1)), st.sampled_from(["%d/%m/%Y", "%d.%m.%y", "%a %d %B %Y"]))
def test_a_formatted_date_reads_back(day, pattern):
    assert read_date(day.strftime(pattern)).values["dmy"] == day


@seeded
@given(st.text() | st.text("0123456789.,-/: eTZ+'²٣may") | st.floats() | st.integers() | st.timedeltas())
def test_any_cell_is_read_or_refused(cell):
    with suppress(Unreadable):
        assert all(value.is_finite() for value in read_number(cell).values.values())
    with suppress(Unreadable):
        assert all(1900 <= day.year < 2200 for day in read_date(cell).values.values())
    with suppress(Unreadable):
        assert isinstance(read_time(cell), time)

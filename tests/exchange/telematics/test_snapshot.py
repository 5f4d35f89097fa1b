import contextlib
import datetime as dt
import json
import re
from decimal import Decimal
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from inspections.exchange.telematics.snapshot import MAX_BYTES, MAX_MACHINES, BadSnapshot, read_snapshot
from inspections.services.feed_matching import Figure, Header
from tests.exchange.telematics.vendor import entry, snapshot

XML, JSON = (
    (Path(__file__).parent / "samples" / name).read_text("utf-8") for name in ("fleet.xml", "fleet.json")
)
MORNING = dt.datetime(2026, 12, 1, 6, 30, tzinfo=dt.UTC)
FIGURES = [
    Figure(
        Header("Acme", "LC 40", "Kran München", "004711", "ACM0LC40X00004711"), Decimal("1604.5"), MORNING
    ),
    Figure(Header(serial_number="B-20")),
]
FORMS = {
    "xml": XML,
    "json": JSON,
    "no namespace": re.sub(' xmlns="[^"]*"', "", XML),
    "prefixed namespace": re.sub(r"<(/?)(\w)", r"<\1iso:\2", XML).replace("xmlns=", "xmlns:iso="),
    "upper-case elements": re.sub(r"</?\w+", lambda found: found[0].upper(), XML),
    "time as an element": re.sub(r' datetime="([^"]*)">', r"><DateTime>\1</DateTime>", XML),
    "link as attributes": re.sub(
        r"(?s)<Links>.*</Links>", '<Links><Link rel="Next" href="/Fleet/2"/></Links>', XML
    ),
    "lower-case keys": re.sub(r'"\w+":', lambda found: found[0].lower(), JSON),
    "upper-case keys": re.sub(r'"\w+":', lambda found: found[0].upper(), JSON),
    "attribute keys": JSON.replace('"datetime"', '"@datetime"'),
    "wrapped in an array": f"[{JSON}]",
    "wrapped in Fleet": f'{{"Fleet": {JSON}}}',
    "hours as text": JSON.replace("1604.58", '" 1604.58 "'),
    "another zone": JSON.replace("06:30:00Z", "07:30:00.0000000+01:00"),
    "no zone": JSON.replace("06:30:00Z", "06:30:00"),
}


@pytest.mark.parametrize("text", FORMS.values(), ids=FORMS)
def test_every_form_gives_the_same_figures(text):
    assert read_snapshot(text.encode()) == (FIGURES, {"next": "/Fleet/2"})


@pytest.mark.parametrize("text", [XML, JSON, "\r\n" + XML])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
def test_unicode_encodings_are_recognised(text, encoding):
    assert read_snapshot(text.encode(encoding)).figures == FIGURES


def test_a_declared_code_page_is_obeyed():
    assert read_snapshot(XML.replace("UTF-8", "windows-1252").encode("cp1252")).figures == FIGURES


@pytest.mark.parametrize("counter", [None, {}, [], {"Hour": None}, {"Hour": ""}, {"datetime": "2026-12-01"}])
def test_missing_hours_are_not_zero(counter):
    body = snapshot(entry(hours=None) | {"CumulativeOperatingHours": counter})
    assert read_snapshot(body).figures == [Figure(Header(equipment_id="Crane 1"))]


def test_zero_hours_are_hours():
    assert read_snapshot(snapshot(entry(hours=0))).figures[0].hours == 0


@pytest.mark.parametrize("hours", [-1, "1,604", "NaN", float("inf"), 10**7, True, "12 h"])
def test_a_bad_figure_is_named_and_spares_the_others(hours):
    bad, good = read_snapshot(snapshot(entry(hours=hours), entry("Crane 2", 5))).figures
    assert (bad.hours, good.hours) == (None, 5)
    assert "not a number of hours" in bad.flaw


@pytest.mark.parametrize("when", ["", "01/12/2026", "0001-01-01T00:00:00", "2026-12-01", "2026-13-01T00:00Z"])
def test_a_day_is_never_guessed(when):
    [figure] = read_snapshot(snapshot(entry(when=when))).figures
    assert figure.hours is None
    assert "time" in figure.flaw


def test_the_snapshots_time_stands_in_for_a_missing_one():
    body = re.sub(' datetime="[^"]*"', "", XML).encode()
    assert read_snapshot(body).figures[0].read_at == MORNING.replace(hour=7, minute=0)


REFUSED = {
    "neither XML nor JSON": b"machine,hours",
    "no Equipment": b'{"error": "expired"}',
    "web page": b"<!DOCTYPE html><html></html>",
    "DOCTYPE": b'<!DOCTYPE a [<!ENTITY b "c">]><Fleet><Equipment>&b;</Equipment></Fleet>',
    "cut short at line 1": b'{"Equipment": [',
    "Save it as UTF-8": JSON.encode("cp1252"),
    "nested too deeply": b"<a>" * 5000 + b"</a>" * 5000,
    "too many values": b"[" * 600_000,
    "at most 10 MB": b" " * (MAX_BYTES + 1),
    "at most 2000 machines": snapshot(*[entry()] * (MAX_MACHINES + 1)),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_what_is_no_snapshot_is_refused_with_its_cause(cause):
    with pytest.raises(BadSnapshot, match=cause):
        read_snapshot(REFUSED[cause])


def read_or_refuse(body):
    with contextlib.suppress(BadSnapshot):
        for figure in read_snapshot(body).figures:
            assert all(len(text) <= 100 for text in figure.header)
            assert b"\0" not in "".join([*figure.header, figure.flaw]).encode()  # as a database needs it
            assert (figure.hours is None) == (figure.read_at is None)
            assert figure.hours is None or 0 <= figure.hours < 10**7


@settings(max_examples=400)
@given(st.sampled_from(list(FORMS.values())), st.integers(0, 900), st.integers(0, 30), st.binary(max_size=12))
def test_a_damaged_snapshot_is_read_or_refused(text, start, length, noise):
    body = text.encode()
    read_or_refuse(body[:start] + noise + body[start + length :])


KEYS = st.sampled_from(["Equipment", "EquipmentHeader", "PIN", "Hour", "Links", "href", "Fleet", "#text"])
VALUES = st.recursive(
    st.none() | st.booleans() | st.floats() | st.text(st.characters()) | st.datetimes().map(str),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(KEYS, inner, max_size=3),
    max_leaves=6,
)


@settings(max_examples=200)
@given(VALUES, VALUES, VALUES)
def test_any_value_in_any_place_is_read_or_refused(name, hours, when):
    counter = {"CumulativeOperatingHours": {"Hour": hours, "datetime": when}}
    read_or_refuse(snapshot(entry(name) | counter, name, next=hours))
    read_or_refuse(json.dumps(name).encode())

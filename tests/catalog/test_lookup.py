import json
from io import StringIO

import pytest
from django.core.management import CommandError, call_command


def lookup(*args, out=None):
    out = out or StringIO()
    call_command("lookup", *args, stdout=out)
    return out.getvalue()


def test_json_lists_each_number_in_order():
    results = json.loads(lookup("a10 35n1l", "12-25 1255/1-03250", "W13-43P2", "--json"))
    assert [(result["model"], result["manufacturer"], result["limit_mm"]) for result in results] == [
        ("A10-35N1L", "Rotek", 1.4732),
        ("12-25 1255/1-03250", "IMO", 1.48),
        ("W13-43P2", "Rotek", None),
    ]
    assert results[1]["source"] == "IMO DV 105 E, Table 7, 25 mm ball"
    assert "no wear limit" in results[2]["source"]


def test_a_number_that_does_not_decode_fails_without_hiding_the_others():
    out = StringIO()
    with pytest.raises(CommandError, match="'TT-400' does not read"):
        lookup("TT-400", "10-22 0308", "--json", out=out)
    assert [result["limit_mm"] for result in json.loads(out.getvalue())] == [None, 1.3]


def test_words_give_both_units_and_own_up_to_the_inference():
    text = lookup("A10-35N1L")
    assert "0.058 in (1.4732 mm)" in text
    assert "31.75 mm, is inferred" in text

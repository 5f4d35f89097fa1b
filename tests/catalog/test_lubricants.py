import pytest

from catalog.lubricants import is_listed, listed_greases


def test_each_maker_lists_greases_by_part():
    counts = [len(listed_greases(maker, part)) for maker in ("IMO", "Rotek") for part in ("raceway", "gear")]
    assert counts == [8, 9, 8, 9]
    assert listed_greases("IMO")[0].name == "Aral Aralub HLP 2"
    assert listed_greases("Other") == ()


@pytest.mark.parametrize(
    "text", ["Klüber Centoplex 2 EP", "klueber centoplex 2ep", "CENTOPLEX 2-EP", "Mobil Mobilith SHC460"]
)
def test_case_spacing_and_supplier_do_not_matter(text):
    assert is_listed("IMO", text)


@pytest.mark.parametrize("text", ["", "Shell", "Centoplex", "Centoplex 3 EP", "Mobilux EP2"])
def test_part_of_a_name_or_another_grease_is_not_listed(text):
    assert not is_listed("IMO", text)


def test_a_gear_grease_is_not_listed_for_the_raceway():
    assert is_listed("IMO", "Mobiltac 81", "gear")
    assert not is_listed("IMO", "Mobiltac 81", "raceway")

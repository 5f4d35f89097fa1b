import csv
import re

import pytest
from django.urls import reverse

from catalog.rings import all_rings
from slewtrack.accounts.models import User

pytestmark = pytest.mark.django_db


def look_up(client, text, **filters):
    return client.get(reverse("catalog"), {"q": text, **filters}, follow=True)


def marks(response):
    return re.findall(r'<mark class="(\w+)">([^<]+)', response.text)


def test_a_number_in_any_spacing_leads_to_its_limit_with_the_cell_marked(client):
    response = look_up(client, "12251255 / 1 03250")
    assert "IMO DV 105 E, Table 7, 25 mm ball" in response.text
    assert marks(response) == [("own", "1.48")]
    assert "700\xa0h or 6 months" in response.text
    assert "3,346\xa0kN" in response.text


def test_a_derived_limit_marks_the_empty_cell_and_the_figure_used(client):
    assert marks(look_up(client, "l6-43p9z")) == [("origin", "0.054"), ("own", "empty")]


def test_an_unlisted_number_still_gives_its_limit(client):
    response = look_up(client, "21-16 0500/1-12345")
    assert marks(response) == [("own", "0.25")]
    assert "Read from the number alone" in response.text


def test_intervals_say_whose_they_are(client):
    facts = {fact.label: fact for fact in look_up(client, "3R8-88N9").context["intervals"]}
    assert (facts["Measure clearance"].value, facts["Grease, outdoors"].value) == (
        "12 months",
        "50\xa0h or 4 months",
    )
    assert facts["Check bolts"].note.startswith("SlewTrack's default")


def test_a_number_that_does_not_decode_stays_in_the_field_with_the_remedy(client):
    response = client.get(reverse("catalog-ring"), {"model": "<b>TT-400"}, follow=True)
    assert 'value="&lt;b&gt;TT-400"' in response.text
    assert "An IMO number looks like" in response.text
    assert "<b>TT" not in response.text


def test_half_a_number_lists_matches_instead_of_reading_as_another_ring(client):
    response = look_up(client, "12-25 125")
    assert [ring.model for ring in response.context["page"]] == ["12-25 1255/1-03250"]
    assert not response.context["typed"]


def test_filters_are_in_the_readers_unit_and_carry_into_the_export(client):
    client.force_login(User.objects.create_user("reader@example.com", length_unit="in"))
    filters = {"manufacturer": "Rotek", "family": "crossed roller", "smallest": "79", "gear": "internal"}
    assert [ring.model for ring in look_up(client, "", **filters).context["page"]] == ["R11-79N3"]
    lines = look_up(client, "", export="csv", **filters).getvalue().decode("utf-8-sig").splitlines()
    assert [(row["model"], row["limit_mm"]) for row in csv.DictReader(lines)] == [("R11-79N3", "0.7874")]


@pytest.mark.parametrize("query", [{"smallest": "NaN"}, {"gear": "x"}, {"q": "1" * 500}])
def test_a_bad_search_is_marked_beside_its_field(client, query):
    assert 'aria-invalid="true"' in client.get(reverse("catalog"), query).text


def test_every_kind_of_ring_has_a_page(client):
    kinds = {(ring.series, ring.gear, bool(ring.doubts)): ring.model for ring in all_rings()}
    for model in [*kinds.values(), "WD-L 0478/3-04904", "Wire-Race 12", "61-25 1000", "90-20 0311/0-07004"]:
        assert f"<h1>{model}</h1>" in client.get(reverse("catalog-ring"), {"model": model}).text


@pytest.mark.parametrize(
    ("route", "figure"),
    [("catalog-limits", "0.256"), ("catalog-bolts", "412 ft-lb"), ("catalog-greases", "Aralub HLP 2")],
)
def test_the_tables_are_shown(client, route, figure):
    assert figure in client.get(reverse(route)).text


def test_suggestions_give_limits_and_put_an_unlisted_number_first(client):
    def suggest(text):
        return client.get(reverse("catalog-suggest"), {"q": text}).json()

    assert [
        (found["model"], found["limit_mm"], found["listed"]) for found in suggest("a10-35")["results"]
    ] == [
        ("A10-35", 1.4732, False),
        ("A10-35N1L", 1.4732, True),
        ("A10-35P1A", 1.4732, True),
    ]
    assert suggest("") == {"results": [], "error": None}
    assert "looks like" in suggest("TT-400")["error"]


def test_only_those_who_can_register_a_ring_are_offered_to(client):
    link = f'href="{reverse("ring-new")}?model=A10-35N1L"'
    assert link not in look_up(client, "A10-35N1L").text
    client.force_login(User.objects.create_user("manager@example.com", role="manager"))
    assert link in look_up(client, "A10-35N1L").text

"""The dashboard and the lists that its counts lead to."""

import csv
import io
import re
from html import unescape

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from openpyxl import load_workbook

from tests.conftest import person
from tests.fleet import add_ring, log
from tests.views.reading import words

LISTS = ["dashboard", "rings", "work", "logbook", "machines", "sites", "ring-types", "changes"]


def worn(site, tag, reading, **options):
    """Based at 0.20 mm against a limit of 1.30 mm, with no work due."""
    ring = add_ring(site, tag, **options)
    log(ring, "tilting", 60, 0, ["0.20"])
    log(ring, "tilting", 0, 90, [reading])
    log(ring, "bolts", 0, 90, result="ok")
    log(ring, "lubrication", 0, 90)
    return ring


def tags(response):
    return [row["tag"] for row in response.context["rows"]]


@pytest.fixture
def fleet(site, other_site):
    """Two rings at one site and three at the other."""
    worn(site, "A-FINE", "0.30")
    worn(site, "A-WORN", "1.50", machine="Quay crane", serial_number="SN-77")
    for tag in ("B-1", "B-2"):
        worn(
            other_site,
            tag,
            "1.60",
            machine=f"Dumper {tag}",
            model="12-25 1255/1-03250" if tag == "B-1" else "10-20 0941",
        )
    add_ring(other_site, "B-NEW", machine="Dumper 3")


def test_a_newcomer_is_told_how_to_start(client, admin):
    client.force_login(admin)
    response = client.get("/")
    assert "Start with one ring" in words(response)
    assert reverse("ring-new") in response.text


def test_someone_without_a_site_is_told_whom_to_ask(client, fleet):
    client.force_login(person("stranger"))
    assert "Ask an administrator" in words(client.get("/"))


def test_the_dashboard_counts_only_the_users_sites(client, fleet, manager):
    client.force_login(manager)
    text = words(client.get("/"))
    assert "2 rings in service" in text
    assert "1 must stop A-WORN Quay crane Wear at the limit" in text
    assert "0 overdue" in text
    assert "1 to order" in text
    assert "1 At limit 0 Critical 0 Watch 0 Unknown 1 OK" in text


def test_each_count_links_to_a_list_of_that_many_rings(client, fleet, admin, other_site):
    client.force_login(admin)
    for query in ({}, {"site": other_site.pk}):
        links = re.findall(r'<a href="([^"]+)"><b>(\d+)</b>', client.get("/", query).text)
        assert len(links) == 8
        for address, count in links:
            assert len(tags(client.get(unescape(address)))) == int(count), address


@pytest.mark.parametrize("route", LISTS)
def test_no_list_or_export_shows_another_site(client, fleet, manager, other_site, route):
    client.force_login(manager)
    for query in ({}, {"site": other_site.pk}, {"q": "B-"}, {"show": "all"}, {"export": "csv"}):
        text = client.get(reverse(route), query).getvalue().decode()
        assert not re.search(r"B-(1|2|NEW)\b|Dumper|Quarry|12-25 1255", text), query


@pytest.mark.parametrize("route", LISTS)
def test_a_list_takes_the_same_queries_however_long_it_is(client, fleet, admin, site, route):
    def queries():
        with CaptureQueriesContext(connection) as captured:
            assert client.get(reverse(route)).status_code == 200
        return [query["sql"] for query in captured]

    client.force_login(admin)
    before = queries()
    for number in range(4):
        add_ring(site, model=f"10-20 1{number}41")
        worn(site, f"MORE-{number}", "1.70")
    assert len(queries()) == len(before) <= 16
    if route in ("dashboard", "rings", "work"):
        assert not any('FROM "inspections_record"' in sql for sql in before)


@pytest.mark.parametrize("route", LISTS)
def test_a_mangled_address_still_gives_a_page(client, ring, manager, route):
    client.force_login(manager)
    for bad in ("x", "-1", "9" * 30, "²"):
        for names in (["page", "q"], ["site", "show", "since"], ["type", "ring", "subject"]):
            assert client.get(reverse(route), dict.fromkeys(names, bad)).status_code == 200


@pytest.mark.parametrize("route", LISTS[1:])
def test_every_list_downloads_as_a_workbook(client, fleet, admin, route):
    client.force_login(admin)
    workbook = load_workbook(io.BytesIO(client.get(reverse(route), {"export": "xlsx"}).getvalue()))
    assert workbook.active.max_row > 2


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ({}, ["A-WORN", "A-FINE"]),
        ({"sort": "tag"}, ["A-FINE", "A-WORN"]),
        ({"q": "quay cr"}, ["A-WORN"]),
        ({"q": "sn-77"}, ["A-WORN"]),
        ({"q": "1020 0941"}, ["A-WORN", "A-FINE"]),
        ({"condition": "ok"}, ["A-FINE"]),
        ({"show": "removed"}, []),
    ],
)
def test_the_ring_list_searches_filters_and_sorts(client, fleet, manager, query, expected):
    client.force_login(manager)
    assert tags(client.get(reverse("rings"), query)) == expected


def test_the_ring_export_follows_the_filters(client, fleet, manager):
    client.force_login(manager)
    text = client.get(reverse("rings"), {"show": "stop", "export": "csv"}).getvalue().decode("utf-8-sig")
    (row,) = csv.DictReader(io.StringIO(text))
    assert (row["Ring"], row["Wear (mm)"], row["Condition"]) == ("A-WORN", "1.3", "At limit")


def test_a_ring_with_loose_bolts_is_never_listed_as_ok(client, site, manager):
    log(worn(site, "LOOSE", "0.30"), "bolts", 0, 90, result="loose")
    client.force_login(manager)
    response = client.get(reverse("rings"))
    assert "Must stop Loose bolts" in words(response)
    assert "Replace bolts Due now" in words(response)
    assert "badge ok" not in response.text


def test_a_ring_that_may_reach_its_limit_before_its_next_check_says_so(client, site, manager):
    ring = add_ring(site, "FAST")
    for when, meter, reading in [(60, 0, "0.20"), (30, 200, "0.60"), (0, 400, "1.10")]:
        log(ring, "tilting", when, meter, [reading])
    client.force_login(manager)
    assert "OK Measure sooner" in words(client.get(reverse("rings")))


def test_the_work_list_offers_buttons_only_to_those_who_may_log(client, ring, viewer, technician):
    button = reverse("record-new", args=[ring.pk, "lubrication"])
    client.force_login(technician)
    response = client.get(reverse("work"))
    assert "Greasing Overdue No record yet." in words(response)
    assert button in response.text
    client.force_login(viewer)
    assert button not in client.get(reverse("work")).text


def test_a_lay_up_pauses_work_unless_the_ring_must_stop(client, ring, technician):
    log(ring, "laid up", 1)
    client.force_login(technician)
    assert tags(client.get(reverse("work"))) == []
    log(ring, "bolts", 0, result="loose")
    assert tags(client.get(reverse("work"))) == ["R-1"]


def test_the_work_list_opens_with_the_rings_that_must_stop_even_with_no_work_due(
    client, site, other_site, ring, technician, monkeypatch
):
    worn(site, "WORN", "1.50"), worn(site, "WORSE", "1.60"), worn(other_site, "FOREIGN", "1.70")
    client.force_login(technician)
    response = client.get(reverse("work"))
    assert tags(response) == ["R-1"]
    assert re.search("Must stop WORSE Wear at the limit .* WORN Wear at the limit .* R-1", words(response))
    assert "FOREIGN" not in response.text
    assert "There are more" not in response.text
    assert "WORSE" not in client.get(reverse("work"), {"q": "WORN"}).text
    monkeypatch.setattr("inspections.views.work.MOST_STOPPED", 1)
    assert "There are more" in client.get(reverse("work")).text


def test_the_menu_shows_each_role_what_it_can_use(client, viewer, manager):
    client.force_login(viewer)
    assert reverse("changes") not in client.get("/").text
    client.force_login(manager)
    assert reverse("changes") in client.get("/").text


def test_a_technician_is_shown_the_way_to_the_field_app(client, ring, technician, viewer):
    for user, shown in ((technician, True), (viewer, False)):
        client.force_login(user)
        assert ("Open the field app" in words(client.get(reverse("dashboard")))) is shown

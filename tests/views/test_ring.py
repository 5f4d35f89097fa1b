"""The ring page and its charts."""

import re
from decimal import Decimal

import plotly.graph_objects as go
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from inspections.models import Machine
from inspections.services.fleet import save_machine
from inspections.services.logbook import void_record
from tests.fleet import add_ring, log
from tests.views.reading import words


@pytest.fixture
def show(client, manager):
    client.force_login(manager)
    return lambda ring, **query: client.get(reverse("ring", args=[ring.pk]), query)


def test_it_opens_with_the_verdict_and_the_limits_source(show, ring):
    log(ring, "tilting", 0, 300, ["0.50", "1.24", "0.40", "0.40"])
    text = words(show(ring))
    assert "Wear is 1.04 mm, 80 % of the 1.30 mm limit (IMO DV 105 E, Table 7, 20 mm ball)." in text
    assert "Measure again by meter 500" in text
    assert "Clearance check 200 h or 6 months IMO" in text
    assert "2 Worst 0.20 1.24 1.04" in text


def test_lengths_follow_the_readers_unit(show, ring, manager):
    manager.length_unit = "in"
    manager.save()
    log(ring, "tilting", 0, 300, ["0.708"] * 4)
    response = show(ring)
    assert "Wear is 0.020 in, 39 % of the 0.0512 in limit" in words(response)
    assert response.context["wear_chart"]["data"][0]["y"] == pytest.approx([0, 0.02])


def test_a_ring_at_its_limit_says_to_stop(show, ring):
    log(ring, "tilting", 0, 300, ["1.50"] * 4)
    assert "Stop the machine. The ring has reached its wear limit. IMO says to replace it." in words(
        show(ring)
    )


def test_an_owners_figures_stand_beside_the_published_ones(show, site):
    limit = {
        "limit_kind": "increase",
        "limit_value": Decimal(1),
        "limit_unit": "mm",
        "limit_source": "Manual",
    }
    text = words(show(add_ring(site, **limit, bolts_hours=250, interval_source="Service plan")))
    assert "1.00 mm over the base Owner's figure Manual In place of the published 1.30 mm" in text


def test_the_logbook_keeps_a_voided_record_and_shows_notes(show, ring):
    void_record(None, log(ring, "tilting", 5, 100, ["9.00"] * 4), "Slipped decimal")
    log(ring, "tilting", 0, 110, ["0.30"] * 3)
    text = words(show(ring))
    assert "Voided 9.00" in text
    assert "Slipped decimal" in text
    assert "Point 4 of the base was not read" in text


def test_the_logbook_pages_reach_the_oldest_record_in_no_more_queries(show, ring):
    def queries():
        with CaptureQueriesContext(connection) as captured:
            show(ring)
        return len(captured)

    before = queries()
    for day in range(12):
        log(ring, "lubrication", day)
    assert queries() <= before <= 15
    assert [line.record.task for line in show(ring, page=2).context["page"]] == ["lubrication"] * 2 + [
        "tilting"
    ]


def test_plotly_loads_only_where_there_is_a_chart(show, ring):
    assert "plotly" not in show(ring).text
    log(ring, "tilting", 0, 300, ["0.50"] * 4)
    assert "plotly.min.js" in show(ring).text


@pytest.mark.parametrize("has_meter", [True, False])
@pytest.mark.parametrize(
    ("kind", "value", "shown", "full"),
    [
        ("increase", "1", [0, 0.2, 0.4], 1),
        ("total", "1.2", [0, 20, 40], 100),
        ("multiple", "5", [0, 25, 50], 100),
    ],
)
def test_the_chart_has_limit_bands_and_a_forecast_band(show, site, has_meter, kind, value, shown, full):
    machine = save_machine(None, Machine(site=site, name="Crane", has_meter=has_meter))
    limit = {"limit_kind": kind, "limit_value": Decimal(value), "limit_unit": "mm", "limit_source": "Manual"}
    ring = add_ring(site, machine=machine, meter=0 if has_meter else None, **limit)
    for when, meter, reading in [(60, 0, "0.2"), (30, 200, "0.4"), (0, 400, "0.6")]:
        log(ring, "tilting", when, meter if has_meter else None, [reading])
    context = show(ring).context
    chart = go.Figure(context["wear_chart"])  # refuses whatever is not in Plotly's schema
    measured, band, _line = chart.data
    assert measured.y == pytest.approx(shown)
    assert measured.x[-1] == (400 if has_meter else site.today().isoformat())
    assert [shape.y0 for shape in chart.layout.shapes] == pytest.approx([full, 0.9 * full, 0.75 * full])
    assert band.y == pytest.approx([shown[-1], full, full, shown[-1]])
    assert band.x[0] < band.x[1] < band.x[2]
    assert go.Figure(context["circumference_chart"]).data[0].r == pytest.approx([0.4])


def test_users_text_stays_text(show, site):
    ring = add_ring(site, "<i>R</i>", machine="<i>M</i>", notes="<i>N</i>")
    for when, reading in [(60, "0.2"), (0, "0.5")]:
        log(ring, "tilting", when, unit="mm", points={"<i>%{x}": reading}, notes="<i>")
    response = show(ring)
    assert "<i>" not in response.text
    assert response.context["circumference_chart"]["layout"]["polar"]["angularaxis"]["ticktext"] == [
        "&lt;i&gt;&#37;{x}"
    ]


def test_every_sample_ring_and_its_latest_record_has_a_page(client, samples, admin):
    client.force_login(admin)
    for ring in samples.values():
        assert ring.tag in words(client.get(reverse("ring", args=[ring.pk])))
        for record in ring.records.order_by("-date")[:1]:
            assert ring.tag in words(client.get(reverse("record", args=[record.pk])))


def test_a_viewer_is_offered_only_to_report_a_finding_and_an_outsider_finds_nothing(
    client, ring, viewer, outsider
):
    address = reverse("ring", args=[ring.pk])
    client.force_login(viewer)
    assert re.findall(f'{address}log/([^"]*)', client.get(address).text) == ["finding/"]
    client.force_login(outsider)
    assert client.get(address).status_code == 404


def test_hours_are_not_passed_off_as_the_age_of_a_ring_that_ran_before_its_first_reading(show, site):
    old, new = add_ring(site, installed=900, meter=None), add_ring(site, meter=12000)
    for ring in (old, new):
        log(ring, "lubrication", 30, 12100)
        log(ring, "lubrication", 0, 12300)
    assert "Ring hours 200 h since the first meter reading, on" in words(show(old))
    assert "Ring hours 300 h Meter" in words(show(new))


def test_it_says_why_wear_is_only_at_least_its_figure(show, site, ring):
    late = add_ring(site, installed=900)
    log(late, "tilting", 0, 5000, ["0.30"])
    assert "any wear before it was not measured" in words(show(late))
    assert "any wear before it was not measured" not in words(show(ring))


def test_a_point_that_the_last_measurement_missed_is_named_beside_its_readings(show, ring):
    log(ring, "tilting", 0, 300, ["0.30"] * 3)
    response = show(ring, log="bolts")
    assert "Point 4 of the base was not read" in words(response)
    assert response.context["circumference_chart"]["data"][0]["theta"] == [0, 90, 180]

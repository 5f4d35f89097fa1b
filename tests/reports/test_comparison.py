import pytest
from django.urls import reverse

from inspections.services.rings import remove_ring
from tests.fleet import log


def test_a_fast_ring_stands_out_among_past_and_present_ones(client, viewer, site, other_site, wearing):
    wearing(site, "slow", 0.24)
    remove_ring(None, wearing(site, "past", 0.3), site.today())
    wearing(site, "<b>fast", 0.9)
    wearing(other_site, "hidden", 1.2)
    client.force_login(viewer)
    page = client.get(reverse("compare"))
    rows = page.context["rows"]
    assert [(row.status.ring.tag, row.fast) for row in rows] == [
        ("<b>fast", True),
        ("past", False),
        ("slow", False),
    ]
    assert rows[0].ratio == pytest.approx(3)
    traces = {trace["name"]: trace for trace in page.context["chart"]["data"]}
    assert traces["Past rings"]["y"] == [0, 0.1, 0.2, 0.3, None]
    assert traces["Wearing fast"]["text"][0] == "&lt;b&gt;fast"
    assert "Quarry" not in page.text


def test_twice_a_tiny_rate_is_gauge_error_and_not_fast(client, viewer, site, wearing):
    for tag, mm in {"a": 0.03, "b": 0.03, "c": 0.09}.items():
        wearing(site, tag, mm)
    client.force_login(viewer)
    assert [row.fast for row in client.get(reverse("compare")).context["rows"]] == [False] * 3


def test_each_site_shows_its_share_of_jobs_on_time(client, admin, ring, other_site):
    for days_ago, meter in [(60, 0), (50, 90), (40, 190), (30, 280), (10, 400)]:  # due every 100 h
        log(ring, "lubrication", days_ago, meter)
    client.force_login(admin)
    sites = client.get(reverse("compare")).context["sites"]
    assert [(row.site.name, row.percent, row.overdue) for row in sites] == [
        ("North Quay", 75, 1),
        ("Quarry", None, 0),
    ]


def test_a_type_that_only_another_site_uses_is_not_found(client, outsider, ring):
    client.force_login(outsider)
    assert "No rings to compare" in client.get(reverse("compare")).text
    assert client.get(reverse("compare"), {"type": ring.ring_type_id}).status_code == 404

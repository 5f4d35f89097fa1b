import pytest
from rest_framework.test import APIClient

from inspections.api.guards import PerUser
from inspections.api.records import EXAMPLE
from inspections.models import Record
from tests.fleet import log, status_of

URL = "/api/v1/records/"


def test_a_record_is_stored_once_and_its_id_cannot_be_reused(samples, api, technician):
    client = api(technician)
    first, again = client.post(URL, EXAMPLE), client.post(URL, EXAMPLE)
    assert (first.status_code, again.status_code) == (201, 200)
    assert first.json() == again.json()
    assert first.json().items() >= EXAMPLE.items()
    assert client.post(URL, EXAMPLE | {"meter": "1605"}).status_code == 409
    assert Record.objects.filter(date="2026-12-01").count() == 1
    assert client.get("/api/v1/rings/R-101/").json()["hours"] == 1604.5


@pytest.mark.parametrize(
    ("change", "field", "words"),
    [
        ({"meter": "1190"}, "meter", "is below 1,600"),
        ({"date": "2026-12-02"}, "date", "in the future"),
        ({"points": {"1": -0.1}}, "points", "negative"),
        ({"ring": "R-201"}, "ring", "No ring at your sites"),
        ({"ring": None}, "ring", "Name the ring"),
        ({"point": {"1": "0.4"}}, "point", "no such field"),
        ({"task": "void", "points": None, "reason": "Wrong"}, "supersedes", "Name the record"),
    ],
)
def test_bad_input_names_its_field(samples, api, technician, change, field, words):
    response = api(technician).post(URL, EXAMPLE | change)
    assert response.status_code == 400
    assert words in response.json()[field][0]


def test_a_machines_own_task_needs_no_ring(ring, api, technician):
    reading = {
        "machine": ring.machine_id,
        "task": "meter",
        "date": str(ring.machine.site.today()),
        "meter": 10.4,
    }
    assert api(technician).post(URL, reading).json()["meter"] == "10.4"
    assert status_of(ring).report["hours"] == 10.4


def test_voiding_a_worn_reading_takes_a_manager_and_keeps_it_listed(ring, api, technician, manager):
    worn = log(ring, "tilting", 0, 300, ["1.5"] * 4)
    void = {"task": "void", "date": str(worn.date), "supersedes": str(worn.pk), "reason": "Wrong ring"}
    assert api(technician).post(URL, void).status_code == 403
    client = api(manager)
    void_id = client.post(URL, void).json()["id"]
    assert client.get(f"{URL}{worn.pk}/").json()["superseded_by"] == void_id
    counts = [
        client.get(URL, query).json()["count"]
        for query in ({"ring": "r-1"}, {"valid": True}, {"task": "tilting"})
    ]
    assert counts == [3, 1, 2]


def test_records_are_scoped_by_site_and_role(ring, api, viewer, outsider):
    base = ring.records.get()
    greasing = {"ring": ring.tag, "task": "lubrication", "date": str(base.date)}
    assert APIClient().get(URL).status_code == 401
    assert APIClient().get(URL, headers={"Authorization": "Bearer wrong"}).status_code == 401
    assert api(viewer).post(URL, greasing).status_code == 403
    assert api(outsider).get(URL).json()["results"] == []
    assert api(outsider).get(f"{URL}{base.pk}/").status_code == 404


@pytest.mark.parametrize(
    ("body", "code"),
    [("[" * 100_000, 400), ('"' + "x" * 1_000_000 + '"', 413), ("[]", 400)],
    ids=["deep", "large", "list"],
)
def test_an_unreasonable_body_is_refused(api, technician, body, code):
    assert api(technician).post(URL, body, content_type="application/json").status_code == code


def test_requests_past_the_rate_are_refused(api, viewer, monkeypatch):
    PerUser.cache.clear()
    monkeypatch.setitem(PerUser.THROTTLE_RATES, "user", "2/minute")
    client = api(viewer)
    assert [client.get(URL).status_code for _ in range(3)] == [200, 200, 429]

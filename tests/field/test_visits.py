"""What the server does with a visit from a queue, and a manager with one in doubt."""

import datetime as dt
from decimal import Decimal
from uuid import uuid4

import pytest
from django.urls import reverse
from django.utils import timezone

from inspections.models import Alert, Attachment, Record, Ring
from inspections.services.rings import replace_ring
from inspections.services.visits import author_key
from tests.field.device import picture
from tests.fleet import add_ring, status_of

DAY = dt.timedelta(1)


@pytest.fixture
def send(client, technician, ring):
    def send(pk=None, /, meter="100", reading="0.30", by=technician, **changes):
        points = dict.fromkeys("1234", reading)
        records = [
            {"task": "tilting", "meter": meter, "unit": "mm", "points": points},
            {"task": "lubrication", "meter": meter},
        ]
        body = {"format": 1, "author": author_key(by), "ring": ring.pk, "date": timezone.localdate()}
        client.force_login(by)
        url = reverse("field-visit", args=[pk or uuid4()])
        return client.put(url, body | {"records": records} | changes, "application/json")

    return send


@pytest.fixture
def decide(client, manager):
    def decide(sent, decision, by=manager, **fields):
        client.force_login(by)
        return client.post(reverse("review", args=[sent.json()["id"]]), {"decision": decision, **fields})

    return decide


def arrived():
    return Record.objects.filter(source="tablet")


def open_alerts(ring):
    return set(Alert.objects.filter(ring=ring, closed_at=None).values_list("kind", flat=True))


def test_the_same_visit_again_stores_nothing_and_another_under_its_id_is_refused(send):
    pk = uuid4()
    assert [send(pk, meter_doubted=True).status_code for _ in range(2)] == [201, 200]
    assert send(pk, reading="0.31").json()["code"] == "id_taken"
    first_only = [{"task": "tilting", "meter": "100", "unit": "mm", "points": dict.fromkeys("1234", "0.30")}]
    assert send(pk, records=first_only).json()["code"] == "id_taken"
    assert arrived().count() == 2


@pytest.mark.parametrize(
    ("changes", "problem"),
    [
        ({"format": 2}, "cannot read format 2"),
        ({"records": []}, "Records"),
        ({"records": [{"task": "finding closed"}]}, "not a valid choice"),
        ({"records": [{"task": "lubrication"}, {"task": "bolts"}]}, "Choose one of"),
        ({"reading": "much"}, "not a number"),
        ({"meter": "NaN"}, "Meter"),
        ({"date": "soon"}, "Date"),
        ({"performed_by": "x" * 1_000_000}, "over 1 MB"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_bad_visit_is_refused_whole_with_the_reason(send, changes, problem):
    response = send(**changes)
    assert response.status_code == 422
    assert problem in " ".join(response.json()["problems"])
    assert not arrived()


def test_only_its_author_and_a_technician_of_the_site_can_send_a_visit(
    send, technician, manager, viewer, outsider
):
    assert send(by=manager, author=author_key(technician)).json()["code"] == "other_author"
    assert [send(by=user).status_code for user in (viewer, outsider)] == [403, 403]
    assert not arrived()


def test_a_picture_goes_only_to_its_authors_visit(send, client, technician, manager):
    url = reverse("field-picture", args=[send().json()["id"], uuid4()])
    statuses = []
    for user, content in [(manager, picture()), (technician, b"text"), *[(technician, picture())] * 2]:
        client.force_login(user)
        statuses.append(client.put(f"{url}?kind=photo&author={author_key(user)}", content).status_code)
    assert statuses == [404, 422, 201, 200]
    assert Attachment.objects.count() == 1


def test_a_device_gets_only_its_users_rings(client, technician, ring, other_site):
    foreign, url = add_ring(other_site), reverse("field-rings")
    assert client.get(url).status_code == 401
    client.force_login(technician)
    assert client.get(url).json()["ids"] == [ring.pk]
    sheets = client.get(url, {"ids": f"{ring.pk},{foreign.pk}"}).json()["rings"]
    assert [sheet["summary"]["tag"] for sheet in sheets] == ["R-1"]
    assert client.get(url, {"ids": "1,x"}).status_code == 422
    assert client.get(reverse("field-ring", args=[foreign.pk])).status_code == 404


# In days from now: the device's clock at the visit and at sending. The ring was loaded five days ago.
@pytest.mark.parametrize(
    ("dated", "sent", "counts", "doubted"),
    [
        pytest.param(-3, 0, -3, False, id="right, and three days offline"),
        pytest.param(-368, -365, -3, True, id="a year behind"),
        pytest.param(27, 30, 0, True, id="a month ahead"),
        pytest.param(-9000, 0, 0, True, id="wrong, and put right before sending"),
        pytest.param(-3, -9000, -3, True, id="right, and reset before sending"),
    ],
)
def test_a_wrong_clock_is_found_on_arrival(send, ring, dated, sent, counts, doubted):
    now, pk = timezone.now(), uuid4()
    visit = {"date": (now + dated * DAY).date(), "dated_at": now + dated * DAY, "loaded_at": now - 5 * DAY}
    assert send(pk, sent_at=now + sent * DAY, **visit).status_code == 201
    assert {record.date for record in arrived()} == {(now + counts * DAY).date()}
    assert ("review" in open_alerts(ring)) == doubted
    assert send(pk, sent_at=now, **visit).status_code == 200


def test_a_dangerous_reading_alerts_while_its_meter_waits(send, ring, client, manager, outsider):
    assert "more than" in send(meter="5147", reading="1.50").json()["doubts"][0]
    assert {"review", "at_limit"} <= open_alerts(ring)
    for user, shown in ((manager, True), (outsider, False)):
        client.force_login(user)
        assert ("5,147" in client.get(reverse("reviews")).text) == shown


@pytest.mark.parametrize(("decision", "meter"), [("accept", 100), ("accept-without-meter", 0)])
def test_a_manager_accepts_a_visit_with_or_without_its_meter(send, decide, ring, decision, meter):
    sent = send(meter_doubted=True)
    assert [decide(sent, decision).status_code for _ in range(2)] == [302, 302]
    assert status_of(ring).report["meter"] == meter
    assert "review" not in open_alerts(ring)
    assert Record.objects.filter(task="reviewed").count() == 2


def test_an_impossible_meter_cannot_be_accepted_but_can_be_corrected(send, decide, ring):
    sent = send(meter="5147")
    assert "more than" in decide(sent, "accept").text
    fields = {"ring": ring.pk, "date": timezone.localdate(), "meter": "514,7"}
    assert decide(sent, "correct", **fields).status_code == 400
    assert decide(sent, "correct", reason="A slipped point", **fields).status_code == 302
    assert (status_of(ring).report["meter"], status_of(ring).report["wear_mm"]) == (514.7, 0.1)
    assert "review" not in open_alerts(ring)


def test_a_visit_can_be_moved_to_the_ring_that_replaced_its_own(send, decide, ring, technician):
    today = timezone.localdate()
    new = Ring(machine=ring.machine, ring_type=ring.ring_type, installed_on=today - DAY)
    new.meter_at_installation = Decimal(95)
    new = replace_ring(None, ring, new)
    decide(send(), "correct", ring=new.pk, date=today, meter="100", reason="It was the new ring")
    moved = Record.objects.valid().filter(ring=new)
    assert {(r.task, r.done_by) for r in moved} == {
        ("tilting", str(technician)),
        ("lubrication", str(technician)),
    }
    assert open_alerts(ring) == set()


def test_voiding_takes_a_reason_and_a_manager_of_the_site(send, decide, ring, technician, outsider):
    sent = send(meter_doubted=True)
    assert [decide(sent, "void", by=by, reason="No").status_code for by in (technician, outsider)] == [
        403,
        404,
    ]
    assert decide(sent, "void").status_code == 400
    assert arrived().valid().count() == 2
    decide(sent, "void", reason="Entered twice")
    assert not arrived().valid()
    assert "review" not in open_alerts(ring)


def test_the_reviews_page_is_accessible(send, sign_in, manager, assert_accessible):
    send(meter="5147")
    page = sign_in(manager, reverse("reviews"))
    page.get_by_text("Correct or void this visit").click()
    assert_accessible(page)

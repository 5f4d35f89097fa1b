"""Entry forms, corrections, voids and a manager's decisions."""

import datetime as dt
from decimal import Decimal

import pytest
from django.urls import reverse

from catalog.rings import find_ring
from inspections.models import Record
from tests.fleet import add_ring, log, status_of
from tests.views.reading import error_beside, fields, submit, words


@pytest.fixture(autouse=True)
def signed_in(client, technician):
    client.force_login(technician)


def form(ring, task):
    return reverse("record-new", args=[ring.pk, task])


def newest():
    return Record.objects.latest("entered_at")


@pytest.mark.parametrize(
    ("typed", "stored"), [("1,25", "1.25"), (".057", "0.057"), ("1,250", "1.250"), ("0.40", "0.40")]
)
def test_a_clearance_is_read_with_either_decimal_mark(client, ring, typed, stored):
    submit(client, form(ring, "tilting"), point_1=typed)
    assert newest().points == {"1": stored}


@pytest.mark.parametrize(
    ("typed", "stored"), [("10,4", "10.4"), ("1,250", "1250"), ("1.250", "1250"), ("1 250.5", "1250.5")]
)
def test_a_meter_is_read_as_it_is_shown(client, ring, typed, stored):
    submit(client, form(ring, "meter"), meter=typed)
    assert newest().meter == Decimal(stored)


@pytest.mark.parametrize(
    ("name", "typed", "message"),
    [
        ("meter", "90", "90 on"),
        ("meter", "10.45", "decimal place"),
        ("date", "2999-01-01", "in the future"),
        ("date", "2001-01-01", "before R-1 was installed"),
        ("point_2", "-0.3", "cannot be negative"),
        ("point_2", "abc", "not a number"),
        ("point_2", "0.05 in", "without a unit"),
        ("test_load", "2,500", "Write 2500 or 2.5"),
    ],
)
def test_bad_input_gets_a_message_beside_its_field_and_stays(client, ring, name, typed, message):
    log(ring, "meter", 10, 100)
    response = submit(client, form(ring, "tilting"), **{"point_1": "0,31", "notes": "Windy", name: typed})
    assert message in error_beside(response, name)
    assert fields(response).items() >= {name: typed, "point_1": "0,31", "notes": "Windy"}.items()
    assert Record.objects.count() == 2


def test_a_measurement_needs_a_reading(client, ring):
    assert "at least one point" in error_beside(submit(client, form(ring, "tilting")), "point_1")


def test_a_form_sent_twice_stores_one_record(client, ring):
    typed = fields(client.get(form(ring, "lubrication")))
    assert [client.post(form(ring, "lubrication"), typed).status_code for _ in range(2)] == [302, 302]
    assert Record.objects.filter(task="lubrication").count() == 1


def test_a_form_sent_again_with_other_values_asks_first(client, ring):
    address = form(ring, "lubrication")
    typed = fields(client.get(address))
    client.post(address, typed)
    response = client.post(address, typed | {"meter": "50"})
    assert "saved before" in words(response)
    assert Record.objects.filter(task="lubrication").count() == 1
    client.post(address, fields(response))
    assert newest().meter == 50


def test_the_form_repeats_the_points_of_the_base_with_their_readings(client, site):
    ring = add_ring(site)
    log(ring, "depression", 60, 0, unit="in", points={"1 boom": "0.010", "north": "0.020"})
    log(ring, "depression", 30, 50, unit="in", points={"1 boom": "0.015", "north": "0.021"})
    response = client.get(form(ring, "clearance"), follow=True)
    assert "Point 1 boom Base 0.010 in Last 0.015 in" in words(response)
    submit(client, form(ring, "depression"), **{"point_1%20boom": "-0.002", "point_north": "0.022"})
    assert (newest().unit, newest().points) == ("in", {"1 boom": "-0.002", "north": "0.022"})


def test_a_new_base_is_offered_only_once_there_is_an_old_one(client, site, ring):
    assert "new_base" not in client.get(form(add_ring(site), "tilting")).text
    submit(client, form(ring, "tilting"), point_1="0.1", new_base="on")
    assert newest().result == "baseline"


@pytest.mark.parametrize(
    ("slug", "typed"),
    [
        ("bolts", {"result": "loose"}),
        ("lubrication", {"result": "gear", "grease": "Own brand"}),
        ("seals", {"result": "ok"}),
        ("finding", {"result": "crack", "notes": "At bolt 7"}),
        ("washed", {}),
        ("laid-up", {}),
        ("back-in-service", {"performed_by": "A contractor"}),
    ],
)
def test_each_task_can_be_logged(client, ring, technician, slug, typed):
    submit(client, form(ring, slug), **typed)
    assert Record.objects.filter(
        ring=ring, task=slug.replace("-", " "), entered_by=technician, **typed
    ).exists()


def test_a_replaced_meter_carries_the_hours_on(client, ring):
    address = reverse("machine-record-new", args=[ring.machine_id, "meter-replaced"])
    yesterday = ring.machine.site.today() - dt.timedelta(1)
    submit(client, address, date=yesterday, final_reading="820", meter="0")
    log(ring, "meter", 0, 5)
    assert status_of(ring).report["hours"] == 825


def test_the_bolt_form_shows_the_torque_and_the_grease_form_the_list(client, site):
    ring = add_ring(site, bolt_size="M20", bolt_grade="10.9")
    assert "481 Nm" in words(client.get(form(ring, "bolts")))
    assert "Centoplex" in words(client.get(form(ring, "lubrication")))


def test_a_correction_that_improves_the_ring_takes_a_manager(client, ring, manager):
    wrong = log(ring, "tilting", 3, "100.5", ["5.00", "0.30", "0.30", "0.30"], gauge="Dial 7")
    address = reverse("record-correct", args=[wrong.pk])
    response = submit(client, address, point_1="0.50", reason="Slipped decimal")
    assert "so it takes a manager" in words(response)
    assert fields(response)["point_1"] == "0.50"
    assert status_of(ring).condition == "at_limit"

    client.force_login(manager)
    submit(client, address, point_1="0.50", reason="Slipped decimal")
    fixed = newest()
    assert (fixed.supersedes, fixed.date, fixed.meter, fixed.gauge) == (
        wrong,
        wrong.date,
        wrong.meter,
        "Dial 7",
    )
    assert fixed.points == {"1": "0.50", "2": "0.30", "3": "0.30", "4": "0.30"}
    assert status_of(ring).condition == "ok"
    assert "Corrected, so it no longer counts. Slipped decimal" in words(client.get(address, follow=True))


def test_a_void_needs_a_reason_and_keeps_the_record(client, ring):
    greasing = log(ring, "lubrication")
    address = reverse("record-void", args=[greasing.pk])
    assert error_beside(submit(client, address, reason=" "), "reason")
    submit(client, address, reason="Wrong ring")
    assert newest().supersedes == greasing
    assert "Voided" in words(client.get(reverse("record", args=[greasing.pk])))


def test_a_viewer_can_report_a_finding_and_log_nothing_else(client, ring, viewer):
    client.force_login(viewer)
    assert "meter" not in fields(client.get(form(ring, "finding")))
    submit(client, form(ring, "finding"), result="crack", stop="on")
    assert status_of(ring).must_stop
    assert client.get(form(ring, "bolts")).status_code == 403


def test_only_a_manager_closes_a_finding(client, ring, manager):
    submit(client, form(ring, "finding"), result="crack", stop="on")
    address = reverse("finding-close", args=[newest().pk])
    assert status_of(ring).must_stop
    assert client.get(address).status_code == 403
    client.force_login(manager)
    submit(client, address, reason="Paint only")
    assert not status_of(ring).must_stop


@pytest.fixture
def late(client, site, manager):
    client.force_login(manager)
    ring = add_ring(site, installed=None, meter=None)
    log(ring, "tilting", 0, 5000, ["1.10"])
    assert status_of(ring).condition == "unknown"
    return ring


def test_a_manager_accepts_a_late_base(client, late):
    submit(client, form(late, "base-accepted"), reason="Rebuilt last year")
    assert status_of(late).condition == "ok"


def test_the_catalogs_as_new_clearance_is_offered_from_its_low_end(client, late):
    low = find_ring(late.ring_type.model).clearance.min_mm
    submit(client, form(late, "as-new-clearance"))
    assert status_of(late).report["wear_mm"] == float(Decimal("1.10") - low)


def test_a_correction_does_not_offer_the_mistake_as_the_last_reading(client, ring):
    wrong = log(ring, "tilting", 3, 100, ["0.90", "0.30", "0.30", "0.30"])
    text = words(client.get(reverse("record-correct", args=[wrong.pk])))
    assert "Base 0.20 mm" in text
    assert "Last 0.90" not in text
    assert "Last read" not in text

"""A page or a tick asks the database as often in a large fleet as in a small one, and not often."""

import uuid
from functools import partial

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from inspections.alerts.announce import announce
from inspections.models import Replacement
from inspections.services.alerts import acknowledge
from inspections.services.logbook import correct_record
from inspections.services.replacements import plan_replacement
from inspections.tasks.reminders import sweep_fleet
from tests.fleet import add_ring, add_site, draft, log

# The most queries for a manager of one site, the session's and the user's included.
PAGES = {
    "/": 15,
    "/rings/": 7,
    "/rings/?q=crane": 7,
    "/work/": 8,
    "/replacements/": 10,
    "/rings/{ring}/": 10,
    "/alerts/": 11,
    "/logbook/": 6,
    "/logbook/?q=crane": 8,
    "/machines/": 8,
    "/sites/": 6,
    "/ring-types/": 6,
    "/compare/": 10,
    "/outbox/": 12,
    "/changes/": 5,
    "/api/v1/rings/": 5,
    "/api/v1/records/": 5,
    "/api/v1/alerts/": 5,
}


def add_worn_ring(site):
    """At its limit, overdue and planned for replacement, so that it is on every list."""
    ring = add_ring(site, installed=400)
    for days_ago, reading in ((400, "0.20"), (350, "0.80"), (300, "1.60")):
        log(ring, "tilting", days_ago, (400 - days_ago) * 4, [reading] * 4)
    log(ring, "lubrication", 300, 400)
    plan_replacement(None, Replacement(ring=ring))
    return ring


def grow(ring):
    for number in range(4):
        add_worn_ring(ring.machine.site)
        add_worn_ring(add_site(f"Yard {number}"))
        log(ring, "lubrication", 200 - number, 500 + number)
    announce()


def queries(work):
    work()  # fills what is read once in a process's life
    with CaptureQueriesContext(connection) as captured:
        work()
    return len(captured)


@pytest.fixture
def worn(site, manager, admin):
    ring = add_worn_ring(site)
    announce()
    return ring


@pytest.mark.parametrize("role", ["manager", "admin"])
def test_pages_do_not_ask_more_as_the_fleet_grows(client, worn, role, request):
    def read(address):
        assert client.get(address.format(ring=worn.pk)).status_code == 200

    client.force_login(request.getfixturevalue(role))
    before = {address: queries(partial(read, address)) for address in PAGES}
    grow(worn)
    assert {address: queries(partial(read, address)) for address in PAGES} == before
    assert {address: count for address, count in before.items() if count > PAGES[address]} == {}


def test_saving_a_measurement_does_not_ask_more_as_the_logbook_grows(client, worn, manager):
    form = {"date": worn.machine.site.today(), "meter": 600, "unit": "mm", "point_1": "1.61"}

    def save():
        assert client.post(f"/rings/{worn.pk}/log/tilting/", form | {"id": uuid.uuid4()}).status_code == 302

    client.force_login(manager)
    before = queries(save)
    grow(worn)
    assert queries(save) == before <= 15


def test_a_sweep_with_nothing_newly_due_does_not_ask_more_as_the_fleet_grows(worn):
    before = queries(sweep_fleet)
    grow(worn)
    assert queries(sweep_fleet) == before <= 14


def test_a_ring_s_page_asks_no_more_for_each_record_alert_or_correction(client, worn, manager):
    def add_history():
        for stop in (True, False):
            finding = log(worn, "finding", result="crack", stop=stop, notes="At the weld", by=manager)
            acknowledge(manager, finding.alerts.get(), "Locked out")
        wrong = log(worn, "lubrication", grease="Lithium", performed_by="A fitter")
        correct_record(manager, wrong, draft(worn, "lubrication", 1), "It was the day before")

    client.force_login(manager)
    pages = [partial(client.get, address) for address in (f"/rings/{worn.pk}/", "/logbook/")]
    add_history()
    before = list(map(queries, pages))
    add_history()
    assert list(map(queries, pages)) == before

"""Two managers change one row: from a page left open, and at the same moment."""

from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from threading import Barrier

import pytest
from django.db import connection, transaction
from django.test import Client
from django.urls import reverse

from inspections.models import Machine, Ring, RingType
from inspections.services import fleet, rings
from inspections.services.books import open_book
from slewtrack.accounts.tokens import issue_token
from tests.fleet import status_of
from tests.plugins.waiting import wait_until
from tests.views.reading import fields, submit, words

LIMIT = {
    "limit_kind": "increase",
    "limit_value": Decimal("0.5"),
    "limit_unit": "mm",
    "limit_source": "Manual",
}


@pytest.fixture
def rows(ring):
    return {"ring": ring, "ring-type": ring.ring_type, "machine": ring.machine, "site": ring.machine.site}


def holds(row, values):
    return type(row).objects.filter(pk=row.pk, **values).exists()


def in_thread(action):
    try:
        return action()
    finally:
        connection.close()


@pytest.mark.parametrize(
    ("kind", "form", "first", "second"),
    [
        ("ring", "figures", LIMIT, {"grease": "EP 2"}),
        ("ring", "edit", {"environment": "aggressive"}, {"notes": "Painted"}),
        ("ring-type", "edit", LIMIT, {"grease": "EP 2"}),
        ("machine", "edit", {"serial_number": "77"}, {"notes": "Painted"}),
        ("site", "edit", {"cap_imo_limits": True}, {"name": "South Quay"}),
    ],
)
def test_a_page_left_open_does_not_undo_a_later_save(client, manager, rows, kind, form, first, second):
    client.force_login(manager)
    url = reverse(f"{kind}-{form}", args=[rows[kind].pk])
    left_open = fields(client.get(url))
    for _click in range(2):
        assert client.post(url, left_open | first).status_code == 302

    refused = client.post(url, left_open | second)
    assert "was changed while this page was open" in words(refused)
    assert fields(refused).items() >= second.items()
    assert client.post(url, fields(refused)).status_code == 200
    assert holds(rows[kind], first) and not holds(rows[kind], second)

    submit(client, url, **second)
    assert holds(rows[kind], first | second)


def test_a_page_left_open_does_not_put_back_a_wrong_nameplate(client, manager, ring):
    client.force_login(manager)
    url = reverse("ring-edit", args=[ring.pk])
    left_open = fields(client.get(url))
    submit(client, url, model="12-25 1255/1-03250")
    client.post(url, left_open | {"notes": "Painted"})
    assert Ring.objects.get().ring_type.model == "12-25 1255/1-03250"


def test_a_post_without_a_fingerprint_is_stored(client, manager, ring):
    client.force_login(manager)
    client.post(reverse("ring-figures", args=[ring.pk]), LIMIT)
    assert holds(ring, LIMIT)


@pytest.fixture
def both_have_read(monkeypatch):
    """Holds each of two requests at the start of its transaction, by when it has read the row."""
    together, enter, held = Barrier(2, timeout=120), transaction.Atomic.__enter__, set()

    def wait_and_enter(atomic):
        if atomic.savepoint and (database := id(transaction.get_connection())) not in held:
            held.add(database)
            together.wait()
        return enter(atomic)

    def run(*requests):
        with monkeypatch.context() as patch, ThreadPoolExecutor(2) as threads:
            patch.setattr(transaction.Atomic, "__enter__", wait_and_enter)
            return sorted(answer.status_code for answer in threads.map(in_thread, requests))

    return run


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize(
    ("kind", "path", "first", "second"),
    [
        ("ring", "rings/{0.tag}/register/", LIMIT, {"notes": "Painted"}),
        ("ring-type", "ring-types/{0.pk}/", LIMIT, {"lead_time_weeks": 3}),
        ("machine", "machines/{0.pk}/", {"serial_number": "77"}, {"notes": "Painted"}),
        ("site", "sites/{0.pk}/", {"cap_imo_limits": True}, {"name": "South Quay"}),
    ],
)
def test_two_patches_at_once_both_count(manager, rows, both_have_read, kind, path, first, second):
    headers = {"Authorization": f"Bearer {issue_token(manager, 'test')}"}

    def patch(values):
        url = "/api/v1/" + path.format(rows[kind])
        return lambda: Client(headers=headers).patch(url, values, "application/json")

    assert both_have_read(patch(first), patch(second)) == [200, 200]
    assert holds(rows[kind], first | second)


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize(("form", "answers"), [("ring-edit", [302, 302]), ("ring-figures", [200, 302])])
def test_of_two_pages_saved_at_once_each_counts_or_is_refused(manager, ring, both_have_read, form, answers):
    def post(route, values):
        client, url = Client(), reverse(route, args=[ring.pk])
        client.force_login(manager)
        typed = fields(client.get(url)) | values
        return lambda: client.post(url, typed)

    other = {"notes": "Painted"} if form == "ring-edit" else {"grease": "EP 2"}
    assert both_have_read(post("ring-figures", LIMIT), post(form, other)) == answers
    assert holds(ring, LIMIT) + holds(ring, other) == answers.count(302)


@pytest.mark.django_db(transaction=True)
@pytest.mark.skipif(connection.vendor != "postgresql", reason="SQLite has one lock.")
def test_saving_a_type_and_a_ring_of_it_at_once_does_not_deadlock(manager, ring):
    ring_type = RingType.objects.get()
    vars(ring_type).update(LIMIT)

    def someone_waits_for_us():
        with connection.cursor() as cursor:
            cursor.execute("SELECT 1 FROM pg_locks WHERE pg_backend_pid() = ANY(pg_blocking_pids(pid))")
            return cursor.fetchone()

    with ThreadPoolExecutor(1) as thread:
        with transaction.atomic():
            open_book(Machine.objects.get().pk, lock=True)  # a ring's save has come this far
            saving = thread.submit(in_thread, lambda: fleet.save_ring_type(manager, ring_type))
            wait_until(someone_waits_for_us, "the type's save to wait")
            ring.notes = "Painted"
            rings.change_ring(manager, ring)
        saving.result()
    assert holds(ring, {"notes": "Painted"}) and status_of(ring).report["limit_mm"] == 0.5

"""The queue, in Chromium: nothing is lost, and nothing arrives twice."""

import datetime as dt
import json
from decimal import Decimal
from pathlib import Path

from django.contrib.sessions.models import Session
from django.utils import timezone
from PIL import Image
from playwright.sync_api import expect

from inspections.models import Alert, Attachment, Record, Ring
from inspections.services.access import set_roles
from inspections.services.rings import replace_ring
from inspections.views.field import shell, sync
from tests.conftest import person
from tests.field.device import TABLET, Device, picture
from tests.fleet import add_ring, log
from tests.plugins.waiting import wait_until


def arrived():
    return Record.objects.filter(source="tablet")


def test_twenty_offline_visits_arrive_once_each_with_their_photos(
    link, browser_type, browser_type_launch_args, tmp_path, site, technician
):
    rings = [add_ring(site, f"R-{number}") for number in range(10, 20)]
    for ring in rings:
        log(ring, "tilting", 60, 0, ["0.20"] * 4)

    def launch():
        context = browser_type.launch_persistent_context(tmp_path, **browser_type_launch_args, **TABLET)
        return Device(context.pages[0], link.url)

    tablet = launch().start(technician)
    link.cut()
    for number in range(20):
        if number == 13:
            tablet.page.context.close()
            tablet = launch()
        if number in (0, 13):  # as a QR label does
            tablet.page.goto(f"{link.url}/field/rings/{rings[number % 10].pk}/")
        else:
            tablet.open(rings[number % 10])
        tablet.type("meter", 100 + number)
        tablet.measure(*[f"0.{30 + number}"] * 4)
        tablet.add_photo(picture(size=(100 + number, 80)))
        if number == 6:
            tablet.page.reload()
        tablet.save()
    tablet.expect_queue("Offline · 20 waiting")
    assert not arrived()

    Session.objects.update(expire_date=timezone.now() - dt.timedelta(1))
    link.fault = lambda method, path, nth: "lose reply" if method == "PUT" and nth == 1 else None
    tablet.sync()
    tablet.page.get_by_role("link", name="Sign in").tap()
    assert not arrived()
    tablet.sign_in(technician)
    wait_until(lambda: Attachment.objects.count() == 20, "the photos", timeout=300)
    tablet.expect_queue("All sent")

    assert link.puts() == 80
    assert arrived().count() == 30  # 20 measurements, and the greasing that was due on each ring
    for number in range(20):
        record = arrived().get(task="tilting", meter=100 + number)
        assert (record.ring, record.entered_by, record.doubts) == (rings[number % 10], technician, None)
        assert record.points == dict.fromkeys("1234", f"0.{30 + number}")
        with Attachment.objects.get(record__visit=record.visit).file.open() as photo:
            assert Image.open(photo).size == (100 + number, 80)
    assert tablet.stored("pictures") == []
    assert not tablet.errors
    tablet.page.context.close()


def test_a_visit_sent_ten_times_is_one_record(tablet, link, ring):
    link.fault = lambda method, path, nth: "lose reply" if method == "PUT" and nth < 10 else None
    tablet.grease(ring, 100)
    while link.puts() < 10:
        tablet.sync()
    tablet.expect_queue("All sent")
    assert (link.puts(), arrived().count()) == (10, 1)


def test_an_error_page_or_a_portal_is_no_confirmation(tablet, link, ring):
    for count, reply in enumerate([(500, "<h1>Error</h1>"), (200, "<h1>Wi-Fi</h1>"), (200, '{"ok": true}')]):
        link.fault = lambda method, path, nth, reply=reply: reply if method == "PUT" else None
        if not count:
            tablet.grease(ring, 100)
        tablet.sync()
        expect(tablet.part("failed")).to_contain_text(f"HTTP {reply[0]}")
        assert [visit["state"] for visit in tablet.stored("visits")] == ["waiting"]
    link.fault = lambda method, path, nth: (200, "<h1>Wi-Fi</h1>")
    tablet.sync()
    tablet.expect_queue("Offline · 1 waiting")
    link.restore()
    tablet.expect_queue("All sent")  # with no help
    assert arrived().count() == 1


def test_a_refused_visit_stays_and_can_be_mended(tablet, link, ring, technician, site):
    link.cut()
    tablet.grease(ring, 100)
    set_roles(None, technician, "", {site: "viewer"})
    link.restore()
    tablet.sync()
    tablet.expect_queue("1 refused")
    expect(tablet.part("problems")).to_contain_text("technician's role")
    with tablet.page.expect_download() as download:
        tablet.press("Save as a file")
    assert json.loads(Path(download.value.path()).read_text())["records"][0]["meter"] == "100"

    set_roles(None, technician, "", {site: "technician"})
    tablet.press("Mend")
    expect(tablet.page.locator("[name=meter]")).to_have_value("100")
    tablet.type("meter", 101)
    tablet.save()
    tablet.expect_queue("All sent")
    assert arrived().get().meter == 101


def test_a_dangerous_reading_of_a_ring_replaced_meanwhile_is_kept_and_alerts(tablet, link, ring):
    link.cut()
    tablet.open(ring)
    tablet.type("meter", 100)
    tablet.measure("1.50", "0.3", "0.3", "0.3")
    tablet.save(confirm=True)
    expect(tablet.part("receipt")).to_contain_text("Tell the operator and your manager yourself")
    yesterday = ring.machine.site.today() - dt.timedelta(1)
    new = Ring(machine=ring.machine, ring_type=ring.ring_type, tag="R-2", installed_on=yesterday)
    new.meter_at_installation = Decimal(95)
    replace_ring(None, ring, new)
    link.restore()
    tablet.sync()
    expect(tablet.part("doubts")).to_contain_text("taken out of service")
    assert {alert.kind for alert in Alert.objects.filter(ring=ring, closed_at=None)} == {"review", "at_limit"}

    link.cut()
    tablet.page.goto(f"{link.url}/field/rings/{ring.pk}/")  # the old label
    expect(tablet.page.locator("h1")).to_have_text("R-2")
    expect(tablet.part("replaced")).to_be_visible()


def test_a_device_whose_clock_is_a_year_behind_logs_on_the_right_day(new_device, technician, ring):
    tablet = new_device()
    tablet.page.clock.set_system_time(timezone.now() - dt.timedelta(365))
    tablet.start(technician).open(ring)
    tablet.tick("do:lubrication")
    tablet.save(confirm=True)
    expect(tablet.part("doubts")).to_contain_text("clock was wrong")
    assert arrived().get().date == ring.machine.site.today()


def test_on_a_shared_tablet_visits_stay_their_authors(tablet, link, ring, technician, outsider):
    link.cut()
    tablet.grease(ring, 100)
    tablet.part("bar").tap()
    tablet.press("Sign out")
    tablet.press("Yes, sign out")
    expect(tablet.part("others")).to_contain_text("technician@example.com: 1")
    assert tablet.stored("sheets") == tablet.stored("summaries") == []

    link.restore()
    tablet.sync()
    assert not Session.objects.exists()
    tablet.page.get_by_role("link", name="Sign in").tap()
    tablet.sign_in(person("colleague", ring.machine.site, "technician"))
    tablet.sync()
    assert not arrived()

    tablet.page.goto(f"{link.url}/accounts/logout/")
    tablet.page.locator("main form button").tap()
    tablet.page.wait_for_url(lambda url: "logout" not in url)
    assert tablet.stored("sheets") == []
    tablet.page.goto(f"{link.url}/accounts/login/?next=/field/")
    tablet.sign_in(technician)
    wait_until(arrived, "the visit")
    assert arrived().get().entered_by == technician


def test_an_upgrade_keeps_the_queue_and_the_draft(tablet, link, ring, monkeypatch):
    link.fault = lambda method, path, nth: "down" if method == "PUT" else None
    tablet.grease(ring, 100)
    tablet.open(ring)
    tablet.type("notes", "Half done")
    tablet.expect_queue("1 waiting")
    [old] = tablet.page.evaluate("caches.keys()")
    page = shell._page()
    monkeypatch.setattr(shell, "_page", lambda: page.replace("Save visit", "Keep visit"))
    tablet.page.evaluate("navigator.serviceWorker.ready.then((found) => found.update()).then(() => {})")
    wait_until(lambda: old not in tablet.page.evaluate("caches.keys()"), "the new release")
    link.cut()
    tablet.page.reload()
    expect(tablet.page.get_by_role("button", name="Keep visit")).to_be_visible()
    expect(tablet.page.locator("[name=notes]")).to_have_value("Half done")
    link.restore()
    tablet.sync()
    assert arrived().get().meter == 100


def test_on_plain_http_visits_queue_and_the_page_says_what_is_missing(
    link, browser_type, browser_type_launch_args, settings, technician, ring
):
    settings.ALLOWED_HOSTS = [*settings.ALLOWED_HOSTS, "workshop.test"]
    arguments = [*browser_type_launch_args["args"], "--host-resolver-rules=MAP workshop.test 127.0.0.1"]
    launch = browser_type_launch_args | {"args": [*arguments, "--no-proxy-server"]}
    with browser_type.launch(**launch) as browser:
        tablet = Device(browser.new_page(**TABLET), f"http://workshop.test:{link.server_port}")
        tablet.start(technician, installs=False)
        assert not tablet.page.evaluate("isSecureContext")
        expect(tablet.part("plain-http")).to_be_visible()
        link.cut()
        tablet.open(ring)
        tablet.type("meter", 100)
        tablet.add_photo(picture())
        tablet.save()
        tablet.expect_queue("1 waiting")
        link.restore()
        tablet.expect_queue("All sent")
    assert Attachment.objects.get().record == arrived().get()


def test_a_large_fleet_loads_in_pages_up_to_a_stated_limit(new_device, site, technician, monkeypatch):
    monkeypatch.setattr(sync, "RINGS_AT_ONCE", 2)
    monkeypatch.setattr(sync, "MAX_RINGS", 5)
    rings = [add_ring(site) for _ in range(7)]
    log(rings[6], "bolts", result="loose")
    tablet = new_device().start(technician)
    expect(tablet.part("loaded")).to_contain_text("5 of your 7 rings")
    expect(tablet.page.locator(".rings strong").first).to_have_text(rings[6].tag)
    tablet.page.goto(f"{tablet.url}/field/rings/{rings[5].pk}/")
    expect(tablet.page.locator("h1")).to_have_text(rings[5].tag)


def test_a_visit_that_the_device_cannot_store_does_not_look_saved(tablet, ring):
    tablet.open(ring)
    tablet.type("meter", 100)
    tablet.expected_error = "Disk full"  # from the save, and from any write in the background
    tablet.page.evaluate("() => { IDBObjectStore.prototype.put = () => { throw new Error('Disk full'); }; }")
    with tablet.page.expect_event("pageerror", lambda error: "async save" in error.stack):
        tablet.press("Save visit")
    expect(tablet.part("failure")).to_contain_text("Disk full")
    expect(tablet.page.locator("[name=meter]")).to_have_value("100")


def test_two_tabs_on_one_draft_lose_neither_version(tablet, link, ring):
    tablet.open(ring)
    tablet.type("notes", "Begun")
    tablet.expect_queue("1 in draft")
    other = Device(tablet.page.context.new_page(), link.url)
    other.page.goto(f"{link.url}/field/rings/{ring.pk}/")
    other.type("notes", "Second tab")
    other.add_photo(picture())
    tablet.type("notes", "First tab")
    tablet.expect_queue("2 in draft")
    drafts = {visit["values"]["notes"]: len(visit["pictures"]) for visit in tablet.stored("visits")}
    assert drafts == {"First tab": 0, "Second tab": 1}


def test_a_scanned_ring_shows_what_was_logged_since_the_fleet_was_loaded(tablet, link, ring):
    log(ring, "bolts", result="loose")
    tablet.page.goto(f"{link.url}/field/rings/{ring.pk}/")
    expect(tablet.part("stops")).to_contain_text("Bolts were found loose")

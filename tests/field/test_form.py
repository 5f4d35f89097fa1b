"""The visit form, used in Chromium as a technician would."""

import datetime as dt
import re
from decimal import Decimal

import pytest
from django.utils import timezone
from PIL import Image
from playwright.sync_api import expect

from inspections.models import Alert, Attachment, Machine, Record
from inspections.services.fleet import save_machine
from tests.field.device import picture
from tests.fleet import add_ring, add_site, log, status_of


def arrived(tablet):
    expect(tablet.part("receipt").locator('[data-part="state"]')).to_have_text("Sent")
    return {(r.task, r.result): r for r in Record.objects.filter(source="tablet")}


def prompt(tablet):
    return tablet.page.locator(".prompt")


def test_a_greasing_takes_three_taps_and_the_meter(new_device, technician, ring):
    log(ring, "lubrication", 1, 90, grease="Aralub HLP 2")
    page = (tablet := new_device().start(technician)).page
    page.get_by_role("link", name="R-1").tap()
    expect(page.locator("[name=meter]")).to_be_focused()
    page.keyboard.type("100,4")
    page.locator(".tasks").get_by_text("Greasing").tap()
    tablet.press("Save visit")
    [record] = arrived(tablet).values()
    assert (record.task, record.meter, record.grease) == ("lubrication", Decimal("100.4"), "Aralub HLP 2")


def test_the_receipt_of_a_sent_visit_leads_to_its_correction(tablet, link, ring):
    correct = tablet.page.get_by_role("link", name="Correct a mistake")
    link.cut()
    tablet.grease(ring, 100)
    expect(correct).to_be_hidden()
    link.restore()
    tablet.sync()
    [record] = arrived(tablet).values()
    correct.tap()
    entry = tablet.page.locator(f'#logbook a[href="/logbook/{record.pk}/"]')
    expect(entry).to_be_in_viewport()
    entry.tap()
    tablet.page.get_by_role("link", name="Correct").tap()
    expect(tablet.page.locator("[name=meter]")).to_have_value(re.compile(r"^100(\.0)?$"))


def test_september_is_written_as_the_server_writes_it(tablet):
    day = "async () => (await import('/static/field/dom.js')).day('2025-09-01')"
    assert tablet.page.evaluate(day) == "1 Sep 2025"


def test_due_tasks_are_ticked_and_one_left_empty_is_not_logged(new_device, technician, ring):
    log(ring, "meter", 1, 200)
    tablet = new_device().start(technician)
    tablet.open(ring)
    ticked = tablet.page.locator(".tasks :checked")
    assert ticked.evaluate_all("(all) => all.map((box) => box.name)") == ["do:bolts", "do:lubrication"]
    tablet.type("meter", 205)
    tablet.tick("do:seals")
    tablet.press("Save visit")
    expect(tablet.part("error")).to_contain_text("Seals is ticked but empty")
    tablet.tick("seals", "ok")
    tablet.save()
    assert set(arrived(tablet)) == {("lubrication", ""), ("seals", "ok")}
    expect(tablet.part("skipped")).to_contain_text("still due: Bolt check")


def test_my_work_is_most_urgent_first_and_leaves_out_others_machines(new_device, site, technician, manager):
    theirs = save_machine(None, Machine(site=site, name="Kran Süd", technician=manager))
    add_ring(site, "R-1"), add_ring(site, "R-2", machine=theirs)
    log(add_ring(site, "<b>R-3</b>"), "bolts", result="loose")
    add_ring(add_site("Elsewhere"), "R-4")
    page = new_device().start(technician).page
    expect(page.locator(".rings strong")).to_have_text(["<b>R-3</b>", "R-1"])
    page.get_by_role("searchbox").fill("sud r2")
    expect(page.locator(".rings strong")).to_have_text(["R-2"])


def test_a_whole_visit_arrives_with_its_gauge_photo_notes_and_signature(tablet, ring, assert_accessible):
    page = tablet.page
    assert_accessible(page)
    tablet.open(ring)
    tablet.type("meter", 300)
    tablet.measure("0.31", "0.32", "0.33", "0.34")
    page.get_by_text("Test load, gauge and set-up").tap()
    tablet.type("gauge", "DG-7")
    for task in ("bolts", "seals", "findings", "backlash", "commissioning"):
        tablet.tick(f"do:{task}")
    tablet.tick("bolts", "retightened")
    tablet.tick("seals", "damaged")
    tablet.tick("finding:noise")
    tablet.type("backlash:1", "0,35")
    tablet.tick("check:crosswise", "yes")
    tablet.type("notes", "Rain all day")
    on_its_side = Image.Exif()
    on_its_side[0x0112] = 6
    tablet.add_photo(picture(size=(4000, 3000), exif=on_its_side))
    tablet.part("camera").set_input_files({"name": "x.jpg", "mimeType": "image/jpeg", "buffer": b"text"})
    expect(tablet.part("photo-problem")).to_contain_text("x.jpg is not a picture")
    tablet.press("Sign")
    pad = page.locator("canvas")
    pad.drag_to(pad, source_position={"x": 40, "y": 40}, target_position={"x": 300, "y": 120})
    assert_accessible(page)
    tablet.press("Done")
    expect(page.get_by_alt_text("Signature")).to_be_visible()
    for scheme in ("dark", "light"):
        page.emulate_media(color_scheme=scheme)
        assert_accessible(page)
    too_small = """(all) => all.map((each) => each.closest('label') ?? each)
        .filter((each) => each.offsetParent && Math.min(each.offsetWidth, each.offsetHeight) < 48)
        .map((each) => each.outerHTML)"""
    assert page.locator("a, button, input, select, summary").evaluate_all(too_small) == []
    tablet.save()

    records = arrived(tablet)
    assert set(records) == {
        *(("tilting", ""), ("bolts", "retightened"), ("lubrication", ""), ("finding", "seal")),
        *(("finding", "noise"), ("backlash", ""), ("commissioning", "")),
    }
    assert (records["tilting", ""].gauge, records["tilting", ""].notes) == ("DG-7", "Rain all day")
    assert records["backlash", ""].points == {"1": "0.35"}
    assert records["commissioning", ""].details["crosswise"] == "yes"
    photo, signature = Attachment.objects.order_by("kind")
    assert (photo.width, photo.height) == (1200, 1600)
    with signature.file.open() as drawing:
        assert Image.open(drawing).convert("L").getextrema()[0] < 60
    expect(tablet.part("verdict")).to_contain_text("Wear is 0.14")
    tablet.part("bar").tap()
    assert_accessible(page)

    page.goto(f"{tablet.url}/rings/{ring.pk}/")
    for text in ("DG-7", "Rain all day"):
        expect(page.locator("main")).to_contain_text(text)
    for attachment in (photo, signature):
        expect(page.locator(f'img[src*="{attachment.pk}"]').first).to_be_attached()


@pytest.mark.parametrize("locale", ["en-US", "de-DE"])
def test_a_comma_or_a_bare_point_is_read_alike_in_any_language(new_device, technician, ring, locale):
    tablet = new_device(locale=locale).start(technician)
    tablet.open(ring)
    tablet.type("meter", "1,250")
    tablet.measure("1,25", ".057", "0.2", "0.2")
    tablet.save(confirm=True)
    record = arrived(tablet)["tilting", ""]
    assert (record.meter, record.points["1"], record.points["2"]) == (1250, "1.25", "0.057")


def test_wear_shows_as_it_is_typed_offline_and_the_limit_says_stop(new_device, link, site, technician):
    ring = add_ring(site, "R-9")
    set_up = {"setup": "Boom at 30°", "test_load": Decimal(2), "test_load_unit": "t"}
    log(ring, "tilting", 60, 0, ["0.12", "0.12"], **set_up)
    log(ring, "tilting", 10, 400, ["1.00", "0.50"])
    tablet = new_device().start(technician)
    link.cut()
    tablet.open(ring)
    tablet.measure("1.41")
    expect(tablet.part("repeat")).to_contain_text("Test load 2 t. Boom at 30°")
    first = tablet.page.locator(".point").first
    for text in ("Base 0.12", "Last 1.00", "99 %", "1.29 mm wear"):
        expect(first).to_contain_text(text)
    expect(tablet.part("alarm")).to_be_hidden()
    last_verdict = tablet.page.locator("form [data-part=condition] .badge").first
    expect(last_verdict).to_be_visible()
    tablet.measure("1.42")
    expect(last_verdict).to_be_hidden()
    expect(tablet.part("percent")).to_have_text("100 %")
    expect(tablet.part("alarm")).to_contain_text("IMO says to replace it")
    expect(tablet.part("alarm")).to_be_in_viewport()


def test_a_slipped_point_or_a_wrong_unit_prompts_and_is_put_right_with_a_tap(tablet, ring):
    tablet.open(ring)
    tablet.measure("4.5")
    expect(prompt(tablet)).to_contain_text("Check this. Point 1: 4.5 mm is far above the last reading")
    tablet.measure("1.5")  # may well be true: 0.15 is below the base, and is not offered
    expect(prompt(tablet)).to_contain_text("Read the gauge again, and check the unit")
    tablet.measure("2.6")
    tablet.press("The gauge shows 0.26")
    expect(tablet.page.locator('[name="point:tilting:1"]')).to_have_value("0.26")
    expect(prompt(tablet)).to_have_count(0)
    tablet.tick("unit", "in")
    tablet.press("The gauge reads in mm")
    expect(prompt(tablet)).to_have_count(0)
    tablet.measure("0.009")
    expect(prompt(tablet)).to_contain_text("is it 0.009 in?")
    tablet.measure("0.2.1")
    tablet.press("Save visit")
    expect(tablet.part("error")).to_contain_text("Type a number")


def test_a_confirmed_impossible_meter_waits_for_review_and_the_work_counts(tablet, ring):
    tablet.open(ring)
    tablet.type("meter", 5147)
    expect(prompt(tablet)).to_contain_text("those days hold only 1,464 h")
    tablet.save(confirm=True)
    assert arrived(tablet)["lubrication", ""].meter_held
    report = status_of(ring).report
    assert (report["meter"], report["due"]["lubrication"]["last_done"]) == (0, str(timezone.localdate()))
    assert Alert.objects.filter(kind="review", closed_at=None).count() == 1


def test_a_new_meter_carries_the_hours_on(tablet, ring):
    tablet.open(ring)
    tablet.type("meter", 2)
    tablet.tick("new_meter")
    tablet.type("final_meter", 800)
    tablet.save()
    assert not any(record.doubts for record in arrived(tablet).values())
    assert (status_of(ring).report["meter"], status_of(ring).report["hours"]) == (2, 800)


def test_a_base_of_sixteen_points_under_boom_and_counterweight(new_device, link, site, technician):
    ring = add_ring(site, "R-9", installed=1)
    tablet = new_device().start(technician)
    link.cut()
    tablet.open(ring)
    tablet.type("meter", 5)
    for _ in range(13):
        tablet.press("One point more")
    tablet.tick("sides")
    expect(tablet.page.locator(".point")).to_have_count(32)
    tablet.type("point:tilting:1 boom", "2.0")
    expect(prompt(tablet)).to_contain_text("far from the play of a new ring of this model")
    tablet.type("point:tilting:1 boom", "")
    for _ in range(32):
        tablet.page.keyboard.type("0.2\n")
    tablet.save()

    tablet.open(ring)  # a base that still waits on the device is a base all the same
    tablet.tick("do:clearance")
    tablet.type("point:tilting:16 counterweight", "0.85")
    expect(tablet.part("percent")).to_have_text("50 %")
    link.restore()
    tablet.sync()
    base = Record.objects.get(task="tilting")
    assert (len(base.points), base.points["16 counterweight"], base.result) == (32, "0.2", "")
    expect(tablet.page.locator('[name="point:tilting:16 counterweight"]')).to_have_value("0.85")


def test_work_at_half_past_midnight_in_berlin_keeps_its_date(new_device, admin):
    ring = add_ring(add_site("Berlin", time_zone="Europe/Berlin"), "R-9")
    tablet = new_device(timezone_id="UTC")
    tablet.page.clock.set_system_time(dt.datetime(2031, 1, 14, 23, 30, tzinfo=dt.UTC))
    tablet.start(admin).open(ring)
    expect(tablet.page.locator("[name=date]")).to_have_value("2031-01-15")


def test_the_app_loads_under_150_kb_and_can_be_installed(tablet, link, client):
    assert not any("plotly" in path for path in link.sizes)
    # The test server hands out static files itself, uncompressed. These go through the app's own middleware.
    static = [path for path in list(link.sizes) if path.startswith("/static/")]
    sizes = link.sizes | {
        path: len(client.get(path, HTTP_ACCEPT_ENCODING="gzip").getvalue()) for path in static
    }
    assert sizes["/static/field/wear.js"] > 1000
    print(f"{sum(sizes.values())} bytes")
    assert sum(sizes.values()) < 150_000
    manifest = tablet.page.context.new_cdp_session(tablet.page).send("Page.getAppManifest")
    assert manifest["errors"] == []
    assert '"display": "standalone"' in manifest["data"]

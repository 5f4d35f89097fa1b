from decimal import Decimal
from io import BytesIO
from uuid import uuid4

import pytest
from django.urls import reverse
from PIL import Image
from pypdf import PdfReader

from inspections.models import Replacement
from inspections.services.attachments import attach
from inspections.services.logbook import correct_record, void_record
from inspections.services.replacements import plan_replacement
from inspections.services.rings import remove_ring
from tests.fleet import add_ring, add_site, draft, log


@pytest.fixture
def read(client, admin):
    def read(route, *rings, **query):
        response = client.get(reverse(route, args=[ring.pk for ring in rings]), query)
        assert response["Content-Type"] == "application/pdf"
        document = PdfReader(BytesIO(response.content))
        return " ".join(" ".join(page.extract_text() for page in document.pages).split()), document.pages

    client.force_login(admin)
    return read


def picture(colour):
    content = BytesIO()
    Image.new("RGB", (40, 30), colour).save(content, "PNG")
    return content.getvalue()


def test_the_report_holds_what_an_examiner_asks_for(read, ring, manager):
    log(ring, "tilting", 30, 300, ["0.40", "0.50", "0.40", "0.40"])
    log(ring, "bolts", 50, 90, result="retightened")
    log(ring, "lubrication", 10, 500, grease="Acme EP2")
    void_record(manager, log(ring, "lubrication", 9, 510), "Wrong crane")
    set_up = {
        "gauge": "Dial 17",
        "test_load": Decimal(12),
        "test_load_unit": "t",
        "performed_by": "Łukasz Żółć, Иван",
    }
    mistyped = log(ring, "tilting", 0, 600, ["0.60", "1.42", "0.60", "0.60"], **set_up)
    fixed = draft(ring, "tilting", 0, 600, ["0.60", "1.24", "0.60", "0.60"], notes="<i>windy", **set_up)
    correct_record(manager, mistyped, fixed, "Digits swapped")
    text, _pages = read("ring-report", ring)
    for expected in (
        "Condition: Watch",
        "Wear is 1.04 mm, 80 % of the 1.30 mm limit (IMO DV 105 E, Table 7",
        "Measure again by meter 800",
        "2 (worst) 0.20 mm 0.50 mm 1.24 mm 1.04 mm",
        *("Łukasz Żółć, Иван", "Gauge Dial 17", "Test load 12 t", "Notes: <i>windy", "Per cent of the limit"),
        *("Retightened, none loose", "Acme EP2", "0.60 / 1.42", "Digits swapped", "Void Wrong crane"),
    ):
        assert expected in text


def test_a_lower_last_reading_does_not_make_the_report_call_the_ring_fine(read, ring):
    log(ring, "tilting", 30, 300, ["1.50"] * 4)
    log(ring, "tilting", 0, 600, ["0.30"] * 4)
    text, _pages = read("ring-report", ring)
    assert "Must stop · Condition: At limit" in text
    assert "as read on 1 Nov 2026" in text


def test_an_earlier_report_leaves_out_later_work_but_gives_todays_state(client, read, ring):
    log(ring, "bolts", 0, 600, result="loose", notes="Bolt 7")
    text, _pages = read("ring-report", ring, as_of="2026-11-01")
    assert "Bolt 7" not in text
    assert "Today: Must stop" in text
    for wrong in ("soon", "2027-01-01", "2020-01-01"):
        assert client.get(reverse("ring-report", args=[ring.pk]), {"as_of": wrong}).status_code == 400


def test_the_visits_photos_and_signature_print_and_a_lost_file_is_named(read, ring, settings, tmp_path):
    settings.MEDIA_ROOT, visit = tmp_path, uuid4()
    greasing = log(ring, "lubrication", 0, 600, visit=visit)
    log(ring, "tilting", 0, 600, ["0.30"] * 4, visit=visit)
    attach(None, greasing, "signature", picture("black"))
    photo, _new = attach(None, greasing, "photo", picture("red"))
    assert sum(len(page.images) for page in read("ring-report", ring)[1]) == 2
    photo.file.storage.delete(photo.file.name)
    assert "missing or damaged" in read("ring-report", ring)[0]


@pytest.mark.parametrize("route", ["ring-report", "ring-sheet"])
def test_every_sample_ring_and_a_bare_or_removed_one_prints(read, samples, site, route):
    bare = add_ring(site, "bare", maker="Acme", model="X", installed=None, meter=None)
    removed = remove_ring(None, add_ring(site, "gone"), site.today())
    for ring in (*samples.values(), bare, removed):
        assert ring.tag in read(route, ring)[0]


def test_both_methods_a_total_and_a_new_point_print(read, site):
    total = {
        "limit_kind": "total",
        "limit_value": Decimal("0.057"),
        "limit_unit": "in",
        "limit_source": "Manual",
    }
    ring = add_ring(site, "R-9", **total)
    log(ring, "tilting", 60, 0, ["0.020"], unit="in")
    log(ring, "depression", 60, 0, ["12.0"])
    log(ring, "tilting", 30, 300, ["0.030", "0.025"], unit="in")
    log(ring, "depression", 0, 600, ["11.7"])
    text, _pages = read("ring-report", ring)
    assert "1.448 mm of total play" in text
    assert "Published limit 1.30 mm" in text
    assert "2 0.025 in – 0.025 in" in text
    assert "1 (worst) 12.0 mm 12.0 mm 11.7 mm 0.30 mm" in text


def test_the_sheet_is_one_page_with_base_and_last_reading(read, ring):
    log(ring, "tilting", 0, 600, ["0.31", "0.32", "0.33", "0.34"])
    text, pages = read("ring-sheet", ring)
    assert len(pages) == 1
    assert "4 0.20 mm 0.34 mm" in text


def test_the_summary_stays_on_one_page_however_large_the_fleet(read, wearing):
    for number in range(13):
        site = add_site(f"{number} {'Wharf ' * 15}".strip())
        ring = wearing(site, f"{number}{'W' * 45}", 0.2 + number / 10, machine="M" * 100)
        plan_replacement(None, Replacement(ring=ring, cost=9_999_999))
    text, pages = read("fleet-summary")
    assert len(pages) == 1
    assert "2 rings must stop" in text
    assert "Other sites (7)" in text


def test_an_outsider_gets_no_report_and_no_count(client, read, outsider, ring):
    client.force_login(outsider)
    assert "Rings in service: 0" in read("fleet-summary")[0]
    assert client.get(reverse("fleet-summary"), {"site": ring.machine.site_id}).status_code == 404
    for route in ("ring-report", "ring-sheet"):
        assert client.get(reverse(route, args=[ring.pk])).status_code == 404


@pytest.mark.parametrize(("meter", "title"), [(None, "Hours since 1 Nov 2026"), (0, "Ring hours")])
def test_charts_do_not_pass_hours_off_as_an_age_that_is_unknown(
    client, read, site, time_machine, meter, title
):
    time_machine.move_to("2026-12-01T12:00Z")
    ring = add_ring(site, installed=900, meter=meter)
    log(ring, "tilting", 30, 5000, ["0.20"])
    log(ring, "tilting", 0, 5200, ["0.30"])
    assert f"{title} Per cent of the limit" in read("ring-report", ring)[0]
    chart = client.get(reverse("ring", args=[ring.pk])).context["wear_chart"]
    assert chart["layout"]["xaxis"]["title"]["text"].split() == title.split()

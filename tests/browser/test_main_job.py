"""The pages in a real browser."""

import datetime as dt
import re

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from tests.fleet import log


@pytest.fixture
def worn(ring):
    log(ring, "tilting", 30, 200, ["0.70", "0.50", "0.40", "0.50"])
    log(ring, "finding", 1, result="noise", stop=True, notes="Grinds when slewing left")
    return log(ring, "tilting", 0, 400, ["1.25", "0.80", "0.60", "0.70"])


def test_from_an_empty_installation_to_a_ring_at_its_limit(page, new_installation):
    server = new_installation().serve()
    page.goto(re.search(r"http://\S+/\S{20,}", server.output)[0])
    page.get_by_label("Your name").fill("Ada")
    page.get_by_label("Email").fill("first@example.com")
    for box in page.locator("input[type=password]").all():
        box.fill("a long enough phrase")
    page.get_by_role("button", name="Create administrator").click()

    installed = (dt.date.today() - dt.timedelta(90)).isoformat()
    page.get_by_role("link", name="Register a ring").click()
    page.get_by_label("Model number").fill("1020 0941/0-02062")
    expect(page.get_by_text("Table 7, 20 mm ball")).to_be_visible(timeout=60_000)
    page.get_by_label("Site", exact=True).fill("North Quay")
    page.get_by_label("Machine", exact=True).fill("Crane 1")
    page.get_by_label("Installed on").fill(installed)
    page.get_by_label("Meter at installation").fill("0")
    page.get_by_role("button", name="Register the ring").click()

    def measure(button, meter, readings, date=None):
        page.get_by_role("link", name=button).click()
        if date:
            page.get_by_label("Date").fill(date)
        page.get_by_label("Hour meter").fill(meter)
        for point, reading in enumerate(readings, 1):
            page.get_by_label(f"Point {point}", exact=True).fill(reading)
        page.get_by_role("button", name="Save").click()

    measure("Enter base measurement", "0", ["0.12", "0.12", "0.12", "0.12"], installed)
    measure("Enter measurement", "650", ["0,90", "1,42", ".8", "0.85"])
    expect(page.get_by_text("Wear is 1.30 mm, 100 % of the 1.30 mm limit")).to_be_visible(timeout=60_000)

    page.get_by_role("link", name="Dashboard").click()
    expect(page.locator("section", has_text="1 must stop").first).to_contain_text("Crane 1")
    expect(page.get_by_role("link", name="1 At limit")).to_be_visible()


def test_charts_are_drawn_in_the_colours_of_the_theme(sign_in, manager, worn):
    page = sign_in(manager, reverse("ring", args=[worn.ring_id]))
    line = page.locator("[data-figure=wear-figure] .js-line").first
    expect(line).to_have_css("stroke", "rgb(23, 33, 48)", timeout=60_000)
    page.emulate_media(color_scheme="dark")
    expect(line).to_have_css("stroke", "rgb(231, 235, 241)", timeout=60_000)
    expect(page.locator(".barlayer .point")).to_have_count(4)
    expect(page.locator(".modebar-btn")).to_have_count(0)


def test_a_legend_stays_clear_of_its_plot_when_a_phone_is_turned(page, sign_in, manager, worn):
    page.set_viewport_size({"width": 390, "height": 820})
    sign_in(manager, reverse("replacements")).locator(".legend").wait_for()
    page.set_viewport_size({"width": 820, "height": 390})
    page.wait_for_function("""() => {
        const box = (part) => document.querySelector(part)?.getBoundingClientRect();
        const [legend, plot] = [box(".legend"), box(".nsewdrag")];
        return plot?.width > 500 && legend?.bottom <= plot.top;
    }""")


def test_every_link_is_tall_enough_for_a_glove_on_a_touch_screen(new_context, sign_in, technician, worn):
    tablet = new_context(has_touch=True, viewport={"width": 820, "height": 1180}).new_page()
    for path in ("/", "/work/", reverse("ring", args=[worn.ring_id]), reverse("record", args=[worn.pk])):
        links = sign_in(technician, path, tablet).locator("main a:visible").all()
        assert [link.inner_text() for link in links if link.bounding_box()["height"] < 48] == [], path


def test_the_menu_opens_on_a_phone_without_javascript(new_context, sign_in, viewer):
    phone = new_context(java_script_enabled=False, viewport={"width": 390, "height": 800}).new_page()
    sign_in(viewer, "/", phone)
    expect(phone.get_by_role("link", name="Work list")).to_be_hidden()
    phone.get_by_role("button", name="Menu").click()
    phone.get_by_role("link", name="Work list").click()
    expect(phone.get_by_role("heading", name="Nothing is due")).to_be_visible()


@pytest.mark.parametrize(("width", "scheme"), [(390, "light"), (1440, "dark")])
def test_pages_fit_the_screen_and_are_accessible(
    sign_in, live_server, assert_accessible, manager, worn, width, scheme
):
    ring = worn.ring
    lists = [
        "dashboard",
        "rings",
        "work",
        "logbook",
        "machines",
        "sites",
        "ring-types",
        "changes",
        "ring-new",
    ]
    details = {
        "ring": ring,
        "ring-figures": ring,
        "record": worn,
        "machine": ring.machine,
        "site": ring.machine.site,
    }
    paths = [*map(reverse, lists), *(reverse(route, args=[row.pk]) for route, row in details.items())]
    paths += [reverse("record-new", args=[ring.pk, task]) for task in ("tilting", "lubrication")]
    page = sign_in(manager)
    page.set_viewport_size({"width": width, "height": 900})
    page.emulate_media(color_scheme=scheme)
    for path in paths:
        assert page.goto(live_server.url + path).ok
        assert page.evaluate("document.documentElement.scrollWidth") <= width, path
        assert_accessible(page)

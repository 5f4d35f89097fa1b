import pytest
from playwright.sync_api import expect

from tests.fleet import add_ring, log


@pytest.fixture
def ring(transactional_db, site):
    return add_ring(site, "R-1", model="12-25 1255/1-03250")


def fits(page):
    return page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_a_manager_checks_a_duty_on_a_phone(ring, manager, page, sign_in, assert_accessible):
    page.set_viewport_size({"width": 390, "height": 800})
    sign_in(manager, f"/rings/{ring.pk}/duty/")
    page.get_by_role("link", name="Add a load case").click()
    page.get_by_text("Speed and drive").click()
    typed = {"Name": "Lift", "Axial load": "268 kN", "Radial load": "47 kN", "Tilting moment": "670 kNm"}
    for label, text in (typed | {"Tooth force": "63 kN", "Service factor": "1,375"}).items():
        page.get_by_label(label).first.fill(text)
    assert_accessible(page)
    page.get_by_role("button", name="Save and check").click()
    expect(page.get_by_text("Load point 368.5 kN, 1261.7 kNm")).to_be_visible()
    page.wait_for_selector(".chart .point")
    expect(page.locator(".chart .point")).to_have_count(1)
    assert_accessible(page)
    assert fits(page)
    page.get_by_role("link", name="Replacement candidates").click()
    expect(page.get_by_text("Present ring", exact=True)).to_be_visible()
    assert_accessible(page)
    assert fits(page)


def test_a_technician_records_a_commissioning_on_a_tablet(ring, technician, page, sign_in, assert_accessible):
    log(ring, "backlash", 30, readings=["0.33"])
    page.set_viewport_size({"width": 820, "height": 1100})
    sign_in(technician, f"/rings/{ring.pk}/commissioning/")
    page.get_by_role("link", name="Record the commissioning").click()
    page.get_by_label("Flatness, lower surface").fill("0,25")
    page.get_by_label("Backlash").fill(".35")
    assert_accessible(page)
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_text("1 check is out of tolerance.")).to_be_visible()
    page.wait_for_selector(".chart .point")
    expect(page.locator(".chart .point")).to_have_count(2)
    assert_accessible(page)
    assert fits(page)

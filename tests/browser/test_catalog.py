import pytest
from playwright.sync_api import expect


@pytest.mark.parametrize(("width", "scheme"), [(390, "light"), (1440, "dark")])
def test_a_nameplate_is_looked_up_without_signing_in(page, live_server, assert_accessible, width, scheme):
    page.set_viewport_size({"width": width, "height": 900})
    page.emulate_media(color_scheme=scheme)
    for path in ("limits/", "bolts/", "greases/", ""):
        page.goto(f"{live_server.url}/catalog/{path}")
        assert page.evaluate("document.documentElement.scrollWidth") <= width, path
    assert_accessible(page)

    page.get_by_label("Number on the nameplate").fill("a22 129 n1")
    page.get_by_role("button", name="Look up").click()
    expect(page.locator("mark.own")).to_contain_text("0.134")
    expect(page.locator("mark.own")).to_be_in_viewport(ratio=1)
    assert_accessible(page)

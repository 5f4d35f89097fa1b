import re

from playwright.sync_api import expect

from slewtrack.accounts.invitations import first_admin_notice
from tests.accounts.test_sign_in import code

PASSWORD = "ring gear grease"


def set_password(page):
    page.get_by_label("Password", exact=True).fill(PASSWORD)
    page.get_by_label("Password again").fill(PASSWORD)


def test_the_first_administrator_invites_a_technician_who_turns_on_two_factor(
    page, live_server, settings, site, other_site, assert_accessible
):
    settings.SITE_URL = live_server.url
    page.set_viewport_size({"width": 390, "height": 800})

    def press(name, role="button"):
        """Each page is checked as it is left."""
        assert_accessible(page)
        assert page.evaluate("document.documentElement.scrollWidth") <= 390
        page.get_by_role("main").get_by_role(role, name=name, exact=True).click()
        page.wait_for_load_state()

    page.goto(first_admin_notice().split()[-1])
    page.get_by_label("Your name").fill("Ada")
    page.get_by_label("Email").fill("ada@example.com")
    set_password(page)
    press("Create administrator")

    page.goto(f"{live_server.url}/people/")
    press("Invite someone", "link")
    page.get_by_label("Email").fill("kim@example.com")
    page.get_by_label("North Quay").select_option("Technician")
    press("Invite")
    link = page.locator("#link").inner_text()
    press("Done", "link")
    expect(page.get_by_role("row", name="kim@example.com")).to_contain_text("Technician at North Quay")

    page.goto(link)
    page.get_by_label("Your name").fill("Kim")
    set_password(page)
    press("Set password")

    page.goto(f"{live_server.url}/profile/")
    press("Set up", "link")
    press("Activate", "link")
    page.get_by_label("Password").fill(PASSWORD)
    press("Confirm")
    page.get_by_label("Authenticator code").fill(
        code(page.get_by_label("Authenticator secret").input_value())
    )
    press("Activate")
    recovery_code = page.get_by_label("Unused codes").input_value().split()[0]
    assert_accessible(page)

    page.goto(f"{live_server.url}/accounts/logout/")
    press("Sign out")
    page.wait_for_url("**/accounts/login/**")  # the form waits for the field app to clear its cache
    page.goto(f"{live_server.url}/profile/tokens/")
    page.get_by_label("Email").fill("kim@example.com")
    page.get_by_label("Password").fill(PASSWORD)
    press("Sign in")
    page.get_by_label("Code").fill(recovery_code)
    press("Sign In")
    page.get_by_label("Name").fill("ERP")
    press("Make token")
    expect(page.locator("#new-token")).to_have_text(re.compile("^slew_"))
    press("Revoke")
    expect(page.get_by_text("You have none.")).to_be_visible()

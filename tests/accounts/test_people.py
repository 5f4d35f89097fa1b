import datetime as dt
import re

import pytest
from django.test import Client

from inspections.models import Change
from inspections.services.access import may
from slewtrack.accounts.invitations import first_admin_notice, new_link
from slewtrack.accounts.models import User
from slewtrack.accounts.tokens import issue_token, user_for_token

NEW = {"name": "Kim", "password1": "ring gear grease", "password2": "ring gear grease"}


def link_in(text):
    return re.search(r"/invitation/[\w-]+/", text)[0]


@pytest.fixture
def as_admin(client, admin):
    client.force_login(admin)
    return client


@pytest.mark.parametrize(
    ("address", "warned"), [("http://127.0.0.1:8000", True), ("https://rings.example", False)]
)
def test_a_link_that_only_this_computer_could_open_is_warned_of(as_admin, viewer, settings, address, warned):
    settings.SITE_URL = address
    assert ("only on this computer" in as_admin.post(f"/people/{viewer.pk}/link/").text) is warned


def test_an_invitation_works_without_a_mail_server(as_admin, site, other_site):
    page = as_admin.post("/people/invite/", {"email": "Kim@Example.com", f"site_{site.pk}": "technician"})
    assert "No mail was sent" in page.text

    kim = Client()
    kim.post(link_in(page.text), NEW)

    user = kim.get("/profile/").context["user"]
    assert (user.email, user.name) == ("kim@example.com", "Kim")
    assert may(user, "technician", site)
    assert not may(user, "manager", site)
    assert not may(user, "viewer", other_site)
    assert Client().post(link_in(page.text), NEW).status_code == 404


def test_an_invitation_is_mailed_with_the_same_link(as_admin, smtp_server):
    page = as_admin.post("/people/invite/", {"email": "kim@example.com", "role": "viewer"})

    assert smtp_server.wait_for(link_in(page.text))["To"] == "kim@example.com"


def test_a_refused_invitation_mail_is_told_and_the_link_still_shown(as_admin, smtp_server):
    smtp_server.reply = "550 No such user"

    page = as_admin.post("/people/invite/", {"email": "kim@example.com", "role": "viewer"})

    assert "No such user" in page.text
    assert Client().get(link_in(page.text)).status_code == 200


@pytest.mark.parametrize(
    ("typed", "field"),
    [
        ({"email": "MANAGER@example.com", "role": "viewer"}, "email"),
        ({"email": "kim", "role": "viewer"}, "email"),
        ({"email": "kim@example.com"}, "role"),
        ({"email": "kim@example.com", "role": "owner"}, "role"),
    ],
)
def test_a_bad_invitation_gets_a_message_beside_its_field(as_admin, manager, typed, field):
    page = as_admin.post("/people/invite/", typed)

    assert list(page.context["form"].errors) == [field]
    assert User.objects.count() == 2


@pytest.mark.parametrize("password", ["short", "password123", "1234567890123"])
def test_a_weak_password_does_not_use_the_link_up(client, viewer, password):
    link = link_in(new_link(viewer))

    page = client.post(link, {"name": "Kim", "password1": password, "password2": password})

    assert list(page.context["form"].errors) == ["password1"]
    assert client.post(link, NEW).status_code == 302


def test_a_link_ends_after_seven_days_or_when_a_newer_is_made(client, viewer, time_machine):
    first, second = link_in(new_link(viewer)), link_in(new_link(viewer))
    assert client.get(first).status_code == 404

    time_machine.move_to(dt.datetime.now(dt.UTC) + dt.timedelta(days=6, hours=23))
    assert client.get(second).status_code == 200
    time_machine.shift(dt.timedelta(hours=2))
    assert client.get(second).status_code == 404


def test_the_set_up_link_ends_once_there_is_an_administrator(client):
    link = link_in(first_admin_notice())
    assert "no administrator yet" in client.get("/accounts/login/").text

    User.objects.create_user("boss@example.com", role="admin")

    assert client.post(link, {**NEW, "email": "late@example.com"}).status_code == 404
    assert first_admin_notice() == ""


def test_a_change_of_role_is_logged_with_who_before_and_after(as_admin, admin, technician, site):
    typed = {"email": technician.email, "is_active": "on", f"site_{site.pk}": "manager"}

    as_admin.post(f"/people/{technician.pk}/", typed)

    change = Change.objects.first()
    assert (change.by, change.subject_id) == (admin, technician.pk)
    assert change.before == {"sites": "North Quay: technician"}
    assert change.after == {"sites": "North Quay: manager"}


def test_deactivating_ends_sessions_tokens_and_links(as_admin, technician, site):
    signed_in = Client()
    signed_in.force_login(technician)
    token, link = issue_token(technician, "tablet"), link_in(new_link(technician))

    as_admin.post(f"/people/{technician.pk}/", {"email": technician.email, f"site_{site.pk}": "technician"})

    assert signed_in.get("/profile/").status_code == 302
    assert user_for_token(token) is None
    assert Client().get(link).status_code == 404
    assert Change.objects.first().after == {"is_active": False}


@pytest.mark.parametrize("typed", [{"role": "manager", "is_active": "on"}, {"role": "admin"}])
def test_the_only_administrator_cannot_step_down(as_admin, admin, typed):
    page = as_admin.post(f"/people/{admin.pk}/", {"email": admin.email, **typed})

    assert "only administrator" in page.text
    assert User.objects.filter(role="admin", is_active=True).get() == admin


def test_the_list_takes_the_same_queries_for_more_people(
    as_admin, viewer, technician, outsider, django_assert_max_num_queries
):
    with django_assert_max_num_queries(7):
        page = as_admin.get("/people/")

    assert "Manager at Quarry" in page.text
    assert [user.email for user in as_admin.get("/people/?q=TECH").context["page"]] == [technician.email]

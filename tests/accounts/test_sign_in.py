import re
import time

import pytest
from allauth.mfa.totp.internal import auth as totp
from django.test import Client

from slewtrack.accounts.invitations import new_link

PASSWORD = "a test password"
NEW = {"password1": "ring gear grease", "password2": "ring gear grease"}


def sign_in(client, email, password=PASSWORD, **extra):
    return client.post("/accounts/login/", {"login": email, "password": password}, **extra)


def is_signed_in(client):
    return client.get("/profile/").status_code == 200


def code(secret):
    return totp.format_hotp_value(totp.hotp_value(secret, int(time.time()) // 30))


def test_the_address_may_be_typed_in_any_case(client, viewer):
    sign_in(client, " Viewer@EXAMPLE.com ")

    assert is_signed_in(client)


@pytest.mark.parametrize("path", ["/accounts/signup/", "/accounts/email/", "/admin/"])
def test_there_is_no_sign_up_and_no_second_way_in(client, path):
    assert client.post(path, {"email": "kim@example.com", **NEW}).status_code == 404


def test_five_wrong_passwords_pause_an_account_under_every_host_name(client, viewer, manager, time_machine):
    for _ in range(5):
        sign_in(client, viewer.email, "wrong")

    assert "Wait five minutes" in sign_in(client, viewer.email, headers={"Host": "localhost"}).text
    assert sign_in(Client(), manager.email).status_code == 302
    time_machine.move_to(time.time() + 6 * 60)
    assert sign_in(client, viewer.email).status_code == 302


def test_a_mailed_link_resets_the_password_once(client, viewer, smtp_server, settings):
    settings.SITE_URL = "https://rings.example.com"
    client.post("/accounts/password/reset/", {"email": "nobody@example.com"})
    client.post("/accounts/password/reset/", {"email": "VIEWER@example.com"})
    [mail] = smtp_server.messages
    link = re.search(r"https://rings\.example\.com(\S+)", mail.get_content())[1]

    form = client.get(link).url
    assert f'action="{form}"' in client.get(form).text
    assert "Your password is set" in client.post(form, NEW, follow=True).text

    assert sign_in(Client(), viewer.email).status_code == 200
    assert sign_in(Client(), viewer.email, NEW["password1"]).status_code == 302
    assert "This link no longer works" in Client().get(link).text


def test_a_reset_answers_alike_when_the_mail_server_is_down(client, viewer, smtp_server, caplog):
    smtp_server.stop()

    answer = client.post("/accounts/password/reset/", {"email": viewer.email})

    assert answer.url == "/accounts/password/reset/done/"
    assert "Check EMAIL_URL" in caplog.text


def test_without_a_mail_server_the_reset_page_says_whom_to_ask(client):
    assert "Ask an administrator" in client.get("/accounts/password/reset/").text


@pytest.fixture
def secret(viewer, time_machine):
    """The viewer has turned two-factor on."""
    client = Client()
    sign_in(client, viewer.email)
    client.post("/accounts/reauthenticate/", {"password": PASSWORD})
    secret = client.get("/accounts/2fa/totp/activate/").context["form"].secret
    assert client.post("/accounts/2fa/totp/activate/", {"code": code(secret)}).status_code == 302
    time_machine.move_to(time.time() + 60)  # a code works once
    return secret


def test_with_two_factor_the_password_alone_is_not_enough(client, viewer, secret):
    assert sign_in(client, viewer.email).url == "/accounts/2fa/authenticate/"
    client.post("/accounts/2fa/authenticate/", {"code": "12345"})
    assert not is_signed_in(client)

    client.post("/accounts/2fa/authenticate/", {"code": code(secret)})

    assert is_signed_in(client)


def test_a_password_link_does_not_skip_the_second_factor(client, viewer, secret):
    answer = client.post(new_link(viewer), {"name": "Kim", **NEW})

    assert answer.url == "/accounts/2fa/authenticate/"
    assert not is_signed_in(client)


def test_an_administrator_turns_off_a_lost_second_factor(client, viewer, admin, secret):
    as_admin = Client()
    as_admin.force_login(admin)

    as_admin.post(f"/people/{viewer.pk}/two-factor-off/")

    sign_in(client, viewer.email)
    assert is_signed_in(client)

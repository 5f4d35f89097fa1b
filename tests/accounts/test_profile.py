from slewtrack.accounts.models import ApiToken
from slewtrack.accounts.tokens import issue_token, user_for_token

TYPED = {"name": "Kim", "length_unit": "in", "time_zone": "America/Chicago", "digest_hour": "5"}


def test_a_person_chooses_units_zone_and_digest_but_not_their_role(client, viewer):
    client.force_login(viewer)

    client.post("/profile/", {**TYPED, "wants_digest": "on", "digest_days": ["5", "1"], "role": "admin"})

    viewer.refresh_from_db()
    assert (viewer.name, viewer.length_unit, viewer.time_zone) == ("Kim", "in", "America/Chicago")
    assert (viewer.wants_digest, viewer.digest_hour, viewer.digest_days) == (True, 5, "15")
    assert viewer.role == ""


def test_a_digest_on_no_day_is_refused(client, viewer):
    client.force_login(viewer)

    assert "Choose at least one day" in client.post("/profile/", {**TYPED, "wants_digest": "on"}).text


def test_a_token_is_shown_once_stored_hashed_and_revoked(client, viewer):
    client.force_login(viewer)

    token = client.post("/profile/tokens/", {"name": "ERP"}).context["new_token"]

    assert user_for_token(token) == viewer
    assert user_for_token(token[:-1]) is None
    assert token not in client.get("/profile/tokens/").text + str(list(ApiToken.objects.values()))
    client.post(f"/profile/tokens/{ApiToken.objects.get().pk}/revoke/")
    assert user_for_token(token) is None


def test_nobody_revokes_another_person_s_token(client, viewer, manager):
    token = issue_token(manager, "ERP")
    client.force_login(viewer)

    assert client.post(f"/profile/tokens/{ApiToken.objects.get().pk}/revoke/").status_code == 404
    assert user_for_token(token) == manager

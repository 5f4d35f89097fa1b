from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from slewtrack.accounts.models import User
from slewtrack.accounts.tokens import user_for_token


def add_user(*arguments):
    output = StringIO()
    call_command("add_user", *arguments, stdout=output)
    return output.getvalue().splitlines()


def test_without_a_site_the_role_holds_everywhere_and_the_token_comes_last(client):
    lines = add_user("Kim@example.com", "--role", "manager", "--token")

    user = user_for_token(lines[-1])
    assert (user.email, user.role) == ("kim@example.com", "manager")
    assert "kim@example.com" in client.get(lines[2].strip()).text


def test_named_sites_add_up_and_end_a_role_at_every_site(site, other_site):
    add_user("kim@example.com", "--role", "viewer")
    add_user("kim@example.com", "--role", "manager", "--site", "north quay")

    lines = add_user("kim@example.com", "--role", "viewer", "--site", "Quarry")

    assert lines == ["Changed kim@example.com: manager at North Quay, viewer at Quarry."]
    user = User.objects.get()
    assert user.role == ""
    assert dict(user.memberships.values_list("site", "role")) == {site.pk: "manager", other_site.pk: "viewer"}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["kim", "--role", "viewer"], "not an email address"),
        (["kim@example.com", "--role", "viewer", "--site", "Quay"], "The sites are: North Quay"),
        (["kim@example.com", "--role", "admin", "--site", "North Quay"], "Leave out --site"),
        (["admin@example.com", "--role", "viewer"], "only administrator"),
    ],
)
def test_a_mistake_is_named_and_changes_nothing(site, admin, arguments, message):
    with pytest.raises(CommandError, match=message):
        add_user(*arguments)

    assert list(User.objects.values_list("email", "role")) == [("admin@example.com", "admin")]


def test_only_recover_lets_a_deactivated_person_back_in(viewer):
    User.objects.update(is_active=False)
    with pytest.raises(CommandError, match="--recover"):
        add_user(viewer.email, "--role", "viewer")

    lines = add_user(viewer.email, "--role", "viewer", "--recover")

    assert "/invitation/" in lines[-1]
    assert User.objects.get().is_active

"""Roles that a request remembers give the same answers as the database."""

import pytest
from django.test import Client

from inspections.models import Ring, Site
from inspections.services import access
from inspections.services.access import highest_role, may, remember_roles, scoped, set_roles
from inspections.services.fleet import save_site
from slewtrack.accounts.models import Role, User
from tests.conftest import person
from tests.fleet import add_ring


def answers(user):
    sites = list(Site.objects.all())
    return (
        highest_role(user),
        {least: [site.name for site in sites if may(user, least, site)] for least in Role.values},
        {least: [ring.tag for ring in scoped(Ring.objects.all(), user, least)] for least in Role.values},
    )


@pytest.mark.parametrize("most_by_id", [200, 0])
def test_remembered_roles_answer_as_the_database_does(site, other_site, monkeypatch, most_by_id):
    monkeypatch.setattr(access, "MOST_SITES_BY_ID", most_by_id)
    add_ring(site), add_ring(other_site)
    user, at_a_site = person("someone"), ["", "viewer", "technician", "manager"]
    for everywhere in ("", "technician", "admin"):
        for here, there in zip(at_a_site * 2, [*reversed(at_a_site), *at_a_site], strict=True):
            held = {place: role for place, role in ((site, here), (other_site, there)) if role}
            set_roles(None, user, everywhere, held)
            for user.is_active in (False, True):
                user.save()
                remembering = User.objects.get(pk=user.pk)
                remember_roles(remembering)
                assert answers(remembering) == answers(user), (everywhere, held, user.is_active)


def test_a_change_of_roles_is_seen_in_the_request_that_makes_it(site, manager):
    remember_roles(manager)
    assert may(manager, Role.MANAGER, site)
    set_roles(None, manager, "", {site: Role.VIEWER})
    assert not may(manager, Role.MANAGER, site)


def test_a_manager_manages_a_site_in_the_request_that_adds_it(site, manager):
    remember_roles(manager)
    assert may(manager, Role.MANAGER, site)
    assert may(manager, Role.MANAGER, save_site(manager, Site(name="Dry dock")))


def test_the_next_request_sees_that_a_role_was_taken_away(ring, manager):
    client = Client()
    client.force_login(manager)
    assert "/imports/" in client.get(f"/rings/{ring.pk}/").text
    set_roles(None, manager, "", {ring.machine.site: Role.VIEWER})
    assert "/imports/" not in client.get(f"/rings/{ring.pk}/").text
    set_roles(None, manager, "", {})
    assert client.get(f"/rings/{ring.pk}/").status_code == 404

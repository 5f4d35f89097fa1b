"""Two sites and the people who share them. Builders for rings and records are in tests/fleet.py."""

import datetime as dt

import pytest
from hypothesis import HealthCheck, settings

from inspections.services.access import set_roles
from slewtrack.accounts.models import User
from tests.fleet import add_ring, add_site, load_samples, log

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")


def person(name, site=None, role="", everywhere=""):
    user = User.objects.create_user(f"{name}@example.com", "a test password")
    set_roles(None, user, everywhere, {site: role} if site else {})
    return user


@pytest.fixture
def site(db):
    return add_site("North Quay")


@pytest.fixture
def other_site(db):
    return add_site("Quarry")


@pytest.fixture
def viewer(site):
    return person("viewer", site, "viewer")


@pytest.fixture
def technician(site):
    return person("technician", site, "technician")


@pytest.fixture
def manager(site):
    return person("manager", site, "manager")


@pytest.fixture
def outsider(other_site):
    """Manages the other site only."""
    return person("outsider", other_site, "manager")


@pytest.fixture
def admin(db):
    return person("admin", everywhere="admin")


@pytest.fixture
def ring(site):
    """R-1, installed 60 days ago at meter 0, with a limit of 1.30 mm and a base of 0.20 mm at four points."""
    ring = add_ring(site, "R-1")
    log(ring, "tilting", 60, 0, ["0.20"] * 4)
    return ring


@pytest.fixture
def samples(db, time_machine):
    """The sample fleet by tag, with the clock at noon UTC on 1 December 2026."""
    time_machine.move_to(dt.datetime(2026, 12, 1, 12, tzinfo=dt.UTC))
    return load_samples()

"""Names that differ only in the case of a letter beyond ASCII are one name, on either database."""

import pytest
from django.core.exceptions import ValidationError
from django.db import connection
from django.urls import reverse

from inspections.models import Machine, Ring, RingType, Site
from inspections.services import fleet
from tests.fleet import add_ring
from tests.views.reading import error_beside, submit

KINDS = {
    "site": (lambda site, name: Site(name=name), fleet.save_site, "name"),
    "machine": (lambda site, name: Machine(site=site, name=name), fleet.save_machine, "name"),
    "ring-type": (
        lambda site, name: RingType(manufacturer="Acme", model=name),
        fleet.save_ring_type,
        "model",
    ),
}
on_sqlite = pytest.mark.skipif(connection.vendor != "sqlite", reason="PostgreSQL never stored such twins.")


@pytest.mark.parametrize("kind", KINDS)
def test_a_name_in_another_case_can_be_neither_added_nor_taken(client, admin, site, kind):
    build, save, field = KINDS[kind]
    first, second = save(None, build(site, "Öst")), save(None, build(site, "Väst"))
    with pytest.raises(ValidationError, match=r"has this name|exists already"):
        save(None, build(site, "öst"))

    client.force_login(admin)
    assert error_beside(submit(client, reverse(f"{kind}-edit", args=[second.pk]), **{field: "öst"}), field)
    assert submit(client, reverse(f"{kind}-edit", args=[first.pk]), **{field: "öst"}).redirect_chain


@on_sqlite
@pytest.mark.parametrize("kind", KINDS)
def test_twins_that_are_stored_can_still_be_edited(client, admin, site, kind):
    client.force_login(admin)
    twins = [KINDS[kind][0](site, name) for name in ("Öst", "öst")]
    for twin in type(twins[0]).objects.bulk_create(twins):
        assert submit(client, reverse(f"{kind}-edit", args=[twin.pk])).redirect_chain


def test_a_machine_cannot_move_in_beside_its_namesake(site, other_site):
    fleet.save_machine(None, Machine(site=site, name="Öst"))
    moving = fleet.save_machine(None, Machine(site=other_site, name="öst"))
    moving.site = site
    with pytest.raises(ValidationError, match="has this name"):
        fleet.save_machine(None, moving)


def test_a_nameplate_in_another_case_is_the_same_type(site):
    for maker in ("Öst", "öst"):
        add_ring(site, maker=maker, model="X1")
    assert RingType.objects.count() == 1


@on_sqlite
def test_a_ring_keeps_its_own_of_two_twin_types(client, admin, site):
    twins = RingType.objects.bulk_create(RingType(manufacturer=name, model="X1") for name in ("Öst", "öst"))
    ring = add_ring(site, maker="öst", model="X1")
    client.force_login(admin)
    submit(client, reverse("ring-edit", args=[ring.pk]), notes="Painted")
    assert Ring.objects.get().ring_type == twins[1]

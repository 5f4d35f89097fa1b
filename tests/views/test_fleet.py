"""Registering and changing rings, machines, sites and ring types."""

from decimal import Decimal

import pytest
from django.urls import reverse

from inspections.models import Machine, Ring, RingType, Site
from tests.fleet import IMO_130, add_ring, log, status_of
from tests.views.reading import error_beside, fields, submit, words


@pytest.fixture(autouse=True)
def signed_in(client, manager):
    client.force_login(manager)


def at(route, row=None):
    return reverse(route, args=[row.pk] if row else [])


def test_one_form_adds_a_ring_with_its_site_and_machine(client):
    response = submit(
        client, at("ring-new") + "?model=a10 35n1l", new_site="Dry dock", machine_name="Crane 9"
    )
    ring = Ring.objects.get()
    assert (ring.ring_type.model, ring.machine.name, ring.machine.site.name) == (
        "A10-35N1L",
        "Crane 9",
        "Dry dock",
    )
    assert "Enter base measurement" in words(response)


@pytest.mark.parametrize(
    ("name", "typed", "message"),
    [
        ("model", "12-XX", "looks like"),
        ("installed_on", "2999-01-01", "in the future"),
        ("tag", "r-1", "Another ring has this tag"),
        ("new_site", "Quarry", "Another site has this name"),
    ],
)
def test_a_refused_registration_keeps_what_was_typed_and_stores_nothing(
    client, ring, other_site, name, typed, message
):
    response = submit(
        client, at("ring-new"), **{"model": IMO_130, "new_site": "Dock", "machine_name": "New", name: typed}
    )
    assert message in error_beside(response, name)
    assert fields(response).items() >= {name: typed, "machine_name": "New"}.items()
    assert (Site.objects.count(), Machine.objects.count(), Ring.objects.count()) == (2, 1, 1)


def test_a_second_ring_on_a_machine_needs_its_own_position(client, ring):
    typed = {"model": IMO_130, "machine_name": ring.machine.name.upper()}
    assert "R-1 already" in error_beside(submit(client, at("ring-new"), **typed), "position")
    submit(client, at("ring-new"), **typed, position="jib")
    assert ring.machine.rings.count() == 2


def test_a_ring_cannot_be_registered_at_another_managers_site(client, other_site):
    assert error_beside(
        submit(client, at("ring-new"), model=IMO_130, machine_name="X", site=other_site.pk), "site"
    )
    assert not Ring.objects.exists()


@pytest.mark.parametrize(
    ("kind", "value", "unit", "percent"),
    [("increase", "0,8", "mm", 50), ("total", "1.8", "mm", 25), ("multiple", "3", "", 100)],
)
def test_a_limit_of_each_kind_can_be_entered(client, ring, kind, value, unit, percent):
    log(ring, "tilting", 0, 100, ["0.60"] * 4)
    submit(
        client,
        at("ring-figures", ring),
        limit_kind=kind,
        limit_value=value,
        limit_unit=unit,
        limit_source="Manual",
    )
    assert status_of(ring).wear_percent == percent


def test_a_limit_needs_its_kind_and_source(client, ring):
    response = submit(client, at("ring-figures", ring), limit_value="1.5", limit_unit="mm")
    assert "Choose the kind" in error_beside(response, "limit_kind")
    assert "Say where" in error_beside(response, "limit_source")


def test_saving_a_form_untouched_changes_no_figure(client, site):
    own = {
        "limit_kind": "total",
        "limit_value": Decimal("1.125"),
        "limit_unit": "mm",
        "limit_source": "Manual",
    }
    ring = add_ring(site, meter="1250", bolt_torque=Decimal(1100), bolt_torque_unit="Nm", **own)
    before = Ring.objects.values().get()
    for route in ("ring-figures", "ring-edit"):
        assert submit(client, at(route, ring)).redirect_chain
    assert Ring.objects.values().get() == before


def test_an_edit_is_in_the_change_log(client, ring):
    submit(client, at("ring-edit", ring), tag="R-9")
    assert "Tag: R-1 → R-9" in words(client.get(at("changes")))


def test_replacing_a_ring_keeps_the_old_one_and_asks_for_the_base(client, ring):
    response = submit(client, at("ring-replace", ring), meter_at_installation="400", tag="R-2")
    assert "This first measurement is the base" in words(response)
    assert Ring.objects.get(tag="R-2").replaces == ring
    assert "In its place: R-2" in words(client.get(at("ring", ring)))


@pytest.mark.parametrize(
    ("out", "back"), [("ring-remove", "ring-reinstate"), ("machine-retire", "machine-reinstate")]
)
def test_taking_out_of_service_can_be_undone(client, ring, out, back):
    row = ring if out == "ring-remove" else ring.machine
    submit(client, at(out, row))
    assert not status_of(ring).in_service
    submit(client, at(back, row))
    assert status_of(ring).in_service


def test_a_machine_moves_with_its_rings(client, ring, admin, other_site):
    client.force_login(admin)
    submit(client, at("machine-edit", ring.machine), site=other_site.pk)
    assert status_of(ring).site == other_site
    assert "Site: North Quay → Quarry" in words(client.get(at("changes")))


def test_a_machines_name_is_unique_at_its_site(client, ring, site):
    response = submit(client, at("machine-new"), site=site.pk, name=ring.machine.name)
    assert "Another machine" in error_beside(response, "name")
    assert "None fitted" not in words(submit(client, at("machine-new"), site=site.pk, name="Hoist"))
    assert site.machines.count() == 2


def test_a_site_can_be_added_and_can_cap_its_limits(client, ring, site):
    assert "time zone" in error_beside(
        submit(client, at("site-new"), name="Dock", time_zone="Mars"), "time_zone"
    )
    assert "Europe/Berlin" in words(submit(client, at("site-new"), name="Dock", time_zone="Europe/Berlin"))
    submit(client, at("site-edit", site), cap_imo_limits="on")
    assert status_of(ring).report["limit_mm"] == 0.45


def test_a_types_limit_holds_for_its_rings(client, site):
    limit = {"limit_kind": "increase", "limit_value": ".057", "limit_unit": "in", "limit_source": "Manual"}
    assert "1.448 mm over the base" in words(
        submit(client, at("ring-type-new"), manufacturer="Acme", model="T1", **limit)
    )
    ring = add_ring(site, maker="Acme", model="T1")
    submit(client, at("ring-type-edit", RingType.objects.get()), limit_value="2", limit_unit="mm")
    assert status_of(ring).report["limit_mm"] == 2


def test_a_type_that_another_site_uses_is_not_ours_to_change(client, ring, other_site):
    add_ring(other_site)
    assert "1 ring in service" in words(client.get(at("ring-type", ring.ring_type)))
    assert client.get(at("ring-type-edit", ring.ring_type)).status_code == 403

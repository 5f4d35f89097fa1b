from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from inspections.models import Alert, Change, Machine, Ring, RingStatus, RingType, Site
from inspections.services import access, fleet, rings
from inspections.services.books import assess_ring
from inspections.services.facts import torque_of
from tests.fleet import add_ring, date_of, log, status_of

OWN_LIMIT = {
    "limit_kind": "increase",
    "limit_value": Decimal("0.5"),
    "limit_unit": "mm",
    "limit_source": "Manual",
}


def changed(subject, **fields):
    for name, value in fields.items():
        setattr(subject, name, value)
    return subject


def test_a_nameplate_in_any_spelling_is_one_type_with_its_limit(site):
    first, second = (
        add_ring(site, model="12-25 1255/1-03250"),
        add_ring(site, maker="", model=" 1225 1255/103250"),
    )
    assert first.ring_type == second.ring_type
    assert first.tag != second.tag
    assert status_of(second).report["limit_mm"] == 1.48


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        ({"model": "12-25"}, "model"),
        ({"tag": "r-1"}, "tag"),
        ({"installed": -1}, "installed_on"),
        ({"installed": None, "meter": 5}, "installed_on"),
        (OWN_LIMIT | {"limit_kind": ""}, "limit_kind"),
        (OWN_LIMIT | {"limit_source": ""}, "limit_source"),
        (OWN_LIMIT | {"limit_kind": "multiple"}, "limit_value"),
        ({"bolts_hours": 500}, "interval_source"),
    ],
)
def test_a_bad_ring_is_refused_at_its_field(ring, site, fields, field):
    with pytest.raises(ValidationError) as caught:
        add_ring(site, **fields)
    assert list(caught.value.message_dict) == [field]
    assert Ring.objects.count() == 1


def test_a_rings_limit_comes_before_its_types_and_that_before_the_makers(ring, manager):
    log(ring, "tilting", 0, 300, ["0.70"] * 4)
    fleet.save_ring_type(manager, changed(ring.ring_type, **OWN_LIMIT))
    assert status_of(ring).condition == "at_limit"
    rings.change_ring(
        manager, changed(ring, **OWN_LIMIT | {"limit_value": Decimal("0.04"), "limit_unit": "in"})
    )
    assert (status_of(ring).condition, status_of(ring).report["limit_mm"]) == ("ok", 1.016)
    assert assess_ring(ring).ring.limit.published.mm == Decimal("1.30")
    change = Change.objects.first()
    assert (change.by, change.before["limit_value"], change.after["limit_value"]) == (manager, None, "0.04")


def test_a_site_may_cap_its_imo_limits(ring, site, manager):
    roller = add_ring(site, model="32-20 1400/2-06760")
    fleet.save_site(manager, changed(site, cap_imo_limits=True))
    assert [status_of(each).report["limit_mm"] for each in (ring, roller)] == [0.45, 0.32]


def test_a_rotek_element_diameter_can_be_changed(site, manager):
    ring = add_ring(site, maker="Rotek", model="A10-35N1L")
    fleet.save_ring_type(manager, changed(ring.ring_type, element_mm=Decimal("25.4")))
    assert status_of(ring).report["limit_mm"] == 1.3716  # Table 8: 0.054 in


def test_a_type_that_another_site_uses_is_not_one_managers_to_change(ring, other_site, manager, admin):
    add_ring(other_site)
    private = add_ring(other_site, maker="Other", model="X-1").ring_type
    with pytest.raises(PermissionDenied):
        fleet.save_ring_type(manager, changed(ring.ring_type, **OWN_LIMIT))
    assert private not in access.ring_types_for(manager)
    fleet.save_ring_type(admin, ring.ring_type)
    assert RingType.objects.get(pk=ring.ring_type_id).limit_source == "Manual"


def test_torque_is_the_makers_with_the_machine_manuals_beside_it(site):
    own = {"bolt_torque": Decimal(500), "bolt_torque_unit": "Nm"}
    torque = torque_of(add_ring(site, bolt_size="M20", bolt_grade="10.9", **own))
    assert (torque.own, torque.reference.torque_nm) == (500, 481)


def test_a_replaced_ring_keeps_its_history_and_the_new_one_starts_from_zero(ring, site, manager):
    log(ring, "tilting", 5, 300, ["1.50"] * 4)
    with pytest.raises(ValidationError, match="has a record"):
        rings.replace_ring(manager, ring, Ring(installed_on=date_of(site, 6)))
    with pytest.raises(ValidationError, match="below 300"):
        rings.replace_ring(manager, ring, Ring(installed_on=date_of(site, 2), meter_at_installation=200))
    new = rings.replace_ring(manager, ring, Ring(installed_on=date_of(site, 2), meter_at_installation=310))
    log(new, "meter", 0, 330)
    old_status, new_status = status_of(ring), status_of(new)
    assert (old_status.in_service, old_status.report["hours"], old_status.condition) == (
        False,
        310,
        "at_limit",
    )
    assert (new_status.report["hours"], new_status.flags[0], new.replaces) == (20, "no_baseline", ring)
    assert not Alert.objects.filter(ring=ring, closed_at=None).exists()
    with pytest.raises(ValidationError, match="taken out of service"):
        log(ring, "lubrication")


def test_a_moved_machine_takes_its_rings_and_history_along(ring, other_site, manager, outsider, admin):
    with pytest.raises(PermissionDenied):
        fleet.save_machine(manager, changed(ring.machine, site=other_site))
    with pytest.raises(PermissionDenied):
        fleet.save_machine(outsider, ring.machine)
    fleet.save_machine(admin, ring.machine)
    assert [access.scoped(RingStatus.objects.all(), user).count() for user in (manager, outsider)] == [0, 1]
    assert access.changes_for(manager).filter(after={"site": "Quarry"}).count() == 1


def test_a_machine_is_retired_with_its_rings_and_can_come_back(ring, site, manager):
    fleet.retire_machine(manager, ring.machine, site.today())
    assert (status_of(ring).in_service, ring.records.count()) == (False, 1)
    fleet.reinstate_machine(manager, ring.machine)
    assert status_of(ring).in_service
    assert Alert.objects.filter(ring=ring, closed_at=None).exists()


def test_a_ring_is_removed_and_put_back(ring, site, manager):
    rings.remove_ring(manager, ring, site.today())
    assert not status_of(ring).in_service
    rings.reinstate_ring(manager, ring)
    assert status_of(ring).in_service


def test_machine_names_are_unique_within_a_site(ring, site, other_site):
    fleet.save_machine(None, Machine(site=other_site, name=ring.machine.name))
    with pytest.raises(ValidationError, match="has this name"):
        fleet.save_machine(None, Machine(site=site, name=ring.machine.name.upper()))


def test_a_manager_manages_the_site_that_they_add(manager, technician):
    assert access.may(manager, "manager", fleet.save_site(manager, Site(name="Depot")))
    with pytest.raises(PermissionDenied):
        fleet.save_site(technician, Site(name="Yard"))


def test_only_an_administrator_changes_roles_and_that_is_logged(site, technician, manager, admin):
    with pytest.raises(PermissionDenied):
        access.set_roles(manager, technician, "admin", {})
    access.set_roles(admin, technician, "", {site: "manager"})
    change = Change.objects.first()
    assert (change.before, change.after) == (
        {"sites": "North Quay: technician"},
        {"sites": "North Quay: manager"},
    )
    assert set(access.people_at(site, "manager")) == {technician, manager, admin}


def test_a_replacement_can_be_dated_anew_or_undone(ring, site, manager):
    new = rings.replace_ring(manager, ring, Ring(installed_on=site.today()))
    rings.change_ring(manager, changed(new, installed_on=date_of(site, 10)))
    assert Ring.objects.get(pk=ring.pk).removed_on == date_of(site, 10)
    with pytest.raises(ValidationError, match="has taken its place"):
        rings.reinstate_ring(manager, ring)
    rings.remove_ring(manager, new, site.today())
    rings.reinstate_ring(manager, ring)
    assert (status_of(ring).in_service, status_of(new).in_service) == (True, False)


def test_a_moved_machines_alerts_are_mailed_anew(ring, other_site):
    log(ring, "bolts", result="loose")
    Alert.objects.update(mail_pending=False)
    fleet.save_machine(None, changed(ring.machine, site=other_site))
    assert Alert.objects.get(mail_pending=True).kind == "loose_bolts"

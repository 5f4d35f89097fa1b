"""An invented fleet with years of history, dated back from today, for `serve --demo`."""

import datetime as dt
from dataclasses import replace
from decimal import Decimal
from random import Random

from django.db import transaction
from django.utils.crypto import salted_hmac

from inspections.demo.fleet import SITES, TYPES, Invented
from inspections.demo.history import History, Life
from inspections.demo.stories import tell
from inspections.models import Alert, Machine, Record, Ring, RingType, Site
from inspections.services.access import set_roles
from inspections.services.fleet import find_ring_type, save_machine, save_ring_type, save_site
from inspections.services.rings import register_ring, replace_ring
from inspections.services.status import refresh
from slewtrack.accounts.models import Role, User

FORMER_LIFE = Life(40, 1.01, speeding=0.4)
FORMER_DAYS = 1500


def build_demo() -> list[tuple[str, str, str]]:
    """Build the fleet unless it is there already. Returns each role's email and password."""
    # Derived from this installation's own key, so that it is the same at every start, and nowhere else.
    password = salted_hmac("demo password", "").hexdigest()[:12]
    emails = {role: f"{role}@demo.example" for role in reversed(Role.values)}
    with transaction.atomic():
        if not Site.objects.exists():
            users = {}
            for role, email in emails.items():
                users[role] = User.objects.create_user(
                    email, password, name=f"Demo {Role(role).label}".capitalize()
                )
                set_roles(None, users[role], role, {})
            _build_fleet(users[Role.MANAGER], users[Role.TECHNICIAN])
    return [(role, email, password) for role, email in emails.items()]


def _build_fleet(manager: User, technician: User) -> None:
    random = Random(7)
    types = {model: _ring_type(manager, model) for model in TYPES}
    for number, (name, fleet) in enumerate(SITES.items(), 1):
        site = save_site(manager, Site(name=name))
        for place, invented in enumerate(fleet, 1):
            machine = site.machines.filter(name=invented.machine).first() or _machine(manager, site, invented)
            ring = Ring(
                machine=machine,
                ring_type=types[invented.model],
                tag=f"R-{number}{place:02}",
                position=invented.position,
                environment=invented.environment,
                installed_on=site.today() - dt.timedelta(invented.age_days),
                meter_at_installation=Decimal(0) if machine.has_meter else None,
            )
            if invented.story == "replaced":
                ring = _fit_in_place_of_a_worn_one(manager, technician, ring, random)
            else:
                ring = register_ring(manager, ring)
            history = _log(technician, ring, invented.life, site.today(), random)
            tell(invented.story, history, manager, technician)
    # Registering rings years back made their work overdue for a moment; that is no part of the story.
    Alert.objects.exclude(closed_at=None).delete()


def _ring_type(manager: User, model: str) -> RingType:
    maker, weeks, cost, figures = TYPES[model]
    ring_type = find_ring_type(maker, model)
    for name, value in {"lead_time_weeks": weeks, "cost": cost, **figures}.items():
        setattr(ring_type, name, value)
    return save_ring_type(manager, ring_type)


def _machine(manager: User, site: Site, invented: Invented) -> Machine:
    machine = Machine(site=site, name=invented.machine, notes="Invented for the demo.")
    if invented.story == "no meter":
        machine.has_meter, machine.planned_hours_a_week = False, Decimal(invented.life.hours_a_week)
    return save_machine(manager, machine)


def _fit_in_place_of_a_worn_one(manager: User, technician: User, ring: Ring, random: Random) -> Ring:
    fitted = ring.installed_on or ring.machine.site.today()
    old = Ring(machine=ring.machine, ring_type=ring.ring_type, tag=f"{ring.tag} old", meter_at_installation=0)
    old.installed_on = fitted - dt.timedelta(FORMER_DAYS)
    history = _log(technician, register_ring(manager, old), replace(FORMER_LIFE, idle_days=1), fitted, random)
    ring.meter_at_installation = history.record("meter", history.days).meter
    return replace_ring(manager, old, ring)


def _log(technician: User, ring: Ring, life: Life, until: dt.date, random: Random) -> History:
    history = History(ring, life, until, random)
    records = list(history.records())
    for record in records:
        record.entered_by = technician
    Record.objects.bulk_create(records)
    refresh([ring.machine_id])
    return history

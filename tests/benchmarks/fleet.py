"""A seeded fleet. One site is invented ring by ring and assessed; the others are copies made in SQL."""

import datetime as dt
import uuid
from contextlib import contextmanager, suppress
from decimal import Decimal
from random import Random

from django.core.management import call_command
from django.core.management.color import no_style
from django.db import ProgrammingError, connection, transaction
from django.utils import timezone

from inspections.alerts.announce import announce
from inspections.alerts.sweep import sweep
from inspections.demo.fleet import TYPES
from inspections.demo.history import History, Life
from inspections.models import Alert, Change, Machine, Record, Replacement, Ring, RingStatus
from inspections.models.alerts import Kind
from inspections.services.access import set_roles
from inspections.services.bulk import insert_rows
from inspections.services.changes import describe_change, values_of
from inspections.services.fleet import find_ring_type, save_ring_type
from inspections.services.status import refresh
from slewtrack.accounts.models import Role, User
from tests.fleet import add_ring, add_site

RINGS_A_SITE = 500
TECHNICIANS = 50
CLOSED_ALERTS_A_RING = 5
LONG_HISTORY = 5000
LONG_TAG = "LONG"


def build(rings):
    call_command("migrate", verbosity=0)
    random, a_site = Random(1), min(rings, RINGS_A_SITE)
    with transaction.atomic():
        sites = [add_site(f"Site {number:03}") for number in range(rings // a_site)]
        _invent_site(sites[0], a_site, random)
    _copy_site(sites[1:])
    with transaction.atomic():
        _add_long_history(sites[0], random)
        _add_people(sites)
    if connection.vendor == "postgresql":
        connection.cursor().execute("VACUUM ANALYZE")  # as autovacuum soon would
    announce()
    sweep(early_digests=True)


def person(name):
    return User.objects.get(email=f"{name}@example.com")


def _add_people(sites):
    roles = {"admin": (Role.ADMIN, {}), "manager": ("", {sites[0]: Role.MANAGER})}
    for number in range(TECHNICIANS):
        roles[f"technician{number}"] = ("", {sites[number % len(sites)]: Role.TECHNICIAN})
    for name, (everywhere, at_sites) in roles.items():
        set_roles(None, User.objects.create_user(f"{name}@example.com"), everywhere, at_sites)


def _ring_types():
    for model, (maker, weeks, cost, figures) in TYPES.items():
        ring_type = find_ring_type(maker, model)
        for name, value in {"lead_time_weeks": weeks, "cost": cost, **figures}.items():
            setattr(ring_type, name, value)
        yield save_ring_type(None, ring_type)


def _invent_site(site, count, random):
    types, today = list(_ring_types()), site.today()
    machines = Machine.objects.bulk_create(Machine(site=site, name=f"Crane {n}") for n in range(count))
    rings = Ring.objects.bulk_create(
        Ring(
            machine=machine,
            ring_type=random.choice(types),
            tag=f"R000-{number:03}",
            installed_on=today - dt.timedelta(random.randint(120, 880)),
            meter_at_installation=Decimal(0),
            registered_on=today,
        )
        for number, machine in enumerate(machines)
    )
    Change.objects.bulk_create(describe_change(None, new, site, None, values_of(new)) for new in rings)
    records = []
    for ring in rings:
        life = Life(
            hours_a_week=random.uniform(8, 40),
            worn=1.08 * random.betavariate(1.2, 2.2),
            speeding=random.uniform(0, 0.4),
            neglected=tuple(t for t in ("clearance", "bolts", "lubrication") if random.random() < 0.05),
        )
        records += History(ring, life, today, random).records()
    for number, record in enumerate(sorted(records, key=lambda record: record.date)):
        record.id = uuid.UUID(int=number)  # a copy puts its site's id in the first eight digits
    insert_rows(sorted(records, key=lambda record: record.id))
    worn = RingStatus.objects.filter(condition="critical").values_list("pk", flat=True)
    refresh(machine.pk for machine in machines)
    Replacement.objects.bulk_create(Replacement(ring_id=pk, state="ordered") for pk in list(worn)[::2])
    refresh(Replacement.objects.values_list("ring__machine", flat=True))
    Alert.objects.bulk_create(
        Alert(
            ring=ring, kind=Kind.LUBRICATION_DUE, key="soon", opened_at=when, closed_at=when, outcome="done"
        )
        for when in (timezone.now() - dt.timedelta(30 * back) for back in range(CLOSED_ALERTS_A_RING, 0, -1))
        for ring in rings
    )


def _copy_site(sites):
    step = Ring.objects.count()  # the first site's machines and rings have the ids from 1 to this
    as_uuid = "uuid" if connection.vendor == "postgresql" else "text"
    record = f"CAST('{{site:08x}}' || substr(CAST(%s AS text), 9) AS {as_uuid})"
    machine, ring = {"machine_id": "machine_id + {shift}"}, {"ring_id": "ring_id + {shift}"}
    site, shifted, drawn = {"site_id": "{site}"}, {"id": "id + {shift}"}, {"id": None}
    changed_columns = {
        Machine: shifted | site,
        Ring: shifted | machine | {"tag": "'R{number:03}' || substr(tag, 5)"},
        Record: machine | ring | {"id": record % "id"},
        RingStatus: ring | site,
        Replacement: drawn | ring,
        Alert: drawn | ring | {"record_id": record % "record_id"},
        Change: drawn | site | {"subject_id": "subject_id + {shift}"},
    }
    with _loading_in_bulk(), connection.cursor() as cursor:
        for model, changed in changed_columns.items():
            table = model._meta.db_table
            columns = {f.column: changed.get(f.column, f'"{f.column}"') for f in model._meta.concrete_fields}
            columns = {f'"{name}"': value for name, value in columns.items() if value}
            rings_only = "WHERE subject_type = 'ring'" if model is Change else ""
            cursor.execute(f"CREATE TEMPORARY TABLE original AS SELECT * FROM {table} {rings_only}")
            names, values = ", ".join(columns), ", ".join(columns.values())
            copy = f"INSERT INTO {table} ({names}) SELECT {values} FROM original"
            for number, each in enumerate(sites, 1):
                cursor.execute(copy.format(site=each.pk, number=number, shift=number * step))
            cursor.execute("DROP TABLE original")
        for statement in connection.ops.sequence_reset_sql(no_style(), [Machine, Ring]):
            cursor.execute(statement)


@contextmanager
def _loading_in_bulk():
    """The logbook's indexes are built afterwards, and the copies' foreign keys are not checked."""
    cursor, editor = connection.cursor(), connection.schema_editor()
    if connection.vendor == "sqlite":
        for pragma in ("cache_size = -500000", "synchronous = OFF", "foreign_keys = OFF"):
            cursor.execute(f"PRAGMA {pragma}")
    else:
        with suppress(ProgrammingError):  # it takes a superuser
            cursor.execute("SET session_replication_role = replica")
    for index in Record._meta.indexes:
        cursor.execute(f"DROP INDEX {index.name}")
    yield
    for index in Record._meta.indexes:
        cursor.execute(str(index.create_sql(Record, editor)))
    connection.close()


def _add_long_history(site, random):
    """Fourteen years of work, and a meter reading from telematics on most days."""
    ring = add_ring(site, LONG_TAG, machine="Old crane", installed=LONG_HISTORY)
    history = History(ring, Life(40, 0.6), site.today(), random)
    records = list(history.records())
    days = random.sample(range(history.days), LONG_HISTORY - len(records))
    insert_rows(records + [history.record("meter", day, source="telematics") for day in sorted(days)])
    refresh([ring.machine_id])

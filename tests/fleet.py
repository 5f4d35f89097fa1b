"""Short ways to build a fleet in tests, all through the services."""

import csv
import datetime as dt
from decimal import Decimal
from pathlib import Path

from inspections.models import Machine, Record, Ring, RingStatus, Site
from inspections.services.fleet import find_ring_type, save_machine, save_site
from inspections.services.logbook import record_work
from inspections.services.rings import register_ring

SAMPLES = Path(__file__).parent / "samples"
IMO_130 = "10-20 0941/0-02062"  # 20 mm balls: a limit of 1.30 mm


def date_of(site, when):
    """A date, an ISO string, or a number of days before today."""
    if isinstance(when, int):
        return site.today() - dt.timedelta(when)
    return dt.date.fromisoformat(when) if isinstance(when, str) else when


def decimal(value):
    return None if value in (None, "") else Decimal(str(value))


def add_site(name, **fields):
    return Site.objects.filter(name=name).first() or save_site(None, Site(name=name, **fields))


def add_ring(site, tag="", *, machine=None, maker="IMO", model=IMO_130, installed=60, meter=0, **fields):
    if not isinstance(machine, Machine):
        machine = save_machine(
            None, Machine(site=site, name=machine or f"Crane {Machine.objects.count() + 1}")
        )
    ring = Ring(
        machine=machine,
        tag=tag,
        ring_type=find_ring_type(maker, model),
        installed_on=date_of(site, installed),
        meter_at_installation=decimal(meter),
        **fields,
    )
    return register_ring(None, ring)


def draft(ring, task, when=0, meter=None, readings=(), **fields):
    """An unsaved record. `readings` are points 1, 2 and so on, in mm unless `unit` is given."""
    if readings:
        fields = {
            "unit": "mm",
            "points": {str(n): str(value) for n, value in enumerate(readings, 1)},
        } | fields
    return Record(ring=ring, task=task, date=date_of(ring.machine.site, when), meter=decimal(meter), **fields)


def log(ring, task, when=0, meter=None, readings=(), by=None, **fields):
    return record_work(by, draft(ring, task, when, meter, readings, **fields))[0]


def status_of(ring):
    return RingStatus.objects.get(ring=ring)


def load_samples():
    """Enter the sample fleet record by record. Its last record is of 30 November 2026."""
    rings = {}
    for row in csv.DictReader((SAMPLES / "rings.csv").read_text().splitlines()):
        own = {}
        if row["limit"]:
            value, unit = row["limit"].split()
            own = {"limit_kind": "increase", "limit_value": Decimal(value), "limit_unit": unit}
        rings[row["ring"]] = add_ring(
            add_site(row["site"]),
            row["ring"],
            machine=row["machine"],
            maker=row["manufacturer"],
            model=row["model"],
            installed=row["installed"],
            meter=row["meter at installation"],
            environment=row["environment"],
            limit_source=row["limit source"],
            **own,
        )
    for row in csv.DictReader((SAMPLES / "log.csv").read_text().splitlines()):
        readings = [row[f"point {n}"] for n in range(1, 5) if row[f"point {n}"]]
        text = {name: row[name] for name in ("unit", "result", "notes")}
        log(rings[row["ring"]], row["task"], row["date"], row["meter"], readings, **text)
    return rings

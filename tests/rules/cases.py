"""Rings and entries for tests of the rules alone, with no database."""

import datetime as dt
from decimal import Decimal
from uuid import uuid4

from inspections.rules.assessment import assess
from inspections.rules.entries import Entry
from inspections.rules.facts import Limit, LimitKind, Mark, RingFacts
from inspections.rules.hours import MachineHours

START = dt.date(2025, 1, 1)
TABLE_7 = Limit(LimitKind.INCREASE, Decimal("1.30"), "Table 7", Mark.IMO)


def on(day):
    """A number of days after installation, or an ISO date."""
    return dt.date.fromisoformat(day) if isinstance(day, str) else START + dt.timedelta(day)


def own(kind, value):
    return Limit(LimitKind(kind), Decimal(value), "Machine manual")


def entry(task, day, meter=None, result="", at=None, **fields):
    meter = None if meter is None else Decimal(str(meter))
    return Entry(uuid4(), task, on(day), at and dt.time.fromisoformat(at), meter, result, **fields)


def measured(day, meter, *readings, task="tilting", **fields):
    """A reading of None leaves that point out."""
    points = {str(n): Decimal(value) for n, value in enumerate(readings, 1) if value is not None}
    return entry(task, day, meter, points_mm=points, **fields)


def judge(*entries, today=None, planned=None, meter=0, **facts):
    """An IMO ring with a 1.30 mm limit, installed on day 0; judged on the day of its last record."""
    facts = {"manufacturer": "IMO", "installed_on": START, "limit": TABLE_7, "registered_on": START} | facts
    ring = RingFacts(installation_id="installation", **facts)
    installation = entry("meter", 0, meter)._replace(id="installation")
    machine = MachineHours(
        [*entries, installation] if ring.installed_on else entries, planned and Decimal(planned)
    )
    return assess(
        ring, entries, machine, max([START, *(e.date for e in entries)]) if today is None else on(today)
    )


def notes(assessment):
    return [note.code for note in assessment.notes]


def deadline(assessment, task):
    due = assessment.due[task]
    return due.hours, due.date.isoformat()

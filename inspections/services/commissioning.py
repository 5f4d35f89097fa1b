"""A ring's commissioning as the logbook holds it, and the records that follow from one.

The logbook calls `details_problems` and `follow_ups`, so that a commissioning is judged alike
whether it comes from a page, the field app or the API.
"""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from catalog.units import NM_PER_FTLB, to_mm
from inspections.models import Record, Ring
from inspections.rules.commissioning import Check, Mount, Outcome, fields_for, judge
from inspections.rules.commissioning_fields import BY_NAME, SECTIONS, YES, measured, problems, usable
from inspections.rules.entries import Task
from inspections.services.books import assess_ring
from inspections.services.facts import designation_of, torque_of


@dataclass(frozen=True)
class Backlash:
    record: Record
    least_mm: Decimal
    most_mm: Decimal

    @property
    def date(self) -> dt.date:
        return self.record.date


def mount_of(ring: Ring) -> Mount:
    """Without its base, which takes the logbook."""
    torque = torque_of(ring)
    return Mount(
        designation_of(ring.ring_type),
        bolt_size=ring.bolt_size or ring.ring_type.bolt_size,
        bolt_grade=ring.bolt_grade or ring.ring_type.bolt_grade,
        own_torque_nm=torque.own and torque.own * (NM_PER_FTLB if torque.own_unit == "ft-lb" else 1),
    )


def commissionings(ring: Ring) -> list[Record]:
    """Newest first."""
    records = Record.objects.valid().filter(ring=ring, task=Task.COMMISSIONING).select_related("entered_by")
    return list(records.order_by("-date", "-entered_at"))


def checks_of(ring: Ring, record: Record | None) -> list[Check]:
    """Without a record, the blank checklist."""
    wear = assess_ring(ring).wear
    base_on = wear.steps[0].entry.date if wear.steps else None
    mount = replace(mount_of(ring), base_on=base_on, late_base=wear.late_base)
    return judge(mount, usable(record and record.details))


def form_fields(ring: Ring) -> list[dict[str, Any]]:
    """What to ask for this ring, as plain data that the field app can keep offline. Makes no query."""
    mount = mount_of(ring)
    required = {check.name: check.required for check in judge(mount, {}) if check.required != "Yes"}
    return [
        {
            "name": field.name,
            "section": SECTIONS[field.section],
            "kind": field.kind,
            "label": field.label,
            "help": field.help,
            "required": required.get(field.name, "") if field.name != "base" else "",
            "choices": list(field.choices),
            "unit_field": field.unit_field,
        }
        for field in fields_for(mount)
    ]


def details_problems(record: Record) -> Iterator[tuple[str, str]]:
    # An old log may say no more than that the ring was commissioned.
    if record.task == Task.COMMISSIONING and record.details is not None:
        for name, message in problems(record.details):
            yield "details", f"{BY_NAME[name].label}: {message}" if name else message


def follow_ups(record: Record) -> list[Record]:
    """Unsaved records for a commissioning just stored: its findings, and its first greasing.

    A finding that is still open is not raised twice, so the record can be completed or corrected.
    """
    ring = record.ring
    if record.task != Task.COMMISSIONING or ring is None:
        return []
    valid = Record.objects.valid().filter(ring=ring)
    closed = valid.filter(task=Task.FINDING_CLOSED, refers_to__isnull=False).values("refers_to")
    findings = valid.filter(task=Task.FINDING)
    # Amending a record does not reopen what a manager has closed; commissioning afresh does.
    raised = set(
        (findings if record.supersedes_id else findings.exclude(pk__in=closed)).values_list(
            "notes", flat=True
        )
    )
    same = {name: getattr(record, name) for name in ("ring", "machine", "date", "time", "source", "visit")}
    same["performed_by"] = record.performed_by
    records = [
        Record(
            task=Task.FINDING,
            result="binding" if check.name == "test_run" else "other",
            notes=check.finding,
            **same,
        )
        for check in judge(mount_of(ring), usable(record.details))
        if check.outcome == Outcome.OUT and check.finding not in raised
    ]
    earlier = record.supersedes.details if record.supersedes else None
    newly_greased = usable(record.details).get("greased") == YES and usable(earlier).get("greased") != YES
    if newly_greased and not valid.filter(task=Task.LUBRICATION, date=record.date, result="").exists():
        records.append(Record(task=Task.LUBRICATION, **same))
    return records


def backlash_history(ring: Ring) -> list[Backlash]:
    """Oldest first, from the commissioning on."""
    history = []
    records = Record.objects.valid().filter(ring=ring, task__in=(Task.COMMISSIONING, Task.BACKLASH))
    for record in records.select_related("entered_by").order_by("date", "time", "entered_at"):
        readings = [to_mm(Decimal(text), record.unit) for text in (record.points or {}).values()]
        if (
            record.task == Task.COMMISSIONING
            and (set_mm := measured(usable(record.details), "backlash")) is not None
        ):
            readings = [set_mm]
        if readings:
            history.append(Backlash(record, min(readings), max(readings)))
    return history

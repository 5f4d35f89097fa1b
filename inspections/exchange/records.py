"""A log row as an unsaved record on its ring."""

import datetime as dt
from typing import Any
from uuid import UUID
from zoneinfo import ZoneInfo

from django.utils.translation import gettext as _

from inspections.models import Record, Ring
from inspections.notation import day
from inspections.rules.entries import MACHINE_TASKS, MEASUREMENTS, Task
from inspections.services.books import Book
from inspections.services.bulk import record_like
from inspections.services.checks import UNSTORABLE, tidy

from .directory import folded
from .problems import Problems, Undecided, Unreadable
from .rows import LogRow


def record_of(row: LogRow, blank: Record, book: Book, ring_id: int | None, problems: Problems) -> Record:
    values = dict(row.extras)
    for name in ("refers_to", "supersedes"):
        values[f"{name}_id"] = values.pop(name, None)
    if "origin" in values:
        values |= _origin(values.pop("origin"))
    if row.id:
        values["id"] = row.id
    date, time = row.date, row.time
    if time and time.tzinfo:
        local = dt.datetime.combine(date, time).astimezone(ZoneInfo(book.machine.site.time_zone))
        date, time = local.date(), local.time()
    ring: Ring | None
    if ring_id:
        ring = book.ring(ring_id)
    else:
        ring = (
            None if row.task in MACHINE_TASKS or row.task == Task.VOID else _fitted(row, book, date, problems)
        )
    record = record_like(
        blank,
        book.machine,
        ring,
        task=row.task or _usual_method(row, book, ring, problems),
        date=date,
        time=time,
        meter=row.meter,
        result=row.result,
        unit=row.unit,
        points={label: f"{value:f}" for label, value in row.points.items()},
        **values,
    )
    tidy(record)
    return record


def _fitted(row: LogRow, book: Book, date: dt.date, problems: Problems) -> Ring:
    rings = [ring for ring in book.rings if not row.position or folded(ring.position) == folded(row.position)]
    leaving = [ring for ring in rings if ring.removed_on == date != ring.installed_on]
    fitted = [ring for ring in rings if ring.in_service_on(date)] or leaving
    about = {"machine": book.machine, "date": day(date), "tags": ", ".join(ring.tag for ring in fitted)}
    if not fitted:
        raise Unreadable(_("%(machine)s had no ring on %(date)s. Check the date and the register.") % about)
    if len(fitted) > 1:
        message = _("%(machine)s carried %(tags)s on %(date)s. Name the ring, or its position.")
        raise Unreadable(message % about)
    if leaving and leaving != fitted:
        message = _("A ring was replaced that day, and this row goes to the new one, %(tags)s.")
        problems.note(row.place("machine"), message % about)
    return fitted[0]


def _usual_method(row: LogRow, book: Book, ring: Ring | None, problems: Problems) -> str:
    used = {entry.task for entry in book.entries(ring)} & MEASUREMENTS if ring else set()
    if len(used) > 1:
        raise Undecided("method", _("%s is measured by tilting and by depression. Say which this is.") % ring)
    method = str(used.pop() if used else Task.TILTING)
    message = _("Measurements that name no method are read as %s.") % method
    problems.note_once(row.place("task"), message, "method")
    return method


def _origin(origin: dict[str, Any]) -> dict[str, Any]:
    try:
        doubts = [{"code": doubt["code"], "message": doubt["message"]} for doubt in origin.get("doubts", [])]
        if any(UNSTORABLE.search(text) for doubt in doubts for text in doubt.values()):
            raise ValueError
        return {
            "visit": UUID(origin["visit"]) if "visit" in origin else None,
            "typed_date": dt.date.fromisoformat(origin["typed_date"]) if "typed_date" in origin else None,
            "meter_held": bool(doubts and origin.get("meter_held")),
            "doubts": doubts or None,
        }
    except (ValueError, TypeError, KeyError, AttributeError):
        raise Unreadable(_("The “origin” is not as an export wrote it. Restore it, or empty it.")) from None

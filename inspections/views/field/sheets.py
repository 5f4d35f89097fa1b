"""A ring's sheet: all that the app needs to log a visit to it with no network.

Lengths are decimals in strings, so that the page can be as exact as the server.
"""

import hashlib
import json
from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django.core.serializers.json import DjangoJSONEncoder
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from catalog.lubricants import listed_greases
from catalog.rings import find_ring
from catalog.units import plain
from inspections import wording
from inspections.models import Record, Ring
from inspections.models.logbook import RESULT_LABELS
from inspections.notation import day, number
from inspections.rules.assessment import Assessment
from inspections.rules.entries import MEASUREMENTS, Task
from inspections.rules.facts import Mark
from inspections.services.books import Book, open_books
from inspections.services.commissioning import form_fields
from inspections.services.facts import torque_of
from inspections.services.status import status_row
from slewtrack.accounts.models import User

Sheet = dict[str, Any]


def sheets_of(rings: QuerySet[Ring], user: User) -> dict[str, Any]:
    """`rings` has a sheet each. Lists that many rings share come once, in `lists`, and are named by key."""
    now = timezone.now()
    machine_of = dict(rings.values_list("pk", "machine"))
    books = open_books(set(machine_of.values()))
    typed: dict[int, dict[Any, Sheet]] = defaultdict(dict)
    measurements = Record.objects.valid().filter(ring__in=list(machine_of), task__in=MEASUREMENTS)
    for row in measurements.values("id", "ring", "visit", "unit", "points", "gauge", "setup"):
        fields: Sheet = dict(row)
        typed[fields.pop("ring")][fields.pop("id")] = fields

    lists: dict[str, list[Any]] = {}

    def shared(items: list[Any]) -> str:
        key = hashlib.sha256(json.dumps(items, cls=DjangoJSONEncoder).encode()).hexdigest()[:12]
        lists[key] = items
        return key

    sheets = []
    for pk, machine_id in machine_of.items():
        book = books[machine_id]
        ring = book.ring(pk)
        assessment = book.assess(ring)
        greases = [grease.name for grease in listed_greases(ring.ring_type.manufacturer, None)]
        sheets.append(
            {
                "summary": _summary(book, ring, user) | _status(ring, assessment, user),
                "meter": _meter(ring, assessment),
                **_limit(book, ring, assessment),
                "measurements": list(_measurements(assessment, typed[pk])),
                **_service(book, ring, assessment),
                "greases": shared(list(dict.fromkeys(greases))),
                "checklist": shared(form_fields(ring)),
                "loaded_at": now,
            }
        )
    return {"rings": sheets, "lists": lists}


def _exact(value: Decimal | None) -> str | None:
    return None if value is None else plain(value)


def _summary(book: Book, ring: Ring, user: User) -> Sheet:
    machine, replaced = ring.machine, {other.pk: other.replaces_id for other in book.rings}
    earlier, pk = [], ring.replaces_id
    while pk is not None:
        earlier.append(pk)
        pk = replaced.get(pk)
    return {
        "id": ring.pk,
        "tag": ring.tag,
        "machine_id": machine.pk,
        "machine": " · ".join(filter(None, (machine.name, ring.position))),
        "site": machine.site.name,
        "zone": machine.site.time_zone,
        "model": str(ring.ring_type),
        "serials": f"{ring.serial_number} {machine.serial_number}".strip(),
        "mine": machine.technician_id in (None, user.pk),
        "in_service": ring.in_service,
        "replaces": earlier,
    }


def _status(ring: Ring, assessment: Assessment, user: User) -> Sheet:
    status = status_row(ring, assessment)
    report = status.report
    return {
        "condition": status.condition,
        "urgency": status.urgency,
        "laid_up": status.laid_up,
        "percent": status.wear_percent,
        "at_least": assessment.wear.at_least,
        "verdict": wording.verdict(report, user),
        "stops": wording.stop_sentences(report, ring.ring_type.manufacturer),
        "doubts": wording.doubt_sentences(report),
        "due": {
            task: {key: due[key] for key in ("state", "date", "expected", "meter")}
            | {"sentence": wording.due_sentence(due)}
            for task, due in report["due"].items()
        },
    }


def _meter(ring: Ring, assessment: Assessment) -> Sheet | None:
    if not ring.machine.has_meter:
        return None
    hours, usage = assessment.hours, assessment.hours.machine.usage
    return {
        "last": hours.last and _exact(hours.last.meter),
        "date": hours.last and hours.last.date,
        "hours": _exact(hours.metered) if hours.last else None,
        "hours_are_age": bool(hours.last and ring.installed_on and hours.known_on(ring.installed_on)),
        "a_day": usage and float(usage.a_day),
    }


def _limit(book: Book, ring: Ring, assessment: Assessment) -> Sheet:
    facts, limit = assessment.ring, assessment.ring.limit
    stated = [min(entry.points_mm.values()) for entry in book.entries(ring) if entry.task == Task.AS_NEW]
    as_new = assessment.wear.as_new_mm
    listed = find_ring(ring.ring_type.model) if facts.manufacturer == Mark.IMO else None
    built = listed.clearance if listed else None
    return {
        "limit": limit and {"kind": limit.kind, "value": _exact(limit.value), "source": limit.source},
        # Readings are scaled to the raceway against IMO's own limit only.
        "raceway_mm": _exact(facts.raceway_mm) if limit and limit.mark == Mark.IMO else None,
        "as_new_mm": _exact(min(stated, default=None) if as_new is None else as_new),
        "built_to": built and {"min_mm": _exact(built.min_mm), "max_mm": _exact(built.max_mm)},
        "at_limit": wording.stop_sentences({"condition": "at_limit", "flags": []}, facts.manufacturer)[0],
    }


def _measurements(assessment: Assessment, typed: dict[Any, Sheet]) -> Iterator[Sheet]:
    hours, first = assessment.hours, assessment.wear.first_play
    for step in assessment.wear.steps:
        entry = step.entry
        if entry.id not in typed:  # corrected between the two queries: its readings in mm will do
            points = {name: plain(mm) for name, mm in entry.points_mm.items()}
            typed[entry.id] = {"unit": "mm", "points": points}
        sheet = typed[entry.id] | {
            "task": entry.task,
            "date": entry.date,
            "time": entry.time,
            "result": entry.result,
            "hours": _exact(step.hours),
            "metered": entry.meter is not None,
            "test_load": _exact(entry.test_load),
            "test_load_unit": entry.test_load_unit,
            "gauge_radius_mm": _exact(entry.gauge_radius_mm),
        }
        sheet = {name: value for name, value in sheet.items() if value}
        # The next meter reading may still change the age of a base that has none on or after its day.
        settled = entry.meter is not None or hours.last is None or entry.date < hours.last.date
        if first and settled and entry.task == Task.TILTING and step.is_base and not step.base.later:
            sheet["late"] = first.late
        yield sheet


def _service(book: Book, ring: Ring, assessment: Assessment) -> Sheet:
    greasings = [entry for entry in book.entries(ring) if entry.task == Task.LUBRICATION and entry.grease]
    last = max(greasings, key=lambda entry: entry.date, default=None)
    return {
        "torque": _torque_sentence(ring),
        "grease": assessment.ring.own_grease or (last.grease if last else ""),
        "findings": [f"{RESULT_LABELS[e.result]} ({day(e.date)})" for e in assessment.open_findings],
    }


def _torque_sentence(ring: Ring) -> str:
    torque = torque_of(ring)
    if torque.own is not None:
        figure = f"{number(torque.own)} {torque.own_unit}"
        sentence = _("Tighten to %s, from the machine's manual.") % figure
    elif torque.reference and torque.reference.printed:
        sentence = _(
            "%(torque)s as a reference, for lightly oiled threads and no external load (%(source)s). "
            "The machine's manual comes first."
        ) % {"torque": torque.reference.printed, "source": torque.reference.source}
    else:
        sentence = _("Take the torque from the machine's manual.")
    return f"{torque.bolt}: {sentence}" if torque.bolt else sentence

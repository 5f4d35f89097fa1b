"""What a record must satisfy. Each message names the cause and, where there is one, the remedy."""

import datetime as dt
import json
import re
from collections.abc import Iterator
from decimal import Decimal, InvalidOperation

from django.utils.translation import gettext as _

from catalog.units import MM_PER_UNIT, plain
from inspections.models import Record
from inspections.models.fleet import EARLIEST_DATE, MAX_NOTES
from inspections.notation import day, number
from inspections.rules.entries import DECISIONS, LOAD_UNITS, MACHINE_TASKS, RESULTS, TASKS_WITH_POINTS, Task
from inspections.rules.meter import Conflict, Reading, most_hours_between

MAX_POINTS = 64
MAX_POINT_NAME = 24
MAX_READING_MM = 10_000
MAX_READING_PLACES = 6
MAX_DETAILS_BYTES = 20_000
TEXT_LIMITS = {"notes": MAX_NOTES} | {
    field.name: field.max_length
    for field in Record._meta.concrete_fields
    if field.name in ("gauge", "setup", "grease", "performed_by", "reason") and field.max_length
}
# The most digits before and after the point.
NUMBER_LIMITS = {"meter": (7, 1), "test_load": (9, 3), "gauge_radius_mm": (6, 3)}
TASKS = frozenset(Task)
PLAIN_DECIMAL = re.compile(r"-?[0-9]+(\.[0-9]+)?")
UNSTORABLE = re.compile("[\x00\ud800-\udfff]")

Problem = tuple[str, str]  # a field, and what is wrong with it


def tidy(record: Record) -> None:
    """One spelling for what can be typed in several ways, so that a resent record is seen to be the same."""
    if (ring := record.ring) is not None and record.machine_id != ring.machine_id:
        record.machine_id = ring.machine_id
    if isinstance(record.points, dict) and record.points:
        points = {
            " ".join(str(name).lower().split()): _as_typed(value) for name, value in record.points.items()
        }
        if len(points) == len(record.points):  # two names that differ only in case are left for the check
            record.points = points
    elif not record.points:
        record.points, record.unit = None, ""
    if record.test_load is None:
        record.test_load_unit = ""
    record.details = record.details or None


def _as_typed(value: object) -> str:
    text = str(value).strip().replace(",", ".")
    if PLAIN_DECIMAL.fullmatch(text):
        return text
    try:
        parsed = Decimal(text)
    except InvalidOperation:
        return text
    return f"{parsed:f}" if parsed.is_finite() and abs(parsed.adjusted()) < 20 and "_" not in text else text


def content_of(record: Record) -> tuple[object, ...]:
    """What a record says, however it was stored: equal for the same record sent twice."""
    points = sorted((name, Decimal(value)) for name, value in (record.points or {}).items())
    return (
        *(record.machine_id, record.ring_id, record.task, record.typed_date or record.date, record.time),
        *(record.meter, record.result, record.unit, tuple(points), record.test_load, record.test_load_unit),
        *(record.gauge_radius_mm, record.gauge, record.setup, record.grease, record.stop, record.notes),
        *(
            json.dumps(record.details, sort_keys=True),
            record.performed_by,
            record.supersedes_id,
            record.reason,
        ),
    )


def content_problems(record: Record) -> Iterator[Problem]:
    """What is wrong with a tidied record by itself."""
    task = record.task
    if task not in TASKS:
        yield (
            "task",
            _("'%(task)s' is no task. Use one of: %(all)s.") % {"task": task, "all": ", ".join(Task)},
        )
        return
    if record.ring is None and task not in MACHINE_TASKS and task != Task.VOID:
        yield "ring", _("Name the ring that this work was done on.")
    results = RESULTS.get(task, ("",))
    if record.result not in results:
        choices = ", ".join(filter(None, results))
        yield "result", (_("Choose one of: %s.") % choices if choices else _("This task takes no result."))
    if record.stop and task != Task.FINDING:
        yield "stop", _("Only a finding can be marked stop. Log a finding as well.")
    if record.meter is None and task in (Task.METER, Task.METER_REPLACED):
        yield "meter", _("Enter the meter reading.")
    if task in DECISIONS and task != Task.REVIEWED and not (record.reason or record.notes):
        yield "reason", _("Give the reason for this decision.")
    if (task == Task.VOID or record.supersedes_id) and not record.reason.strip():
        yield "reason", _("Give the reason for this change.")
    if task == Task.VOID and not record.supersedes_id:
        yield "supersedes", _("Name the record to void.")
    if record.refers_to_id and task not in DECISIONS:
        yield "refers_to", _("Only a manager's decision refers to another record.")
    yield from _number_problems(record)
    yield from _text_problems(record)
    if task in TASKS_WITH_POINTS:
        yield from _point_problems(record)
    elif record.points:
        yield "points", _("This task takes no readings.")


def _number_problems(record: Record) -> Iterator[Problem]:
    for name, (digits, places) in NUMBER_LIMITS.items():
        value: Decimal | None = getattr(record, name)
        if value is None:
            continue
        if not value.is_finite() or value >= 10**digits:
            yield name, _("This must be below %s.") % number(10**digits)
        elif value < 0 or (value == 0 and name != "meter"):
            yield (
                name,
                (_("A meter reading cannot be negative.") if name == "meter" else _("This must be above 0.")),
            )
        elif value != round(value, places):
            yield name, _("Round this to %s.") % plain(Decimal(1).scaleb(-places))
    if record.test_load is not None and record.test_load_unit not in LOAD_UNITS:
        yield "test_load_unit", _("Give the test load's unit: %s.") % ", ".join(LOAD_UNITS)


def _text_problems(record: Record) -> Iterator[Problem]:
    for name, most in TEXT_LIMITS.items():
        text = getattr(record, name)
        if len(text) > most:
            yield (
                name,
                _("Shorten this to %(most)d characters; it has %(n)d.") % {"most": most, "n": len(text)},
            )
        elif text and UNSTORABLE.search(text):
            yield name, _("This holds a character that cannot be stored. Type it again.")
    if record.details is not None:
        written = json.dumps(record.details, ensure_ascii=False)
        if len(written) > MAX_DETAILS_BYTES or "\\u0000" in written or UNSTORABLE.search(written):
            yield "details", _("Details must be plain text of at most %d characters.") % MAX_DETAILS_BYTES


def _point_problems(record: Record) -> Iterator[Problem]:
    points = record.points
    if not isinstance(points, dict) or not 1 <= len(points) <= MAX_POINTS:
        yield "points", _("Enter a reading for at least one point, and at most %d.") % MAX_POINTS
        return
    if record.unit not in MM_PER_UNIT:
        yield "unit", _("Give the readings' unit: mm, in or thou.")
        return
    for name, text in points.items():
        where = {"point": name[:MAX_POINT_NAME], "value": str(text)[:20]}
        if (
            not 1 <= len(name) <= MAX_POINT_NAME
            or not name.isprintable()
            or name != " ".join(name.lower().split())
        ):
            yield "points", _("Give each point its own name, of 1 to %d characters.") % MAX_POINT_NAME
        elif not isinstance(text, str) or not PLAIN_DECIMAL.fullmatch(text) or len(text) > 30:
            yield "points", _("Point %(point)s: '%(value)s' is not a number.") % where
        elif (value := Decimal(text)) < 0 and record.task != Task.DEPRESSION:  # that dial may go either way
            yield "points", _("Point %(point)s: a clearance cannot be negative.") % where
        elif abs(value) * MM_PER_UNIT[record.unit] >= MAX_READING_MM:
            yield (
                "points",
                _("Point %(point)s: %(value)s is too large. Check the number and the unit.") % where,
            )
        elif value != round(value, MAX_READING_PLACES):
            yield "points", _("Point %(point)s: %(value)s has more than six decimals.") % where


def place_problems(record: Record, today: dt.date) -> Iterator[Problem]:
    """What is wrong with a record's date or meter, given its ring and machine."""
    ring, machine, date = record.ring, record.machine, record.date
    # A manager may still decide on a ring's records after the ring is gone.
    work = record.task not in DECISIONS and record.task != Task.VOID
    if date > today:
        yield (
            "date",
            _("%(date)s is in the future: today is %(today)s.") % {"date": day(date), "today": day(today)},
        )
    elif date < EARLIEST_DATE:
        yield "date", _("%s is too long ago. Check the year.") % date.isoformat()
    elif ring and ring.installed_on and date < ring.installed_on:
        dates = {"date": day(date), "ring": ring, "installed": day(ring.installed_on)}
        yield "date", _("%(date)s is before %(ring)s was installed, on %(installed)s.") % dates
    elif work and ring and ring.removed_on and date > ring.removed_on:
        dates = {"date": day(date), "ring": ring, "removed": day(ring.removed_on)}
        yield "date", _("%(date)s is after %(ring)s was taken out of service, on %(removed)s.") % dates
    elif work and machine.retired_on and date > machine.retired_on:
        dates = {"date": day(date), "machine": machine, "retired": day(machine.retired_on)}
        yield "date", _("%(date)s is after %(machine)s was retired, on %(retired)s.") % dates
    if record.meter is not None and not machine.has_meter:
        yield (
            "meter",
            _("%s is registered as having no hour meter. Leave this empty, or change that.") % machine,
        )


def conflict_message(conflict: Conflict) -> str:
    earlier, later = conflict
    both = {"earlier": _reading(earlier), "later": _reading(later)}
    if conflict.backwards:
        return (
            _("%(later)s is below %(earlier)s. If the meter was replaced, log 'meter replaced' first.") % both
        )
    most = number(most_hours_between(earlier.date, later.date))
    return _(
        "From %(earlier)s to %(later)s is more than the %(most)s h that those days hold. Check both."
    ) % (both | {"most": most})


def _reading(reading: Reading) -> str:
    when = f"{day(reading.date)}, {reading.time:%H:%M}" if reading.time else day(reading.date)
    return _("%(meter)s on %(when)s") % {"meter": number(reading.meter), "when": when}

"""The next clearance check, bolt check and greasing."""

import datetime as dt
from collections.abc import Sequence
from functools import lru_cache

from catalog.lubricants import is_listed, listed_greases
from inspections.rules.condition import condition_at
from inspections.rules.due import Deadline, Reason, When
from inspections.rules.entries import PRESSURE_WASH, Entry, Note, Task, of_task
from inspections.rules.facts import RingFacts
from inspections.rules.hours import ZERO, RingHours
from inspections.rules.intervals import bolts_interval, clearance_interval, lubrication_interval
from inspections.rules.wear import Wear

BOLT_ORDER = {"loose": 0, "replaced": 1, "retightened": 2, "ok": 3}


def _installation(ring: RingFacts, hours: RingHours) -> When:
    return When(ring.start, ZERO if hours.counted and ring.installed_on else None)


def next_clearance(ring: RingFacts, wear: Wear, hours: RingHours) -> Deadline:
    interval = clearance_interval(ring, condition_at(wear.share), risen_again=wear.risen_again)
    last = wear.last_complete
    if last is None:
        return Deadline(_installation(ring, hours), ring.start, Reason.INSTALLATION, interval, None)
    done = last.entry.date
    return Deadline(When(done, last.hours).plus(interval, hours), done, Reason.ROUTINE, interval, done)


def next_bolts(ring: RingFacts, entries: Sequence[Entry], hours: RingHours) -> tuple[Deadline, list[Note]]:
    checks = _in_order(of_task(entries, Task.BOLTS), hours)
    since = _installation(ring, hours)
    newly_fitted = ring.installed_on is not None
    loose: When | None = None
    notes = []
    for when, check in checks:
        if check.result == "loose":
            loose = loose or when
        elif check.result == "replaced":
            since, newly_fitted, loose = when, True, None
        elif newly_fitted and _at_fitting(since, when, hours):
            notes.append(Note("bolts_checked_at_fitting", check.id))
        else:
            if check.result == "retightened" and not newly_fitted:
                notes.append(Note("retightened_again", check.id))
            since, newly_fitted = when, False

    interval = bolts_interval(ring, newly_fitted=newly_fitted)
    last_done = checks[-1][0].date if checks else None
    if loose:
        return Deadline(loose, loose.date, Reason.LOOSE_BOLTS, interval, last_done), notes
    if not checks and ring.installed_on is None:
        return Deadline(since, since.date, Reason.INSTALLATION, interval, None), notes
    reason = Reason.NEW_BOLTS if newly_fitted else Reason.ROUTINE
    return Deadline(since.plus(interval, hours), since.date, reason, interval, last_done), notes


def _in_order(checks: list[Entry], hours: RingHours) -> list[tuple[When, Entry]]:
    """Within a day `loose` comes before `replaced`, unless their meter readings or times say otherwise."""
    unmetered_days = {check.date for check in checks if check.meter is None}

    def key(timed: tuple[When, Entry]) -> tuple:
        (day, at), check = timed
        moment = check.moment(last_in_day=check.result != "loose")
        return day, 0 if day in unmetered_days else at, moment, BOLT_ORDER[check.result], at or 0

    return sorted(((When(check.date, hours.at(check)), check) for check in checks), key=key)


def _at_fitting(fitted: When, check: When, hours: RingHours) -> bool:
    """Bolts settle by running, so a check counts as the first only once the ring has run."""
    return check.hours == fitted.hours if hours.known_on(fitted.date) else check.date == fitted.date


def next_lubrication(ring: RingFacts, entries: Sequence[Entry], hours: RingHours) -> Deadline:
    usage = hours.machine.usage
    interval = lubrication_interval(ring, usage.a_week if usage else None)
    greasings = [e for e in of_task(entries, Task.LUBRICATION) if e.result != "gear"]
    if not greasings:
        return Deadline(_installation(ring, hours), ring.start, Reason.INSTALLATION, interval, None)
    last_day = max(e.date for e in greasings)
    last = max(
        (e for e in greasings if e.date == last_day),
        key=lambda e: (e.moment(last_in_day=True), hours.at(e) or 0),
    )
    routine = When(last.date, hours.at(last)).plus(interval, hours)

    washes = [*hours.machine.washes, *(e for e in entries if e.result == PRESSURE_WASH)]
    events = [(e.moment(last_in_day=False), hours.at(e), Reason.WASHED) for e in washes if e.date >= last_day]
    for start, end in hours.machine.layups:
        # Greasing on the day counts for a lay-up at any hour, since it belongs before as well as after.
        events.append(((start, dt.time.min), hours.on(start), Reason.LAID_UP))
        if end is not None:
            events.append(((end, dt.time.min), hours.on(end), Reason.BACK_IN_SERVICE))
    waiting = [event for event in events if event[0] > last.moment(last_in_day=True)]
    if not waiting:
        return Deadline(routine, last.date, Reason.ROUTINE, interval, last.date)
    (day, _), event_hours, reason = min(waiting, key=lambda event: (event[0], event[1] or 0, event[2]))
    # An event never puts off a greasing that was due already.
    due_hours = min((h for h in (event_hours, routine.hours) if h is not None), default=None)
    since = day if (day, event_hours) == (min(day, routine.date), due_hours) else last.date
    return Deadline(When(min(day, routine.date), due_hours), since, reason, interval, last.date)


def grease_notes(ring: RingFacts, entries: Sequence[Entry]) -> list[Note]:
    return [
        Note("grease_not_listed", entry.id, entry.grease)
        for entry in entries
        if entry.grease and not _is_approved(ring.manufacturer, ring.own_grease, entry.grease, entry.result)
    ]


@lru_cache(maxsize=1024)
def _is_approved(manufacturer: str, own_grease: str, grease: str, part: str) -> bool:
    if not own_grease and not listed_greases(manufacturer):
        return True  # there is no list to be on
    same = "".join(own_grease.casefold().split()) == "".join(grease.casefold().split())
    # A record of both parts is judged by the raceway's list, as it is the raceway that wears out.
    return same or is_listed(manufacturer, grease, "gear" if part == "gear" else "raceway")

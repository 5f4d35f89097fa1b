"""The periods in which a machine stood idle."""

import datetime as dt
from bisect import bisect_right
from collections.abc import Iterable
from typing import NamedTuple

from inspections.rules.entries import Entry, Task
from inspections.rules.meter import Reading

EVENTS = frozenset({Task.LAID_UP, Task.BACK_IN_SERVICE})


class LayUp(NamedTuple):
    start: dt.date
    end: dt.date | None  # None while it lasts


def find_layups(entries: Iterable[Entry], readings: list[Reading]) -> list[LayUp]:
    """A lay-up ends when the machine is logged back in service, or when its meter rises."""
    events = sorted(
        (e for e in entries if e.task in EVENTS),
        key=lambda e: (e.moment(last_in_day=e.task != Task.LAID_UP), e.task != Task.LAID_UP, e.meter or 0),
    )
    layups: list[LayUp] = []
    for event in events:
        running = not layups or (layups[-1].end is not None and layups[-1].end <= event.date)
        if event.task == Task.LAID_UP and running:
            layups.append(LayUp(event.date, _day_meter_rose(event, readings)))
        elif event.task == Task.BACK_IN_SERVICE and not running:
            layups[-1] = LayUp(layups[-1].start, event.date)
    return layups


def _day_meter_rose(laid_up: Entry, readings: list[Reading]) -> dt.date | None:
    if not readings:
        return None
    own = next((r for r in readings if r.entry_id == laid_up.id), None)
    idle_at = own or readings[max(bisect_right(readings, laid_up.date, key=lambda r: r.date) - 1, 0)]
    higher = bisect_right(readings, idle_at.total, key=lambda r: r.total)
    return readings[higher].date if higher < len(readings) else None


def running_days(since: dt.date, until: dt.date, layups: Iterable[LayUp]) -> int:
    idle = sum(max((min(end or until, until) - max(start, since)).days, 0) for start, end in layups)
    return (until - since).days - idle


def after_running(since: dt.date, days: int, layups: Iterable[LayUp]) -> dt.date | None:
    """The day on which the machine has run for so many days; None if it is laid up before then."""
    day = since
    for start, end in layups:
        if end is not None and end <= day:
            continue
        before_layup = max((start - day).days, 0)
        if days <= before_layup:
            break
        if end is None:
            return None
        day, days = end, days - before_layup
    return day + dt.timedelta(days)

"""A machine's meter readings, put in order and joined across replaced meters."""

import datetime as dt
from collections.abc import Iterable, Iterator
from decimal import Decimal
from itertools import groupby, pairwise
from typing import NamedTuple

from inspections.rules.entries import Entry, EntryId, Task

HOURS_A_DAY = 24


class Reading(NamedTuple):
    entry_id: EntryId
    date: dt.date
    time: dt.time | None
    meter: Decimal  # what the dial showed
    total: Decimal  # the machine's hours, over all its meters
    new_meter: bool


class Conflict(NamedTuple):
    earlier: Reading
    later: Reading

    @property
    def backwards(self) -> bool:
        return self.later.meter < self.earlier.meter


def most_hours_between(earlier: dt.date, later: dt.date) -> int:
    return HOURS_A_DAY * ((later - earlier).days + 1)


def join_readings(entries: Iterable[Entry]) -> list[Reading]:
    """Every reading in order. After a replaced meter, hours go on from the old one's last reading."""
    dials = [(entry.meter, entry) for entry in entries if entry.meter is not None]
    dials.sort(key=lambda dial: (dial[1].date, dial[0]))
    replaced = Task.METER_REPLACED
    days_replaced = {entry.date for _, entry in dials if entry.task == replaced}
    readings: list[Reading] = []
    # The days between replacements are in order already, and are taken as one group.
    for day, group in groupby(
        dials, key=lambda dial: dial[1].date if dial[1].date in days_replaced else None
    ):
        last = readings[-1] if readings else None
        for meter, entry in _old_meter_first(list(group), last) if day else group:
            new_meter = entry.task == replaced
            if last is None:
                total = meter
            else:
                total = last.total if new_meter or meter < last.meter else last.total + (meter - last.meter)
            last = Reading(entry.id, entry.date, entry.time, meter, total, new_meter)
            readings.append(last)
    return readings


def _old_meter_first(day: list[tuple[Decimal, Entry]], last: Reading | None) -> list[tuple[Decimal, Entry]]:
    """Sort one day's readings, given in rising order, by the meter that each was read from."""
    starts = [dial for dial in day if dial[1].task == Task.METER_REPLACED]
    starts.sort(key=lambda dial: dial[1].moment(last_in_day=False))

    def new_meters_fitting(meter: Decimal) -> list[int]:
        return [n for n, (first, _) in enumerate(starts, 1) if 0 <= meter - first <= HOURS_A_DAY]

    surely_old = [meter for meter, _ in day if not new_meters_fitting(meter)]

    def which_meter(meter: Decimal, entry: Entry) -> int:
        times = [start.time for _, start in starts if start.time is not None]
        if entry.time is not None and len(times) == len(starts) and entry.time not in times:
            return sum(time < entry.time for time in times)
        follows_on = last and 0 <= meter - last.meter <= most_hours_between(last.date, entry.date)
        if follows_on and all(abs(meter - old) <= HOURS_A_DAY for old in surely_old):
            return 0
        return max(new_meters_fitting(meter), default=0)

    meters: list[list[tuple[Decimal, Entry]]] = [[], *([start] for start in starts)]
    for dial in day:
        if dial[1].task != Task.METER_REPLACED:
            meters[which_meter(*dial)].append(dial)
    return [dial for dials in meters for dial in dials]


def conflicts(readings: list[Reading]) -> Iterator[Conflict]:
    """Pairs of readings that run backwards, or gain more hours than the days between them hold."""
    for earlier, later in pairwise(readings):
        gain = later.meter - earlier.meter
        if later.new_meter or 0 <= gain <= HOURS_A_DAY:
            continue
        if gain < 0 or gain > most_hours_between(earlier.date, later.date):
            yield Conflict(earlier, later)
    # One day's readings are sorted by value, so there it is the times that run backwards.
    timed = [(r, r.time) for r in readings if r.time is not None]
    for (low, low_time), (high, high_time) in pairwise(timed):
        same_meter = high.total - low.total == high.meter - low.meter and not high.new_meter
        if low.date == high.date and same_meter and high.meter > low.meter and high_time < low_time:
            yield Conflict(high, low)

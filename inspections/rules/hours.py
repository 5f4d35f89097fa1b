"""A machine's hours and usage, and from them each ring's own hours."""

import datetime as dt
import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from inspections.rules.entries import Entry, Task, of_task
from inspections.rules.facts import RingFacts
from inspections.rules.layups import after_running, find_layups, running_days
from inspections.rules.meter import join_readings, most_hours_between

TENTH = Decimal("0.1")
ZERO = Decimal(0)
USAGE_DAYS = 28
LEAST_USAGE_DAYS = 7
STALE_DAYS = 30
HORIZON_DAYS = 100 * 365  # a day further off than this reads as "never"


class Usage(NamedTuple):
    """So many hours in so many days. Kept as a pair, so that projections come out exact."""

    hours: Decimal
    days: int
    planned: bool = False

    @property
    def a_day(self) -> Decimal:
        return self.hours / self.days

    @property
    def a_week(self) -> Decimal:
        return self.hours * 7 / self.days


class MachineHours:
    """Built from all of a machine's valid records, whichever ring they name."""

    def __init__(self, entries: Sequence[Entry], planned_a_week: Decimal | None = None) -> None:
        self.readings = join_readings(entries)
        self.layups = find_layups(entries, self.readings)
        self.washes = of_task(entries, Task.WASHED)
        self.totals = {reading.entry_id: reading.total for reading in self.readings}
        self._dates = [reading.date for reading in self.readings]
        self._planned = Usage(planned_a_week, 7, planned=True) if planned_a_week else None
        self.usage = self.usage_over(USAGE_DAYS)

    @property
    def laid_up(self) -> bool:
        return bool(self.layups) and self.layups[-1].end is None

    @property
    def stale_on(self) -> dt.date | None:
        return self._dates[-1] + dt.timedelta(STALE_DAYS) if self._dates else None

    def usage_over(self, days: int) -> Usage | None:
        """From the newest reading at least so many days before the last, else the oldest, else the plan."""
        if self.readings:
            last = self.readings[-1]
            first = self.readings[max(bisect_right(self._dates, last.date - dt.timedelta(days)) - 1, 0)]
            if (span := (last.date - first.date).days) >= LEAST_USAGE_DAYS:
                return Usage(last.total - first.total, span)
        return self._planned

    def covers(self, day: dt.date) -> bool:
        """Whether there is a reading on this day, or on both sides of it."""
        return bool(self._dates) and self._dates[0] <= day <= self._dates[-1]

    def total_on(self, day: dt.date) -> Decimal:
        """That day's last reading, else a straight line between those around it, else the nearest."""
        after = bisect_right(self._dates, day)
        before = self.readings[max(after - 1, 0)]
        if after in (0, len(self._dates)) or before.date == day:
            return before.total
        following = self.readings[after]
        gain = (following.total - before.total) * (day - before.date).days
        return (before.total + gain / (following.date - before.date).days).quantize(TENTH)

    def day_metered(self, total: Decimal, *, above: bool) -> dt.date | None:
        """The day on which the readings reached, or passed, a total; None if they have not."""
        find = bisect_right if above else bisect_left
        index = find(self.readings, total, key=lambda reading: reading.total)
        if index == len(self.readings):
            return None
        after = self.readings[index]
        if index == 0:
            return after.date
        before = self.readings[index - 1]
        days = (total - before.total) * (after.date - before.date).days / (after.total - before.total)
        return min(before.date + dt.timedelta(_whole_days(days, above)), after.date)


class RingHours:
    """Hours since a ring was installed: metered, else planned, else None (the calendar alone)."""

    def __init__(self, machine: MachineHours, ring: RingFacts) -> None:
        self.machine = machine
        self.ring = ring
        self.last = machine.readings[-1] if machine.readings else None
        self._first_day = machine.readings[0].date if self.last else ring.start  # that hours are known for
        self._origin = ZERO
        if self.last:
            estimate = machine.total_on(ring.installed_on or dt.date.min)
            self._origin = machine.totals.get(ring.installation_id, estimate)

    @property
    def counted(self) -> bool:
        return self.last is not None or self.machine.usage is not None

    @property
    def metered(self) -> Decimal | None:
        """As last read, or when the ring was taken out."""
        return self.on(self.ring.removed_on or self.last.date) if self.last else None

    def on(self, day: dt.date) -> Decimal | None:
        if self.last:
            return max(self.machine.total_on(day) - self._origin, ZERO)
        planned = self.projected(day)
        return None if planned is None else planned.quantize(TENTH)

    def at(self, entry: Entry) -> Decimal | None:
        total = self.machine.totals.get(entry.id)
        return self.on(entry.date) if total is None else max(total - self._origin, ZERO)

    def known_on(self, day: dt.date) -> bool:
        """False where `on` can only borrow a reading from a later day, or has nothing to go by."""
        return self.counted and day >= self._first_day

    def counted_from(self, day: dt.date, hours: Decimal | None) -> Decimal | None:
        """The hours that an interval starts at: below 0 for work done before hours were counted."""
        usage = self.machine.usage
        if hours is None or usage is None or day >= self._first_day:
            return hours
        earlier = usage.hours * running_days(day, self._first_day, self.machine.layups) / usage.days
        first = self.machine.readings[0] if self.last else None
        if first and not first.new_meter:
            earlier = min(earlier, first.meter)  # the meter never showed less than 0
        return (hours - earlier).quantize(TENTH)

    def most_at(self, entry: Entry) -> Decimal | None:
        """The ring's age at a record, never understated for want of a reading; None if unknown."""
        installed = self.ring.installed_on
        if installed is None:
            return None
        if self.known_on(installed) and (self.last is None or self.machine.covers(entry.date)):
            return self.at(entry)
        if (
            self.known_on(installed)
            and self.machine.usage
            and entry.date < (self.machine.stale_on or dt.date.min)
        ):
            return self.projected(entry.date)
        return Decimal(most_hours_between(installed, entry.date))

    def projected(self, day: dt.date) -> Decimal | None:
        """The last metered hours, plus usage for each day since that was not in a lay-up."""
        usage = self.machine.usage
        since, hours = self._anchor()
        if usage is None:
            return max(hours, ZERO) if self.last else None
        return max(hours + usage.hours * running_days(since, day, self.machine.layups) / usage.days, ZERO)

    def day_reaching(self, hours: Decimal, usage: Usage | None, *, above: bool = False) -> dt.date | None:
        """The first day on which projected hours reach, or pass, a figure; None if they never do."""
        if metered := self.machine.day_metered(self._origin + hours, above=above):
            return metered
        if usage is None or not usage.hours:
            return None
        since, so_far = self._anchor()
        days = _whole_days((hours - so_far) * usage.days / usage.hours, above)
        return after_running(since, days, self.machine.layups) if abs(days) <= HORIZON_DAYS else None

    def meter_at(self, hours: Decimal) -> Decimal | None:
        """What the present meter shows at these ring hours; None if that was before it was fitted."""
        if self.last is None:
            return None
        meter = self.last.meter + self._origin + hours - self.last.total
        return meter if meter >= 0 else None

    def _anchor(self) -> tuple[dt.date, Decimal]:
        return (self.last.date, self.last.total - self._origin) if self.last else (self.ring.start, ZERO)


def _whole_days(days: Decimal, above: bool) -> int:
    return math.floor(days) + 1 if above else math.ceil(days)

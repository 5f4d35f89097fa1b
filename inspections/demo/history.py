"""An invented ring's logbook: the machine runs, the ring wears, and the work is done roughly on time."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from random import Random
from typing import Any

from catalog.lubricants import listed_greases
from catalog.units import from_mm
from inspections.models import Record, Ring
from inspections.rules.condition import condition_at
from inspections.rules.entries import Task
from inspections.rules.facts import LimitKind
from inspections.rules.intervals import Interval, bolts_interval, clearance_interval, lubrication_interval
from inspections.services.facts import ring_facts

SHORTEST_MONTH = 29.5


@dataclass(frozen=True)
class Life:
    hours_a_week: float
    worn: float  # the share of the limit that is used at the last measurement
    speeding: float = 0.0  # the part of that wear which comes late in life
    method: str = Task.TILTING
    unit: str = "mm"
    points: int = 4
    first_measured: float | None = 0.0  # how far into its life the base is taken; None for never
    neglected: tuple[str, ...] = ()  # tasks whose last turn was missed
    idle_days: int = 0  # how long ago its records end


class History:
    def __init__(self, ring: Ring, life: Life, until: dt.date, random: Random) -> None:
        self.ring, self.life, self.random = ring, life, random
        self.facts = ring_facts(ring)
        self.start = ring.installed_on or until
        self.days = (until - self.start).days - life.idle_days
        self.a_day = life.hours_a_week / 7

    def records(self) -> Iterator[Record]:
        yield from self._measurements()
        first_check = min(int(85 / self.a_day), 150)
        if first_check <= self.days:
            for day in self._turns("bolts", bolts_interval(self.facts), first_check):
                yield self.record(Task.BOLTS, day, result="retightened" if day == first_check else "ok")
        greases = listed_greases(self.facts.manufacturer)
        grease = self.random.choice(greases).name if greases else ""
        for day in self._turns(
            "lubrication", lubrication_interval(self.facts, Decimal(self.life.hours_a_week)), 0
        ):
            yield self.record(Task.LUBRICATION, day, grease=grease)
        if self.ring.machine.has_meter:
            yield self.record(Task.METER, self.days)

    def record(self, task: str, day: int, **fields: Any) -> Record:
        ring, meter = self.ring, None
        if ring.machine.has_meter:
            meter = (ring.meter_at_installation or 0) + round(Decimal(day * self.a_day), 1)
        date = self.start + dt.timedelta(day)
        entered = dt.datetime.combine(date, dt.time(), dt.UTC)
        return Record(
            machine=ring.machine, ring=ring, task=task, date=date, meter=meter, entered_at=entered, **fields
        )

    def _gap(self, interval: Interval) -> int:
        days = min(interval.months * SHORTEST_MONTH, (interval.hours or 10**6) / self.a_day)
        late = self.random.random() < 0.08
        return max(
            int(days * (self.random.uniform(1.05, 1.3) if late else self.random.uniform(0.85, 0.98))), 1
        )

    def _last_turn(self, task: str, interval: Interval) -> int:
        share = (
            self.random.uniform(1.35, 1.6) if task in self.life.neglected else self.random.uniform(0.02, 0.66)
        )
        return self.days - int(self._gap(interval) * share)

    def _turns(self, task: str, interval: Interval, day: int) -> Iterator[int]:
        last = max(self._last_turn(task, interval), day)
        while day < last:
            yield day
            day += self._gap(interval)
        yield last

    def _measurements(self) -> Iterator[Record]:
        life = self.life
        if life.first_measured is None:
            return
        day = first = int(life.first_measured * self.days)
        last = max(self._last_turn("clearance", self._interval(life.worn)), first)
        bases = [self.random.uniform(0.14, 0.19) * self._allowed_mm(0.2) for _ in range(life.points)]
        # Rings wear most under the main load, which is where point 1 is marked.
        weights = [1, *(self.random.uniform(0.6, 0.92) for _ in range(life.points - 1))]
        while True:
            age = (day - first) / max(last - first, 1)
            share = life.worn * ((1 - life.speeding) * age**0.85 + life.speeding * age**4)
            noise = 0 if day in (first, last) else 0.007
            worn = [
                self._allowed_mm(base) * (share * w + self.random.gauss(0, noise))
                for base, w in zip(bases, weights, strict=True)
            ]
            yield self._measurement(day, bases, worn)
            if day == last:
                return
            gap = self._gap(self._interval(share))
            day = last if last - day < 1.25 * gap else day + gap

    def _interval(self, share: float) -> Interval:
        return clearance_interval(self.facts, condition_at(Decimal(share)), risen_again=share > 0.78)

    def _allowed_mm(self, base_mm: float) -> float:
        limit = self.facts.limit
        if limit is None:
            return 1.0
        value = float(limit.value)
        return {LimitKind.TOTAL: value - base_mm, LimitKind.MULTIPLE: (value - 1) * base_mm}.get(
            limit.kind, value
        )

    def _measurement(self, day: int, bases: list[float], worn: list[float]) -> Record:
        life = self.life
        pairs = zip(bases, worn, strict=True)
        readings = [b + w if life.method == Task.TILTING else 60 + b - w for b, w in pairs]
        places = {"mm": 2, "in": 3, "thou": 0}[life.unit]
        return self.record(
            life.method,
            day,
            unit=life.unit,
            points={
                str(n): f"{from_mm(Decimal(mm), life.unit):.{places}f}" for n, mm in enumerate(readings, 1)
            },
            test_load=Decimal(5),
            test_load_unit="t",
            gauge="Dial gauge 1",
            setup="Gauge on the lower frame beside the seal; boom at full reach.",
        )

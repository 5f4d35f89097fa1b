"""A ring's wear: each point against its own base, the worst point, the highest of all measurements."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal

from inspections.rules.condition import WATCH_SHARE
from inspections.rules.entries import BASELINE, LOAD_UNITS, MEASUREMENTS, Entry, Note, Task, of_task
from inspections.rules.facts import LimitKind, Mark, RingFacts
from inspections.rules.hours import ZERO, RingHours
from inspections.rules.share import FirstPlay, allowed_wear, share_of_total, share_of_wear

LATE_BASE_HOURS = 100
DOUBTFUL_SHARE = Decimal("0.1")
# The same test weight, stated once in kg and once in lb, must not read as lighter.
LOAD_ROUNDING = Decimal("0.995")


@dataclass
class Base:
    """What one method's readings are compared with."""

    entry: Entry
    later: bool  # not this method's first base
    readings_mm: dict[str, Decimal] = field(default_factory=dict)
    carried_mm: dict[str, Decimal] = field(default_factory=dict)  # each point's wear when first read
    play_before_mm: Decimal | None = None  # the most play that the ring can have had then


@dataclass(frozen=True)
class Step:
    """One measurement and what it showed."""

    entry: Entry
    hours: Decimal | None
    base: Base
    wear_by_point_mm: Mapping[str, Decimal]
    worst_point: str  # the one with the most wear
    deciding_point: str  # the one that has used most of the limit; with an increase, the same
    gauge_wear_mm: Decimal | None  # as the gauge read it, where it was scaled to the raceway
    share: Decimal | None
    complete: bool  # restarts the interval

    @property
    def is_base(self) -> bool:
        return self.base.entry is self.entry

    @property
    def wear_mm(self) -> Decimal:
        return self.wear_by_point_mm[self.worst_point]


@dataclass
class Wear:
    """Filled in by `measure_wear`, one measurement after another."""

    steps: list[Step] = field(default_factory=list)
    bases: dict[str, Base] = field(default_factory=dict)  # the present base of each method
    first_play: FirstPlay | None = None
    mm: Decimal | None = None
    share: Decimal | None = None
    worst: Step | None = None  # the measurement that gives `share`, or with no limit `mm`
    late_base: bool = False
    as_new_mm: Decimal | None = None  # set once wear is counted from it
    highest_play_mm: Decimal | None = None
    risen_again: bool = False  # since it first reached 75 %
    below_base: list[Entry] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)

    @property
    def at_least(self) -> bool:
        """Whether the ring may have worn by an unknown amount before its base."""
        return self.late_base and self.as_new_mm is None

    @property
    def last_complete(self) -> Step | None:
        return next((step for step in reversed(self.steps) if step.complete), None)


def measure_wear(ring: RingFacts, entries: Iterable[Entry], hours: RingHours) -> Wear:
    entries = list(entries)
    stated = of_task(entries, Task.AS_NEW)
    newest = max(stated, key=lambda e: (e.moment(last_in_day=True), -min(e.points_mm.values())), default=None)
    as_new = min(newest.points_mm.values()) if newest else None
    wear = Wear()
    for entry in _in_order([e for e in entries if e.task in MEASUREMENTS], hours):
        if entry.task not in wear.bases or entry.result == BASELINE:
            _start_base(wear, ring, entry, hours, as_new)
        _add_step(wear, _compare(wear, ring, entry, hours.at(entry)), ring)
    return wear


def _in_order(measurements: list[Entry], hours: RingHours) -> list[Entry]:
    """Within a day a measurement comes before a new base, unless there is no older base to measure from."""
    first_day = {e.task: e.date for e in sorted(measurements, key=lambda e: e.date, reverse=True)}

    def key(entry: Entry) -> tuple:
        last = (entry.result == BASELINE) != (entry.date == first_day[entry.task])
        # The rest only settles ties, so that the order of entry cannot: the lowest readings are the base.
        points = entry.points_mm
        mean = sum(points.values()) / len(points)
        set_up = (entry.gauge_radius_mm or 0, entry.test_load or 0, entry.test_load_unit, str(entry.id))
        moment = entry.moment(last_in_day=last)
        return (
            moment,
            last,
            hours.at(entry) or 0,
            entry.task != Task.TILTING,
            mean,
            sorted(points.items()),
            set_up,
        )

    return sorted(measurements, key=key)


def _start_base(wear: Wear, ring: RingFacts, entry: Entry, hours: RingHours, as_new: Decimal | None) -> None:
    age = hours.most_at(entry)
    late = age is None or age > LATE_BASE_HOURS
    if not wear.bases:
        wear.late_base = late
    base = Base(entry, later=entry.task in wear.bases, play_before_mm=wear.highest_play_mm)
    base.readings_mm.update(entry.points_mm)
    base.carried_mm.update(dict.fromkeys(entry.points_mm, wear.mm or ZERO))
    wear.bases[entry.task] = base
    if entry.task != Task.TILTING or base.later:
        return
    unworn = dict(entry.points_mm)
    if as_new is not None:
        wear.as_new_mm = as_new
        for point, reading in entry.points_mm.items():
            worn = _at_raceway(ring, reading, entry.gauge_radius_mm) - as_new
            base.carried_mm[point] = max(base.carried_mm[point], worn)
            unworn[point] = min(reading, as_new) or reading
    wear.first_play = FirstPlay(entry, unworn, late)


def _at_raceway(ring: RingFacts, reading: Decimal, gauge_radius_mm: Decimal | None) -> Decimal:
    """IMO converts a reading taken away from the ring proportionally; that holds for its own limit only."""
    if gauge_radius_mm and ring.raceway_mm and ring.limit and ring.limit.mark == Mark.IMO:
        return reading * ring.raceway_mm / (2 * gauge_radius_mm)
    return reading


def _compare(wear: Wear, ring: RingFacts, entry: Entry, hours: Decimal | None) -> Step:
    base = wear.bases[entry.task]
    tilting = entry.task == Task.TILTING
    if added := sorted(entry.points_mm.keys() - base.readings_mm.keys()):
        wear.notes.append(Note("point_without_base", entry.id, ", ".join(added)))
        base.readings_mm.update({point: entry.points_mm[point] for point in added})
        base.carried_mm.update(dict.fromkeys(added, wear.mm or ZERO))

    base_radius = base.entry.gauge_radius_mm
    radius = entry.gauge_radius_mm or base_radius
    by_point, gauged, shares, plays = {}, {}, {}, []
    for point, reading in sorted(entry.points_mm.items()):
        first, carried = base.readings_mm[point], base.carried_mm[point]
        growth = gauged[point] = max(reading - first, ZERO) if tilting else abs(reading - first)
        if tilting:
            play = _at_raceway(ring, reading, radius)
            plays.append(play)
            growth = _at_raceway(ring, growth, base_radius)
            if radius != base_radius:  # the gauge moved, or one of the two radii is wrong: take the worse
                growth = max(growth, play - _at_raceway(ring, first, base_radius))
        if base.play_before_mm is not None:
            plays.append(base.play_before_mm + growth)
        by_point[point] = carried + growth
        if (share := _share(wear, ring, base, point, reading, by_point[point])) is not None:
            shares[point] = share
    base.carried_mm.update(dict.fromkeys(added, max(*by_point.values(), wear.mm or ZERO)))
    if plays:
        wear.highest_play_mm = max(*plays, wear.highest_play_mm or ZERO)
    if tilting and radius != base_radius:
        wear.notes.append(Note("gauge_moved", entry.id))

    worst = max(by_point, key=by_point.__getitem__)
    scaled = tilting and _at_raceway(ring, Decimal(1), radius) != 1
    return Step(
        entry=entry,
        hours=hours,
        base=base,
        wear_by_point_mm=by_point,
        worst_point=worst,
        deciding_point=max(shares, key=shares.__getitem__, default=worst),
        gauge_wear_mm=gauged[worst] if scaled else None,
        share=max(shares.values(), default=None),
        complete=_repeats_base(wear, base.entry, entry),
    )


def _share(
    wear: Wear, ring: RingFacts, base: Base, point: str, reading: Decimal, worn: Decimal
) -> Decimal | None:
    limit, first = ring.limit, wear.first_play
    if limit is None:
        return None
    if base.entry.task != Task.TILTING or first is None:
        # Totals and multiples are written for tilting, but sinking by more than they allow still counts.
        return share_of_wear(limit, first, worn, None)
    if limit.kind == LimitKind.TOTAL:
        unworn = base.readings_mm[point] - base.carried_mm[point]
        return share_of_total(
            limit, first, reading, unworn, worn, carried=base.later or base.carried_mm[point] > 0
        )
    return share_of_wear(limit, first, worn, point)


def _repeats_base(wear: Wear, base: Entry, entry: Entry) -> bool:
    """Whether every point of the base was read, under no lighter a load. Notes what was not so."""
    complete = True
    if missed := sorted(base.points_mm.keys() - entry.points_mm.keys()):
        wear.notes.append(Note("points_missed", entry.id, ", ".join(missed)))
        complete = False
    if base.test_load is not None and entry.test_load is not None:
        (base_kind, base_size), (kind, size) = (
            LOAD_UNITS[base.test_load_unit],
            LOAD_UNITS[entry.test_load_unit],
        )
        if kind != base_kind:
            wear.notes.append(Note("load_not_comparable", entry.id))
            complete = False
        elif entry.test_load * size < base.test_load * base_size * LOAD_ROUNDING:
            wear.notes.append(Note("lighter_load", entry.id))
            complete = False
    return complete


def _add_step(wear: Wear, step: Step, ring: RingFacts) -> None:
    entry = step.entry
    if (margin := _doubt_margin(wear, ring)) is not None:
        if wear.mm is not None and wear.mm - step.wear_mm > margin:
            wear.notes.append(Note("wear_fell", entry.id))
        if entry.task == Task.TILTING:
            drop = max(step.base.readings_mm[point] - reading for point, reading in entry.points_mm.items())
            if _at_raceway(ring, drop, step.base.entry.gauge_radius_mm) > margin:
                wear.below_base.append(entry)
    if entry.task == Task.DEPRESSION and ring.manufacturer == Mark.IMO:
        wear.notes.append(Note("depression_on_imo", entry.id))

    if step.share is not None and (wear.share is None or step.share > wear.share):
        wear.risen_again = wear.share is not None and wear.share >= WATCH_SHARE
        wear.share, wear.worst = step.share, step
    if wear.mm is None or step.wear_mm > wear.mm:
        wear.mm = step.wear_mm
        if wear.share is None:
            wear.worst = step
    wear.steps.append(step)


def _doubt_margin(wear: Wear, ring: RingFacts) -> Decimal | None:
    """A tenth of the limit: a fall of more than this is not gauge noise."""
    if ring.limit is None:
        return None
    size = (
        allowed_wear(ring.limit, wear.first_play)
        if ring.limit.kind == LimitKind.MULTIPLE
        else ring.limit.value
    )
    return None if size is None else size * DOUBTFUL_SHARE

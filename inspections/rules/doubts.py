"""Why a ring that measures below 75 % may still not be called ok."""

import datetime as dt
from collections.abc import Iterable, Iterator
from enum import StrEnum
from itertools import pairwise

from inspections.rules.condition import SEVERITY, WATCH_SHARE, condition_at
from inspections.rules.entries import Entry, Task, of_task
from inspections.rules.facts import Limit, LimitKind
from inspections.rules.intervals import Interval, add_months
from inspections.rules.share import share_of_wear
from inspections.rules.wear import Wear


class Doubt(StrEnum):
    NO_BASELINE = "no_baseline"
    NO_LIMIT = "no_limit"
    LIMIT_NEEDS_TILTING = "limit_needs_tilting"
    ZERO_BASE = "zero_base"
    LATE_BASE = "late_base"
    BELOW_BASE = "below_base"
    BASE_JUMPED = (
        "base_jumped"  # put to a manager, but alone it leaves ok as it is: the points may have moved
    )
    VERDICT_AGED = "verdict_aged"


def find_doubts(limit: Limit | None, wear: Wear, entries: Iterable[Entry]) -> dict[Doubt, Entry | None]:
    """Each doubt that time plays no part in, with the record that a manager could accept to lift it."""
    doubts: dict[Doubt, Entry | None] = {}
    if not wear.steps:
        doubts[Doubt.NO_BASELINE] = None
    if limit is None:
        doubts[Doubt.NO_LIMIT] = None
    elif wear.steps and limit.kind != LimitKind.INCREASE and wear.first_play is None:
        doubts[Doubt.LIMIT_NEEDS_TILTING] = None
    elif limit.kind == LimitKind.MULTIPLE and _starts_from_zero(wear):
        doubts[Doubt.ZERO_BASE] = None

    accepted = {entry.refers_to for entry in of_task(entries, Task.BASE_ACCEPTED)}
    if wear.at_least and wear.steps[0].entry.id not in accepted and not _late_base_is_harmless(limit, wear):
        doubts[Doubt.LATE_BASE] = wear.steps[0].entry
    elif limit and limit.kind == LimitKind.MULTIPLE and wear.first_play and wear.as_new_mm is None:
        first = wear.first_play  # it may be late though an earlier depression base was not
        if first.late and first.entry.id not in accepted:
            doubts[Doubt.LATE_BASE] = first.entry
    if jumped := [entry for entry in _jumped_bases(limit, wear) if entry.id not in accepted]:
        doubts[Doubt.BASE_JUMPED] = jumped[-1]
    # Accepting one low reading accepts those before it, but not a later one.
    if wear.below_base and wear.below_base[-1].id not in accepted:
        doubts[Doubt.BELOW_BASE] = wear.below_base[-1]
    return doubts


def _jumped_bases(limit: Limit | None, wear: Wear) -> Iterator[Entry]:
    """Later tilting bases so high that, had they been entered as repeats, the ring would be worse."""
    tilting = (step for step in wear.steps if step.entry.task == Task.TILTING)
    for before, step in pairwise(tilting):
        if limit and step.is_base and step.share is not None:
            rise = max(step.entry.points_mm.values()) - max(before.entry.points_mm.values())
            share = step.share + (share_of_wear(limit, wear.first_play, rise, None) or 0)
            if SEVERITY[condition_at(share)] > SEVERITY[condition_at(step.share)]:
                yield step.entry


def _starts_from_zero(wear: Wear) -> bool:
    return wear.as_new_mm == 0 or (wear.first_play is not None and 0 in wear.first_play.points_mm.values())


def _late_base_is_harmless(limit: Limit | None, wear: Wear) -> bool:
    if limit is None or limit.kind == LimitKind.MULTIPLE:  # a multiple of a worn base proves nothing
        return False
    if limit.kind == LimitKind.TOTAL:
        return True
    return wear.highest_play_mm is not None and wear.highest_play_mm < WATCH_SHARE * limit.value


def verdict_ages_on(wear: Wear, interval_when_ok: Interval) -> dt.date | None:
    """The first day that is more than twice the interval's months after the last full measurement."""
    last = wear.last_complete
    return add_months(last.entry.date, 2 * interval_when_ok.months) + dt.timedelta(1) if last else None

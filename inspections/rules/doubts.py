"""Why a ring that measures below 75 % may still not be called ok."""

import datetime as dt
from collections.abc import Iterable
from enum import StrEnum

from inspections.rules.condition import WATCH_SHARE
from inspections.rules.entries import Entry, Task
from inspections.rules.facts import Limit, LimitKind
from inspections.rules.intervals import Interval, add_months
from inspections.rules.wear import Wear


class Doubt(StrEnum):
    NO_BASELINE = "no_baseline"
    NO_LIMIT = "no_limit"
    LIMIT_NEEDS_TILTING = "limit_needs_tilting"
    ZERO_BASE = "zero_base"
    LATE_BASE = "late_base"
    BELOW_BASE = "below_base"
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

    accepted = {entry.refers_to for entry in entries if entry.task == Task.BASE_ACCEPTED}
    if wear.at_least and wear.steps[0].entry.id not in accepted and not _late_base_is_harmless(limit, wear):
        doubts[Doubt.LATE_BASE] = wear.steps[0].entry
    # Accepting one low reading accepts those before it, but not a later one.
    if wear.below_base and wear.below_base[-1].id not in accepted:
        doubts[Doubt.BELOW_BASE] = wear.below_base[-1]
    return doubts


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

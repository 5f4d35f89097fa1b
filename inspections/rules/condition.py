"""A ring's condition, from the share of its limit that is used."""

from decimal import ROUND_HALF_UP, Decimal
from enum import StrEnum


class Condition(StrEnum):
    """From best to worst."""

    OK = "ok"
    UNKNOWN = "unknown"
    WATCH = "watch"
    CRITICAL = "critical"
    AT_LIMIT = "at_limit"


SEVERITY: dict[str, int] = {condition: rank for rank, condition in enumerate(Condition)}

WATCH_SHARE = Decimal("0.75")
THRESHOLDS = {
    Condition.AT_LIMIT: Decimal(1),
    Condition.CRITICAL: Decimal("0.9"),
    Condition.WATCH: WATCH_SHARE,
}


def condition_at(share: Decimal | None) -> Condition:
    if share is None:
        return Condition.UNKNOWN
    return next((condition for condition, least in THRESHOLDS.items() if share >= least), Condition.OK)


def percent(share: Decimal, places: int = 0) -> Decimal:
    """Rounded, but never up to a threshold: a ring at 99.6 % does not read "100 %, critical"."""
    step = Decimal(1).scaleb(-places)
    rounded = (share * 100).quantize(step, ROUND_HALF_UP)
    return rounded if condition_at(rounded / 100) == condition_at(share) else rounded - step

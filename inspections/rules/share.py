"""How much of a limit one point has used, for each of the three kinds of limit."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal

from inspections.rules.entries import Entry
from inspections.rules.facts import Limit, LimitKind

FULL = Decimal(1)


@dataclass(frozen=True)
class FirstPlay:
    """The ring's first tilting base, which totals and multiples are counted from."""

    entry: Entry
    points_mm: Mapping[str, Decimal]
    late: bool


def allowed_wear(limit: Limit, first: FirstPlay | None, point: str | None = None) -> Decimal | None:
    """The wear that takes a point to the limit, or with no point named the most that any point may have.

    None where the limit cannot be applied: a total or a multiple with no tilting base, or a base of 0.
    """
    if limit.kind == LimitKind.INCREASE:
        return limit.value
    if first is None:
        return None
    if limit.kind == LimitKind.TOTAL:
        base = first.points_mm.get(point or "", min(first.points_mm.values()))
        return limit.value - base if base < limit.value else None
    bases = [base for base in first.points_mm.values() if base > 0]
    if not bases:
        return None
    return (limit.value - 1) * (max(bases) if point is None else first.points_mm.get(point) or min(bases))


def share_of_wear(limit: Limit, first: FirstPlay | None, wear: Decimal, point: str | None) -> Decimal | None:
    allowed = allowed_wear(limit, first, point)
    return None if allowed is None else wear / allowed


def share_of_total(
    limit: Limit, first: FirstPlay, reading: Decimal, unworn: Decimal, wear: Decimal, *, carried: bool
) -> Decimal:
    """`unworn` is what the point would read with no wear: its base, less the wear carried into it."""
    from_zero = first.late or unworn >= limit.value
    share = reading / limit.value if from_zero else wear / (limit.value - unworn)
    if carried:  # neither moving the points nor changing the method buys the ring more wear
        share = max(share, share_of_wear(limit, first, wear, None) or share)
    return max(share, FULL) if reading >= limit.value else share

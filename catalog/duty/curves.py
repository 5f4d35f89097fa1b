"""A limiting load curve, as points that the owner read off the maker's diagram."""

import re
from dataclasses import dataclass
from itertools import pairwise

from catalog.duty.quantities import BadFigure, read, within

MAX_POINTS = 100
_EXAMPLE = "Write each point as an axial load and a moment, such as '500 kN 320 kNm'."


@dataclass(frozen=True)
class Curve:
    points: tuple[tuple[float, float], ...]
    """(axial kN, moment kNm), by rising axial load."""

    def moment_at(self, axial: float) -> float | None:
        """By a straight line between two points. The curve is never extended past its ends."""
        for (left, low), (right, high) in pairwise(self.points):
            if within(left, axial) and within(axial, right):
                return low + (high - low) * (axial - left) / (right - left)
        return None

    def ends_before(self, axial: float) -> bool:
        """Whether the curve has come down to the axis, so that nothing beyond it is allowed."""
        last_axial, last_moment = self.points[-1]
        return last_moment == 0 and not within(axial, last_axial)


def read_curve(text: str) -> Curve:
    """One point to a line, or points parted by semicolons."""
    lines = [line.strip() for line in re.split(r"[;\n]", text) if line.strip()]
    if not 2 <= len(lines) <= MAX_POINTS:
        raise BadFigure(f"A curve takes 2 to {MAX_POINTS} points, not {len(lines)}. {_EXAMPLE}")
    points = sorted(_point(number, line) for number, line in enumerate(lines, 1))
    if any(within(right[0], left[0]) for left, right in pairwise(points)):
        raise BadFigure("Two points have the same axial load. Keep the one with the lower moment.")
    return Curve(tuple(points))


def _point(number: int, line: str) -> tuple[float, float]:
    match = re.fullmatch(r"([^a-zA-Z]{1,30}[a-zA-Z]+)[\s,:]+(.+)", line[:200])
    if not match:
        raise BadFigure(f"Point {number} is not two figures with units. {_EXAMPLE}")
    try:
        point = read(match[1], "force"), read(match[2], "moment")
    except BadFigure as error:
        raise BadFigure(f"Point {number}: {error}") from None
    if min(point) < 0:
        raise BadFigure(f"Point {number} is below zero. Enter the curve for compressive loads.")
    return point

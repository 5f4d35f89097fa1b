"""Exact conversions between the units that the manuals and their readers use."""

from decimal import Decimal

MM_PER_UNIT: dict[str, Decimal] = {"mm": Decimal(1), "in": Decimal("25.4"), "thou": Decimal("0.0254")}
KG_PER_LB = Decimal("0.45359237")
KN_PER_LBF = Decimal("0.0044482216152605")
NM_PER_FTLB = Decimal("1.3558179483314004")


def to_mm(value: Decimal, unit: str) -> Decimal:
    return value * _mm_per(unit)


def from_mm(mm: Decimal, unit: str) -> Decimal:
    return mm / _mm_per(unit)


def plain(value: Decimal) -> str:
    """The number without trailing zeros or an exponent: 31.750 is "31.75" and 1E+2 is "100"."""
    return f"{value.normalize():f}"


def _mm_per(unit: str) -> Decimal:
    try:
        return MM_PER_UNIT[unit]
    except KeyError:
        raise ValueError(f"'{unit}' is not a unit of length here. Use mm, in or thou.") from None

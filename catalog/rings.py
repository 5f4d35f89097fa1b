"""Finds catalog rings: by number, by search, and as replacements for one another."""

import re
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from functools import cache

from catalog.designations import IMO, UnknownModel, decode, known_maker, tidy
from catalog.ring_rows import AsNewClearance, BoltCircle, CatalogRing, all_rings, ring_from_row
from catalog.tables import read_table
from catalog.units import MM_PER_UNIT, from_mm, plain

__all__ = [
    "AsNewClearance",
    "BoltCircle",
    "Candidate",
    "CatalogRing",
    "all_rings",
    "find_ring",
    "replacement_candidates",
    "search_rings",
]

# Rotek prints one circle to two or to three decimals of an inch (18.88, 18.875).
SAME_CIRCLE_MM = Decimal("0.15")
SAME_MODULE_MM = Decimal("0.005")


@dataclass(frozen=True)
class Candidate:
    ring: CatalogRing
    fits: bool
    """Bolt circles, hole counts and gear are all known and the same. The drawings still decide."""
    differences: tuple[str, ...]
    """What differs from the present ring, or is not known; also sizes and lower ratings of one that fits."""


def find_ring(model: str) -> CatalogRing | None:
    """The ring of that number. An IMO number without its drawing number must fit just one row."""
    try:
        designation = decode(model)
    except UnknownModel:
        return None
    if ring := _by_model().get(designation.model):
        return ring
    if designation.manufacturer != IMO:
        return None
    matches = [ring for ring in all_rings() if ring.model.startswith(designation.model)]
    return matches[0] if len(matches) == 1 else _series_920_variant(designation.model)


def search_rings(
    text: str = "",
    *,
    manufacturer: str | None = None,
    family: str | None = None,
    gear: str | None = None,
    raceway_from_mm: Decimal | None = None,
    raceway_to_mm: Decimal | None = None,
    limit: int | None = None,
) -> list[CatalogRing]:
    """Rings whose number holds the text, best first; failing that, those that every word describes."""
    rings = [
        ring
        for ring in all_rings()
        if (not manufacturer or ring.manufacturer == known_maker(manufacturer))
        and (not family or ring.designation.family == family)
        and (not gear or ring.gear == gear)
        and (raceway_from_mm is None or _raceway_mm(ring) >= raceway_from_mm)
        and (raceway_to_mm is None or _raceway_mm(ring) <= raceway_to_mm)
    ]
    if not text.strip():
        return rings[:limit]
    if not (typed := _closed(text)):
        return []
    found = [ring for ring in rings if typed in _closed(ring.model)]
    if not found:
        # Only now, since a number that is half typed ("12-25 125") decodes as another ring's.
        with suppress(UnknownModel):
            spelt = decode(text).model
            found = [ring for ring in rings if ring.model.startswith(spelt)]
    literal = tidy(text)
    found.sort(key=lambda ring: (not _closed(ring.model).startswith(typed), literal not in ring.model))
    words = [_closed(word) for word in text.split()]
    return (found or [ring for ring in rings if all(word in _described(ring.model) for word in words)])[
        :limit
    ]


def replacement_candidates(ring: CatalogRing, limit: int = 6, unit: str = "mm") -> list[Candidate]:
    """Every other ring that fits the same holes and pinion, then the nearest of its gear type up to limit."""
    others = [other for other in all_rings() if other.model != ring.model and other.gear == ring.gear]
    misfits = {other.model: _misfits(ring, other, unit) for other in others}
    others.sort(
        key=lambda other: (bool(misfits[other.model]), _distance(ring, other), len(misfits[other.model]))
    )
    return [
        Candidate(
            other, not misfits[other.model], (*misfits[other.model], *_other_differences(ring, other, unit))
        )
        for index, other in enumerate(others)
        if index < limit or not misfits[other.model]
    ]


@cache
def _by_model() -> dict[str, CatalogRing]:
    return {ring.model: ring for ring in all_rings()}


@cache
def _described(model: str) -> str:
    ring = _by_model()[model]
    gear = "untoothed gearless" if ring.gear == "none" else f"{ring.gear} gear"
    parts = (model, ring.manufacturer, ring.designation.family, gear, f"series {ring.series}")
    return " ".join(map(_closed, parts))


def _closed(text: str) -> str:
    return re.sub(r"[\W_]", "", tidy(text))


def _raceway_mm(ring: CatalogRing) -> Decimal:
    return ring.designation.raceway_mm or Decimal(0)


def _series_920_variant(model: str) -> CatalogRing | None:
    """IMO lists four variants of each standard 920 ring, told apart by the drawing number's last digit."""
    standard = model[:-1] + "2"
    row = next(
        (row for row in read_table("imo_rings") if (row["model"], row["series"]) == (standard, "920")), None
    )
    if row is None:
        return None
    clearances = ("clearance_max", "radial_clearance_max")
    holes = ("outer_holes", "inner_holes")
    variants = {
        "1": ("reduced clearance", {"clearance_max": "0.21", "radial_clearance_max": "0.1"}),
        "4": ("no holes", dict.fromkeys((*holes, "outer_circle", "inner_circle"), "")),
        "6": ("twice the holes", {column: str(2 * int(row[column])) for column in holes}),
        "7": ("preload", dict.fromkeys(clearances, "0") | {"preloaded": "yes"}),
    }
    if model[-1] not in variants:
        return None
    name, changes = variants[model[-1]]
    return ring_from_row(row | changes | {"model": model, "notes": f"The variant of {standard} with {name}."})


def _distance(ring: CatalogRing, other: CatalogRing) -> Decimal:
    """How far the bolt circles are apart; by the raceways, and a little further, where one is not printed."""
    by_raceway = abs(_raceway_mm(ring) - _raceway_mm(other)) + _raceway_mm(ring) / 50
    pairs = [
        (ring.outer.diameter_mm, other.outer.diameter_mm),
        (ring.inner.diameter_mm, other.inner.diameter_mm),
    ]
    return sum((abs(old - new) if old and new else by_raceway for old, new in pairs), Decimal(0))


def _misfits(ring: CatalogRing, other: CatalogRing, unit: str) -> list[str]:
    found = []
    for side, old, new in (("Outer", ring.outer, other.outer), ("Inner", ring.inner, other.inner)):
        found += _compare(f"{side} bolt circle", old.diameter_mm, new.diameter_mm, unit, SAME_CIRCLE_MM)
        found += _compare(f"{side} holes", old.holes, new.holes) or _compare(
            f"{side} holes spaced for", old.spaced_for, new.spaced_for
        )
    if ring.gear != "none":
        found += _compare("Module", ring.module_mm, other.module_mm, "mm", SAME_MODULE_MM)
        found += _compare("Teeth", ring.teeth, other.teeth)
        if ring.tooth_form != other.tooth_form:
            found.append(f"Tooth form {other.tooth_form or 'metric'}, not {ring.tooth_form or 'metric'}")
        found += _compare("Addendum shift", ring.addendum_shift or 0, other.addendum_shift or 0)
    return found


def _other_differences(ring: CatalogRing, other: CatalogRing, unit: str) -> list[str]:
    found = []
    for side, old, new in (("Outer", ring.outer, other.outer), ("Inner", ring.inner, other.inner)):
        if old.hole and new.hole and old.hole != new.hole:
            found.append(f"{side} hole size {new.hole}, not {old.hole}")
    for name, was, now in (
        ("Outside diameter", ring.outside_mm, other.outside_mm),
        ("Inside diameter", ring.inside_mm, other.inside_mm),
        ("Height", ring.height_mm, other.height_mm),
    ):
        if was and now:
            found += _compare(name, was, now, unit, SAME_CIRCLE_MM)
    if ring.designation.family != other.designation.family:
        found.append(f"Design {other.designation.family}, not {ring.designation.family}")
    if ring.manufacturer != other.manufacturer:
        found.append("Another maker, whose ratings are worked out differently")
    elif ring.static_axial_kn and other.static_axial_kn and other.static_axial_kn < ring.static_axial_kn:
        found += _compare("Lower static axial rating:", ring.static_axial_kn, other.static_axial_kn, "kN")
    if other.notes and other.notes != ring.notes:
        found.append(other.notes.removesuffix("."))
    return found


def _compare(
    name: str,
    old: Decimal | int | None,
    new: Decimal | int | None,
    unit: str = "",
    within: Decimal = Decimal(0),
) -> list[str]:
    if old is None or new is None:
        return [f"{name} not in the catalog for {'the present' if old is None else 'this'} ring"]
    if abs(Decimal(old) - new) <= within:
        return []
    return [f"{name} {_written(Decimal(new), unit)}, not {_written(Decimal(old), unit)}"]


def _written(value: Decimal, unit: str) -> str:
    size = from_mm(value, unit) if unit in MM_PER_UNIT else value
    places = 1 if size >= 100 and unit != "in" else 3
    return f"{plain(round(size, places))} {unit}".strip()

"""Judges a commissioning record against what the ring's own maker asks of the mounting."""

import datetime as dt
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from enum import StrEnum

from catalog import mounting
from catalog.bolts import diameter_mm, standard_size
from catalog.designations import IMO, Designation, tidy
from catalog.mounting import Tolerance
from catalog.rings import find_ring
from catalog.tables import IMO_MANUAL, ROTEK_MANUAL
from catalog.units import from_mm, plain
from inspections.rules.commissioning_fields import BY_NAME, FIELDS, NO, YES, Field, as_shown, measured

Details = Mapping[str, str]


class Outcome(StrEnum):
    OK = "ok"
    OUT = "out of tolerance"
    UNJUDGED = "not judged"
    MISSING = "not recorded"


@dataclass(frozen=True)
class Mount:
    """What is known of the ring beforehand. `designation` is None for other makers."""

    designation: Designation | None
    bolt_size: str = ""
    own_torque_nm: Decimal | None = None
    bolt_grade: str = ""
    base_on: dt.date | None = None
    late_base: bool = False

    @property
    def geared(self) -> bool:
        return self.designation is None or self.designation.gear != "none"


@dataclass(frozen=True)
class Check:
    name: str
    label: str
    section: str
    found: str
    outcome: Outcome
    required: str = ""
    source: str = ""
    notes: tuple[str, ...] = ()

    @property
    def finding(self) -> str:
        text = f"Commissioning: {self.label.lower()}: {self.found}. Required: {self.required.rstrip('.')}"
        return f"{text} ({self.source})." if self.source else f"{text}."


def fields_for(mount: Mount) -> list[Field]:
    ring = mount.designation
    maker = ring.manufacturer if ring and not ring.is_slew_drive else None
    needs_module = bool(ring and maker and not mounting.backlash(ring))
    return [
        field
        for field in FIELDS
        if field.maker in ("", maker)
        and (mount.geared or field.section != "gear")
        and (needs_module or field.name != "module")
    ]


def judge(mount: Mount, details: Details) -> list[Check]:
    """Every check that applies to the ring or was recorded, in the order of the work."""
    asked = {field.name for field in fields_for(mount)} | {name for name, text in details.items() if text}
    # A bolt is either torqued or tensioned.
    for unused, used in (("preload", "torque"), ("torque", "preload")):
        if details.get(used) and not details.get(unused):
            asked.discard(unused)
    checks = {
        check.name: check
        for group in (_surface, _bolts, _gear, _answers, _base)
        for check in group(mount, details)
    }
    return [checks[field.name] for field in FIELDS if field.name in asked and field.name in checks]


def backlash_tolerance(mount: Mount, details: Details) -> Tolerance | None:
    return mounting.backlash(mount.designation, measured(details, "module")) if mount.designation else None


def _check(
    details: Details, name: str, kept: bool | None, required: str = "", source: str = "", *notes: str
) -> Check:
    field, found = BY_NAME[name], as_shown(details, name)
    outcome = Outcome.UNJUDGED if kept is None else Outcome.OK if kept else Outcome.OUT
    return Check(
        name,
        field.label,
        field.section,
        found,
        outcome if found else Outcome.MISSING,
        required,
        source,
        notes,
    )


def _against(details: Details, name: str, tolerance: Tolerance | None, why_not: str = "") -> Check:
    if tolerance is None:
        return _check(details, name, None, "", "", why_not or "No published figure. Ask the manufacturer.")
    value = measured(details, name)
    kept = None if value is None else tolerance.accepts(value)
    required = tolerance.printed + _in_unit_typed(tolerance, details.get("unit", ""))
    return _check(details, name, kept, required, tolerance.source, *tolerance.notes)


def _in_unit_typed(tolerance: Tolerance, unit: str) -> str:
    if tolerance.unit != "mm" or not unit or tolerance.printed.endswith(f" {unit}"):
        return ""
    ends = [end for end in (tolerance.minimum, tolerance.maximum) if end is not None]
    return f" ({' to '.join(plain(round(from_mm(end, unit), 4)) for end in ends)} {unit})"


def _surface(mount: Mount, details: Details) -> Iterator[Check]:
    ring = mount.designation
    preloaded, precision = details.get("preloaded") == YES, details.get("precision") == YES
    flatness = slope = deflection = loaded_slope = None
    if ring:
        flatness = mounting.flatness(ring, preloaded=preloaded, precision=precision)
        slope = mounting.slope(
            ring, measured(details, "surface_width"), preloaded=preloaded, precision=precision
        )
        deflection = mounting.deflection(ring, preloaded=preloaded)
    if ring and ring.manufacturer != IMO and slope and slope.maximum:
        twice = 2 * slope.maximum
        printed = f"at most {plain(round(twice, 3))} mm"
        loaded_slope = replace(slope, maximum=twice, printed=printed, notes=("Twice the unloaded slope.",))
    yield _against(details, "flatness_lower", flatness)
    yield _against(details, "flatness_upper", flatness)
    yield _against(details, "slope", slope)
    yield _against(details, "deflection", deflection)
    yield _against(details, "loaded_slope", loaded_slope)


def _bolts(mount: Mount, details: Details) -> Iterator[Check]:
    ring = mount.designation
    size, grade = details.get("bolt_size", "").strip(), details.get("bolt_grade", "").strip()
    yield _bolt_size(mount, details, size)
    if grades := ring and mounting.bolt_grades(ring):
        yield _check(details, "bolt_grade", grades.accepts(grade), grades.text, grades.source)
    else:
        yield _against(details, "bolt_grade", None)
    size, grade = size or mount.bolt_size, grade or mount.bolt_grade
    yield _grip(mount, details, diameter_mm(size))

    maker = ring.manufacturer if ring and not ring.is_slew_drive else ""
    why_not = "" if not maker or (size and grade) else "Judged by the bolt's size and grade."
    torque = mounting.torque(maker, size, grade)
    if own := mount.own_torque_nm:
        notes = ("The 10 % either side is ours.",)
        low, high = own * Decimal("0.9"), own * Decimal("1.1")
        torque = Tolerance(low, high, "Nm", f"{own:.0f} Nm ± 10 %", "The machine's manual", notes, ours=True)
    yield _against(details, "torque", torque, why_not)
    yield _against(details, "preload", mounting.hydraulic_preload(maker, size, grade), why_not)


def _bolt_size(mount: Mount, details: Details, size: str) -> Check:
    sizes, source = [mount.bolt_size], "Entered for this ring"
    if not mount.bolt_size:
        listed = find_ring(mount.designation.model) if mount.designation else None
        holes = {listed.outer.hole, listed.inner.hole} if listed else set()
        # A plain hole takes more than one bolt, so the catalog decides only where all are tapped.
        if not (listed and all("-" in hole for hole in holes)):
            note = "Enter the drawing's bolt size on the ring to have it judged."
            return _check(details, "bolt_size", None, "", "", note)
        sizes, source = sorted(holes), listed.source
    kept = (standard_size(size) or tidy(size)) in {standard_size(one) or tidy(one) for one in sizes}
    return _check(details, "bolt_size", kept, " or ".join(sizes), source)


def _grip(mount: Mount, details: Details, bolt_mm: Decimal | None) -> Check:
    tolerance = mounting.grip(mount.designation) if mount.designation else None
    if tolerance is None:
        return _against(details, "grip", None)
    grip_mm = measured(details, "grip")
    if grip_mm is None or bolt_mm is None:
        notes = ("Judged by the bolt's size.",) if bolt_mm is None else ()
        return _check(details, "grip", None, tolerance.printed, tolerance.source, *notes)
    ratio = grip_mm / bolt_mm
    check = _check(details, "grip", tolerance.accepts(ratio), tolerance.printed, tolerance.source)
    return replace(check, found=f"{check.found}, {plain(round(ratio, 2))} x d")


def _gear(mount: Mount, details: Details) -> Iterator[Check]:
    needs_module = BY_NAME["module"] in fields_for(mount)
    why_not = "Judged by the gear's module." if needs_module else ""
    yield _against(details, "backlash", backlash_tolerance(mount, details), why_not)


def _answers(mount: Mount, details: Details) -> Iterator[Check]:
    ring = mount.designation
    sources = _sources(ring)
    soft_spot = mounting.soft_spot(ring) if ring else None
    for name in (
        *("gradual", "soft_spot", "new_bolts", "free_threads", "crosswise", "steps"),
        *("greased", "test_run", "rechecked"),
    ):
        kept = details.get(name) == YES
        if name == "soft_spot" and soft_spot:
            yield _check(details, name, kept, soft_spot.text, soft_spot.source)
        else:
            yield _check(details, name, kept, "Yes", sources.get(name, "Our rule"))


def _sources(ring: Designation | None) -> dict[str, str]:
    if ring is None or ring.is_slew_drive:
        return {}
    if ring.manufacturer == IMO:
        sections = {"gradual": "1.1.2", "greased": "1.1.3", "new_bolts": "1.1.4", "crosswise": "1.2.2"}
        sections |= {"steps": "1.2.2", "base": "1.2.3", "test_run": "1.2.5", "rechecked": "1.2.5"}
        return {name: f"{IMO_MANUAL}, section {section}" for name, section in sections.items()}
    headings = {"gradual": "Companion Structures", "free_threads": "Bolting Assumptions"}
    headings |= {"crosswise": "Fastening Bolts", "greased": "Lubrication", "base": "Wear Measurement"}
    return {name: f"{ROTEK_MANUAL}, {heading}" for name, heading in headings.items()}


def _base(mount: Mount, details: Details) -> Iterator[Check]:
    """Only the logbook can show that a base was taken: wear is counted from its readings."""
    source = _sources(mount.designation).get("base", "Our rule")
    required = "Taken before the ring goes to work"
    if details.get("base") == NO:
        notes: tuple[str, ...] = (f"A base was logged on {mount.base_on}.",) if mount.base_on else ()
        yield _check(details, "base", False, required, source, *notes)
    elif mount.base_on:
        notes = ("The ring had run over 100 h by then, or for an unknown time.",) if mount.late_base else ()
        check = _check({"base": YES}, "base", None if mount.late_base else True, required, source, *notes)
        yield replace(check, found=f"Logged {mount.base_on}")
    else:
        yield _check(details, "base", None, required, source, "Its readings are not in the logbook yet.")

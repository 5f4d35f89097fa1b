"""What each maker asks of the mounting. A function gives None where the maker publishes nothing."""

from dataclasses import dataclass, replace
from decimal import Decimal

from catalog.bolts import reference_torque, standard_grade
from catalog.designations import IMO, ROTEK, Designation
from catalog.rings import find_ring
from catalog.tables import IMO_MANUAL, ROTEK_MANUAL, read_table
from catalog.units import plain, to_mm

_ONCE_PER_HALF_TURN = "The deviation may peak only once in 180°, and must rise and fall gradually."
_ROTEK_FLATNESS_COLUMNS = {
    "H": ("double_row", "double-row and axial ball"),
    "S": ("double_row", "double-row and axial ball"),
    "A": ("single_row", "single-row ball"),
    "L": ("single_row", "single-row ball"),
    "W": ("single_row", "single-row ball"),
    "R": ("roller", "roller"),
    "3R": ("roller", "roller"),
}
_ROTEK_SLOPE_WIDTH_MM = Decimal("101.6")
_SCATTER = Decimal("0.1")


@dataclass(frozen=True)
class Tolerance:
    minimum: Decimal | None
    maximum: Decimal | None
    unit: str
    printed: str
    source: str
    notes: tuple[str, ...] = ()
    ours: bool = False
    """The maker gives a figure but not all of the band around it; the notes say which part is ours."""

    def accepts(self, value: Decimal) -> bool:
        return (self.minimum is None or value >= self.minimum) and (
            self.maximum is None or value <= self.maximum
        )


@dataclass(frozen=True)
class Instruction:
    text: str
    source: str


@dataclass(frozen=True)
class BoltGrades(Instruction):
    grades: tuple[str, ...]

    def accepts(self, grade: str) -> bool:
        return standard_grade(grade) in self.grades


def flatness(ring: Designation, *, preloaded: bool = False, precision: bool = False) -> Tolerance | None:
    """Out-of-flatness of each mounting surface, slope included. Rotek excludes its precision rings."""
    if ring.manufacturer == IMO:
        return _imo_surface(ring, 1, preloaded)
    if ring.design == "M":
        support = "At least half of each flange must be supported."
        return _inches(Decimal("0.05"), f"{ROTEK_MANUAL}, Series 1000", (support,))
    if precision or ring.design not in _ROTEK_FLATNESS_COLUMNS:
        return None
    column, heading = _ROTEK_FLATNESS_COLUMNS[ring.design]
    row, notes = _rotek_row("rotek_table_5", ring)
    inches, source = (
        Decimal(row[column]),
        f"{ROTEK_MANUAL}, Table 5, track up to {row['track']} in, {heading}",
    )
    if ring.model.startswith(("L4-", "L6-")):
        inches, source = 2 * inches, f"{source}, doubled for L4 and L6"
    return _inches(inches, source, (*notes, _ONCE_PER_HALF_TURN, "Not for precision rings: ask Rotek."))


def slope(
    ring: Designation, width_mm: Decimal | None = None, *, preloaded: bool = False, precision: bool = False
) -> Tolerance | None:
    """Fall across the unloaded surface: over IMO's whole flange; for Rotek, over width_mm or else 4 in."""
    flat = flatness(ring, preloaded=preloaded, precision=precision)
    if flat is None or flat.maximum is None or ring.design == "M":
        return None
    if ring.manufacturer == IMO:
        maximum, note = flat.maximum / 2, "Half of the flatness, across the width of the flange."
    else:
        # Slope is part of the flatness, so a wider surface earns no more than the whole of it.
        maximum = flat.maximum * min(Decimal(1), (width_mm or _ROTEK_SLOPE_WIDTH_MM) / _ROTEK_SLOPE_WIDTH_MM)
        note = "The table's figure is for a surface 4 in wide, and is scaled down for a narrower one."
    return replace(flat, maximum=maximum, printed=f"at most {plain(round(maximum, 3))} mm", notes=(note,))


def deflection(ring: Designation, *, preloaded: bool = False) -> Tolerance | None:
    """Axial deflection of the mounting surface under the greatest operating load."""
    if ring.manufacturer == IMO:
        return _imo_surface(ring, 2, preloaded)
    if ring.raceway_mm is None:
        return None
    row, notes = _rotek_row("rotek_table_6", ring)
    return _inches(
        Decimal(row["deflection"]),
        f"{ROTEK_MANUAL}, Table 6, track up to {row['track']} in",
        (*notes, _ONCE_PER_HALF_TURN, "Under this load the slope may be twice that of Table 5."),
    )


def grip(ring: Designation) -> Tolerance | None:
    """Clamped length divided by the bolt's diameter."""
    if ring.is_slew_drive:
        return None
    if ring.manufacturer == IMO:
        notes = ("No fully threaded bolts, and no reused bolts, nuts or washers.",)
        return Tolerance(Decimal(5), Decimal(10), "x d", "5 to 10 x d", f"{IMO_MANUAL}, section 1.1.4", notes)
    least = 3 if ring.design in ("L", "M") else 5
    return Tolerance(
        Decimal(least),
        None,
        "x d",
        f"at least {least} x d",
        f"{ROTEK_MANUAL}, bolt assumptions, {'profiled' if least == 3 else 'full-section'} rings",
        ("The loaded part of the bolt needs at least six free threads.",),
    )


def bolt_grades(ring: Designation) -> BoltGrades | None:
    if ring.is_slew_drive:
        return None
    if ring.manufacturer == IMO:
        text = "Grade 10.9, on which the ratings rest, or 12.9."
        return BoltGrades(text, f"{IMO_MANUAL}, operating conditions and Table 4", ("10.9", "12.9"))
    strong = ("10.9", "8", "12.9", "A574")
    if ring.design == "M":
        return BoltGrades("SAE grade 5 or better.", f"{ROTEK_MANUAL}, Series 1000", ("5", "8.8", *strong))
    return BoltGrades(
        "ISO 10.9, SAE grade 8 or ASTM A490, or stronger.", f"{ROTEK_MANUAL}, Fastening Bolts", strong
    )


def torque(manufacturer: str, size: str, grade: str) -> Tolerance | None:
    """The reference torque within 10 %. That scatter is Rotek's; IMO names none, so there it is ours."""
    bolt = reference_torque(manufacturer, size, grade)
    if bolt is None or bolt.torque_nm is None:
        return None
    ours = bolt.manufacturer != ROTEK
    low, high = bolt.torque_nm * (1 - _SCATTER), bolt.torque_nm * (1 + _SCATTER)
    notes = ("IMO gives one figure; the 10 % either side is ours.",) if ours else ()
    return Tolerance(low, high, "Nm", f"{bolt.printed} ± 10 %", bolt.source, notes, ours)


def hydraulic_preload(manufacturer: str, size: str, grade: str) -> Tolerance | None:
    """Both makers stop at 90 % of yield. Neither names a least preload, so that end is ours."""
    bolt = reference_torque(manufacturer, size, grade)
    if bolt is None or bolt.hydraulic_preload_kn is None:
        return None
    tabled = bolt.hydraulic_preload_kn
    if bolt.manufacturer == IMO:
        low, high = round(tabled * (1 - _SCATTER)), round(tabled * 90 / 85)
        note = (
            f"IMO tables {tabled} kN, at 85 % of yield, and allows 90 %. The least, a tenth below, is ours."
        )
        return Tolerance(Decimal(low), Decimal(high), "kN", f"{low} to {high} kN", bolt.source, (note,), True)
    note = "Rotek allows 90 % of yield. The least, its clamp load for a torqued bolt, is ours."
    return Tolerance(
        bolt.preload_kn, tabled, "kN", f"{bolt.preload_kn} to {tabled} kN", bolt.source, (note,), True
    )


def backlash(ring: Designation, module_mm: Decimal | None = None) -> Tolerance | None:
    """At the narrowest point, marked green. The module (25.4 / diametral pitch) defaults to the row's."""
    listed = find_ring(ring.model)
    module_mm = module_mm or (listed.module_mm if listed else None)
    if module_mm is None or ring.gear == "none" or ring.is_slew_drive:
        return None
    least, most = (round(module_mm * Decimal(share), 4) for share in ("0.03", "0.04"))
    notes = ("Check all the way round once the bolts are tight.",)
    if ring.manufacturer == IMO:
        source = f"{IMO_MANUAL}, Table 6, 0.03 to 0.04 x module"
        return Tolerance(least, most, "mm", f"{plain(least)} to {plain(most)} mm", source, notes)
    source = f"{ROTEK_MANUAL}, Gear, 0.03 in / diametral pitch"
    return Tolerance(least, None, "mm", f"at least {plain(least)} mm", source, notes)


def soft_spot(ring: Designation) -> Instruction | None:
    if ring.is_slew_drive:
        return None
    if ring.manufacturer == IMO:
        text = "Set the filler plug or the S mark 90° from the main load."
        return Instruction(text, f"{IMO_MANUAL}, section 1.2.1")
    return Instruction("Keep the S mark out of the main load zone.", f"{ROTEK_MANUAL}, Hardness Gap")


def _imo_surface(ring: Designation, table: int, preloaded: bool) -> Tolerance | None:
    if ring.element is None or ring.raceway_mm is None:
        return None
    listed = find_ring(ring.model)
    preloaded = preloaded or bool(listed and listed.preloaded)
    rows = read_table(f"imo_table_{table}")
    reached = [row for row in rows if Decimal(row["raceway"]) <= ring.raceway_mm]
    row, column = reached[-1] if reached else rows[0], "roller" if preloaded else ring.element
    notes = [_ONCE_PER_HALF_TURN] if table == 1 else []
    if not reached:
        notes.append("The table starts at 250 mm; we read that column for smaller rings.")
    if column != ring.element:
        notes.append("A preloaded ball ring takes the figure for roller rings.")
    source = f"{IMO_MANUAL}, Table {table}, {row['raceway']} mm, {column}"
    return Tolerance(None, Decimal(row[column]), "mm", f"at most {row[column]} mm", source, tuple(notes))


def _rotek_row(table: str, ring: Designation) -> tuple[dict[str, str], tuple[str, ...]]:
    rows = read_table(table)
    for row in rows:
        if to_mm(Decimal(row["track"]), "in") >= (ring.raceway_mm or 0):
            return row, ()
    return rows[-1], (f"The table ends at {rows[-1]['track']} in; we read that row for larger rings.",)


def _inches(inches: Decimal, source: str, notes: tuple[str, ...]) -> Tolerance:
    return Tolerance(None, to_mm(inches, "in"), "mm", f"at most {inches} in", source, notes)

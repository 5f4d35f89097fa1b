"""The catalogs' data rows, in mm, kg, kN and kNm whichever the maker. None means not printed, or doubtful."""

from dataclasses import dataclass
from decimal import Decimal
from functools import cache

from catalog.designations import IMO, Designation, Gear, decode
from catalog.tables import IMO_MANUAL, ROTEK_MANUAL, figure, read_table
from catalog.units import KG_PER_LB, KN_PER_LBF, MM_PER_UNIT, NM_PER_FTLB


@dataclass(frozen=True)
class BoltCircle:
    diameter_mm: Decimal | None = None
    holes: int | None = None
    spaced_for: int | None = None
    """More than `holes` where a position is left out, as at the filler plug."""
    hole: str = ""
    """Rotek's thread ("3/4-10") or plain diameter in inches (".81"). IMO gives it only in its drawings."""


@dataclass(frozen=True)
class AsNewClearance:
    """The range that IMO builds a ring to, which is not a measurement of any one ring."""

    kind: str
    """IMO's own word: "axial tilting", or for some series just "axial"."""
    min_mm: Decimal
    """0 where only a maximum is printed."""
    max_mm: Decimal
    printed: str

    @property
    def safe_mm(self) -> Decimal:
        """The figure to count wear from. The ring may have been this tight: more could hide wear."""
        return self.min_mm


@dataclass(frozen=True)
class DoubtfulCell:
    model: str
    column: str
    scanned: str
    reason: str

    @property
    def label(self) -> str:
        suffix = {"outside": " diameter", "inside": " diameter", "moment": " rating"}.get(self.column, "")
        rated = self.column.startswith(("static", "dynamic"))
        return self.column.replace("_", " ") + (" rating" if rated else suffix)


@dataclass(frozen=True)
class CatalogRing:
    designation: Designation
    series: str
    source: str
    outside_mm: Decimal | None
    inside_mm: Decimal | None
    height_mm: Decimal | None
    weight_kg: Decimal | None
    outer: BoltCircle
    inner: BoltCircle
    pitch_diameter_mm: Decimal | None
    module_mm: Decimal | None
    diametral_pitch: Decimal | None
    teeth: int | None
    tooth_form: str
    addendum_shift: Decimal | None
    face_mm: Decimal | None
    tooth_force_kn: Decimal | None
    """IMO's permissible tooth force, or Rotek's tangential tooth load."""
    tooth_force_max_kn: Decimal | None
    static_radial_kn: Decimal | None
    static_axial_kn: Decimal | None
    """IMO's C0 ax (of the supporting row, where there are two), or Rotek's compressive thrust."""
    static_holding_kn: Decimal | None
    dynamic_radial_kn: Decimal | None
    dynamic_axial_kn: Decimal | None
    dynamic_holding_kn: Decimal | None
    moment_knm: Decimal | None
    clearance: AsNewClearance | None
    """Axial or tilting. Rotek publishes none."""
    radial_clearance: AsNewClearance | None
    preloaded: bool
    notes: str
    doubts: tuple[DoubtfulCell, ...]

    @property
    def model(self) -> str:
        return self.designation.model

    @property
    def manufacturer(self) -> str:
        return self.designation.manufacturer

    @property
    def gear(self) -> Gear | None:
        return self.designation.gear


@cache
def doubtful_cells() -> tuple[DoubtfulCell, ...]:
    return tuple(DoubtfulCell(**row) for row in read_table("doubtful_cells"))


@cache
def all_rings() -> tuple[CatalogRing, ...]:
    return tuple(ring_from_row(row) for name in ("imo_rings", "rotek_rings") for row in read_table(name))


def ring_from_row(row: dict[str, str]) -> CatalogRing:
    designation = decode(row["model"])
    metric = designation.manufacturer == IMO
    mm, kg, kn = (None, None, None) if metric else (MM_PER_UNIT["in"], KG_PER_LB, KN_PER_LBF)
    doubts = tuple(cell for cell in doubtful_cells() if cell.model == row["model"])
    pitch = figure(row.get("diametral_pitch"))
    module = MM_PER_UNIT["in"] / pitch if pitch else figure(row["module"])
    teeth = int(row["teeth"]) if row["teeth"] else None
    pitch_diameter = figure(row["pitch_diameter"], mm)
    if row["series"] == "standard" and module and teeth:
        # These types give their diameters only in drawings, but this one follows by definition.
        pitch_diameter = module * teeth
    series = "standard types" if row["series"] == "standard" else f"series {row['series']}"
    return CatalogRing(
        designation=designation,
        series=row["series"],
        source=f"{IMO_MANUAL if metric else ROTEK_MANUAL}, {series}",
        outside_mm=figure(row["outside"], mm),
        inside_mm=figure(row["inside"], mm),
        height_mm=figure(row.get("height"), mm),
        weight_kg=figure(row["weight"], kg),
        outer=_bolt_circle(row, "outer", mm),
        inner=_bolt_circle(row, "inner", mm),
        pitch_diameter_mm=pitch_diameter,
        module_mm=module,
        diametral_pitch=pitch,
        teeth=teeth,
        tooth_form=row.get("tooth_form", ""),
        addendum_shift=figure(row.get("shift")),
        face_mm=figure(row.get("face"), mm),
        tooth_force_kn=figure(row["tooth_force"], kn),
        tooth_force_max_kn=figure(row.get("tooth_force_max"), kn),
        static_radial_kn=figure(row["static_radial"], kn),
        static_axial_kn=figure(row["static_axial"], kn),
        static_holding_kn=figure(row.get("static_holding"), kn),
        dynamic_radial_kn=figure(row.get("dynamic_radial"), kn),
        dynamic_axial_kn=figure(row.get("dynamic_axial"), kn),
        dynamic_holding_kn=figure(row.get("dynamic_holding"), kn),
        moment_knm=figure(row.get("moment"), NM_PER_FTLB / 1000),
        clearance=_clearance(
            row, "clearance", "axial" if row.get("clearance_kind") == "axial" else "axial tilting"
        ),
        radial_clearance=_clearance(row, "radial_clearance", "radial"),
        preloaded=bool(row.get("preloaded")),
        notes=row["notes"],
        doubts=doubts,
    )


def _bolt_circle(row: dict[str, str], side: str, mm: Decimal | None) -> BoltCircle:
    positions, _, left_out = row[f"{side}_holes"].partition("-")
    return BoltCircle(
        diameter_mm=figure(row[f"{side}_circle"], mm),
        holes=int(positions) - int(left_out or 0) if positions else None,
        spaced_for=int(positions) if positions else None,
        hole=row.get(f"{side}_hole", ""),
    )


def _clearance(row: dict[str, str], column: str, kind: str) -> AsNewClearance | None:
    low, high = row.get(f"{column}_min"), row.get(f"{column}_max")
    if not high:
        return None
    printed = f"{low} to {high} mm" if low else f"at most {high} mm"
    if row["preloaded"]:
        printed = "none, or preloaded"
    return AsNewClearance(kind, Decimal(low or 0), Decimal(high), printed)

"""From a model number to the figures that the formulas need."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal

from catalog.bolts import standard_size
from catalog.designations import IMO, Designation, UnknownModel, decode
from catalog.duty.imo_rings import series_row
from catalog.duty.inputs import RING_ENTRIES, Bearing, read_entries
from catalog.duty.quantities import BadFigure
from catalog.rings import CatalogRing, find_ring

_ROTEK_SERIES = {
    "M": "1000",
    "L": "2100",
    "A": "3000",
    "H": "4000",
    "R": "5000",
    "W": "6000",
    "S": "7100",
    "3R": "10000",
}


def find_bearing(model: str, typed: Mapping[str, object] | None = None, manufacturer: str = "") -> Bearing:
    """The catalog's figures for a model, under any that the owner typed. A design means another maker."""
    own = read_entries(typed or {}, RING_ENTRIES)
    if "design" in own:
        return Bearing(model=model.strip()[:100], method="static", **own)
    try:
        designation = decode(model, manufacturer or None)
    except UnknownModel as error:
        fault = "" if manufacturer else f"{error} "
        remedy = "For a ring of another maker, give its design (four-point or crossed-roller) and diameter."
        raise BadFigure(fault + remedy, "design") from None
    listed = find_ring(designation.model)
    return replace(_listed(listed) if listed else _unlisted(designation), **own)


def _unlisted(designation: Designation) -> Bearing:
    if designation.is_slew_drive:
        method, series = "imo-drive", designation.model.split()[0]
    elif designation.manufacturer == IMO:
        method, series = "imo-ring", f"{designation.design}{designation.element_mm}"
        # Series 116 shares its digits with slower standard types, so only a listed ring gets its speed.
        if designation.design == "1" and (series == "116" or not series_row(series)):
            series = "standard"
    else:
        method, series = "rotek", _ROTEK_SERIES.get(designation.design, "")
    return Bearing(
        model=designation.model,
        method=method,
        series=series,
        geared=designation.gear in ("external", "internal"),
        diameter=_float(designation.raceway_mm),
    )


def _listed(ring: CatalogRing) -> Bearing:
    races = [race for race in (ring.outer, ring.inner) if race.holes]
    sizes = {standard_size(race.hole) for race in races if "-" in race.hole} - {None}
    from_zero = ring.clearance and not ring.clearance.min_mm
    imo = ring.manufacturer == IMO
    return replace(
        _unlisted(ring.designation),
        series=ring.series,
        uneven_holes="unequal" in ring.notes.lower() or any(race.holes != race.spaced_for for race in races),
        thrust_rating=_float(ring.static_axial_kn),
        moment_rating=_float(ring.moment_knm),
        radial_rating=_float(ring.static_radial_kn),
        clearance="preloaded"
        if ring.preloaded
        else "zero"
        if from_zero
        else "positive"
        if ring.clearance
        else "",
        bolts=min((race.holes or 0 for race in races), default=None),
        bolt_size=str(sizes.pop()) if len(sizes) == 1 else "",
        module=_float(ring.module_mm),
        teeth=ring.teeth,
        tooth_force_normal=_float(ring.tooth_force_kn) if imo else None,
        tooth_force_max=_float(ring.tooth_force_max_kn if imo else ring.tooth_force_kn),
    )


def _float(value: Decimal | None) -> float | None:
    return None if value is None else float(value)

"""Lays a catalog ring's figures out for its page, the list and the export."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from operator import attrgetter
from typing import Any, NamedTuple

from django.utils.translation import gettext, gettext_lazy

from catalog import mounting
from catalog.designations import Designation
from catalog.limits import LimitTable, PublishedLimit, published_limit
from catalog.rings import BoltCircle, CatalogRing
from catalog.units import KG_PER_LB, KN_PER_LBF, MM_PER_UNIT, NM_PER_FTLB
from inspections.notation import length, number
from inspections.rules.condition import Condition
from inspections.rules.facts import Environment, Mark, RingFacts
from inspections.rules.intervals import Interval, bolts_interval, clearance_interval, lubrication_interval
from inspections.wording import interval_phrase

_ = gettext
GEARS = {
    "none": gettext_lazy("None"),
    "external": gettext_lazy("External"),
    "internal": gettext_lazy("Internal"),
}
# The size of each unit in the catalog's own, and its decimals.
_METRIC = {"mm": (1, "mm", 1), "kg": (1, "kg", 0), "kn": (1, "kN", 0), "knm": (1, "kNm", 0)}
_US = {
    "mm": (MM_PER_UNIT["in"], "in", 3),
    "kg": (KG_PER_LB, "lb", 0),
    "kn": (KN_PER_LBF, "lb", 0),
    "knm": (NM_PER_FTLB / 1000, "ft-lb", 0),
}
_EXPORTED = (
    *("manufacturer", "model", "designation.family", "series", "gear", "designation.raceway_mm"),
    *("outside_mm", "inside_mm", "height_mm", "weight_kg"),
    *("outer.diameter_mm", "outer.holes", "inner.diameter_mm", "inner.holes"),
    *("module_mm", "teeth", "tooth_force_kn", "static_axial_kn", "static_radial_kn", "moment_knm", "source"),
)
EXPORT_HEADINGS = [
    *(name.removeprefix("designation.").replace(".", "_") for name in _EXPORTED),
    "limit_mm",
    "limit_source",
]


class Fact(NamedTuple):
    label: str
    value: str
    note: str = ""


@dataclass(frozen=True)
class Units:
    """A reader of inches also gets pounds."""

    unit: str

    def write(self, value: Decimal | None, kind: str = "mm") -> str:
        if value is None:
            return ""
        size, name, places = _METRIC[kind] if self.unit == "mm" else _US[kind]
        if self.unit == "mm":
            places += value < 100
        return f"{number(value / size, places)}\N{NO-BREAK SPACE}{name}"


def list_row(ring: CatalogRing, units: Units) -> dict[str, Any]:
    limit = published_limit(ring.designation)
    return {
        "ring": ring,
        "raceway": units.write(ring.designation.raceway_mm),
        "outside": units.write(ring.outside_mm),
        "gear": GEARS[ring.gear or "none"],
        "axial": units.write(ring.static_axial_kn, "kn"),
        "limit": length(limit.mm, units.unit) if limit else "",
        "derived": limit and limit.derived,
    }


def export_row(ring: CatalogRing) -> list[object]:
    limit = published_limit(ring.designation)
    cells = [round(cell, 3) if isinstance(cell, Decimal) else cell for cell in attrgetter(*_EXPORTED)(ring)]
    return [*cells, limit and limit.mm, limit and limit.source]


def marked_table(table: LimitTable, limit: PublishedLimit | None = None) -> dict[str, Any]:
    """The table's rows of (figure, mark). With a limit, only the rows around its cell."""
    marks = {limit.figure_cell: "origin"} | {limit.cell: "own"} if limit else {}
    rows = [
        (heading, [(cell, marks.get((row, column), "")) for column, cell in enumerate(table.cells[row])])
        for row, heading in enumerate(table.rows)
    ]
    if limit:
        rows = rows[max(0, limit.figure_cell[0] - 1) : limit.cell[0] + 2]
    return {"table": table, "rows": rows, "columns": [heading.split("/") for heading in table.columns]}


def decoded(ring: Designation, units: Units) -> list[Fact]:
    element = {"ball": _("Ball diameter"), "roller": _("Roller diameter")}.get(
        ring.element or "", _("Element")
    )
    inferred = _("Inferred from the number. You can confirm or change it for a ring of your own.")
    return _known(
        Fact(_("Raceway diameter"), units.write(ring.raceway_mm)),
        Fact(element, units.write(ring.element_mm), inferred if ring.element_inferred else ""),
        Fact(_("Gear"), str(GEARS.get(ring.gear or "", ""))),
    )


def intervals(ring: Designation) -> list[Fact]:
    def facts(environment: Environment = Environment.OUTDOOR) -> RingFacts:
        return RingFacts(
            ring.manufacturer, date.min, roller=ring.element == "roller", environment=environment
        )

    return [
        _interval(_("Measure clearance"), clearance_interval(facts())),
        _interval(_("Measure, once on watch"), clearance_interval(facts(), Condition.WATCH)),
        _interval(_("Retighten new bolts"), bolts_interval(facts(), newly_fitted=True)),
        _interval(_("Check bolts"), bolts_interval(facts())),
        _interval(_("Grease, clean workshop"), lubrication_interval(facts(Environment.CLEAN))),
        _interval(_("Grease, outdoors"), lubrication_interval(facts())),
        _interval(_("Grease, harsh or heavy use"), lubrication_interval(facts(Environment.AGGRESSIVE))),
    ]


def sections(ring: CatalogRing, units: Units) -> list[tuple[str, list[Fact]]]:
    write = units.write
    sizes = _known(
        Fact(_("Outside diameter"), write(ring.outside_mm)),
        Fact(_("Inside diameter"), write(ring.inside_mm)),
        Fact(_("Height"), write(ring.height_mm)),
        Fact(_("Weight"), write(ring.weight_kg, "kg")),
        _holes(_("Outer holes"), ring.outer, units),
        _holes(_("Inner holes"), ring.inner, units),
    )
    gear = _known(
        Fact(_("Teeth"), str(ring.teeth or ""), ring.tooth_form),
        Fact(_("Diametral pitch"), str(ring.diametral_pitch or "")),
        Fact(_("Module"), f"{number(ring.module_mm, 2)} mm" if ring.module_mm else ""),
        Fact(_("Pitch diameter"), write(ring.pitch_diameter_mm)),
        Fact(_("Addendum shift"), str(ring.addendum_shift or "")),
        Fact(_("Face width"), write(ring.face_mm)),
        Fact(_("Tooth force"), write(ring.tooth_force_kn, "kn")),
        Fact(_("Peak tooth force"), write(ring.tooth_force_max_kn, "kn")),
    )
    ratings = _known(
        Fact(_("Static axial"), write(ring.static_axial_kn, "kn")),
        Fact(_("Static radial"), write(ring.static_radial_kn, "kn")),
        Fact(_("Static, holding row"), write(ring.static_holding_kn, "kn")),
        Fact(_("Moment"), write(ring.moment_knm, "knm")),
        Fact(_("Dynamic axial"), write(ring.dynamic_axial_kn, "kn")),
        Fact(_("Dynamic radial"), write(ring.dynamic_radial_kn, "kn")),
        Fact(_("Dynamic, holding row"), write(ring.dynamic_holding_kn, "kn")),
    )
    clearances = [
        Fact(play.kind.capitalize(), play.printed) for play in (ring.clearance, ring.radial_clearance) if play
    ]
    titles = (_("Sizes and holes"), _("Gear"), _("Load ratings, each on its own"), _("Clearance as new"))
    return [
        (title, facts)
        for title, facts in zip(titles, (sizes, gear, ratings, clearances), strict=True)
        if facts
    ]


def tolerances(ring: Designation, units: Units) -> list[Fact]:
    facts = []
    for label, tolerance in (
        (_("Flatness"), mounting.flatness(ring)),
        (_("Deflection"), mounting.deflection(ring)),
        (_("Backlash"), mounting.backlash(ring)),
        (_("Bolt grip"), mounting.grip(ring)),
    ):
        if tolerance:
            facts.append(Fact(label, _range(tolerance, units), tolerance.source))
    for label, instruction in (
        (_("Bolt grade"), mounting.bolt_grades(ring)),
        (_("Soft spot"), mounting.soft_spot(ring)),
    ):
        if instruction:
            facts.append(Fact(label, instruction.text, instruction.source))
    return facts


def _known(*facts: Fact) -> list[Fact]:
    return [fact for fact in facts if fact.value]


def _range(tolerance: mounting.Tolerance, units: Units) -> str:
    if tolerance.unit != "mm":
        return tolerance.printed
    ends = {"low": length(tolerance.minimum, units.unit), "high": length(tolerance.maximum, units.unit)}
    if tolerance.minimum is None:
        return _("at most %(high)s") % ends
    return (_("at least %(low)s") if tolerance.maximum is None else _("%(low)s to %(high)s")) % ends


def _holes(label: str, circle: BoltCircle, units: Units) -> Fact:
    figures = {"holes": circle.holes or "?", "circle": units.write(circle.diameter_mm)}
    notes = [circle.hole if "-" in circle.hole else f"Ø {circle.hole} in"] if circle.hole else []
    if circle.spaced_for != circle.holes:
        notes.append(_("spaced for %(count)s") % {"count": circle.spaced_for})
    value = _("%(holes)s on %(circle)s") % figures if circle.diameter_mm else str(circle.holes or "")
    return Fact(label, value, ", ".join(notes))


def _interval(label: str, interval: Interval) -> Fact:
    ours = _("SlewTrack's default, after %(source)s") % {"source": interval.source}
    return Fact(label, interval_phrase(interval), ours if interval.mark == Mark.OURS else interval.source)

"""Whether a ring suits its duty, by its own maker's formulas."""

from dataclasses import replace

from catalog.bolts import standard_grade
from catalog.duty import imo_drives, imo_rings, rotek, static_load
from catalog.duty.bearings import find_bearing
from catalog.duty.inputs import Bearing, LoadCase, read_load_case
from catalog.duty.quantities import BadFigure
from catalog.duty.steps import Result, Step, Verdict

__all__ = [
    "BadFigure",
    "Bearing",
    "LoadCase",
    "Result",
    "Step",
    "Verdict",
    "check",
    "find_bearing",
    "read_load_case",
]

_GRADES = ("", "10.9", "12.9", "8", "A574")
_METHODS = {
    "imo-ring": imo_rings.check,
    "imo-drive": imo_drives.check,
    "rotek": rotek.check,
    "static": static_load.check,
}


def check(ring: Bearing, case: LoadCase) -> Result:
    if case.suspended or case.axial < 0:
        note = "The ratings and curves hold only for a load that presses on the ring. Ask the manufacturer."
        source = "IMO and Rotek catalogs, conditions for the mounting bolts"
        step = Step("suspended", "Suspended load", source, verdict=Verdict.ASK, note=note)
        return Result(ring.model, "No published method", "metric", (step,))
    result = _METHODS[ring.method](ring, case)
    # Series 1000 takes weaker bolts, and other makers' conditions are not known.
    if ring.method != "static" and ring.series != "1000" and standard_grade(ring.bolt_grade) not in _GRADES:
        note = "The bolt data holds for grade 10.9 or SAE grade 8, or stronger. Ask the manufacturer."
        step = Step("bolt_grade", "Bolt grade", result.method, verdict=Verdict.ASK, note=note)
        return replace(result, steps=(*result.steps, step))
    return result

"""Rotek rings: raceways, bolts and speed. The formulas work in pounds, foot-pounds and inches."""

import math
from dataclasses import dataclass

from catalog.duty import rotek_gear
from catalog.duty.factors import service_factor
from catalog.duty.inputs import Bearing, LoadCase
from catalog.duty.quantities import FT_LB, INCH, LB, within
from catalog.duty.steps import Result, Verdict, Working
from catalog.tables import ROTEK_MANUAL, read_table


@dataclass(frozen=True)
class Loads:
    axial: float
    radial: float
    moment: float
    diameter: float
    k: float
    minimum: float | None


def check(ring: Bearing, case: LoadCase) -> Result:
    working = Working(ring.model, ROTEK_MANUAL, "us", "raceway capacity")
    row = next((row for row in read_table("rotek_duty_series") if row["series"] == ring.series), None)
    if row is None or ring.diameter is None:
        note = "Rotek's load checks do not cover this design. Ask the manufacturer."
        working.remark("design", "Design", Verdict.ASK, note)
        return working.result()

    # Series 1000 may be used up to its rating, so it needs no minimum from Table 1.
    minimum = service_factor(working, case, "rotek") or (1 if ring.series == "1000" else None)
    if minimum and case.safety != 1:
        minimum = working.figure(
            "total_factor", "Minimum with static safety", "number", minimum * case.safety,
            "{RWSF_min} × {S_0}", RWSF_min=minimum, S_0=case.safety,
        )  # fmt: skip
    loads = Loads(
        case.axial / LB, case.radial / LB, case.moment / FT_LB, ring.diameter / INCH, float(row["k"]), minimum
    )
    if row["check"] == "thrust":
        _thrust_ring(working, ring, case, loads)
    elif row["check"] == "curves":
        _curves(working, ring, case, loads)
    else:
        _supporting_row(working, ring, loads, row["k_radial"])
        if ring.series in ("4000", "10000"):
            _retaining_row(working, ring, loads)
        if ring.series == "10000" and loads.radial:
            _factor(
                working, "radial", "Radial row", "R_0", ring.radial_rating, LB, "F_R", loads.radial, loads
            )
        _bolts(working, ring, case, loads)

    _speed(working, case, loads.diameter, float(row["feet_per_minute"]))
    rotek_gear.check(working, ring, case, loads.k, float(row["friction"]) if row["friction"] else None)
    return working.result()


def _factor(
    working: Working,
    key: str,
    name: str,
    rating_symbol: str,
    rating: float | None,
    unit: float,
    load_symbol: str,
    load: float,
    loads: Loads,
) -> None:
    """A row's rating over its load, held against the application's minimum."""
    key, name = f"{key}_service_factor", f"{name} service factor"
    if not rating:
        wanted = {"A_0": "thrust", "M_0": "moment", "R_0": "radial"}[rating_symbol]
        working.remark(key, name, Verdict.OPEN, f"Enter the ring's {wanted} rating to settle this.")
        return
    working.figure(
        key, name, "number", rating / unit / load,
        f"RWSF = {{{rating_symbol}}} / {{{load_symbol}}}",
        **{rating_symbol: rating / unit, load_symbol: load},
    )  # fmt: skip
    if working.limit(loads.minimum or 1, at_least=True) and not loads.minimum:
        working.judge(Verdict.OPEN, "Choose an application, or give its minimum factor, to settle this.")


def _supporting_row(working: Working, ring: Bearing, loads: Loads, tabled: str) -> None:
    angle = ring.contact_angle or 60
    k_radial = float(tabled) if tabled else loads.k * math.tan(math.radians(angle))
    thrust = 12 * loads.k * loads.moment / loads.diameter + loads.axial + k_radial * loads.radial
    working.figure(
        "equivalent_axial", "Equivalent thrust load", "force", thrust * LB,
        "ETL = 12 × {k} × {M_K} / {D_L} + {F_A} + {k_R} × {F_R}",
        k=loads.k, M_K=loads.moment, D_L=loads.diameter, F_A=loads.axial, k_R=k_radial, F_R=loads.radial,
    )  # fmt: skip
    if loads.radial and not tabled and not ring.contact_angle:
        working.note("The contact angle is taken as 60°, the least favourable of Rotek's three.")
    if thrust:
        _factor(working, "raceway", "Raceway", "A_0", ring.thrust_rating, LB, "ETL", thrust, loads)


def _retaining_row(working: Working, ring: Bearing, loads: Loads) -> None:
    name = "Equivalent moment on the retaining row"
    if ring.series == "4000" and not _radial_negligible(loads):
        note = "Rotek does not publish the radial factor of Series 4000. Ask the manufacturer."
        working.remark("retaining_moment", name, Verdict.ASK, note)
        return
    moment = loads.moment - loads.diameter / (12 * loads.k) * loads.axial
    working.figure(
        "retaining_moment", name, "moment", moment * FT_LB, "EML = {M_K} − {D_L} / (12 × {k}) × {F_A}",
        M_K=loads.moment, D_L=loads.diameter, k=loads.k, F_A=loads.axial,
    )  # fmt: skip
    if ring.series == "4000" and loads.radial:
        working.note("The radial load is left out, as it is within 5 % of the thrust.")
    if moment <= 0:
        working.note("The thrust outweighs the moment, so this row carries nothing.")
    else:
        _factor(working, "retaining", "Retaining row", "M_0", ring.moment_rating, FT_LB, "EML", moment, loads)


def _radial_negligible(loads: Loads) -> bool:
    return within(loads.radial, 0.05 * loads.axial)


def _thrust_ring(working: Working, ring: Bearing, case: LoadCase, loads: Loads) -> None:
    if loads.moment or loads.radial:
        note = "This is a thrust ring, and its rating holds only for a centred load. Ask the manufacturer."
        working.remark("centred", "Load off centre", Verdict.ASK, note)
        return
    rating = ring.thrust_rating
    if ring.series == "1000":
        working.section = "Series 1000"
        if rating and case.manual_turntable:
            rating = working.figure(
                "turntable_rating", "Rating when turned by hand", "force", rating / 2.7,
                "{A_0} / 2.7", A_0=rating / LB,
            )  # fmt: skip
    working.figure("equivalent_axial", "Thrust load", "force", case.axial, "F_A")
    _factor(working, "raceway", "Raceway", "A_0", rating, LB, "F_A", loads.axial, loads)


def _curves(working: Working, ring: Bearing, case: LoadCase, loads: Loads) -> None:
    working.section = "Series 2100"
    factor = loads.minimum or 1
    axial = working.figure(
        "equivalent_axial", "Thrust load for the diagram", "force", case.axial * factor,
        "{F_A} × {RWSF_min}", F_A=loads.axial, RWSF_min=factor,
    )  # fmt: skip
    moment = working.figure(
        "equivalent_moment", "Moment load for the diagram", "moment", case.moment * factor,
        "{M_K} × {RWSF_min}", M_K=loads.moment, RWSF_min=factor,
    )  # fmt: skip
    if not loads.minimum:
        working.judge(Verdict.OPEN, "No service factor is in this. Choose an application, or give one.")
    if not _radial_negligible(loads):
        note = "The diagrams assume no radial load, and this is over 5 % of the thrust. Ask the manufacturer."
        working.remark("total_radial", "Radial load", Verdict.ASK, note)
        return
    working.load_point = axial, moment
    diagram = f"Rotek's Series 2100 capacity diagram for {ring.model}"
    working.against_curve("raceway", ring.raceway_curve, diagram)
    working.against_curve("bolt", ring.bolt_curve, diagram)


def _bolts(working: Working, ring: Bearing, case: LoadCase, loads: Loads) -> None:
    working.section = "bolt capacity"
    clamping = 12 * loads.k * loads.moment / loads.diameter - loads.axial
    working.figure(
        "bolt_clamping", "Required bolt clamping", "force", clamping * LB,
        "BCC = 12 × {k} × {M_K} / {D_L} − {F_A}",
        k=loads.k, M_K=loads.moment, D_L=loads.diameter, F_A=loads.axial,
    )  # fmt: skip
    if clamping <= 0:
        working.judge(Verdict.PASS, "The thrust outweighs the moment, so no bolt is pulled.")
    elif ring.uneven_holes:
        working.judge(
            Verdict.ASK, "The chart is for equally spaced bolts, unlike these. Ask the manufacturer."
        )
    elif case.bolts_required and ring.bolts:
        working.figure(
            "bolt_clamping_factor", "Bolt clamping factor", "number", ring.bolts / case.bolts_required,
            "BCF = {used} / {required}", used=ring.bolts, required=case.bolts_required,
        )  # fmt: skip
        working.limit(1, at_least=True)
    elif case.bolts_required:
        working.judge(Verdict.OPEN, "Enter the ring's number of bolts to settle this.")
    else:
        bolts = f"{ring.bolt_size} bolts".strip()
        note = f"Read this against Rotek's Bolt Design Chart, and enter how many {bolts} it requires."
        working.judge(Verdict.OPEN, note)
    if not _radial_negligible(loads):
        note = (
            "The radial load is over 5 % of the thrust, and Rotek has no formula for this. Have Rotek check."
        )
        working.remark("friction_grip", "Bolt friction grip", Verdict.OPEN, note)


def _speed(working: Working, case: LoadCase, diameter: float, feet_per_minute: float) -> None:
    if case.speed:
        working.section = "maximum raceway velocity"
        working.figure(
            "permissible_speed", "Permissible speed", "speed", 12 * feet_per_minute / (math.pi * diameter),
            "n = 12 × {v} / (π × {D_L})", v=feet_per_minute, D_L=diameter,
        )  # fmt: skip
        working.limit(case.speed, at_least=True, note="The ring would turn too fast.")

"""IMO slewing rings, by catalog DV 105 E (2005) or by the later technical information."""

import math
from dataclasses import dataclass

from catalog.duty import imo
from catalog.duty.factors import required_factor
from catalog.duty.inputs import Bearing, LoadCase
from catalog.duty.quantities import within
from catalog.duty.steps import Result, Verdict, Working
from catalog.tables import IMO_MANUAL, read_table

COS_20 = math.cos(math.radians(20))


@dataclass(frozen=True)
class Edition:
    manual: str
    friction_constant: int
    hydraulic_yield_percent: int


EDITIONS = {
    "2005": Edition(IMO_MANUAL, 4400, 85),
    "later": Edition("IMO slewing ring technical information, later edition", 4000, 90),
}


def series_row(series: str) -> dict[str, str] | None:
    return next((row for row in read_table("imo_duty_series") if row["series"] == series), None)


def check(ring: Bearing, case: LoadCase) -> Result:
    edition, series, diameter = EDITIONS[case.edition], series_row(ring.series), ring.diameter
    working = Working(ring.model, edition.manual, section="static load capacity of raceway")
    if series is None or diameter is None:
        note = "IMO's load checks do not cover this design. Ask the manufacturer."
        working.remark("design", "Design", Verdict.ASK, note)
        return working.result()

    factors = {"f_a": required_factor(working, case, "imo-ring"), "S_0": case.safety}
    scale = factors["f_a"] * case.safety
    tooth_force = _tooth_force(working, ring, case)
    axial = working.figure(
        "equivalent_axial", "Equivalent axial load", "force", case.axial * scale,
        "F_axD = {F_ax} × {f_a} × {S_0}", F_ax=case.axial, **factors,
    )  # fmt: skip
    total_radial = case.radial + tooth_force / COS_20
    radial = working.figure(
        "equivalent_radial", "Equivalent radial load", "force", total_radial * scale,
        "F_radD = ({F_rad} + {F_z} / cos 20°) × {f_a} × {S_0}", F_rad=case.radial, F_z=tooth_force, **factors,
    )  # fmt: skip

    if series["radial"] == "moment":
        moment = working.figure(
            "equivalent_moment", "Equivalent tilting moment", "moment",
            case.moment * scale + 1.73 * radial * diameter / 1000,
            "M_kD = {M_k} × {f_a} × {S_0} + 1.73 × {F_radD} × {D_L} / 1000",
            M_k=case.moment, F_radD=radial, D_L=diameter, **factors,
        )  # fmt: skip
        valid = _validity(working, case, total_radial, diameter)
    else:
        moment = working.figure(
            "equivalent_moment", "Equivalent tilting moment", "moment", case.moment * scale,
            "M_kD = {M_k} × {f_a} × {S_0}", M_k=case.moment, **factors,
        )  # fmt: skip
        valid = series["radial"] == "row" or not radial
        if not valid:
            note = f"This leaves out the radial load: IMO has no formula for it in series {ring.series}."
            working.judge(Verdict.ASK, f"{note} Ask the manufacturer.")
        elif radial:
            _radial_row(working, ring, radial)
    if valid:
        imo.load_point(working, ring, axial, moment)

    imo.friction_grip(working, ring, radial, edition.hydraulic_yield_percent)
    _speed(working, case, series, diameter)
    coefficient = series[f"friction_{ring.clearance or 'positive'}"]
    if ring.clearance == "zero" and not coefficient:
        # These series print only a maximum clearance, and have one coefficient.
        coefficient = series["friction_positive"]
    friction = imo.friction_torque(
        working, case, diameter, float(coefficient) if coefficient else None, edition.friction_constant
    )
    if not ring.clearance:
        working.note("The as-new clearance is taken as above zero.")
    _gear(working, ring, case, tooth_force, friction)
    return working.result()


def _tooth_force(working: Working, ring: Bearing, case: LoadCase) -> float:
    """The highest that the load case states, as a force or as a torque."""
    torque = max(case.torque or 0, case.peak_torque or 0)
    from_torque = 0.0
    if torque and ring.module and ring.teeth:
        from_torque = working.figure(
            "drive_tooth_force", "Tooth force from the torque", "force",
            2000 * torque / (ring.module * ring.teeth),
            "F_z = 2000 × {M_d} / ({m} × {z})", M_d=torque, m=ring.module, z=ring.teeth,
        )  # fmt: skip
    return max(from_torque, case.tooth_force or 0)


def _validity(working: Working, case: LoadCase, radial: float, diameter: float) -> bool:
    if case.edition == "2005":
        return imo.validity_2005(working, case, radial)
    working.figure(
        "total_radial", "Validity of the load point", "force", radial,
        "{F_rad} ≤ 200 × {M_k} / {D_L} + 0.05 × {F_ax}",
        F_rad=radial, M_k=case.moment, D_L=diameter, F_ax=case.axial,
    )  # fmt: skip
    allowed = 200 * case.moment / diameter + 0.05 * case.axial
    return working.limit(allowed, beyond=Verdict.ASK, note=imo.OUTSIDE_VALIDITY)


def _radial_row(working: Working, ring: Bearing, radial: float) -> None:
    name = "Safety of the radial row"
    if not ring.radial_rating:
        working.remark("radial_safety", name, Verdict.OPEN, "Enter the ring's radial rating to settle this.")
        return
    working.figure(
        "radial_safety", name, "number", ring.radial_rating / radial,
        "S_0rad = {C_0rad} / {F_radD}", C_0rad=ring.radial_rating, F_radD=radial,
    )  # fmt: skip
    working.limit(1, at_least=True)


def _speed(working: Working, case: LoadCase, series: dict[str, str], diameter: float) -> None:
    horizontal = series["speed_horizontal_2005"] if case.horizontal and case.edition == "2005" else ""
    imo.speed_limit(working, case, float(horizontal or series[f"speed_{case.edition}"]), diameter)
    if case.horizontal and case.edition == "later":
        note = "This edition has IMO verify every horizontal axis. Ask the manufacturer."
        working.remark("axis", "Horizontal axis", Verdict.ASK, note)


def _gear(working: Working, ring: Bearing, case: LoadCase, stated: float, friction: float) -> None:
    working.section = "static checking of gearing"
    if not (ring.geared or ring.teeth):
        return
    if case.tooth_force:
        force = working.figure("tooth_force", "Tooth force", "force", stated, "F_z")
    elif ring.module and ring.teeth:
        torque = max(case.torque or 0, case.peak_torque or 0)
        force = working.figure(
            "tooth_force", "Tooth force", "force",
            2000 * (2 * friction + torque) / (ring.module * ring.teeth),
            "F_z = 2000 × (2 × {M_w} + {M_d}) / ({m} × {z})",
            M_w=friction, M_d=torque, m=ring.module, z=ring.teeth,
        )  # fmt: skip
        working.note("From twice the friction torque, as no tooth force was given.")
    else:
        note = "Enter the tooth force, or the gear's module and teeth, to settle this."
        working.remark("tooth_force", "Tooth force", Verdict.OPEN, note)
        return
    holds = working.rating(ring.tooth_force_max, "maximum tooth force")
    if holds and ring.tooth_force_normal and not within(force, ring.tooth_force_normal):
        working.note("It is above the fatigue rating, so ask IMO about the gear's life if it is frequent.")

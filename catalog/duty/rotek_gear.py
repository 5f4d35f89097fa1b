"""Rotek's turning torque, and the loads that it puts on the gear teeth."""

from catalog.duty.inputs import Bearing, LoadCase
from catalog.duty.quantities import FT_LB, INCH, LB, within
from catalog.duty.steps import Verdict, Working

WORKING_SHARE = 0.71
SHOCK_SHARE = 1.4
LOWEST_FACTOR, HIGHEST_FACTOR = 2, 5


def check(working: Working, ring: Bearing, case: LoadCase, k: float, friction: float | None) -> None:
    # Series 2100 has a coefficient for each size: the table holds that of L4 and L6.
    friction = 0.006 if ring.model.startswith("L9-") else friction
    if friction is None or ring.diameter is None:
        return
    working.section = "turning torque"
    diameter, axial, radial = ring.diameter / INCH, case.axial / LB, case.radial / LB
    running = friction / 2 * (k * case.moment / FT_LB + axial * diameter / 12 + k * radial * diameter / 24)
    working.figure(
        "running_torque", "Running torque", "torque", running * FT_LB,
        "T_R = {μ} / 2 × ({k} × {M_K} + {F_A} × {D_L} / 12 + {k} × {F_R} × {D_L} / 24)",
        μ=friction, k=k, M_K=case.moment / FT_LB, F_A=axial, D_L=diameter, F_R=radial,
    )  # fmt: skip
    working.figure(
        "starting_torque",
        "Starting torque",
        "torque",
        1.33 * running * FT_LB,
        "T_S = 1.33 × {T_R}",
        T_R=running,
    )
    factor = case.torque_factor or HIGHEST_FACTOR
    free, other = (ring.free_torque or 0) / FT_LB, (case.torque or 0) / FT_LB
    torque = free + factor * running + other
    working.figure(
        "turning_torque", "Design turning torque", "torque", torque * FT_LB,
        "T = {T_F} + {f_T} × {T_R} + {T_E}", T_F=free, f_T=factor, T_R=running, T_E=other,
    )  # fmt: skip
    if not case.torque_factor:
        working.note("The torque factor is taken as 5, the top of Rotek's range of 2 to 5.")
    if not ring.free_torque:
        working.note("The free-state torque is left out. It matters under light loads: see Rotek's graph.")

    working.section = "gear capacity"
    if ring.module and ring.teeth:
        lowest = torque if case.torque_factor else free + LOWEST_FACTOR * running + other
        _teeth(working, ring, case, ring.teeth * ring.module / INCH, torque, lowest)
    elif ring.geared:
        note = "Enter the gear's module and teeth to settle this."
        working.remark("tooth_force", "Working tooth load", Verdict.OPEN, note)


def _teeth(
    working: Working, ring: Bearing, case: LoadCase, pitch: float, torque: float, lowest: float
) -> None:
    assert ring.teeth
    rating = ring.tooth_force_max
    allowed = rating and working.figure(
        "working_capacity", "Working capacity of a tooth", "force", WORKING_SHARE * rating,
        "0.71 × {rating}", rating=rating / LB,
    )  # fmt: skip
    working.figure(
        "tooth_force", "Working tooth load", "force", 24 * torque / pitch * LB,
        "TTL = 24 × {T} / {PD}", T=torque, PD=pitch,
    )  # fmt: skip
    holds = working.rating(allowed, "maximum tooth force")
    if allowed and not holds and within(24 * lowest / pitch * LB, allowed):
        working.judge(Verdict.OPEN, "It would pass with a torque factor of 2. Give the factor that applies.")
    if case.tooth_force:
        working.figure("stated_tooth_force", "Stated tooth load", "force", case.tooth_force, "TTL")
        working.rating(allowed, "maximum tooth force")
    if case.stall_torque and case.pinion_teeth:
        stall, pinion = case.stall_torque / FT_LB, pitch * case.pinion_teeth / ring.teeth
        working.figure(
            "stall_tooth_force", "Stall tooth load", "force", 24 * stall / pinion * LB,
            "TTL = 24 × {T_pinion} / {PD_pinion}", T_pinion=stall, PD_pinion=pinion,
        )  # fmt: skip
        working.rating(rating, "maximum tooth force")
    if case.peak_torque:
        peak = case.peak_torque / FT_LB
        working.figure(
            "shock_tooth_force", "Shock tooth load", "force", 24 * peak / pitch * LB,
            "TTL = 24 × {T} / {PD}", T=peak, PD=pitch,
        )  # fmt: skip
        working.rating(rating and SHOCK_SHARE * rating, "maximum tooth force")
        working.note("A shock may reach 140 % of the rating.")

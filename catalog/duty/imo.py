"""The checks that IMO's rings and slew drives have in common."""

from catalog.bolts import reference_torque
from catalog.duty.inputs import Bearing, LoadCase
from catalog.duty.steps import Verdict, Working

OUTSIDE_VALIDITY = "The radial load is too high for the limiting load diagram. Ask the manufacturer."


def validity_2005(working: Working, case: LoadCase, radial: float) -> bool:
    working.figure(
        "total_radial", "Validity of the load point", "force", radial,
        "{F_rad} ≤ 220 × {M_k} / 1000 + 0.5 × {F_ax}",
        F_rad=radial, M_k=case.moment, F_ax=case.axial,
    )  # fmt: skip
    allowed = 220 * case.moment / 1000 + 0.5 * case.axial
    return working.limit(allowed, beyond=Verdict.ASK, note=OUTSIDE_VALIDITY)


def load_point(working: Working, ring: Bearing, axial: float, moment: float) -> None:
    working.load_point = axial, moment
    diagram = f"IMO's limiting load diagram for {ring.model}"
    working.against_curve("raceway", ring.raceway_curve, diagram)
    working.section = "mounting bolts"
    working.against_curve("bolt", ring.bolt_curve, diagram)


def friction_grip(working: Working, ring: Bearing, radial: float, yield_percent: int = 85) -> None:
    """Whether friction under the bolts carries the radial load, service factor included."""
    working.section = "frictional capability of the bolt connection"
    if not radial:
        return
    preload = ring.bolt_preload or _tabled_preload(working, ring.bolt_size, yield_percent)
    if not (preload and ring.bolts):
        needed = " and ".join(
            name for name, known in (("number", ring.bolts), ("size or preload", preload)) if not known
        )
        note = f"Enter the {needed} of the bolts to settle this."
        working.remark("friction_grip", "Bolt friction grip", Verdict.OPEN, note)
        return
    working.figure(
        "friction_grip", "Bolt friction grip", "force", ring.bolts * preload / 18.8,
        "F_radmax = {n_b} × {F_sp} / 18.8", n_b=ring.bolts, F_sp=preload,
    )  # fmt: skip
    note = "Friction alone does not carry the radial load. Ask the manufacturer."
    working.limit(radial, at_least=True, beyond=Verdict.ASK, note=note)


def _tabled_preload(working: Working, size: str, yield_percent: int) -> float | None:
    bolt = reference_torque("IMO", size, "10.9")
    if bolt and bolt.preload_kn:
        preload = working.figure("bolt_preload", "Bolt preload", "force", float(bolt.preload_kn), "F_sp")
    elif bolt and bolt.hydraulic_preload_kn:
        tabled = float(bolt.hydraulic_preload_kn)
        preload = working.figure(
            "bolt_preload", "Hydraulic bolt preload", "force", tabled * yield_percent / 85,
            "F_sp = {F_M} × {percent} / 85", F_M=tabled, percent=yield_percent,
        )  # fmt: skip
    else:
        return None
    working.note(f"From {bolt.source}.")
    return preload


def friction_torque(
    working: Working, case: LoadCase, diameter: float, coefficient: float | None, constant: int
) -> float:
    """In kNm. The formulas take kN, kNm and mm, and give Nm."""
    working.section = "friction torque"
    unloaded = 0.0
    if coefficient:
        unloaded = coefficient * diameter**2 / 2000
        working.figure(
            "unloaded_friction_torque", "Friction torque, unloaded", "torque", unloaded / 1000,
            "M_wA = {c} × {D_L}² / 2000", c=coefficient, D_L=diameter,
        )  # fmt: skip
    loaded = 0.005 * (constant * case.moment + 4 * diameter * case.radial + diameter * case.axial)
    torque = working.figure(
        "friction_torque", "Friction torque under load", "torque", (loaded + unloaded) / 1000,
        f"M_w = 0.005 × ({constant} × {{M_k}} + 4 × {{D_L}} × {{F_rad}} + {{D_L}} × {{F_ax}}) + {{M_wA}}",
        M_k=case.moment, D_L=diameter, F_rad=case.radial, F_ax=case.axial, M_wA=unloaded,
    )  # fmt: skip
    if not coefficient:
        working.note("IMO gives no unloaded friction for this design, so the true torque is higher.")
    return torque


def speed_limit(working: Working, case: LoadCase, constant: float, diameter: float) -> None:
    working.section = "rotational speed"
    working.figure(
        "permissible_speed", "Permissible speed", "speed", constant / diameter,
        f"n_perm = {constant:g} / {{D_L}}", D_L=diameter,
    )  # fmt: skip
    if case.speed:
        working.limit(case.speed, at_least=True, note="The ring would turn too fast.")

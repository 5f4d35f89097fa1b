"""The equivalent static load method, for four-point and crossed-roller rings of other makers."""

from catalog.duty.factors import required_factor
from catalog.duty.inputs import Bearing, LoadCase
from catalog.duty.quantities import BadFigure, within
from catalog.duty.steps import Result, Verdict, Working

MANUAL = "Equivalent static load method (publisher not stated)"


def check(ring: Bearing, case: LoadCase) -> Result:
    if ring.diameter is None:
        raise BadFigure("This check needs the raceway diameter, such as 941 mm.", "diameter")
    working = Working(ring.model, MANUAL)
    safety = required_factor(working, case, "static")
    if case.safety != 1:
        safety = working.figure(
            "total_factor", "Service factor with static safety", "number", safety * case.safety,
            "s_O = {f_a} × {S_0}", f_a=safety, S_0=case.safety,
        )  # fmt: skip
    radial = _radial(working, case)
    if radial is not None:
        _load_point(working, ring, case, radial, safety, ring.diameter)
    _gear(working, ring, case)
    if case.speed:
        working.figure("speed", "Speed", "speed", case.speed, "n")
        working.rating(ring.rated_speed, "permissible speed")
    return working.result()


def _radial(working: Working, case: LoadCase) -> float | None:
    """The radial load that counts, or None where the method does not hold."""
    if not case.radial:
        return 0
    name, ask = "Radial over axial load", "The method holds only below 8. Ask the manufacturer."
    if not case.axial:
        working.remark("load_ratio", name, Verdict.ASK, f"There is no axial load. {ask}")
        return None
    ratio = working.figure(
        "load_ratio", name, "number", case.radial / case.axial,
        "{F_OR} / {F_OA}", F_OR=case.radial, F_OA=case.axial,
    )  # fmt: skip
    if within(8, ratio):
        working.judge(Verdict.ASK, ask)
        return None
    if within(0.1, ratio):
        working.judge(Verdict.PASS)
        return case.radial
    working.judge(Verdict.PASS, "Below 0.1, the radial load is left out.")
    return 0


def _load_point(
    working: Working, ring: Bearing, case: LoadCase, radial: float, safety: float, diameter: float
) -> None:
    weight, radial_weight = 1.0, 2.05
    if ring.design == "four-point":
        weight, radial_weight = 1.0, 5.05
        if case.axial:
            eccentricity = working.figure(
                "eccentricity", "Load eccentricity", "number", 2000 * case.moment / (case.axial * diameter),
                "e = 2000 × {M_OK} / ({F_OA} × {D_S})", M_OK=case.moment, F_OA=case.axial, D_S=diameter,
            )  # fmt: skip
            if within(eccentricity, 2):
                weight, radial_weight = 1.23, 2.68
    times = "" if weight == 1 else f"{weight} × "
    axial = working.figure(
        "equivalent_axial", "Equivalent axial load", "force",
        (weight * case.axial + radial_weight * radial) * safety,
        f"F'_OA = ({times}{{F_OA}} + {radial_weight} × {{F_OR}}) × {{s_O}}",
        F_OA=case.axial, F_OR=radial, s_O=safety,
    )  # fmt: skip
    moment = working.figure(
        "equivalent_moment", "Equivalent tilting moment", "moment", weight * case.moment * safety,
        f"M'_OK = {times}{{M_OK}} × {{s_O}}", M_OK=case.moment, s_O=safety,
    )  # fmt: skip
    working.load_point = axial, moment
    diagram = "the maker's limiting static load diagram"
    working.against_curve("raceway", ring.raceway_curve, diagram)
    working.against_curve("bolt", ring.bolt_curve, diagram)


def _gear(working: Working, ring: Bearing, case: LoadCase) -> None:
    if case.tooth_force:
        working.figure("stated_tooth_force", "Stated tooth force", "force", case.tooth_force, "F_T")
        working.rating(ring.tooth_force_normal, "normal tooth force")
    for key, name, torque, rating in (
        ("tooth_force", "Normal tooth force", case.torque, ring.tooth_force_normal),
        ("peak_tooth_force", "Maximum tooth force", case.peak_torque, ring.tooth_force_max),
    ):
        if torque and ring.module and ring.teeth and ring.teeth + 2 * ring.profile_shift > 0:
            working.figure(
                key, name, "force", 2000 * torque / (ring.module * (ring.teeth + 2 * ring.profile_shift)),
                "F_T = 2000 × {M_T} / ({m} × ({z} + 2 × {x}))",
                M_T=torque, m=ring.module, z=ring.teeth, x=ring.profile_shift,
            )  # fmt: skip
            working.rating(rating, name.lower())
        elif torque:
            working.remark(key, name, Verdict.OPEN, "Enter the gear's module and teeth to settle this.")

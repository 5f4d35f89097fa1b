"""IMO slew drives: SP with a spur gear, WD with a worm."""

from catalog.duty import imo
from catalog.duty.factors import required_factor
from catalog.duty.inputs import Bearing, LoadCase
from catalog.duty.steps import Result, Verdict, Working
from catalog.tables import read_table

MANUAL = "IMO slew drive technical information"
# With a horizontal axis these WD-L sizes, and every WD-H, need a double-threaded worm.
_JERKING_SIZES = (478, 620, 625, 713)


def check(ring: Bearing, case: LoadCase) -> Result:
    assert ring.diameter
    working = Working(ring.model, MANUAL, section="static raceway load carrying capacity")
    factor = required_factor(working, case, "imo-drive")
    if case.safety != 1:
        factor = working.figure(
            "total_factor", "Service factor with static safety", "number", factor * case.safety,
            "{f_a} × {S_0}", f_a=factor, S_0=case.safety,
        )  # fmt: skip
    # The manual counts the tooth force as part of the radial load.
    radial = case.radial + (case.tooth_force or 0)
    axial = working.figure(
        "equivalent_axial", "Equivalent axial load", "force", case.axial * factor,
        "F_axD = {F_ax} × {f_a}", F_ax=case.axial, f_a=factor,
    )  # fmt: skip
    moment = working.figure(
        "equivalent_moment", "Equivalent tilting moment", "moment",
        (case.moment + 1.73 * radial * ring.diameter / 1000) * factor,
        "M_kD = ({M_k} + 1.73 × {F_rad} × {D_L} / 1000) × {f_a}",
        M_k=case.moment, F_rad=radial, D_L=ring.diameter, f_a=factor,
    )  # fmt: skip
    if imo.validity_2005(working, case, radial):
        imo.load_point(working, ring, axial, moment)
    imo.friction_grip(working, ring, radial * factor)

    coefficients = {row["series"]: float(row["friction"]) for row in read_table("imo_duty_drives")}
    spur = ring.series.startswith("SP")
    coefficient = coefficients.get("SP" if spur else ring.series)
    friction = imo.friction_torque(working, case, ring.diameter, coefficient, 4400)
    _torque(working, ring, case, friction, complete=coefficient is not None)
    if spur:
        imo.speed_limit(working, case, 40000, ring.diameter)
    else:
        _worm(working, ring, case)
    _duty(working, case, spur)
    return working.result()


def _torque(working: Working, ring: Bearing, case: LoadCase, friction: float, complete: bool) -> None:
    working.section = "operating torque"
    torque = max(case.torque or 0, case.peak_torque or 0)
    working.figure(
        "required_torque", "Operating and friction torque", "torque", torque + friction,
        "{M_dB} + {M_w}", M_dB=torque * 1000, M_w=friction * 1000,
    )  # fmt: skip
    if working.rating(ring.rated_torque, "maximum torque"):
        if not torque:
            working.judge(Verdict.OPEN, "This is friction alone. Enter the operating torque.")
        elif not complete:
            working.judge(Verdict.OPEN, "This leaves out the unloaded friction.")


def _worm(working: Working, ring: Bearing, case: LoadCase) -> None:
    if case.speed:
        working.section = "rotational speed"
        working.figure("speed", "Output speed", "speed", case.speed, "n")
        working.rating(ring.rated_speed, "permissible speed")
    if case.horizontal and (ring.series != "WD-L" or ring.diameter in _JERKING_SIZES):
        working.section = "position of the output shaft"
        note = "Over 5° from the vertical, this size needs a double-threaded worm. Ask the manufacturer."
        working.remark("axis", "Horizontal axis", Verdict.ASK, note)


def _duty(working: Working, case: LoadCase, spur: bool) -> None:
    working.section = "duty"
    if case.slewing_time is None:
        if not spur:
            note = "A worm drive is for intermittent duty. Enter the slewing time in each minute."
            working.remark("duty", "Duty per minute", Verdict.OPEN, note)
        return
    percent = working.figure(
        "duty", "Duty per minute", "percent", case.slewing_time / 60 * 100,
        "ED_B = {t} / 60 × 100", t=case.slewing_time,
    )  # fmt: skip
    if spur:
        return
    if percent == 100:
        working.judge(Verdict.FAIL, "A worm drive may not run continuously.")
    else:
        note = "IMO allows full torque for 10 % of a minute and gives no figure beyond. Ask the manufacturer."
        working.limit(10, beyond=Verdict.ASK, note=note)

"""What a duty check is given: a load case, and the figures of the ring that carries it.

Each field says how it is typed, so that the command, the page and the API ask for the same things.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any, cast

from catalog.duty.curves import Curve, read_curve
from catalog.duty.quantities import BadFigure, Kind, read
from catalog.tables import read_table


@dataclass(frozen=True)
class Entry:
    label: str
    kind: str
    """A kind of quantity, or "count", "flag", "choice", "curve" or "text"."""
    help: str = ""
    group: str = ""
    choices: tuple[tuple[str, str], ...] = ()
    between: tuple[float, float] | None = None
    """The range of a figure. Without one it must be above zero."""

    def read(self, text: str) -> Any:
        if self.kind == "text":
            return text[:40]
        if self.kind == "curve":
            return read_curve(text)
        if self.kind in ("flag", "choice"):
            known = _FLAGS if self.kind == "flag" else {key: key for key, _ in self.choices}
            if text.lower() not in known:
                raise BadFigure(f"'{text[:40]}' is not one of: {', '.join(known)}.")
            return known[text.lower()]
        value = read(text, "number" if self.kind == "count" else cast(Kind, self.kind))
        if self.kind == "count" and not value.is_integer():
            raise BadFigure(f"'{text}' must be a whole number.")
        if self.between is None and value <= 0:
            raise BadFigure(f"'{text}' must be above zero. Leave it out if it is not known.")
        if self.between and not self.between[0] <= value <= self.between[1]:
            low, high = self.between
            wanted = "zero or more" if self.between == _SIZE else f"from {low:g} to {high:g}"
            raise BadFigure(f"'{text}' must be {wanted}.")
        return value


_FLAGS = {"yes": True, "true": True, "no": False, "false": False}
_SIZE = (0, float("inf"))
_SIGNED = (float("-inf"), float("inf"))


def _entry(label: str, kind: str, help: str = "", default: Any = None, **more: Any) -> Any:
    return field(default=default, metadata={"entry": Entry(label, kind, help, **more)})


def _choice(label: str, help: str, default: str, group: str, **choices: str) -> Any:
    return _entry(label, "choice", help, default, group=group, choices=tuple(choices.items()))


def _applications() -> dict[str, str]:
    return {
        row["key"]: f"{maker}: {row['application']} ({row['factor']})"
        for maker in ("IMO", "Rotek")
        for row in read_table(f"{maker.lower()}_service_factors")
    }


@dataclass(frozen=True)
class LoadCase:
    axial: float = _entry("Axial load", "force", "Along the axis of rotation.", 0.0, between=_SIGNED)
    radial: float = _entry("Radial load", "force", "Without the tooth force.", 0.0, between=_SIZE)
    moment: float = _entry("Tilting moment", "moment", "About the ring's centre.", 0.0, between=_SIZE)
    application: str = _choice(
        "Application", "Sets the service factor from the maker's table.", "", "", **_applications()
    )
    factor: float | None = _entry(
        "Service factor", "number", "Your own factor, in place of the application's.", between=(1, 10)
    )
    suspended: bool = _entry("Suspended load", "flag", "The axial load hangs from the ring.", False)

    speed: float | None = _entry("Speed", "speed", "The fastest slewing speed.", group="drive")
    tooth_force: float | None = _entry("Tooth force", "force", "At the pitch circle.", group="drive")
    torque: float | None = _entry(
        "Operating torque", "torque", "At the ring, from wind, slope and inertia.", group="drive"
    )
    peak_torque: float | None = _entry(
        "Peak torque", "torque", "At the ring, in a shock or an emergency stop.", group="drive"
    )
    slewing_time: float | None = _entry(
        "Slewing time", "time", "Slew drives: in each minute.", group="drive", between=(0, 60)
    )
    horizontal: bool = _entry(
        "Horizontal axis", "flag", "The axis of rotation is horizontal or changes.", False, group="drive"
    )

    edition: str = _choice(
        "IMO edition",
        "The editions differ in three formulas.",
        "2005",
        "imo",
        **{"2005": "DV 105 E (2005)", "later": "Later edition"},
    )
    safety: float = _entry(
        "Static safety", "number", "S0, on top of the service factor.", 1.0, group="imo", between=(1, 10)
    )

    torque_factor: float | None = _entry(
        "Torque factor",
        "number",
        "From 2, up to 5 on a worn ring or poor mount.",
        group="rotek",
        between=(2, 5),
    )
    pinion_teeth: float | None = _entry("Pinion teeth", "count", "For the stall load.", group="rotek")
    stall_torque: float | None = _entry("Stall torque", "torque", "At the pinion.", group="rotek")
    bolts_required: float | None = _entry(
        "Bolts required", "count", "Read from Rotek's Bolt Design Chart.", group="rotek"
    )
    manual_turntable: bool = _entry(
        "Turned by hand", "flag", "Series 1000: a turntable without a drive.", False, group="rotek"
    )


@dataclass(frozen=True)
class Bearing:
    """A ring or slew drive, as far as the formulas need it. The owner's figures replace the catalog's."""

    model: str = ""
    method: str = ""
    series: str = ""
    geared: bool = False
    uneven_holes: bool = False

    raceway_curve: Curve | None = _entry(
        "Raceway curve", "curve", "Points from the limiting load diagram.", group="curves"
    )
    bolt_curve: Curve | None = _entry("Bolt curve", "curve", "Points from the same diagram.", group="curves")

    design: str = _choice(
        "Design",
        "For a ring of another maker.",
        "",
        "raceway",
        **{"four-point": "Four-point contact ball", "crossed-roller": "Crossed roller"},
    )
    diameter: float | None = _entry("Raceway diameter", "length", group="raceway")
    thrust_rating: float | None = _entry("Thrust rating", "force", "Static.", group="raceway")
    moment_rating: float | None = _entry("Moment rating", "moment", "Static.", group="raceway")
    radial_rating: float | None = _entry("Radial rating", "force", "Static.", group="raceway")
    clearance: str = _choice(
        "As-new clearance",
        "IMO: sets the unloaded friction.",
        "",
        "raceway",
        positive="Above zero",
        zero="From zero",
        preloaded="Preloaded",
    )
    contact_angle: float | None = _entry(
        "Contact angle", "number", "Rotek Series 3000, in degrees.", group="raceway", between=(45, 60)
    )
    free_torque: float | None = _entry(
        "Free-state torque", "torque", "Rotek: read from its graph.", group="raceway"
    )

    bolts: float | None = _entry("Bolts", "count", "In the race that has fewer.", group="bolts")
    bolt_size: str = _entry("Bolt size", "text", "Such as M20.", "", group="bolts")
    bolt_grade: str = _entry("Bolt grade", "text", "10.9 is assumed.", "", group="bolts")
    bolt_preload: float | None = _entry(
        "Bolt preload", "force", "Of one bolt, in place of the maker's table.", group="bolts"
    )

    module: float | None = _entry("Module", "length", "25.4 mm over the diametral pitch.", group="gear")
    teeth: float | None = _entry("Teeth", "count", "Of the ring's gear.", group="gear")
    profile_shift: float = _entry(
        "Profile shift", "number", "Other makers: x.", 0.0, group="gear", between=(-2, 2)
    )
    tooth_force_normal: float | None = _entry("Normal tooth force", "force", "Permissible.", group="gear")
    tooth_force_max: float | None = _entry("Maximum tooth force", "force", "Permissible.", group="gear")
    rated_torque: float | None = _entry("Maximum torque", "torque", "Of a slew drive.", group="gear")
    rated_speed: float | None = _entry(
        "Permissible speed", "speed", "WD drives and other makers.", group="gear"
    )


def _entries(cls: type) -> dict[str, Entry]:
    return {item.name: item.metadata["entry"] for item in fields(cls) if item.metadata}


LOAD_ENTRIES = _entries(LoadCase)
RING_ENTRIES = _entries(Bearing)


def read_entries(typed: Mapping[str, object], entries: Mapping[str, Entry]) -> dict[str, Any]:
    """The values of the fields that were filled in. A misspelt name is refused, or its load would be lost."""
    values = {}
    for name, given in typed.items():
        if name not in entries:
            raise BadFigure(f"{name[:40]!r} is not a field here. Use: {', '.join(entries)}.")
        text = "" if given is None else str(given).strip()
        try:
            if text and not "".join(text.split()).isprintable():
                raise BadFigure("This holds a character that cannot be read. Type it again.")
            if text:
                values[name] = entries[name].read(text)
        except BadFigure as error:
            raise BadFigure(str(error), name) from None
    return values


def read_load_case(typed: Mapping[str, object]) -> LoadCase:
    case = LoadCase(**read_entries(typed, LOAD_ENTRIES))
    if not (case.axial or case.radial or case.moment):
        raise BadFigure("There is no load to check. Give an axial load, a radial load or a moment.", "axial")
    if case.stall_torque and not case.pinion_teeth:
        raise BadFigure("A stall torque needs the number of pinion teeth.", "pinion_teeth")
    return case


def resolve_weights(weights: list[str]) -> tuple[float, float]:
    """(axial kN, moment kNm) of weights such as "32000lb@10ft". One behind the axis has a negative radius."""
    axial = moment = 0.0
    for text in weights:
        weight, at, radius = text.partition("@")
        if not at:
            raise BadFigure(f"'{text[:40]}' has no radius. Write it like 32000lb@10ft.", "weight")
        force = read(weight, "force")
        axial += force
        moment += force * read(radius, "length") / 1000
    return axial, abs(moment)

"""What a commissioning record holds in its `details`: each field's name, and its text as typed."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal

from catalog.designations import IMO, ROTEK
from catalog.units import KN_PER_LBF, MM_PER_UNIT, NM_PER_FTLB

YES, NO = "yes", "no"
MAX_TEXT = 20
# For each field that names a unit: the size of each unit in mm, Nm or kN.
UNITS: Mapping[str, Mapping[str, Decimal]] = {
    "unit": MM_PER_UNIT,
    "torque_unit": {"Nm": Decimal(1), "ft-lb": NM_PER_FTLB},
    "preload_unit": {"kN": Decimal(1), "lb": KN_PER_LBF},
}
SECTIONS = {
    "surface": "Mounting surface",
    "bolts": "Bolts",
    "gear": "Gear",
    "running": "Putting into service",
}


@dataclass(frozen=True)
class Field:
    name: str
    section: str
    kind: str
    """One of number, text, unit, and answer (yes or no)."""
    label: str
    help: str = ""
    unit_field: str = ""
    maker: str = ""
    """Asked only for this maker's rings."""

    @property
    def choices(self) -> tuple[str, ...]:
        return (YES, NO) if self.kind == "answer" else tuple(UNITS.get(self.name, ()))


FIELDS = (
    Field("unit", "surface", "unit", "Lengths in"),
    Field("flatness_lower", "surface", "number", "Flatness, lower surface", unit_field="unit"),
    Field("flatness_upper", "surface", "number", "Flatness, upper surface", unit_field="unit"),
    Field("slope", "surface", "number", "Slope across the surface", unit_field="unit"),
    Field("surface_width", "surface", "number", "Width of the surface", "", "unit", ROTEK),
    Field("deflection", "surface", "number", "Deflection under full load", unit_field="unit"),
    Field("loaded_slope", "surface", "number", "Slope under full load", "", "unit", ROTEK),
    Field("preloaded", "surface", "answer", "Preloaded ring", "It takes tighter figures.", maker=IMO),
    Field("precision", "surface", "answer", "Precision ring", "Table 5 does not cover it.", maker=ROTEK),
    Field("gradual", "surface", "answer", "Deviation is gradual", "It peaks at most once in 180°."),
    Field("soft_spot", "surface", "answer", "Soft spot away from the main load"),
    Field("bolt_size", "bolts", "text", "Bolt size", "Such as M20 or 3/4-10."),
    Field("bolt_grade", "bolts", "text", "Bolt grade"),
    Field("torque", "bolts", "number", "Torque", unit_field="torque_unit"),
    Field("torque_unit", "bolts", "unit", "Torque in"),
    Field("preload", "bolts", "number", "Hydraulic preload", unit_field="preload_unit"),
    Field("preload_unit", "bolts", "unit", "Preload in"),
    Field("grip", "bolts", "number", "Grip length", "The length that the bolt clamps.", "unit"),
    Field("new_bolts", "bolts", "answer", "New bolts in every hole", "None fully threaded.", maker=IMO),
    Field("free_threads", "bolts", "answer", "Six free threads", "In the loaded part.", maker=ROTEK),
    Field("crosswise", "bolts", "answer", "Tightened crosswise"),
    Field("steps", "bolts", "answer", "Tightened to 30, 80 and 100 %", maker=IMO),
    Field("backlash", "gear", "number", "Backlash", "At the teeth marked green.", "unit"),
    Field("module", "gear", "number", "Module, mm", "25.4 over the diametral pitch."),
    Field("greased", "running", "answer", "First greasing done", "Raceway and gear. Yes also logs it."),
    Field("test_run", "running", "answer", "Test run is smooth", "Several turns, then under full load."),
    Field("rechecked", "running", "answer", "Bolts rechecked after the run", maker=IMO),
    Field("base", "running", "answer", "Base measurement taken", "Log its readings as a measurement."),
)  # fmt: skip
BY_NAME = {field.name: field for field in FIELDS}
_ABOVE_ZERO = ("surface_width", "module")


def typed_number(field: Field, text: str) -> Decimal | None:
    """A comma is the decimal mark, but in a torque or preload such as 1,230 it parts the thousands."""
    text = text.strip()
    if field.name in ("torque", "preload") and re.fullmatch(r"[1-9][0-9]{0,2},[0-9]{3}", text):
        text = text.replace(",", "")
    if not re.fullmatch(r"[0-9]{1,7}[.,]?|[0-9]{0,7}[.,][0-9]{1,6}", text):
        return None
    return Decimal(text.replace(",", "."))


def measured(details: Mapping[str, str], name: str) -> Decimal | None:
    """A figure of valid details in mm, Nm or kN."""
    field = BY_NAME[name]
    value = typed_number(field, details.get(name, ""))
    if value is None or not field.unit_field:
        return value
    return value * UNITS[field.unit_field][details[field.unit_field]]


def as_shown(details: Mapping[str, str], name: str) -> str:
    field, text = BY_NAME[name], details.get(name, "").strip()
    if text and field.kind == "number":
        return f"{typed_number(field, text)} {details.get(field.unit_field, '')}".strip()
    return text.capitalize() if field.kind == "answer" else text


def usable(details: object) -> dict[str, str]:
    """The sound fields. An imported record's details are stored unchecked; the rest reads as not recorded."""
    if not isinstance(details, dict):
        return {}
    faulty = {name for name, _remedy in problems(details)}
    return {
        name: text
        for name, text in details.items()
        if name in BY_NAME and not faulty & {name, BY_NAME[name].unit_field or name}
    }


def problems(details: object) -> Iterator[tuple[str, str]]:
    """Each faulty field's name with the remedy; "" names the whole record."""
    if not isinstance(details, dict):
        yield "", "Record at least one check."
        return
    for name, text in details.items():
        field = BY_NAME.get(name)
        if field is None:
            yield "", f"'{str(name)[:30]}' is not a commissioning field. Use: {', '.join(BY_NAME)}."
        elif not isinstance(text, str) or len(text) > MAX_TEXT:
            yield name, f"Give this as text of at most {MAX_TEXT} characters."
        elif text and field.choices and text not in field.choices:
            yield name, f"Choose one of: {', '.join(field.choices)}."
        elif text.strip() and field.kind == "number":
            value = typed_number(field, text)
            if value is None:
                yield name, f"'{text}' is not a number of zero or more, such as 0.15."
            elif not value and name in _ABOVE_ZERO:
                yield name, "This must be above zero. Leave it empty if it is not known."
            elif field.unit_field and not details.get(field.unit_field):
                yield field.unit_field, f"Give the unit of the {field.label.lower()}."
    if not any(str(text).strip() for name, text in details.items() if name not in UNITS):
        yield "", "Record at least one check."

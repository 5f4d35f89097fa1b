"""The ring makers' reference torques and preloads: IMO Tables 4 and 5, Rotek Table 2."""

import re
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cache

from catalog.designations import IMO, ROTEK, known_maker, tidy
from catalog.tables import IMO_MANUAL, ROTEK_MANUAL, figure, read_table
from catalog.units import KN_PER_LBF, NM_PER_FTLB, to_mm

CONDITIONS = "for lightly oiled threads and no external load"

# Both makers' figures are for the regular (coarse) thread. These sizes are missing from Rotek's table,
# which prints the pitch of the others.
_OTHER_PITCHES = {"M4": "0.7", "M64": "6", "M68": "6"}
_METRIC = re.compile(r"M ?(\d{1,2})(?: ?[X*-] ?(\d{1,4}(?:\.\d{1,3})?))?(?: ?X ?\d{1,4})?(?: ?MM)?")
_INCH = re.compile(
    r"(?:(\d)[ -])?(\d{1,2}/[1-9]\d?|\d?\.\d{1,4}|\d) ?(?:\"|INCH|IN)?"
    r"(?: ?[X -] ?(\d{1,2}(?:\.5)?))?[ -]?(?:UNC)?"
)


@dataclass(frozen=True)
class BoltFigures:
    manufacturer: str
    size: str
    grade: str
    diameter_mm: Decimal
    torque_nm: Decimal | None
    """None for the large sizes, which both makers tension hydraulically."""
    printed: str
    """The torque as the maker prints it, such as "412 ft-lb"; empty if there is none."""
    preload_kn: Decimal | None
    hydraulic_preload_kn: Decimal | None
    source: str


def reference_torque(manufacturer: str, size: str, grade: str) -> BoltFigures | None:
    """The maker's figures for a bolt, or None for a maker, size, thread or grade that is not tabled."""
    name, grade = standard_size(size), standard_grade(grade)
    return next((bolt for bolt in bolt_table(manufacturer) if (bolt.size, bolt.grade) == (name, grade)), None)


def bolt_table(manufacturer: str) -> tuple[BoltFigures, ...]:
    maker = known_maker(manufacturer)
    return _imo_bolts() if maker == IMO else _rotek_bolts() if maker == ROTEK else ()


def standard_size(size: str) -> str | None:
    """The tables' spelling ("M20", "3/4-10") of a coarse-thread size; None for a fine thread or nonsense."""
    text = tidy(re.sub("(?<=[0-9])(?=[¼-¾⅛-⅞])", " ", size)).replace("×", "X").replace(",", ".")
    if metric := _METRIC.fullmatch(text):
        name, pitch = f"M{int(metric[1])}", metric[2]
        # In "M20 x 120" the second figure is the length: no pitch is over 6 mm.
        coarse = pitch is None or Decimal(pitch) > 6 or Decimal(pitch) == _pitches().get(name)
        return name if coarse and name in _pitches() else None
    if inch := _INCH.fullmatch(re.sub(r"^(\d)-(\d+(?:\.5)?)(?![\d/])", r"\1X\2", text)):
        inches = int(inch[1] or 0) + Fraction(inch[2])
        for bolt in _rotek_bolts():
            diameter, _, threads = bolt.size.partition("-")
            if threads and _inches(diameter) == inches and inch[3] in (None, threads):
                return bolt.size
    return None


def standard_grade(grade: str) -> str:
    """The tables' spelling: "10.9" from "Class 10,9" or "DIN 10.9"; "8" from "SAE J429 Grade 8" or "A490"."""
    text = re.sub(r"GRADE|GR\.?|CLASS|SAE|J ?429|ASTM|DIN|ISO|[ /-]", "", tidy(grade)).replace(",", ".")
    return "8" if text in ("A490", "490", "A4908") else text


def diameter_mm(size: str) -> Decimal | None:
    """The nominal diameter of a size that standard_size knows."""
    name = standard_size(size)
    return _diameter_mm(name) if name else None


def _inches(text: str) -> Fraction:
    return sum((Fraction(part) for part in text.split()), Fraction())


def _diameter_mm(name: str) -> Decimal:
    if name.startswith("M"):
        return Decimal(name[1:])
    inches = _inches(name.partition("-")[0])
    return to_mm(Decimal(inches.numerator) / inches.denominator, "in")


@cache
def _pitches() -> dict[str, Decimal]:
    printed = dict(row["size"].split(" x ") for row in read_table("rotek_table_2") if " x " in row["size"])
    return {name: Decimal(pitch) for name, pitch in (printed | _OTHER_PITCHES).items()}


@cache
def _imo_bolts() -> tuple[BoltFigures, ...]:
    torqued = {(row["size"], row["grade"]): row for row in read_table("imo_table_4")}
    tensioned = {(row["size"], row["grade"]): row for row in read_table("imo_table_5")}
    bolts = []
    for size, grade in torqued | tensioned:
        wrench, hydraulic = torqued.get((size, grade), {}), tensioned.get((size, grade), {})
        tables = "Tables 4 and 5" if wrench and hydraulic else "Table 4" if wrench else "Table 5"
        bolts.append(
            BoltFigures(
                manufacturer=IMO,
                size=size,
                grade=grade,
                diameter_mm=_diameter_mm(size),
                torque_nm=figure(wrench.get("torque_nm")),
                printed=f"{wrench['torque_nm']} Nm" if wrench else "",
                preload_kn=figure(wrench.get("preload_kn")),
                hydraulic_preload_kn=figure(hydraulic.get("preload_kn")),
                source=f"{IMO_MANUAL}, {tables}, {size} grade {grade}",
            )
        )
    return tuple(bolts)


@cache
def _rotek_bolts() -> tuple[BoltFigures, ...]:
    bolts = []
    for row in read_table("rotek_table_2"):
        size, ftlb = row["size"].partition(" x ")[0], row["nominal_torque_ftlb"]
        bolts.append(
            BoltFigures(
                manufacturer=ROTEK,
                size=size,
                grade=row["grade"],
                diameter_mm=_diameter_mm(size),
                torque_nm=_converted(ftlb, NM_PER_FTLB),
                printed=f"{ftlb} ft-lb" if ftlb else "",
                preload_kn=_converted(row["clamp_70_lb"], KN_PER_LBF),
                hydraulic_preload_kn=_converted(row["clamp_90_lb"], KN_PER_LBF),
                source=f"{ROTEK_MANUAL}, Table 2, {size} grade {row['grade']}",
            )
        )
    return tuple(bolts)


def _converted(cell: str, factor: Decimal) -> Decimal | None:
    value = figure(cell, factor)
    return None if value is None else round(value, 0 if value >= 100 else 1)

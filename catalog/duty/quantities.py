"""Figures with units. Inside the package a force is in kN, a moment in kNm and a length in mm."""

import math
import re
import unicodedata
from typing import Literal

from catalog.units import KN_PER_LBF, NM_PER_FTLB

Kind = Literal["force", "moment", "torque", "length", "speed", "time", "percent", "number"]
System = Literal["metric", "us"]

LB = float(KN_PER_LBF)
FT_LB = float(NM_PER_FTLB) / 1000
INCH = 25.4
TONNE = 9.80665
MAX_LENGTH = 40
# In base units. Far beyond any slewing ring either way, and no formula overflows between them.
SMALLEST, LARGEST = 1e-9, 1e9

_MOMENTS = {
    **{"knm": 1, "nm": 0.001, "danm": 0.01, "mnm": 1000, "tm": TONNE, "tfm": TONNE},
    **{"kgm": TONNE / 1000, "kgfm": TONNE / 1000, "ftlb": FT_LB, "lbft": FT_LB},
    **{"inlb": FT_LB / 12, "lbin": FT_LB / 12, "kipft": 1000 * FT_LB, "ftkip": 1000 * FT_LB},
}
_UNITS: dict[Kind, dict[str, float]] = {
    "force": {
        **{"kn": 1, "n": 0.001, "dan": 0.01, "mn": 1000, "t": TONNE, "tf": TONNE},
        **{"kg": TONNE / 1000, "kgf": TONNE / 1000, "lb": LB, "kip": 1000 * LB},
    },
    "moment": _MOMENTS,
    "torque": _MOMENTS,
    "length": {"mm": 1, "cm": 10, "m": 1000, "in": INCH, "ft": 12 * INCH},
    "speed": {"rpm": 1, "1/min": 1, "/min": 1, "": 1},
    "time": {"s": 1, "sec": 1, "min": 60},
    "percent": {"%": 1},
    "number": {"": 1},
}
EXAMPLES: dict[Kind, str] = {
    "force": "160 kN or 61000 lb",
    "moment": "120 kNm or 276000 ft-lb",
    "torque": "13200 Nm or 30000 in-lb",
    "length": "941 mm or 35 in",
    "speed": "1.3 rpm",
    "time": "20 s",
    "percent": "33 %",
    "number": "1.25",
}
_SHOWN: dict[Kind, dict[System, tuple[str, float]]] = {
    "force": {"metric": ("kN", 1), "us": ("lb", LB)},
    "moment": {"metric": ("kNm", 1), "us": ("ft-lb", FT_LB)},
    "torque": {"metric": ("Nm", 0.001), "us": ("ft-lb", FT_LB)},
    "length": {"metric": ("mm", 1), "us": ("in", INCH)},
    "speed": {"metric": ("rpm", 1), "us": ("rpm", 1)},
    "time": {"metric": ("s", 1), "us": ("s", 1)},
    "percent": {"metric": ("%", 1), "us": ("%", 1)},
    "number": {"metric": ("", 1), "us": ("", 1)},
}
_QUANTITY = re.compile(r"([+-]?)((?:\d{1,3}(?:[ ']\d{3})+(?!\d))?[\d.,]*)\s*(.*)", re.ASCII)


class BadFigure(ValueError):
    """A figure that cannot be used. `field` names it, where there is one to blame."""

    def __init__(self, message: str, field: str = "") -> None:
        super().__init__(message)
        self.field = field


def read(text: str, kind: Kind) -> float:
    """The figure in base units. Only a speed and a plain number may come without a unit."""
    example = EXAMPLES[kind]
    if len(text) > MAX_LENGTH:
        raise BadFigure(f"That is over {MAX_LENGTH} characters. Write one figure, such as {example}.")
    text = " ".join(unicodedata.normalize("NFKC", text).replace("\u2212", "-").split())
    match = _QUANTITY.fullmatch(text)
    if not match or not re.search(r"\d", match[2]):
        raise BadFigure(f"'{text}' does not start with a number. Write it like {example}.")
    unit = re.sub(r"(lb|kip)(?:s|f(?!t))", r"\1", re.sub(r"[\s.*·⋅-]", "", match[3].lower()))
    if unit not in _UNITS[kind]:
        fault = "has no unit" if not unit else f"is not a {kind} in a known unit"
        raise BadFigure(f"'{text}' {fault}. Write it like {example}.")
    value = _number(match[2], kind, us="lb" in unit) * _UNITS[kind][unit]
    if value and not SMALLEST <= value <= LARGEST:
        raise BadFigure(f"'{text}' is out of range for a slewing ring. Check the figure and its unit.")
    return -value if match[1] == "-" and value else value


def _number(text: str, kind: Kind, us: bool) -> float:
    digits = re.sub("[ ']", "", text)
    grouped = re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?", digits)
    if grouped and (us or grouped[2] or digits.count(",") > 1):
        return float(digits.replace(",", ""))
    # Read the wrong way, such a load is out by a factor of a thousand.
    if grouped and kind not in ("number", "speed"):
        raise BadFigure(
            f"'{text}' could mean {digits.replace(',', '')} or {float(digits.replace(',', '.')):g}. "
            "Write the one you mean."
        )
    if not re.fullmatch(r"\d*[.,]?\d*", digits):
        raise BadFigure(f"'{text}' is not a number. Write it without thousands separators.")
    return float(digits.replace(",", "."))


def convert(value: float, kind: Kind, system: System) -> float:
    return value / _SHOWN[kind][system][1]


def unit_of(kind: Kind, system: System) -> str:
    return _SHOWN[kind][system][0]


def digits(value: float, significant: int = 5) -> str:
    """Rounded to five significant figures, but never coarser than whole units."""
    places = max(0, significant - 1 - math.floor(math.log10(abs(value)))) if value else 0
    text = f"{value:,.{places}f}" if abs(value) >= 10_000 else f"{value:.{places}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def show(value: float, kind: Kind, system: System) -> str:
    significant = 3 if kind in ("number", "speed", "percent") else 4 if kind == "torque" else 5
    significant = 4 if system == "us" and kind in ("force", "moment") else significant
    return f"{digits(convert(value, kind, system), significant)} {unit_of(kind, system)}".strip()


def within(value: float, limit: float) -> bool:
    """value <= limit, where converting units has not pushed an equal figure over."""
    return value <= limit or math.isclose(value, limit, rel_tol=1e-12)

"""Decodes the number on a nameplate, whether or not a catalog lists that ring."""

import re
import unicodedata
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from catalog.units import to_mm

IMO = "IMO"
ROTEK = "Rotek"
MAX_LENGTH = 100

Element = Literal["ball", "roller"]
Gear = Literal["none", "external", "internal"]

# By the first digit (IMO DV 105 E, designation key). Which row of Table 7 each reads is our choice.
IMO_DESIGNS: dict[str, tuple[str, Element | None]] = {
    "0": ("special", None),
    "1": ("single-row ball", "ball"),
    "2": ("crossed roller", "roller"),
    "3": ("three-row roller", "roller"),
    "4": ("double-row ball", "ball"),
    "5": ("ball and roller", "roller"),
    "6": ("gear rim", None),
    "7": ("wire race", None),
    "8": ("double axial ball", "ball"),
    "9": ("flanged ball", "ball"),
}
ROTEK_SERIES: dict[str, tuple[str, Element]] = {
    "A": ("single-row ball", "ball"),
    "H": ("double-row ball", "ball"),
    "L": ("flanged ball", "ball"),
    "M": ("light ball", "ball"),
    "R": ("crossed roller", "roller"),
    "3R": ("three-row roller", "roller"),
    "S": ("thrust ball", "ball"),
    "W": ("radial ball", "ball"),
}
_GEARS: dict[str, Gear] = {
    "0": "none",
    "1": "external",
    "2": "internal",
    "P": "none",
    "E": "external",
    "N": "internal",
}
_HINTS = {
    IMO: "An IMO number looks like 12-25 1255/1-03250 (the part from the slash on may be left out), "
    "or WD-L 0478/3-04904 for a slew drive.",
    ROTEK: "A Rotek number looks like A10-35N1L or 3R8-88N9, and starts with A, H, L, M, R, 3R, S or W; "
    "start a wire-race ring's with 'Wire-Race'.",
}

_MAKER = re.compile(r"^(?:THYSSEN ?KRUPP )?(IMO|ROTEK)[ :-]*")
_DRAWING = r"(?:(?:[ /-]+|(?=[0-3]))(\d)(?:[ /-]*(\d{5}))?)?"
# Typed gaps are believed first. Without them, the fixed widths of the fields part the digits.
_IMO_RING = (
    re.compile(r"(\d)([012])[ -]*(1\d\d|\d\d)[ -]+(\d{3,4})(?!\d)" + _DRAWING),
    re.compile(r"(\d)([012])-?(\d\d|1\d\d)-?(\d{4})" + _DRAWING),
)
_IMO_DRIVE = re.compile(r"(SP|WD)-?([A-Z]{1,2})?-?(\d{4}|\d{3}(?!\d))" + _DRAWING)
_SUFFIX = r"[ -]*(?:([ENP])([A-Z\d -]{0,12}))?"
_ROTEK_RING = (
    re.compile(r"(3R|[AHLMRSW])[ -]*([1-9]\d?)[ -]+([1-9]\d{0,2})" + _SUFFIX),
    re.compile(r"(3R|[AHLMRSW])-?([4-9]|[1-3]\d)([1-9]\d{0,2})" + _SUFFIX),
)
_WIRE_RACE = re.compile(r"(?:WIRE[ -]?RACE|SERIES ?15[ ,]?000)\b[ -]*(.*)")


class UnknownModel(ValueError):
    """The text is not an IMO or Rotek number. The message says what one looks like."""


@dataclass(frozen=True)
class Designation:
    manufacturer: str
    model: str
    family: str
    element: Element | None
    element_mm: Decimal | None
    raceway_mm: Decimal | None
    element_inferred: bool = False
    design: str = ""
    """IMO's design digit, "SP" or "WD"; Rotek's series letter, or "" for a wire-race ring."""
    gear: Gear | None = None

    @property
    def is_slew_drive(self) -> bool:
        return self.design in ("SP", "WD")


def known_maker(name: str) -> str | None:
    words = re.findall(r"[^\W\d_]+", name.replace(".", "").upper())
    return next((maker for maker in (IMO, ROTEK) if maker.upper() in words), None)


def tidy(text: str) -> str:
    """Upper case with single spaces, and plain dashes and slashes for their look-alikes."""
    text = unicodedata.normalize("NFKC", text).upper()
    text = re.sub(r"[\u200b-\u200f\u2060\ufeff]", "", text)
    text = re.sub(r"[\u00ad\u2010-\u2015\u2212_]", "-", text)
    return " ".join(re.sub(r"[\u2044\u2215\\]", "/", text).split())


def decode(model: str, manufacturer: str | None = None) -> Designation:
    """Read a number in any spacing or case. Given a manufacturer, the number must be of that maker's."""
    maker = known_maker(manufacturer) if manufacturer else None
    if manufacturer and not maker:
        raise UnknownModel(
            f"Only IMO and Rotek numbers can be decoded. Enter the limit for a ring by {manufacturer[:60]}."
        )
    found = _read(model) if len(model) <= MAX_LENGTH else None
    if found and maker in (None, found.manufacturer):
        return found
    shown = model.strip() if len(model) <= MAX_LENGTH else model[:40] + "…"
    if found:
        raise UnknownModel(
            f"'{shown}' reads as a number of {found.manufacturer}, not {maker}. "
            f"Change the manufacturer or the number. {_HINTS[maker or IMO]}"
        )
    hint = (
        _HINTS[maker] if maker else "An IMO number looks like 12-25 1255/1-03250, a Rotek one like A10-35N1L."
    )
    raise UnknownModel(f"'{shown}' does not read as a model number of {maker or 'IMO or Rotek'}. {hint}")


def _read(model: str) -> Designation | None:
    text = _MAKER.sub("", tidy(model))
    if wire := _WIRE_RACE.fullmatch(text):
        return Designation(ROTEK, f"Wire-Race {wire[1]}".strip(), "wire race", "ball", None, None)
    if not text.isascii():
        return None
    closed = text.replace(" ", "")
    if drive := _IMO_DRIVE.fullmatch(closed):
        return _imo_drive(*drive.groups())
    for (gapped, fixed), build in ((_IMO_RING, _imo_ring), (_ROTEK_RING, _rotek_ring)):
        match = gapped.fullmatch(text) or gapped.fullmatch(closed) or fixed.fullmatch(closed)
        if match:
            found = build(*match.groups())
            if found.element_mm and found.raceway_mm and found.raceway_mm > found.element_mm:
                return found
    return None


def _imo_tail(raceway: str, treatment: str | None, drawing: str | None) -> str:
    return raceway.zfill(4) + (f"/{treatment}" if treatment else "") + (f"-{drawing}" if drawing else "")


def _imo_ring(
    design: str, gear: str, element: str, raceway: str, treatment: str, drawing: str
) -> Designation:
    family, kind = IMO_DESIGNS[design]
    model = f"{design}{gear}-{element} {_imo_tail(raceway, treatment, drawing)}"
    return Designation(
        IMO, model, family, kind, Decimal(element), Decimal(raceway), False, design, _GEARS[gear]
    )


def _imo_drive(design: str, series: str, raceway: str, treatment: str, drawing: str) -> Designation:
    name = f"{design}-{series}" if series else design
    model = f"{name} {_imo_tail(raceway, treatment, drawing)}"
    family = "worm slew drive" if design == "WD" else "spur slew drive"
    return Designation(IMO, model, family, None, None, Decimal(raceway), design=design)


def _rotek_ring(series: str, eighths: str, track: str, gear: str, variant: str) -> Designation:
    family, kind = ROTEK_SERIES[series]
    return Designation(
        manufacturer=ROTEK,
        model=f"{series}{eighths}-{track}{gear or ''}{re.sub('[ -]', '', variant or '')}",
        family=family,
        element=kind,
        # Rotek does not explain this number; its thrust ratings fit a diameter in eighths of an inch.
        element_mm=to_mm(Decimal(eighths) / 8, "in"),
        raceway_mm=to_mm(Decimal(track), "in"),
        element_inferred=True,
        design=series,
        gear=_GEARS.get(gear),
    )

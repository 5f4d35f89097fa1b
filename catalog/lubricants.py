"""The greases that each maker lists: IMO Tables 9 and 10, Rotek Table 10."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cache
from typing import Literal

from catalog.designations import IMO, ROTEK, known_maker
from catalog.tables import IMO_MANUAL, ROTEK_MANUAL, read_table

Part = Literal["raceway", "gear"]

_TABLES = {
    IMO: {"imo_table_9": f"{IMO_MANUAL}, Table 9", "imo_table_10": f"{IMO_MANUAL}, Table 10"},
    ROTEK: {"rotek_table_10": f"{ROTEK_MANUAL}, Table 10"},
}
_SUPPLIER_SPELLINGS = {
    "exxonmobil": ("mobil", "exxon"),
    "mobil": ("exxonmobil",),
    "exxon": ("exxonmobil",),
    "kluber": ("klueber",),
    "76lubricants": ("76",),
}


@dataclass(frozen=True)
class Grease:
    supplier: str
    product: str
    part: str
    source: str
    also: str = ""
    """The likely spelling, where the scan seems to have misread the product's name."""
    min_c: int | None = None
    max_c: int | None = None

    @property
    def name(self) -> str:
        return f"{self.supplier} {self.product}"


def listed_greases(manufacturer: str, part: str | None = "raceway") -> tuple[Grease, ...]:
    """The maker's greases for "raceway" or "gear", or for both if part is None. Other makers have none."""
    return tuple(grease for grease in _greases(known_maker(manufacturer)) if part in (None, grease.part))


def is_listed(manufacturer: str, text: str, part: str | None = None) -> bool:
    """Whether text names a listed product in full. Case, spacing and the supplier's name don't matter."""
    typed = _letters(text)
    return any(typed in _spellings(grease) for grease in listed_greases(manufacturer, part))


def _letters(text: str) -> str:
    return re.sub(r"[^a-z0-9]", "", unicodedata.normalize("NFKD", text.replace("™", "")).lower())


@cache
def _spellings(grease: Grease) -> frozenset[str]:
    supplier = _letters(grease.supplier)
    return frozenset(
        spelling
        for name in ("", supplier, *_SUPPLIER_SPELLINGS.get(supplier, ()))
        for product in map(_letters, filter(None, (grease.product, grease.also)))
        for spelling in (name + product, product + name)
    )


@cache
def _greases(maker: str | None) -> tuple[Grease, ...]:
    return tuple(
        Grease(
            supplier=row["supplier"],
            product=row["product"],
            part=row["part"],
            source=source,
            also=row["also"],
            min_c=int(row["min_c"]) if row["min_c"] else None,
            max_c=int(row["max_c"]) if row["max_c"] else None,
        )
        for name, source in _TABLES.get(maker or "", {}).items()
        for row in read_table(name)
    )

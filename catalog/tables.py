"""Reads the published tables in data/. Each file opens with comment lines that name its source."""

import csv
from decimal import Decimal
from functools import cache
from importlib.resources import files

IMO_MANUAL = "IMO DV 105 E"
ROTEK_MANUAL = "Rotek catalog 2010"


@cache
def read_table(name: str) -> tuple[dict[str, str], ...]:
    lines = (files("catalog") / "data" / f"{name}.csv").read_text(encoding="utf-8").splitlines()
    return tuple(csv.DictReader(line for line in lines if not line.startswith("#")))


def figure(cell: str | None, factor: Decimal | None = None) -> Decimal | None:
    """A cell's number, converted by factor if one is given; None for an empty cell."""
    if not cell:
        return None
    return Decimal(cell) if factor is None else Decimal(cell) * factor

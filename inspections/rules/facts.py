"""What the rules need to know of a ring, besides its records."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from enum import StrEnum

from catalog.limits import PublishedLimit

DEFAULT_LEAD_WEEKS = 12


class LimitKind(StrEnum):
    INCREASE = "increase"
    TOTAL = "total"
    MULTIPLE = "multiple"


class Environment(StrEnum):
    CLEAN = "clean"
    OUTDOOR = "outdoor"
    AGGRESSIVE = "aggressive"
    EXTREME = "extreme"


class Mark(StrEnum):
    """Whose rule or figure it is."""

    IMO = "IMO"
    ROTEK = "Rotek"
    OURS = "SlewTrack"
    OWNER = "owner"


@dataclass(frozen=True)
class Limit:
    kind: LimitKind
    value: Decimal  # mm, or for a multiple the factor
    source: str
    mark: Mark = Mark.OWNER
    published: PublishedLimit | None = None  # the maker's figure, also when another stands in its place


@dataclass(frozen=True)
class OwnInterval:
    """An owner's interval. A part left out stays as published."""

    hours: int | None
    months: int | None
    source: str


@dataclass(frozen=True)
class RingFacts:
    manufacturer: str
    registered_on: dt.date
    installed_on: dt.date | None = None
    installation_id: str = ""  # the id of the meter reading taken at installation, if one was
    removed_on: dt.date | None = None
    roller: bool = False
    raceway_mm: Decimal | None = None
    environment: str = Environment.OUTDOOR
    limit: Limit | None = None
    own_intervals: Mapping[str, OwnInterval] = field(default_factory=dict)
    own_grease: str = ""
    lead_weeks: int = DEFAULT_LEAD_WEEKS

    @property
    def start(self) -> dt.date:
        """The day from which work is due: installation or, where that is unknown, registration."""
        return self.installed_on or self.registered_on

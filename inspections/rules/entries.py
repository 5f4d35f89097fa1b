"""The logbook's vocabulary, and a record as the rules see it."""

import datetime as dt
from collections.abc import Iterable, Mapping
from decimal import Decimal
from enum import StrEnum
from types import MappingProxyType
from typing import NamedTuple
from uuid import UUID


class Task(StrEnum):
    TILTING = "tilting"
    DEPRESSION = "depression"
    BOLTS = "bolts"
    LUBRICATION = "lubrication"
    SEALS = "seals"
    FINDING = "finding"
    BACKLASH = "backlash"
    COMMISSIONING = "commissioning"
    METER = "meter"
    METER_REPLACED = "meter replaced"
    WASHED = "washed"
    LAID_UP = "laid up"
    BACK_IN_SERVICE = "back in service"
    BASE_ACCEPTED = "base accepted"
    AS_NEW = "as-new clearance"
    FINDING_CLOSED = "finding closed"
    REVIEWED = "reviewed"
    VOID = "void"


MEASUREMENTS = frozenset({Task.TILTING, Task.DEPRESSION})
# These hold for every ring on the machine, whichever ring the record names.
MACHINE_TASKS = frozenset({Task.METER, Task.METER_REPLACED, Task.WASHED, Task.LAID_UP, Task.BACK_IN_SERVICE})
DECISIONS = frozenset({Task.BASE_ACCEPTED, Task.AS_NEW, Task.FINDING_CLOSED, Task.REVIEWED})
TASKS_WITH_POINTS = MEASUREMENTS | {Task.BACKLASH, Task.AS_NEW}

BASELINE = "baseline"
PRESSURE_WASH = "pressure wash"

# A task that is not listed takes no result; "" means that the result may be left out.
RESULTS: Mapping[str, tuple[str, ...]] = {
    Task.TILTING: ("", BASELINE),
    Task.DEPRESSION: ("", BASELINE),
    Task.BOLTS: ("ok", "retightened", "loose", "replaced"),
    Task.LUBRICATION: ("", "raceway", "gear"),
    Task.SEALS: ("ok", "replaced"),
    Task.FINDING: ("seal", "noise", "binding", "metal", "crack", "teeth", PRESSURE_WASH, "other"),
    Task.REVIEWED: ("accepted", "meter rejected"),
}

# A force and a moment cannot be compared, so each unit names its kind and its size in kN or kNm.
LOAD_UNITS: Mapping[str, tuple[str, Decimal]] = {
    "kg": ("force", Decimal("0.00980665")),
    "t": ("force", Decimal("9.80665")),
    "lb": ("force", Decimal("0.0044482216")),
    "kN": ("force", Decimal(1)),
    "kNm": ("moment", Decimal(1)),
    "ft-lb": ("moment", Decimal("0.0013558179")),
}

EntryId = UUID | str


class Entry(NamedTuple):
    """A valid record. A tuple rather than a dataclass, because a ring may have thousands."""

    id: EntryId
    task: str
    date: dt.date
    time: dt.time | None = None
    meter: Decimal | None = None
    result: str = ""
    points_mm: Mapping[str, Decimal] = MappingProxyType({})
    test_load: Decimal | None = None
    test_load_unit: str = ""
    gauge_radius_mm: Decimal | None = None
    grease: str = ""
    stop: bool = False
    refers_to: EntryId | None = None

    def moment(self, *, last_in_day: bool) -> tuple[dt.date, dt.time]:
        """A sort key. A record with no time goes first or last in its day, as its rule says."""
        if self.time is not None:
            return self.date, self.time
        return self.date, dt.time.max if last_in_day else dt.time.min


def of_task(entries: Iterable[Entry], task: Task) -> list[Entry]:
    return [entry for entry in entries if entry.task == task]


class Note(NamedTuple):
    """Something to tell the reader about a record that still counts. `code` selects the sentence."""

    code: str
    entry_id: EntryId
    subject: str = ""

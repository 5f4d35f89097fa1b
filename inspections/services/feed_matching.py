"""Which of the fleet's machines a feed means. A wrong link is worse than none, so any doubt links nothing."""

import datetime as dt
import hashlib
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from decimal import Decimal
from typing import NamedTuple

from django.utils.translation import gettext as _

from inspections.models import Machine
from inspections.models.feeds import FeedUnit

PLACEHOLDERS = {"na", "none", "null", "unknown", "tbd"}


class Header(NamedTuple):
    make: str = ""
    model: str = ""
    equipment_id: str = ""
    serial_number: str = ""
    pin: str = ""

    @property
    def key(self) -> str:
        """The same from one snapshot to the next, even if the machine is renamed; "" if nothing names it."""
        if pin := _code(self.pin):
            parts = ["pin", pin, _code(self.serial_number)]
        elif serial := _code(self.serial_number):
            parts = ["serial", serial, _code(self.make), _code(self.model)]
        elif self.equipment_id:
            parts = ["name", _name(self.equipment_id), _code(self.make), _code(self.model)]
        else:
            return ""
        return hashlib.sha256("\n".join(parts).encode()).hexdigest()


class Figure(NamedTuple):
    """One machine's entry in a snapshot. Without `hours`, `flaw` may say why they could not be used."""

    header: Header
    hours: Decimal | None = None
    read_at: dt.datetime | None = None
    flaw: str = ""


def match_units(units: Collection[FeedUnit], machines: Iterable[Machine]) -> None:
    """Give each unlinked unit of one source its machine, or else a `cause`. Stores nothing."""
    waiting = [unit for unit in units if unit.machine_id is None and not unit.ignored]
    if not waiting:
        return
    by_id = {machine.pk: machine for machine in machines}
    by_serial, by_name = defaultdict(set), defaultdict(set)
    for machine in by_id.values():
        by_serial[_code(machine.serial_number)].add(machine.pk)
        by_name[_name(machine.name)].add(machine.pk)
    links = [link for link in FeedUnit.objects.exclude(machine=None) if link.machine_id in by_id]
    # A link made for another source holds here too, unless it rests on a name, which sources may share.
    twins = {link.key: link for link in links if _codes(link)}
    keys_of = defaultdict(set)
    for link in links:
        keys_of[link.machine_id].add(link.key)

    def candidates(unit: FeedUnit) -> set[int]:
        if (twin := twins.get(unit.key)) and twin.machine_id:
            return {twin.machine_id}
        numbered = {pk for code in _codes(unit) for pk in by_serial[code]}
        named = by_name[_name(unit.equipment_id)]
        if numbered:
            return numbered & named or numbered | named
        # The same name on another serial number is another machine.
        return {pk for pk in named if not (_codes(unit) and _code(by_id[pk].serial_number))}

    found = [(unit, candidates(unit)) for unit in waiting]
    claims = Counter(pk for _unit, pks in found if len(pks) == 1 for pk in pks)
    for unit, pks in found:
        pk = min(pks, default=0)
        if not pks:
            unit.cause = _("No machine has this PIN, serial number or name.")
        elif len(pks) > 1:
            unit.cause = _("Its PIN, serial number and name fit more than one machine.")
        elif claims[pk] > 1 or (keys_of[pk] and unit.key not in keys_of[pk]):
            unit.cause = _("Another entry also fits the machine that this one fits.")
        else:
            unit.machine = by_id[pk]
            unit.offset_hours = twins[unit.key].offset_hours if unit.key in twins else Decimal(0)


def _codes(unit: FeedUnit) -> set[str]:
    return {_code(unit.pin), _code(unit.serial_number)} - {""}


def _code(text: str) -> str:
    """A serial number without its case and punctuation; "" for what is typed where there is none."""
    code = "".join(filter(str.isalnum, text.casefold()))
    return "" if code in PLACEHOLDERS or not code.strip("0") else code


def _name(text: str) -> str:
    return " ".join(text.casefold().split())

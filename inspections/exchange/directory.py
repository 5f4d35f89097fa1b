"""The sites, machines and rings that an importing user manages, by name."""

import unicodedata
from collections import defaultdict
from collections.abc import Container, Iterator
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from inspections.models import Machine, Ring, Site
from inspections.services.access import scoped
from slewtrack.accounts.models import Role, User

from .problems import Undecided, Unreadable, quoted
from .rows import Row


def folded(name: str) -> str:
    return " ".join(unicodedata.normalize("NFC", name).casefold().split())


def named(
    rows: QuerySet[Any], names: Container[str] | None, column: str, other: str
) -> Iterator[tuple[str, int, int]]:
    """The folded name, id and one other column of the rows with these names. No database folds alike."""
    for name, pk, value in rows.order_by().values_list(column, "pk", other).iterator():
        if names is None or folded(name) in names:
            yield folded(name), pk, value


class Directory:
    """Given the folded `names` that the files mention, it keeps no others: a fleet may have 100,000."""

    def __init__(self, by: User | None, names: Container[str] | None = None) -> None:
        self.sites = {folded(site.name): site for site in scoped(Site.objects.all(), by, Role.MANAGER)}
        self.machines: dict[str, dict[int, int]] = defaultdict(dict)  # by name, then by site
        self.machine_names: dict[int, str] = {}
        for name, pk, site in named(scoped(Machine.objects.all(), by, Role.MANAGER), names, "name", "site"):
            self.add_machine(pk, name, site)
        rings = named(scoped(Ring.objects.all(), by, Role.MANAGER), names, "tag", "machine")
        self.rings = {tag: (pk, machine) for tag, pk, machine in rings}
        self.refused: set[str] = set()  # tags and machines whose register rows have errors of their own

    def add_machine(self, pk: int, name: str, site: int) -> None:
        self.machine_names[pk] = name = folded(name)
        self.machines[name][site] = pk

    def find(self, row: Row) -> tuple[int, int | None]:
        """The machine of a log row, and its ring if the row names one."""
        if not row.ring and not row.machine:
            return self._find_by_sheet(row)
        if not row.ring:
            return self._machine(row.machine, row.site), None
        if folded(row.ring) not in self.rings:
            message = _("No ring of yours has the tag %s. Correct it, or import its register row as well.")
            raise Unreadable(message % quoted(row.ring))
        ring, machine = self.rings[folded(row.ring)]
        if row.machine and folded(row.machine) != self.machine_names.get(machine):
            message = _("%(ring)s is not on %(machine)s. Correct one of them, or leave the machine out.")
            raise Unreadable(message % {"ring": quoted(row.ring), "machine": quoted(row.machine)})
        return machine, ring

    def _find_by_sheet(self, row: Row) -> tuple[int, int | None]:
        if {"ring", "machine"} & row.grid.columns.keys():
            raise Unreadable(_("Name the ring or the machine. Every row needs its own."))
        name = row.grid.choices.ring or row.grid.name
        if folded(name) in self.rings:
            ring, machine = self.rings[folded(name)]
            return machine, ring
        if self.machines.get(folded(name)):
            return self._machine(name, row.site), None
        message = _("The sheet names no ring, and %s is no ring or machine of yours. Say which it is about.")
        raise Undecided("ring", message % quoted(name))

    def _machine(self, name: str, site_name: str) -> int:
        found = self.machines.get(folded(name), {})
        if site_name:
            site = self.sites.get(folded(site_name))
            found = {at: pk for at, pk in found.items() if site and at == site.pk}
        if len(found) > 1:
            raise Undecided("site", _("Several sites have a machine %s. Name the site.") % quoted(name))
        if not found:
            message = _("You manage no machine %s. Check it and its site, or import its register row too.")
            raise Unreadable(message % quoted(f"{name}, {site_name}" if site_name else name))
        return next(iter(found.values()))

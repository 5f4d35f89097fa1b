"""Checks register rows against the fleet, and adds the sites, machines, types and rings that are new."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any, TypeVar

from django.core.exceptions import PermissionDenied, ValidationError
from django.db.models import Model
from django.utils.translation import gettext as _

from catalog.units import plain
from inspections.models import Import, Machine, Ring, RingType, Site
from inspections.services import imports
from inspections.services.access import has_role_everywhere
from inspections.services.books import Book
from inspections.services.edits import Edit
from inspections.services.fleet import find_ring_type, save_ring_type, save_site
from inspections.services.logbook import refuse
from inspections.services.rings import change_ring, free_tags, service_problems
from slewtrack.accounts.models import Role, User

from .columns import MACHINE_COLUMNS, RING_COLUMNS, SITE_COLUMNS, TYPE_COLUMNS, figure_of
from .directory import Directory, folded, named
from .problems import Problems, quoted
from .rows import RegisterRow

ROWS_AT_ONCE = 500
ALL_COLUMNS = SITE_COLUMNS | MACHINE_COLUMNS | TYPE_COLUMNS | RING_COLUMNS
COLUMN_OF = {field: column for column, field in ALL_COLUMNS.items()} | {
    "model": "model",
    "manufacturer": "manufacturer",
    "tag": "ring",
    "limit_unit": "limit",
    "bolt_torque_unit": "bolt torque",
}
M = TypeVar("M", bound=Model)


class Register:
    def __init__(
        self, by: User | None, batch: Import, directory: Directory, problems: Problems, counts: Counter[str]
    ) -> None:
        self.by, self.batch, self.directory, self.problems, self.counts = (
            by,
            batch,
            directory,
            problems,
            counts,
        )
        self.rows: dict[int, list[tuple[int, RegisterRow]]] = defaultdict(list)  # new or changed, by machine
        self._types: dict[tuple[str, str], RingType] = {}
        self._tags = free_tags()

    def take(self, rows: Sequence[RegisterRow]) -> Iterator[int]:
        """Yields the number of rows done so far."""
        if not rows:
            return
        self._wanted_tags = {folded(row.ring) for row in rows}
        self._taken_tags = set(self.directory.rings)
        if not has_role_everywhere(self.by, Role.MANAGER):  # tags are unique across all sites
            others = named(Ring.objects.all(), self._wanted_tags, "tag", "machine")
            self._taken_tags.update(tag for tag, _pk, _machine in others)
        for start in range(0, len(rows), ROWS_AT_ONCE):
            self._take_some(rows[start : start + ROWS_AT_ONCE])
            yield min(start + ROWS_AT_ONCE, len(rows))

    def _take_some(self, rows: Sequence[RegisterRow]) -> None:
        for row in rows:
            if not row.machine and "machine" not in row.grid.columns:
                row.machine = row.ring
                message = _("With no “machine” column, each machine is named after its ring.")
                self.problems.note_once(row.grid.place(0), message)
        ids = [pk for row in rows for pk in self.directory.machines.get(folded(row.machine), {}).values()]
        stored = Machine.objects.filter(pk__in=ids).select_related("site")
        self._machines = {(machine.site_id, folded(machine.name)): machine for machine in stored}
        self._rings: dict[tuple[int, str], list[Ring]] = defaultdict(list)
        for ring in Ring.objects.filter(machine__in=ids).select_related("ring_type", "machine"):
            self._rings[ring.machine.site_id, folded(ring.machine.name)].append(ring)
        new: list[tuple[Ring, RegisterRow]] = []
        for row in rows:
            try:
                if added := self._take(row):
                    new.append((added, row))
            except (ValidationError, PermissionDenied) as error:
                self._refuse(row, error)
        machines = [machine for machine in self._machines.values() if machine.pk is None]
        imports.add_fleet(self.by, self.batch, machines, [ring for ring, _row in new])
        self.counts.update(machines=len(machines), rings=len(new))
        for machine in machines:
            self.directory.add_machine(machine.pk, machine.name, machine.site_id)
        for ring, row in new:
            self.directory.rings[folded(ring.tag)] = ring.pk, ring.machine_id
            self.rows[ring.machine_id].append((ring.pk, row))

    def _refuse(self, row: RegisterRow, error: ValidationError | PermissionDenied) -> None:
        self.directory.refused |= {folded(row.ring), folded(row.machine)} - {""}
        by_field = getattr(error, "message_dict", None) or {"": getattr(error, "messages", [str(error)])}
        for field, messages in by_field.items():
            column = COLUMN_OF.get(field, field)
            for message in messages:
                if column in ALL_COLUMNS and column not in row.grid.columns:
                    message += " " + _("Add a column “%s”.") % column
                self.problems.error(row.place(column), message, "site" if field == "which site" else "")

    def _take(self, row: RegisterRow) -> Ring | None:
        machine = self._machine(row, self._site(row))
        if "has meter" in row.values and not row.ring and "model" not in row.values:
            return None  # an export's row for a machine that has no ring
        ring = Ring(machine=machine, ring_type=self._type(row), tag=" ".join(row.ring.split()))
        _fill(ring, row, RING_COLUMNS)
        ring.registered_on = ring.registered_on or machine.site.today()
        if ring.limit_value is not None and "limit kind" not in row.grid.columns:
            ring.limit_kind = "increase"
            message = _("With no “limit kind” column, each limit is read as an increase over the base.")
            self.problems.note_once(row.grid.place(0, "limit"), message)
        fitted = self._rings[machine.site_id, folded(machine.name)]
        if twin := next((other for other in fitted if _is_same_ring(ring, other)), None):
            self._compare(row, ring, twin)
            return None
        if folded(ring.tag) in self._taken_tags:
            refuse([("tag", _("A ring on another machine has this tag. Check the site and the machine."))])
        if machine.retired_on and ring.removed_on is None:
            refuse([("machine", _("%s is retired. Give the day its ring was removed.") % machine)])
        ring.clean_fields(exclude=["machine", "ring_type", "replaces"])
        ring.clean()
        problems = service_problems(ring, Book(machine))
        # A meter that was taken off since leaves its readings on file.
        refuse(p for p in problems if p[0] != "meter_at_installation" or "registered" not in row.values)
        ring.tag = ring.tag or next(tag for tag in self._tags if folded(tag) not in self._wanted_tags)
        self._taken_tags.add(folded(ring.tag))
        fitted.append(ring)
        return ring

    def _compare(self, row: RegisterRow, ring: Ring, stored: Ring) -> None:
        differing = {
            column: figure_of(stored, field)
            for column, field in RING_COLUMNS.items()
            if column in row.values and not _same(getattr(ring, field), figure_of(stored, field))
        }
        if ring.ring_type != stored.ring_type:
            differing["model"] = stored.ring_type
        answer = row.grid.choices.changed
        if differing and answer == "correct" and stored.pk and "removed" not in differing:
            stored.ring_type, stored.limit_kind = ring.ring_type, ring.limit_kind or stored.limit_kind
            fields = {RING_COLUMNS[column] for column in RING_COLUMNS.keys() & row.values.keys()}
            fields |= {"ring_type", "limit_kind"} if ring.limit_kind else {"ring_type"}
            change_ring(self.by, _fill(stored, row, RING_COLUMNS), Edit(fields))
            self.counts["corrected"] += 1
            self.rows[stored.machine_id].append((stored.pk, row))
            return
        self.counts["known"] += 1
        for column, value in differing.items():
            about = {
                "ring": stored.tag,
                "value": quoted(plain(value) if isinstance(value, Decimal) else value),
                "column": column,
            }
            if value in (None, "") and stored.pk:
                message = _("%(ring)s is registered without this, and is left as it is.") % about
                self.problems.note(row.place(column), message, "changed")
            elif answer and stored.pk:
                message = _("%(ring)s is registered with %(value)s, and is left as it is.") % about
                self.problems.note(row.place(column), message, "changed")
            else:
                message = _(
                    "%(ring)s is registered with %(value)s. Make the row agree, or say which is right."
                )
                self.problems.error(row.place(column), message % about, "changed")

    def _site(self, row: RegisterRow) -> Site:
        sites = self.directory.sites
        if not row.site:
            if len(sites) != 1 or "site" in row.grid.columns:
                refuse([("which site", _("Name the site of these rings."))])
            return next(iter(sites.values()))
        site = sites.get(folded(row.site))
        if site is None:
            if Site.objects.filter(name__iexact=row.site).exists():
                refuse([("site", _("You do not manage the site %s.") % quoted(row.site))])
            site = _cleaned(_fill(Site(name=" ".join(row.site.split())), row, SITE_COLUMNS), "site")
            sites[folded(row.site)] = save_site(self.by, site)
            self.counts["sites"] += 1
            self.problems.note(row.place("site"), _("The site %s is new.") % quoted(site.name))
        return self._left_alone(site, row, SITE_COLUMNS)

    def _machine(self, row: RegisterRow, site: Site) -> Machine:
        key = site.pk, folded(row.machine)
        if not row.machine:
            refuse([("machine", _("Name the machine that carries this ring."))])
        if key not in self._machines:
            machine = Machine(site=site, name=" ".join(row.machine.split()))
            self._machines[key] = _cleaned(_fill(machine, row, MACHINE_COLUMNS), "machine")
        return self._left_alone(self._machines[key], row, MACHINE_COLUMNS)

    def _type(self, row: RegisterRow) -> RingType:
        key = row.values.get("manufacturer", ""), row.values.get("model", "")
        if key not in self._types:
            ring_type = find_ring_type(*key)
            if ring_type.pk is None:
                save_ring_type(self.by, _fill(ring_type, row, TYPE_COLUMNS))
            self._types[key] = ring_type
        return self._left_alone(self._types[key], row, TYPE_COLUMNS)

    def _left_alone(self, stored: M, row: RegisterRow, columns: Mapping[str, str]) -> M:
        """What several rings share is set by the row that adds it, and later only on its own page."""
        for column in columns.keys() & row.values.keys():
            if not _same(row.values[column], getattr(stored, columns[column])):
                message = _("%s has another value for this, and keeps it. Change it on its own page.")
                self.problems.note(row.place(column), message % stored)
        return stored


def _fill(instance: M, row: RegisterRow, columns: Mapping[str, str]) -> M:
    for column in columns.keys() & row.values.keys():
        value = row.values[column]
        if isinstance(value, Decimal):
            value = value.normalize()
            is_count = "Integer" in instance._meta.get_field(columns[column]).get_internal_type()
            if is_count and value != int(value):
                refuse([(columns[column], _("This must be a whole number."))])
            value = int(value) if is_count else Decimal(f"{value:f}")
        setattr(instance, columns[column], value)
    return instance


def _cleaned(instance: M, column: str) -> M:
    """Field by field only: `full_clean` would cost several queries a row."""
    try:
        instance.clean_fields(exclude=["site", "technician", "escalation_contact"])
    except ValidationError as error:
        own = {field: name for name, field in MACHINE_COLUMNS.items()} | {"name": column}
        raise ValidationError(
            {own.get(name, name): text for name, text in error.message_dict.items()}
        ) from None
    return instance


def _same(typed: Any, stored: Any) -> bool:
    return folded(typed) == folded(stored) if isinstance(typed, str) else typed == stored


def _is_same_ring(ring: Ring, other: Ring) -> bool:
    """By its tag or, with none, by its place on the machine. A later ring follows a removed one."""
    if ring.tag:
        return folded(ring.tag) == folded(other.tag)
    if other.removed_on is not None and other.removed_on == other.installed_on:  # as an undo leaves it
        return False
    if ring.serial_number and other.serial_number:
        return folded(ring.serial_number) == folded(other.serial_number)
    overlap = ring.installed_on == other.installed_on or not (ring.removed_on or other.removed_on)
    return folded(ring.position) == folded(other.position) and overlap

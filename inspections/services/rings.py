"""Registering, changing, removing and replacing a ring."""

import datetime as dt
from collections.abc import Iterator
from itertools import count

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Max
from django.utils.translation import gettext as _

from inspections.models import Replacement, Ring, RingType
from inspections.models.figures import INTERVAL_FIELDS, LIMIT_FIELDS, SERVICE_FIELDS
from inspections.notation import day
from inspections.rules.entries import DECISIONS, MACHINE_TASKS
from inspections.services.access import require
from inspections.services.books import Book, open_book
from inspections.services.changes import save_and_log
from inspections.services.checks import Problem, conflict_message
from inspections.services.edits import Edit, catch_up
from inspections.services.logbook import refuse
from inspections.services.status import write_status
from slewtrack.accounts.models import Role, User


def free_tags() -> Iterator[str]:
    """Tags for rings that were given none."""
    for number in count((Ring.objects.aggregate(last=Max("pk"))["last"] or 0) + 1):
        if not Ring.objects.filter(tag__in=[f"R-{number:04}", f"r-{number:04}"]).exists():
            yield f"R-{number:04}"


@transaction.atomic
def register_ring(by: User | None, ring: Ring) -> Ring:
    """`ring.ring_type` may be an unsaved one from `find_ring_type`."""
    book = open_book(ring.machine_id, lock=True)
    require(by, Role.MANAGER, book.machine.site)
    if book.machine.retired_on:
        refuse([("machine", _("%s is retired. Put it back in service first.") % book.machine)])
    ring.registered_on = book.machine.site.today()
    return _save(by, book, ring)


@transaction.atomic
def change_ring(by: User | None, ring: Ring, edit: Edit | None = None) -> Ring:
    """Store a ring's changed details, limit or intervals. Its machine and its removal stay as they are."""
    book = open_book(Ring.objects.get(pk=ring.pk).machine_id, lock=True)
    require(by, Role.MANAGER, book.machine.site)
    stored = book.ring(ring.pk)
    catch_up(ring, stored, edit)
    ring.removed_on, ring.replaces_id = stored.removed_on, stored.replaces_id
    if ring.replaces_id and ring.installed_on and ring.installed_on != stored.installed_on:
        before = book.ring(ring.replaces_id)
        if before.removed_on == stored.installed_on:  # one went out as the other went in
            before.removed_on = None
            take_out(by, book, before, ring.installed_on, "installed_on")
    return _save(by, book, ring)


@transaction.atomic
def remove_ring(by: User | None, ring: Ring, on: dt.date) -> Ring:
    """Take a ring out of service without fitting another."""
    book = open_book(ring.machine_id, lock=True)
    require(by, Role.MANAGER, book.machine.site)
    ring = book.ring(ring.pk)
    take_out(by, book, ring, on, "removed_on")
    write_status([book])
    return ring


@transaction.atomic
def reinstate_ring(by: User | None, ring: Ring) -> Ring:
    """Undo a removal; or a replacement, once the ring that was fitted in its place is taken out."""
    book = open_book(ring.machine_id, lock=True)
    require(by, Role.MANAGER, book.machine.site)
    ring = book.ring(ring.pk)
    if book.machine.retired_on:
        raise ValidationError(_("%s is retired. Put it back in service first.") % book.machine)
    if successor := next((other for other in book.rings if other.replaces_id == ring.pk), None):
        if successor.in_service or any(other.replaces_id == successor.pk for other in book.rings):
            raise ValidationError(_("%s has taken its place. Take that out of service first.") % successor)
        successor.replaces = None
        save_and_log(by, successor, book.machine.site)
        Replacement.objects.filter(ring=ring).update(state=Replacement.State.PLANNED)
    ring.removed_on = None
    return _save(by, book, ring)


@transaction.atomic
def replace_ring(by: User | None, old: Ring, new: Ring) -> Ring:
    """Close the old ring on `new.installed_on`, and start the unsaved new one in its position.

    The new ring is of the same type unless it names another. Only then does it keep the old one's own
    limit, intervals, bolts and grease, which may not suit another type.
    """
    book = open_book(old.machine_id, lock=True)
    require(by, Role.MANAGER, book.machine.site)
    old = book.ring(old.pk)
    if new.installed_on is None:
        raise ValidationError({"installed_on": _("Enter the day on which the new ring was fitted.")})
    if any(other.replaces_id == old.pk for other in book.rings) or book.machine.retired_on:
        raise ValidationError(_("This ring has been replaced already, or its machine is retired."))
    if old.in_service:
        take_out(by, book, old, new.installed_on, "installed_on")
    Replacement.objects.filter(ring=old).update(state=Replacement.State.FITTED)

    if not hasattr(new, "ring_type"):
        new.ring_type = old.ring_type
    new.replaces, new.position, new.environment = old, old.position, old.environment
    for fields in (LIMIT_FIELDS, INTERVAL_FIELDS, SERVICE_FIELDS):
        if new.ring_type_id == old.ring_type_id and not any(getattr(new, name) for name in fields):
            for name in fields:
                setattr(new, name, getattr(old, name))
    new.registered_on = book.machine.site.today()
    return _save(by, book, new)


def take_out(by: User | None, book: Book, ring: Ring, on: dt.date, field: str) -> None:
    """Close a ring of a locked book. `field` is the form field that the date came from."""
    if not ring.in_service:
        raise ValidationError(_("This ring is out of service already."))
    ring.removed_on = on
    refuse((field, message) for _field, message in service_problems(ring, book))
    save_and_log(by, ring, book.machine.site)


def service_problems(ring: Ring, book: Book) -> Iterator[Problem]:
    """What is wrong with a ring's dates of service, given its machine and its records."""
    today, installed, removed = book.machine.site.today(), ring.installed_on, ring.removed_on
    for field, date in (("installed_on", installed), ("removed_on", removed)):
        if date and date > today:
            yield (
                field,
                _("%(date)s is in the future: today is %(today)s.")
                % {"date": day(date), "today": day(today)},
            )
    if installed and removed and removed < installed:
        yield (
            "removed_on",
            _("%(ring)s was only installed on %(date)s.") % {"ring": ring, "date": day(installed)},
        )
    if ring.meter_at_installation is not None and installed is None:
        yield "installed_on", _("A meter reading at installation needs its date.")
    if ring.meter_at_installation is not None and ring.pk is None and not book.machine.has_meter:
        yield "meter_at_installation", _("%s is registered as having no hour meter.") % book.machine
    before = next((other for other in book.rings if ring.replaces_id and other.pk == ring.replaces_id), None)
    if before and before.removed_on and (installed is None or installed < before.removed_on):
        names = {"ring": before, "date": day(before.removed_on)}
        yield "installed_on", _("%(ring)s was in this position until %(date)s.") % names
    if ring.pk is None:
        return
    doubted = {entry.id for entry, _visit in book.awaiting_review(ring)}
    work = [
        e.date for e in book.entries(ring) if e.task not in DECISIONS | MACHINE_TASKS and e.id not in doubted
    ]
    if work and installed and min(work) < installed:
        yield (
            "installed_on",
            _("%(ring)s has a record of %(date)s, before this.") % {"ring": ring, "date": day(min(work))},
        )
    if work and removed and max(work) > removed:
        yield (
            "removed_on",
            _("%(ring)s has a record of %(date)s, after this.") % {"ring": ring, "date": day(max(work))},
        )


def _save(by: User | None, book: Book, ring: Ring) -> Ring:
    site, known = book.machine.site, {conflict_message(conflict) for conflict in book.conflicts()}
    ring_type = ring.ring_type
    if ring_type.pk is None:
        ring_type.full_clean()
        save_and_log(by, ring_type, None)
    # Waits for a change to the type that is under way, which would not see this ring.
    ring.ring_type = RingType.objects.select_for_update(no_key=True).get(pk=ring_type.pk)
    ring.machine, ring.tag = book.machine, " ".join(ring.tag.split()) or next(free_tags())
    ring.full_clean(validate_constraints=False)
    changing = ring.pk is not None
    # A ring's removal was checked when it was made; work that arrived late must not block other changes.
    refuse(problem for problem in service_problems(ring, book) if not changing or problem[0] != "removed_on")
    if Ring.objects.filter(tag__iexact=ring.tag).exclude(pk=ring.pk).exists():
        refuse([("tag", _("Another ring has this tag."))])
    ring.validate_constraints()
    save_and_log(by, ring, site)
    book = open_book(ring.machine_id)
    messages = (conflict_message(conflict) for conflict in book.conflicts())
    refuse(("meter_at_installation", message) for message in messages if message not in known)
    write_status([book], correcting=changing)
    return ring

"""Undoing an import as a whole. Nothing is deleted: its records are voided, and its rings withdrawn."""

from collections.abc import Callable
from copy import copy

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from inspections.models import Import, Machine, Record, Ring, Site
from inspections.models.logbook import Source, new_record_id
from inspections.rules.entries import Task
from inspections.services.books import Book, in_batches, open_books
from inspections.services.bulk import insert_rows
from inspections.services.changes import save_and_log
from inspections.services.imports import Overtaken, State, advance, require_manager_of
from inspections.services.status import refresh
from slewtrack.accounts.models import User


def request_undo(by: User, batch: Import) -> None:
    if batch.state != State.STORED:
        raise Overtaken
    require_manager_of(by, Site.objects.filter(machines__in=_machines_of(batch)).distinct())
    advance(batch, State.UNDOING, undone_by=by)


def _machines_of(batch: Import) -> QuerySet[Machine]:
    touched = Q(pk__in=batch.records.values("machine")) | Q(pk__in=batch.rings.values("machine"))
    return Machine.objects.filter(touched)


@transaction.atomic
def undo_import(batch: Import, progress: Callable[[int, int], None]) -> None:
    advance(batch, State.UNDONE)
    machine_ids = list(_machines_of(batch).values_list("pk", flat=True))
    done = 0
    for some in in_batches(machine_ids):
        books = open_books(some, lock=True)
        require_manager_of(batch.undone_by, [book.machine.site for book in books.values()])
        own = batch.records.filter(machine__in=some)
        voids = [_void(batch, record, books[record.machine_id]) for record in own.valid()]
        # What the import corrected or voided counts again, as a copy: a void cannot be taken back.
        struck = Record.objects.filter(superseded_by__in=own).exclude(imported_in=batch)
        struck = struck.filter(superseded_by__superseded_by__isnull=True)
        insert_rows([*voids, *map(_restored, struck)])
        for ring in batch.rings.filter(machine__in=some).exclude(pk__in=_rings_with_records(some)):
            _withdraw(batch, ring, books[ring.machine_id].machine.site)
        refresh(some, correcting=True, imported_in=batch)
        done += len(some)
        progress(done, len(machine_ids))


def _void(batch: Import, record: Record, book: Book) -> Record:
    return Record(
        machine_id=record.machine_id,
        ring_id=record.ring_id,
        task=Task.VOID,
        date=book.machine.site.today(),
        supersedes_id=record.pk,
        reason=_("Import %d was undone.") % batch.pk,
        source=Source.IMPORT,
        entered_by=batch.undone_by,
        imported_in=batch,
    )


def _restored(original: Record) -> Record:
    record = copy(original)
    record.id, record.supersedes_id, record.entered_at = new_record_id(), None, timezone.now()
    return record


def _rings_with_records(machine_ids: list[int]) -> set[int]:
    records = Record.objects.valid().filter(machine__in=machine_ids, ring__isnull=False)
    return set(records.values_list("ring", flat=True))


def _withdraw(batch: Import, ring: Ring, site: Site) -> None:
    """Leave it as a ring that was never in service, with its tag free for a corrected import."""
    ring.installed_on = ring.removed_on = ring.installed_on or site.today()
    ring.meter_at_installation, ring.replaces = None, None
    ring.tag = f"{ring.tag[:30]} (undone {ring.pk})"
    save_and_log(batch.undone_by, ring, site)

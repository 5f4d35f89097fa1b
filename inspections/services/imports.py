"""An import's steps from upload to undo, and the bulk writes of one that has been checked."""

import datetime as dt
import shutil
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.core.files import File
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from inspections.models import Import, Machine, Record, Ring, RingStatus, Site
from inspections.models.imports import ImportMapping
from inspections.services.access import has_role_everywhere, highest_role, require
from inspections.services.books import Book
from inspections.services.bulk import insert_rows
from inspections.services.changes import describe_change, values_of
from inspections.services.status import write_status
from slewtrack.accounts.models import Role, User

State = Import.State
MAX_DRAFTS = 20
DRAFT_LIFE = dt.timedelta(days=7)


class Overtaken(Exception):
    """Another worker, or the user, has moved this import on meanwhile."""


def require_importer(user: User) -> None:
    if highest_role(user) not in (Role.MANAGER, Role.ADMIN):
        raise PermissionDenied(_("Only a manager can import."))


def imports_for(user: User) -> QuerySet[Import]:
    """An import may span sites, so it is shown to whoever started it and to those who manage them all."""
    require_importer(user)
    rows = Import.objects.order_by("-pk")
    return rows if has_role_everywhere(user, Role.MANAGER) else rows.filter(started_by=user)


def start_import(by: User, files: Sequence[File]) -> Import:
    require_importer(by)
    if Import.objects.filter(started_by=by, state__in=Import.DRAFT + Import.PENDING).count() >= MAX_DRAFTS:
        raise ValidationError(_("You have %d unfinished imports. Finish or discard one first.") % MAX_DRAFTS)
    listed: list[dict[str, Any]] = [{"name": file.name, "size": file.size, "choices": {}} for file in files]
    # No worker may take it before its files are there.
    batch = Import.objects.create(started_by=by, state=State.REFUSED, files=listed)
    batch.folder.mkdir(parents=True, exist_ok=True)
    for index, file in enumerate(files):
        with (batch.folder / str(index)).open("wb") as out:
            out.writelines(file.chunks())
    advance(batch, State.CHECKING)
    return batch


def advance(batch: Import, state: str, **values: Any) -> None:
    """Move on from the step that `batch` was read in. Of two who try, one is `Overtaken`."""
    values = {"state": state, "claimed_at": None, "attempts": 0} | values
    if not Import.objects.filter(pk=batch.pk, state=batch.state, claimed_at=batch.claimed_at).update(
        **values
    ):
        raise Overtaken
    for name, value in values.items():
        setattr(batch, name, value)


def claim(batch: Import) -> None:
    advance(batch, batch.state, claimed_at=timezone.now(), attempts=batch.attempts + 1)


@transaction.atomic
def answer(
    batch: Import, choices: Sequence[Mapping[str, str]], columns: Mapping[str, str], tasks: Mapping[str, str]
) -> None:
    """Check again with these answers for each file. The mappings are remembered; "" forgets one."""
    if batch.state not in Import.DRAFT:
        raise Overtaken
    mapping = ImportMapping.objects.get_or_create(user=batch.started_by)[0]
    mapping.columns = {name: field for name, field in {**mapping.columns, **columns}.items() if field}
    mapping.tasks = {name: task for name, task in {**mapping.tasks, **tasks}.items() if task}
    mapping.save()
    files = [file | {"choices": own} for file, own in zip(batch.files, choices, strict=True)]
    advance(batch, State.CHECKING, files=files)


def mapping_of(user: User | None) -> ImportMapping:
    return ImportMapping.objects.filter(user=user).first() or ImportMapping()


def confirm(batch: Import) -> None:
    if batch.state != State.READY:
        raise Overtaken
    advance(batch, State.STORING)


def discard(batch: Import) -> None:
    if not Import.objects.filter(pk=batch.pk, state__in=Import.DRAFT).delete()[0]:
        raise Overtaken
    drop_files(batch)


def drop_files(batch: Import) -> None:
    shutil.rmtree(batch.folder, ignore_errors=True)


def old_drafts() -> QuerySet[Import]:
    return Import.objects.filter(state__in=Import.DRAFT, started_at__lt=timezone.now() - DRAFT_LIFE)


def begin(batch: Import) -> None:
    """The first write of an import's transaction. A command's import exists only once that commits."""
    if batch.pk is None:
        batch.save()


def require_manager_of(by: User | None, sites: Collection[Site]) -> None:
    for site in set(sites):
        require(by, Role.MANAGER, site)


def add_fleet(by: User | None, batch: Import, machines: Sequence[Machine], rings: Sequence[Ring]) -> None:
    """Store new machines and rings that the caller has checked. `add_records` then gives them a status."""
    require_manager_of(by, [machine.site for machine in (*machines, *(ring.machine for ring in rings))])
    Machine.objects.bulk_create(machines)
    Ring.objects.bulk_create(rings)
    batch.rings.add(*rings)
    added = [(machine, machine.site) for machine in machines] + [(ring, ring.machine.site) for ring in rings]
    insert_rows([describe_change(by, new, site, None, values_of(new)) for new, site in added])


def add_records(
    by: User | None, batch: Import, books: Collection[Book], records: Sequence[Record]
) -> list[RingStatus]:
    """Store checked records that are already in their locked books, and the status that follows."""
    require_manager_of(by, [book.machine.site for book in books])
    insert_rows(records)
    for book in books:
        _link_replacements(book.rings)
    correcting = any(record.supersedes_id for record in records)
    return write_status(books, correcting=correcting, imported_in=batch)


def _link_replacements(rings: Sequence[Ring]) -> None:
    """A ring fitted in a position on the day that another left it has replaced that one."""
    replaced = {ring.replaces_id for ring in rings}
    gone: dict[tuple[str, dt.date | None], Ring] = {
        (ring.position, ring.removed_on): ring
        for ring in rings
        if ring.removed_on not in (None, ring.installed_on) and ring.pk not in replaced
    }
    for ring in rings:
        if ring.replaces_id is None and (old := gone.pop((ring.position, ring.installed_on), None)):
            ring.replaces = old
            ring.save(update_fields=["replaces"])

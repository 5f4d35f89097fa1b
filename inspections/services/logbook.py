"""Writing to the logbook: work, a manager's decisions, corrections and voids."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import IntegrityError, transaction
from django.utils.translation import gettext as _

from inspections.models import Record
from inspections.models.fleet import EARLIEST_DATE
from inspections.models.logbook import Source
from inspections.rules.entries import DECISIONS, EntryId, Task
from inspections.rules.meter import Conflict
from inspections.services.access import may, require
from inspections.services.books import Book, open_books
from inspections.services.checks import (
    Problem,
    conflict_message,
    content_of,
    content_problems,
    place_problems,
    tidy,
)
from inspections.services.commissioning import details_problems, follow_ups
from inspections.services.corrections import improved, may_improve, same_slip, standing_decisions
from inspections.services.dash_first import make_way
from inspections.services.status import write_status
from slewtrack.accounts.models import Role, User


class IdTaken(Exception):
    """A record with this id is stored already, and says something else."""


def refuse(problems: Iterable[Problem]) -> None:
    messages = defaultdict(list)
    for field, message in problems:
        messages[field].append(message)
    if messages:
        raise ValidationError(dict(messages))


def record_work(by: User | None, record: Record) -> tuple[Record, bool]:
    """Store an unsaved record. Returns it and True; or, if it was stored before, that one and False."""
    return record_visit(by, [record])[0]


def record_visit(
    by: User | None, records: Sequence[Record], *, queued: bool = False
) -> list[tuple[Record, bool]]:
    """Store several records, all or none.

    `queued` is for work from a tablet's queue, where nobody is there to mend it: whatever conflicts with
    the logbook is then stored with its doubts, for a manager to review, rather than refused.
    """
    for record in records:
        if record.supersedes and record.task != Task.VOID:
            record.visit = record.supersedes.visit
            record.performed_by = record.performed_by or record.supersedes.done_by[:100]
        tidy(record)
        refuse([*content_problems(record), *details_problems(record)])
    machine_ids = {r.machine_id for r in records} | {r.supersedes.machine_id for r in records if r.supersedes}
    try:
        with transaction.atomic():
            books = open_books(machine_ids, lock=True)
            least = Role.VIEWER if all(map(_anyone_may_log, records)) else Role.TECHNICIAN
            for book in books.values():
                require(by, least, book.machine.site)
            results = _store_all(by, records, books, queued)
            if any(created for _record, created in results):
                write_status(books.values(), correcting=any(record.supersedes_id for record in records))
    except IntegrityError:
        # The same id, sent at the same moment for another machine, is the one clash that the lock lets by.
        if Record.objects.filter(pk__in=[record.pk for record in records]).exists():
            raise IdTaken(_("Another record has this id.")) from None
        raise
    return results


def correct_record(by: User | None, original: Record, corrected: Record, reason: str) -> Record:
    """`corrected` is a new, unsaved record that takes the original's place. The original stays on file."""
    corrected.supersedes, corrected.reason = original, reason
    return record_work(by, corrected)[0]


def void_record(by: User | None, original: Record, reason: str, source: str = Source.PAGE) -> Record:
    today = original.machine.site.today()
    void = Record(machine=original.machine, ring=original.ring, task=Task.VOID, date=today, source=source)
    void.supersedes, void.reason = original, reason
    return record_work(by, void)[0]


def replace_meter(by: User | None, replacement: Record, final_reading: Decimal | None) -> Record:
    """Log `meter replaced` together with the old meter's final reading, if that could still be read."""
    records = [replacement]
    if final_reading is not None and not Record.objects.filter(pk=replacement.pk).exists():
        same = {name: getattr(replacement, name) for name in ("machine_id", "ring", "date", "time", "source")}
        final = Record(task=Task.METER, meter=final_reading, performed_by=replacement.performed_by, **same)
        records.insert(0, final)
    return record_visit(by, records)[-1][0]


def _anyone_may_log(record: Record) -> bool:
    return record.task == Task.FINDING and record.meter is None and record.supersedes_id is None


def _store_all(
    by: User | None, records: Sequence[Record], books: dict[int, Book], queued: bool
) -> list[tuple[Record, bool]]:
    stored = Record.objects.in_bulk([record.pk for record in records])
    for record in records:
        before = stored.get(record.pk)
        if before and (
            content_of(before) != content_of(record) or record.refers_to_id not in (None, before.refers_to_id)
        ):
            raise IdTaken(
                _("A record with this id is stored already, and differs. Correct it, or use a new id.")
            )
    new = [record for record in records if record.pk not in stored]
    corrections = [record for record in new if record.supersedes_id]
    known = {book: _conflict_ids(book) for book in books.values()} if corrections else {}
    for record in [*new, *same_slip(corrections)]:
        _store(by, record, books, queued)
    # Corrections are judged together: the first of several contradicts those still to be made.
    for book, before_them in known.items():
        if conflict := _new_conflict(corrections[0], book, before_them):
            refuse([("meter", conflict_message(conflict))])
    for follow_up in (each for record in new for each in follow_ups(record)):
        _store(by, follow_up, books, queued)
    return [(stored.get(record.pk, record), record.pk not in stored) for record in records]


def _store(by: User | None, record: Record, books: dict[int, Book], queued: bool) -> None:
    book = books[record.machine_id]
    record.machine, record.entered_by = book.machine, by
    record.ring = book.ring(record.ring_id) if record.ring_id else None
    original = record.supersedes
    if original is not None and (
        original.task == Task.VOID or Record.objects.filter(supersedes=original).exists()
    ):
        refuse([("supersedes", _("That record is a void, or has been corrected or voided already."))])
    if record.task in DECISIONS or (original and original.task in DECISIONS):
        require(by, Role.MANAGER, books[(original or record).machine_id].machine.site)
    if record.task in DECISIONS:
        require(by, Role.MANAGER, book.machine.site)
        refuse(decision_problems(record, book))
    if queued:
        _keep_with_doubts(record, book)
    else:
        refuse(place_problems(record, book.machine.site.today()))

    touched = {book, books[original.machine_id]} if original else {book}
    guarded = [
        (each, ring, each.assess(ring))
        for each in touched
        if may_improve(record, each, queued=queued) and not may(by, Role.MANAGER, each.machine.site)
        for ring in each.rings
    ]
    if original:
        books[original.machine_id].strike(original.pk)
        book.add(record)
    else:
        _enter(record, book, queued)
    if any(improved(old, each.assess(ring), corrected=bool(original)) for each, ring, old in guarded):
        if not queued:
            raise PermissionDenied(_("This would improve the ring's condition, so it takes a manager."))
        _doubt(record, "date", _("Dated before other measurements, it would improve the condition."))
        _count_from_today(record, book)
        _enter(record, book, queued)
    record.save(force_insert=True)
    for decision in standing_decisions(record):
        book.add(decision)
        decision.save(force_insert=True)


def _enter(record: Record, book: Book, queued: bool) -> None:
    """Put new work in the book. Readings that disagreed before it came do not block it."""
    book.add(record)
    affects_meter = record.meter is not None or record.task == Task.REVIEWED
    if not (affects_meter and book.conflicts()):
        return
    book.strike(record.pk)
    known = _conflict_ids(book)
    book.add(record)
    conflict = _new_conflict(record, book, known)
    if conflict and not queued:
        refuse([("meter", conflict_message(conflict))])
    elif conflict:
        _doubt(record, "meter", conflict_message(conflict))
        record.meter_held = True
        book.add(record)


def _conflict_ids(book: Book) -> set[tuple[EntryId, EntryId]]:
    return {(earlier.entry_id, later.entry_id) for earlier, later in book.conflicts()}


def _new_conflict(record: Record, book: Book, known: set[tuple[EntryId, EntryId]]) -> Conflict | None:
    conflict = next((c for c in book.conflicts() if (c[0].entry_id, c[1].entry_id) not in known), None)
    return None if conflict is None or make_way(record, book, known) else conflict


def _keep_with_doubts(record: Record, book: Book) -> None:
    ring, today = record.ring, book.machine.site.today()
    gone = ring is not None and ring.removed_on is not None
    for field, message in place_problems(record, today):
        _doubt(record, field, message)
        if field == "meter":
            record.meter_held = True
        elif not (ring and ring.removed_on and ring.removed_on < record.date <= today):
            _count_from_today(record, book)
    moved_up = record.typed_date is not None and record.typed_date < record.date
    if ring and moved_up and record.result == "replaced" and book.assess(ring).loose_bolts:
        record.date = (
            ring.installed_on or EARLIEST_DATE
        )  # it may be older than the check that found them loose
    if gone:
        _doubt(record, "ring", _("%s was taken out of service before this entry arrived.") % ring)


def _count_from_today(record: Record, book: Book) -> None:
    record.typed_date, record.date = record.typed_date or record.date, book.machine.site.today()


def _doubt(record: Record, code: str, message: str) -> None:
    record.doubts = [*(record.doubts or []), {"code": code, "message": message}]


def decision_problems(record: Record, book: Book) -> Iterable[Problem]:
    """A decision must be about something that is there to decide. Accepting a base need not name it."""
    ring = book.ring(record.ring_id)
    if record.task == Task.AS_NEW:
        return []
    if record.task == Task.REVIEWED:
        open_ids = [entry.id for entry, _visit in book.awaiting_review(ring)]
        message = _("Name a record of this ring that awaits review.")
    elif record.task == Task.FINDING_CLOSED:
        open_ids = [finding.id for finding in book.assess(ring).open_findings]
        message = _("Name an open finding of this ring.")
    else:
        open_ids = [entry.id for entry in book.assess(ring).doubts.values() if entry]
        message = _("Name a base or a reading of this ring that is in doubt. There may be none.")
        if record.refers_to_id is None and open_ids:
            record.refers_to_id = open_ids[0]
    redeciding = record.supersedes is not None and record.supersedes.refers_to_id == record.refers_to_id
    if record.refers_to_id is None or not (record.refers_to_id in open_ids or redeciding):
        return [("refers_to", message)]
    return []

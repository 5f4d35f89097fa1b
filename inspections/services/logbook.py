"""Writing to the logbook: work, a manager's decisions, corrections and voids."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import IntegrityError, transaction
from django.utils.translation import gettext as _

from inspections.models import Record
from inspections.models.logbook import Source
from inspections.rules.assessment import Assessment
from inspections.rules.condition import SEVERITY, Condition
from inspections.rules.doubts import Doubt
from inspections.rules.entries import DECISIONS, MEASUREMENTS, Task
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
            for book in books.values():
                require(by, Role.TECHNICIAN, book.machine.site)
            stored = Record.objects.in_bulk([record.pk for record in records])
            results = [_store(by, record, books, stored.get(record.pk), queued) for record in records]
            for follow_up in (each for record, created in results if created for each in follow_ups(record)):
                _store(by, follow_up, books, None, queued)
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


def _store(
    by: User | None, record: Record, books: dict[int, Book], stored: Record | None, queued: bool
) -> tuple[Record, bool]:
    if stored is not None:
        if content_of(stored) != content_of(record) or record.refers_to_id not in (None, stored.refers_to_id):
            raise IdTaken(
                _("A record with this id is stored already, and differs. Correct it, or use a new id.")
            )
        return stored, False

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
    guarded = {b: _assess_all(b) for b in touched if _may_improve(record, b) and not _manages(by, b)}
    for each in touched:
        _enter(record, each, queued)
    if any(_improved(before, _assess_all(b), record) for b, before in guarded.items()):
        if not queued:
            raise PermissionDenied(_("This would improve the ring's condition, so it takes a manager."))
        _doubt(record, "before_base", _("Dated before other measurements, it would improve the condition."))
        _count_from_today(record, book)
        _enter(record, book, queued)
    record.save(force_insert=True)
    return record, True


def _enter(record: Record, book: Book, queued: bool) -> None:
    """Put the record in the book. Readings that disagreed before it came do not block it."""
    book.strike(record.pk)
    affects_meter = record.meter is not None or record.supersedes_id or record.task == Task.REVIEWED
    known = {(c.earlier.entry_id, c.later.entry_id) for c in book.conflicts()} if affects_meter else set()
    if record.machine_id == book.machine.pk:
        book.add(record)
    elif record.supersedes_id:
        book.strike(record.supersedes_id)
    if not affects_meter:
        return
    conflict = next(
        (c for c in book.conflicts() if (c.earlier.entry_id, c.later.entry_id) not in known), None
    )
    if conflict and make_way(record, book, known):
        return
    if conflict and not queued:
        refuse([("meter", conflict_message(conflict))])
    elif conflict:
        _doubt(record, "meter", conflict_message(conflict))
        record.meter_held = True
        book.add(record)


def _keep_with_doubts(record: Record, book: Book) -> None:
    ring, today = record.ring, book.machine.site.today()
    gone = ring is not None and ring.removed_on is not None
    for field, message in place_problems(record, today):
        _doubt(record, field, message)
        if field == "meter":
            record.meter_held = True
        elif not (ring and ring.removed_on and ring.removed_on < record.date <= today):
            _count_from_today(record, book)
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
        assessment = book.assess(ring)
        doubted = (assessment.doubts.get(doubt) for doubt in (Doubt.LATE_BASE, Doubt.BELOW_BASE))
        open_ids = [entry.id for entry in doubted if entry]
        message = _(
            "Name this ring's late base, or its last reading below the base. There may be none in doubt."
        )
        if record.refers_to_id is None and open_ids:
            record.refers_to_id = open_ids[0]
    redeciding = record.supersedes is not None and record.supersedes.refers_to_id == record.refers_to_id
    if record.refers_to_id is None or not (record.refers_to_id in open_ids or redeciding):
        return [("refers_to", message)]
    return []


def _manages(by: User | None, book: Book) -> bool:
    return may(by, Role.MANAGER, book.machine.site)


def _may_improve(record: Record, book: Book) -> bool:
    """Besides a correction, a measurement can: one that is dated back may become the base of later ones."""
    if record.supersedes_id:
        return True
    if record.task not in MEASUREMENTS or record.ring is None:
        return False
    return any(
        entry.task in MEASUREMENTS and entry.date >= record.date for entry in book.entries(record.ring)
    )


def _assess_all(book: Book) -> list[Assessment]:
    return [book.assess(ring) for ring in book.rings]


def _improved(before: list[Assessment], after: list[Assessment], record: Record) -> bool:
    # Adding a missing measurement may well turn unknown into ok; that is no correction.
    least = Condition.UNKNOWN if record.supersedes_id else Condition.WATCH
    return any(
        (SEVERITY[new.condition] < SEVERITY[old.condition] and SEVERITY[old.condition] >= SEVERITY[least])
        or new.loose_bolts < old.loose_bolts
        or len(new.stop_findings) < len(old.stop_findings)
        or len(new.open_findings) < len(old.open_findings)
        for old, new in zip(before, after, strict=True)
    )

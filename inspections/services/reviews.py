"""A manager's decision on a visit that arrived from a tablet with doubts."""

from decimal import Decimal
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Exists, OuterRef, QuerySet
from django.utils.translation import gettext as _

from inspections.models import Alert, Record
from inspections.models.alerts import Kind
from inspections.models.logbook import Source
from inspections.rules.entries import DECISIONS, Task
from inspections.services.access import require, scoped
from inspections.services.corrections import corrected_copy
from inspections.services.logbook import record_visit, void_record
from slewtrack.accounts.models import Role, User


def open_reviews(user: User) -> QuerySet[Alert]:
    """One alert for each visit that waits, oldest first. Its `key` is the visit's id."""
    alerts = Alert.objects.filter(kind=Kind.REVIEW, closed_at=None).order_by("opened_at", "pk")
    return scoped(alerts, user, Role.MANAGER)


def work_of(*visits: UUID | str) -> QuerySet[Record]:
    records = Record.objects.valid().filter(visit__in=visits).exclude(task__in=DECISIONS)
    return records.select_related("machine__site", "ring", "entered_by").order_by("entered_at", "pk")


def accept_visit(by: User, visit: UUID, *, with_meter: bool) -> None:
    result = "accepted" if with_meter else "meter rejected"
    decisions = [
        Record(
            ring=record.ring,
            task=Task.REVIEWED,
            date=record.machine.site.today(),
            result=result if record.meter_held else "accepted",
            refers_to=record,
        )
        for record in _doubted(by, visit)
    ]
    record_visit(by, decisions)


def correct_visit(by: User, visit: UUID, reason: str, **changes: Any) -> None:
    """Supersede each of the visit's records by one with another `ring`, `date` or `meter`."""
    _doubted(by, visit)
    originals = list(work_of(visit))
    # With a replaced meter, the visit also has the old one's final reading: that keeps its value.
    shown = shown_meter(originals)
    but_meter = {name: value for name, value in changes.items() if name != "meter"}
    corrections = [
        corrected_copy(original, reason, Source.PAGE, **(changes if original.meter == shown else but_meter))
        for original in originals
    ]
    record_visit(by, corrections)


def shown_meter(records: list[Record]) -> Decimal | None:
    """What the machine's meter showed when the visit ended."""
    metered = [record for record in records if record.meter is not None]
    return min(metered, key=lambda record: record.task != Task.METER_REPLACED).meter if metered else None


@transaction.atomic
def void_visit(by: User, visit: UUID, reason: str) -> None:
    _doubted(by, visit)
    for record in work_of(visit):
        void_record(by, record, reason)


def _doubted(by: User, visit: UUID) -> list[Record]:
    reviews = Record.objects.valid().filter(task=Task.REVIEWED, refers_to=OuterRef("pk"))
    records = [record for record in work_of(visit).filter(~Exists(reviews)) if record.doubts]
    if not records:
        raise ValidationError(_("This visit has been reviewed already."))
    require(by, Role.MANAGER, records[0].machine.site)
    return records

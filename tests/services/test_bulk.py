"""Rows inserted in bulk read back as if Django had saved them."""

import datetime as dt
import uuid
from decimal import Decimal

import pytest
from django.db import IntegrityError, transaction

from inspections.models import Record
from inspections.services.bulk import insert_rows
from tests.fleet import draft

AWKWARD = "a\ttab, a \\N, a \\. and\r\n“Öst” 起重机 %s"


def values(record):
    return {field.attname: getattr(record, field.attname) for field in Record._meta.concrete_fields}


@pytest.mark.parametrize("count", [1, 3])
def test_every_kind_of_value_survives(ring, manager, count):
    filled = {
        "time": dt.time(7, 30),
        "test_load": Decimal("1200000.5"),
        "visit": uuid.uuid4(),
        "details": {"text": AWKWARD, "none": None},
        "notes": AWKWARD,
        "stop": True,
        "entered_by": manager,
    }
    records = [draft(ring, "bolts", machine=ring.machine) for _ in range(count - 1)]
    records.append(draft(ring, "tilting", 1, "1E+3", ["0.40"], machine=ring.machine, **filled))
    insert_rows(records)
    assert [values(Record.objects.get(pk=record.pk)) for record in records] == list(map(values, records))


def test_an_id_that_is_taken_is_an_integrity_error_and_stores_nothing(ring):
    taken = ring.records.get()
    with pytest.raises(IntegrityError), transaction.atomic():
        insert_rows([draft(ring, "bolts", machine=ring.machine), taken])
    assert ring.records.get() == taken

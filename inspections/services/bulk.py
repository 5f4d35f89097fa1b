"""Making and inserting records by the hundred thousand.

Django's constructor and `bulk_create` do work for each of a record's thirty fields, most of them empty.
That was half of an import's time.
"""

from collections.abc import Sequence
from functools import cache, partial
from typing import Any

from django.db import connections
from django.db.models.base import ModelState

from inspections.models import Machine, Record, Ring
from inspections.models.logbook import new_record_id

STORED_AS_IS = {"CharField", "TextField", "BooleanField", "BigAutoField"}


def record_like(blank: Record, machine: Machine, ring: Ring | None, **values: Any) -> Record:
    """An unsaved copy of `blank` with a new id and these values, which are named by column."""
    record = Record.__new__(Record)
    own = {"id": new_record_id(), "machine_id": machine.pk, "ring_id": ring.pk if ring else None}
    record.__dict__ = {**blank.__dict__, **own, **values, "_state": ModelState()}
    record._state.fields_cache = {"machine": machine, "ring": ring}
    return record


def insert_records(records: Sequence[Record]) -> None:
    connection = connections["default"]
    fields = Record._meta.concrete_fields
    columns = []
    for field in fields:
        values = [record.__dict__[field.attname] for record in records]
        kind = getattr(field, "target_field", field).get_internal_type()
        if kind not in STORED_AS_IS:
            adapt = partial(field.get_db_prep_save, connection=connection)
            prepare = cache(adapt) if kind.startswith("Date") else adapt
            values = [None if value is None else prepare(value) for value in values]
        columns.append(values)
    quote = connection.ops.quote_name
    names = ", ".join(quote(str(field.column)) for field in fields)
    statement = (
        f"INSERT INTO {quote(Record._meta.db_table)} ({names}) VALUES ({', '.join(['%s'] * len(fields))})"
    )
    with connection.cursor() as cursor:
        cursor.executemany(statement, list(zip(*columns, strict=True)))

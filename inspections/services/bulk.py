"""Making and inserting rows by the hundred thousand.

Django's constructor and `bulk_create` do work for each of a record's thirty fields, most of them empty.
That was half of an import's time.
"""

import gc
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache, partial
from operator import itemgetter
from typing import Any

from django.db import connections
from django.db.models.base import Model, ModelState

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


def insert_rows(rows: Sequence[Model], *, replacing: bool = False) -> None:
    """Rows of one model, which do not learn the ids that the database gives them."""
    if not rows:
        return
    connection, meta = connections["default"], rows[0]._meta
    fields = [field for field in meta.concrete_fields if field is not meta.auto_field]
    attributes = [row.__dict__ for row in rows]
    columns = []
    for field in fields:
        values = list(map(itemgetter(field.attname), attributes))
        kind = getattr(field, "target_field", field).get_internal_type()
        if kind not in STORED_AS_IS:
            adapt = partial(field.get_db_prep_save, connection=connection)
            prepare = cache(adapt) if kind.startswith("Date") else adapt
            values = [None if value is None else prepare(value) for value in values]
        columns.append(values)
    quote = connection.ops.quote_name
    names = [quote(str(field.column)) for field in fields]
    statement = (
        f"INSERT INTO {quote(meta.db_table)} ({', '.join(names)}) VALUES ({', '.join(['%s'] * len(names))})"
    )
    if replacing:
        key = quote(str(meta.pk.column))
        updates = ", ".join(f"{name} = excluded.{name}" for name in names if name != key)
        statement += f" ON CONFLICT ({key}) DO UPDATE SET {updates}"
    with connection.cursor() as cursor:
        cursor.executemany(statement, list(zip(*columns, strict=True)))


@contextmanager
def rare_garbage_collection() -> Iterator[None]:
    """Python looks for cycles after every 700 new objects, and a batch of rows is many thousands."""
    usual = gc.get_threshold()
    gc.set_threshold(50_000)
    try:
        yield
    finally:
        gc.set_threshold(*usual)

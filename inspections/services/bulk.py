"""Making and inserting rows by the hundred thousand.

Django's constructor and `bulk_create` do work for each of a record's thirty fields, most of them empty,
which would double an import's time.
"""

import gc
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache, partial
from operator import itemgetter
from typing import Any

from django.db import connections
from django.db.models import Field
from django.db.models.base import Model, ModelState

from inspections.models import Machine, Record, Ring
from inspections.models.logbook import new_record_id

STORED_AS_IS = {"CharField", "TextField", "BooleanField", "BigAutoField", "DecimalField"}


def record_like(blank: Record, machine: Machine, ring: Ring | None, **values: Any) -> Record:
    """An unsaved copy of `blank` with a new id and these values, which are named by column."""
    record = Record.__new__(Record)
    own = {"id": new_record_id(), "machine_id": machine.pk, "ring_id": ring.pk if ring else None}
    record.__dict__ = {**blank.__dict__, **own, **values, "_state": ModelState()}
    record._state.fields_cache = {"machine": machine, "ring": ring}
    return record


def insert_rows(rows: Sequence[Model], *, replacing: bool = False) -> None:
    """Rows of one model, which do not learn the ids that the database gives them.

    With `replacing`, each takes the place of the row with its id. No other writer may be adding these.
    """
    if not rows:
        return
    connection, meta = connections["default"], rows[0]._meta
    quote = connection.ops.quote_name
    fields = [field for field in meta.concrete_fields if field is not meta.auto_field]
    # PostgreSQL would parse and plan an INSERT for each row.
    together = connection.vendor == "postgresql" and len(rows) > 1
    if together and replacing:
        _replace_together(rows)
        return
    columns = dict(_columns(rows, fields, leave_out_empty=not replacing))
    names = list(map(quote, columns))
    target, values = f"{quote(meta.db_table)} ({', '.join(names)})", zip(*columns.values(), strict=True)
    statement = f"INSERT INTO {target} VALUES ({', '.join(['%s'] * len(names))})"
    if replacing:
        key = quote(str(meta.pk.column))
        updates = ", ".join(f"{name} = excluded.{name}" for name in names if name != key)
        statement += f" ON CONFLICT ({key}) DO UPDATE SET {updates}"
    with connection.cursor() as cursor:
        if together:
            with connection.wrap_database_errors, cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for row in values:
                    copy.write_row(row)
        elif len(rows) == 1:
            cursor.execute(statement, next(values))
        else:
            cursor.executemany(statement, list(values))


def _replace_together(rows: Sequence[Model]) -> None:
    """COPY cannot replace a row, so it takes the new ones only."""
    objects = type(rows[0])._default_manager
    stored = set(objects.filter(pk__in=[row.pk for row in rows]).values_list("pk", flat=True))
    insert_rows([row for row in rows if row.pk not in stored])
    others = [field.name for field in rows[0]._meta.concrete_fields if not field.primary_key]
    changed = [row for row in rows if row.pk in stored]
    objects.bulk_create(changed, update_conflicts=True, update_fields=others, unique_fields=["pk"])


def _columns(
    rows: Sequence[Model], fields: Sequence[Field], *, leave_out_empty: bool
) -> Iterator[tuple[str, list[Any]]]:
    """Each column's name, and its values as the database takes them."""
    connection = connections["default"]
    attributes = [row.__dict__ for row in rows]
    as_is = STORED_AS_IS | ({"UUIDField"} if connection.features.has_native_uuid_field else set())
    for field in fields:
        values = list(map(itemgetter(field.attname), attributes))
        if leave_out_empty and values[0] is None and values.count(None) == len(values):
            continue
        kind = getattr(field, "target_field", field).get_internal_type()
        if kind not in as_is:
            adapt = partial(field.get_db_prep_save, connection=connection)
            prepare = cache(adapt) if kind.startswith("Date") else adapt
            values = [None if value is None else prepare(value) for value in values]
        yield str(field.column), values


@contextmanager
def rare_garbage_collection() -> Iterator[None]:
    """A batch of rows is many thousands of new objects, none of them garbage."""
    usual = gc.get_threshold()
    gc.set_threshold(50_000)
    try:
        yield
    finally:
        gc.set_threshold(*usual)

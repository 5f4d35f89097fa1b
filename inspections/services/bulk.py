"""Inserting many records."""

from collections.abc import Sequence
from operator import attrgetter

from django.db import connections

from inspections.models import Record


def insert_records(records: Sequence[Record]) -> None:
    """`bulk_create` compiles SQL for each of a record's thirty fields, most of them empty. This does not."""
    connection = connections["default"]
    fields = Record._meta.concrete_fields
    values_of = attrgetter(*(field.attname for field in fields))
    adapted = [
        (index, field.get_db_prep_save)
        for index, field in enumerate(fields)
        if field.get_internal_type() not in ("CharField", "TextField", "BooleanField")
    ]
    rows = [list(values_of(record)) for record in records]
    for row in rows:
        for index, adapt in adapted:
            if row[index] is not None:
                row[index] = adapt(row[index], connection)
    quote = connection.ops.quote_name
    columns = ", ".join(quote(str(field.column)) for field in fields)
    marks = ", ".join(["%s"] * len(fields))
    with connection.cursor() as cursor:
        cursor.executemany(f"INSERT INTO {quote(Record._meta.db_table)} ({columns}) VALUES ({marks})", rows)

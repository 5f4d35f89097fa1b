"""The archive's format: a zip file, which any tool can open.

manifest.json            format, version, time, migrations, each table's columns, each file's SHA-256
tables/APP.MODEL.jsonl   a JSON array for each row
attachments/...          photos and documents
secret_keys              a key on each line, to read what the database holds encrypted
"""

import base64
from collections.abc import Callable
from datetime import date, time, timedelta
from decimal import Decimal
from pathlib import Path
from typing import Any, TypedDict
from uuid import UUID
from zipfile import BadZipFile, ZipFile

from django.core.management import CommandError
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.models import BooleanField, CharField, Field, IntegerField, JSONField, Model, TextField
from django.template.defaultfilters import pluralize
from django.utils.duration import duration_iso_string

FORMAT = 1
MANIFEST = "manifest.json"
SECRET_KEYS = "secret_keys"
ATTACHMENTS = "attachments/"
ROWS_AT_ONCE = 2000
LEFT_OUT = {"sessions.session", "inspections.job"}  # who is signed in, and when background work last ran


class BackupError(CommandError):
    pass


class Table(TypedDict):
    columns: list[str]
    rows: int


class Manifest(TypedDict):
    format: int
    version: str
    created_at: str
    migrations: list[list[str]]
    tables: dict[str, Table]
    sha256: dict[str, str]


def table_member(model: type[Model]) -> str:
    return f"tables/{model._meta.label_lower}.jsonl"


def stored_fields(model: type[Model]) -> list[Field]:
    return [field for field in model._meta.local_concrete_fields if not getattr(field, "generated", False)]


def to_json(value: object) -> str:
    """Unlike Django's encoder, this keeps microseconds, which may order two records."""
    if isinstance(value, Decimal | UUID):
        return str(value)
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, timedelta):
        return duration_iso_string(value)
    if isinstance(value, bytes | memoryview):
        return base64.b64encode(value).decode()
    raise TypeError(f"A backup cannot hold a {type(value).__name__}.")


def from_json(field: Field, database: BaseDatabaseWrapper) -> Callable[[Any], Any]:
    """The function that turns a column's archived value into what this database stores."""
    if isinstance(field, CharField | TextField | IntegerField | BooleanField):
        return lambda value: value
    if isinstance(field, JSONField) and not field.null:
        return lambda value: field.get_db_prep_value(value, database)  # None is JSON's null here
    return lambda value: None if value is None else field.get_db_prep_save(field.to_python(value), database)


def describe(manifest: Manifest) -> str:
    records = manifest["tables"].get("inspections.record", {"rows": 0})["rows"]
    files = sum(name.startswith(ATTACHMENTS) for name in manifest["sha256"])
    return f"{records:,} record{pluralize(records)} and {files:,} attachment{pluralize(files)}"


def is_backup(path: Path) -> bool:
    try:
        with ZipFile(path) as zip_file:
            return {MANIFEST, SECRET_KEYS} <= set(zip_file.namelist())
    except (BadZipFile, OSError):
        return False

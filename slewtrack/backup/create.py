"""Writes an archive of a running installation, a batch of rows at a time."""

import hashlib
import json
import os
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import IO
from zipfile import ZIP_DEFLATED, ZipFile

from django.conf import settings
from django.db import connection, transaction
from django.db.models import Model
from django.utils import timezone

from slewtrack import __version__
from slewtrack.backup import archive, status
from slewtrack.backup.archive import BackupError, Manifest, Table
from slewtrack.schema import Schema


def create_backup(path: Path) -> Manifest:
    """The file appears whole or not at all, and only its owner may read it."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        handle, draft = tempfile.mkstemp(dir=path.parent, prefix=f".{path.name}.", suffix=".part")
        try:
            with os.fdopen(handle, "wb") as file:
                manifest = _write(file)
                file.flush()
                os.fsync(file.fileno())
            Path(draft).replace(path)
        finally:
            Path(draft).unlink(missing_ok=True)
        status.note_success()
    except OSError as error:
        raise BackupError(
            f"The backup {path} could not be written ({error}). Free some space, or choose another folder."
        ) from None
    return manifest


def _write(file: IO[bytes]) -> Manifest:
    with ZipFile(file, "w", ZIP_DEFLATED, compresslevel=1) as zip_file:
        tables: dict[str, Table] = {}
        sha256: dict[str, str] = {}

        def add(name: str, chunks: Iterable[bytes]) -> None:
            digest = hashlib.sha256()
            with zip_file.open(name, "w", force_zip64=True) as member:
                for chunk in chunks:
                    digest.update(chunk)
                    member.write(chunk)
            sha256[name] = digest.hexdigest()

        Schema().refuse_newer()
        with _snapshot():
            created_at = timezone.now()
            schema = Schema()
            for model in schema.models():
                if model._meta.label_lower not in archive.LEFT_OUT:
                    table = Table(columns=[field.attname for field in archive.stored_fields(model)], rows=0)
                    add(archive.table_member(model), _lines(model, table))
                    tables[model._meta.label_lower] = table
        # A file is saved before its record commits, so every record in the snapshot has its file by now.
        root = Path(settings.MEDIA_ROOT)
        for path in root.rglob("*"):
            try:
                attachment = path.open("rb") if path.is_file() else None
            except FileNotFoundError:  # an upload that was taken back
                continue
            if attachment:
                with attachment:
                    add(archive.ATTACHMENTS + path.relative_to(root).as_posix(), _chunks(attachment))
        keys = [settings.SECRET_KEY, *settings.SECRET_KEY_FALLBACKS]
        add(archive.SECRET_KEYS, ["\n".join(map(str, keys)).encode()])
        manifest = Manifest(
            format=archive.FORMAT,
            version=__version__,
            created_at=created_at.isoformat(),
            migrations=sorted(map(list, schema.applied)),
            tables=tables,
            sha256=sha256,
        )
        zip_file.writestr(archive.MANIFEST, json.dumps(manifest, indent=1))
    return manifest


@contextmanager
def _snapshot() -> Iterator[None]:
    """Every read inside sees the database as of one moment, and holds up no writer."""
    if connection.vendor == "postgresql":
        with transaction.atomic(durable=True), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            yield
    else:
        # Not `atomic`, which is set to take SQLite's one write lock.
        with connection.cursor() as cursor:
            cursor.execute("BEGIN DEFERRED")
            try:
                yield
            finally:
                cursor.execute("ROLLBACK")


def _lines(model: type[Model], table: Table) -> Iterator[bytes]:
    encode = json.JSONEncoder(default=archive.to_json, separators=(",", ":")).encode
    rows = model._base_manager.order_by().values_list(*table["columns"]).iterator(archive.ROWS_AT_ONCE)
    while batch := list(islice(rows, archive.ROWS_AT_ONCE)):
        table["rows"] += len(batch)
        yield "".join(f"{encode(row)}\n" for row in batch).encode()


def _chunks(file: IO[bytes]) -> Iterator[bytes]:
    while chunk := file.read(1 << 20):
        yield chunk

"""Loads a verified archive into an empty installation, on either database."""

import json
import os
import shutil
from itertools import islice
from pathlib import Path
from zipfile import ZipFile

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.management import call_command
from django.core.management.color import no_style
from django.db import DatabaseError, connection, connections, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.models import Model
from django.utils._os import safe_join

from slewtrack.backup import archive
from slewtrack.backup.archive import BackupError, Manifest, Table
from slewtrack.backup.verify import open_verified
from slewtrack.schema import Schema

# What an installation holds after it was merely started.
HOUSEKEEPING = {"accounts.invitation", "auth.permission", "contenttypes.contenttype"} | archive.LEFT_OUT


def restore_backup(path: Path) -> Manifest:
    with open_verified(path) as (zip_file, manifest):
        _refuse_unless_empty()
        _migrate_to(manifest)
        try:
            with transaction.atomic():
                _load_tables(zip_file, manifest)
                # Before the commit, so that no record is ever without its files or its key.
                _load_attachments(zip_file, manifest)
                _keep_keys(zip_file.read(archive.SECRET_KEYS).decode().splitlines())
        except (DatabaseError, ValidationError, ValueError, TypeError, OSError) as error:
            raise BackupError(
                f"{path} could not be loaded ({' '.join(str(error).split())}). No record was stored. "
                "Mend the cause and run `restore` again, or try another backup."
            ) from None
    call_command("migrate", interactive=False, verbosity=0)
    return manifest


def _refuse_unless_empty() -> None:
    schema = Schema()
    schema.refuse_newer()
    for model in schema.models():
        if model._meta.label_lower not in HOUSEKEEPING and model._base_manager.exists():
            raise BackupError(
                f"This installation is not empty: it has {model._meta.verbose_name_plural}. "
                "Nothing was changed. Point SLEWTRACK_DATA_DIR at a new folder "
                "(and DATABASE_URL, if set, at a new database)."
            )


def _migrate_to(manifest: Manifest) -> None:
    """Gives the empty database the tables that the archive was made from."""
    schema = Schema()
    wanted = {(app, name) for app, name in manifest["migrations"]}
    if schema.applied - wanted:
        with connection.schema_editor() as editor:
            for table in ["django_migrations", *(model._meta.db_table for model in schema.models())]:
                editor.execute(editor.sql_delete_table % {"table": editor.quote_name(table)})
    executor = MigrationExecutor(connection)
    graph = executor.loader.graph
    # Only the last of each line: naming a migration that others follow would mean "go back to it".
    wanted &= set(graph.nodes)
    last = [
        key
        for key in sorted(wanted)
        if not any(child.key in wanted for child in graph.node_map[key].children)
    ]
    executor.migrate(last)


def _load_tables(zip_file: ZipFile, manifest: Manifest) -> None:
    models = [model for model in Schema().models() if model._meta.label_lower not in archive.LEFT_OUT]
    if differing := {model._meta.label_lower for model in models} ^ set(manifest["tables"]):
        raise ValueError(f"the table {min(differing)} does not match its migrations")
    tables = [model._meta.db_table for model in models]
    connection.ops.execute_sql_flush(connection.ops.sql_flush(no_style(), tables))
    # Foreign keys are checked last, so the order of the tables does not matter.
    for model in models:
        _load_table(zip_file, model, manifest["tables"][model._meta.label_lower])
    connection.check_constraints(tables)
    with connection.cursor() as cursor:
        for statement in [*connection.ops.sequence_reset_sql(no_style(), models), "ANALYZE"]:
            cursor.execute(statement)


def _load_table(zip_file: ZipFile, model: type[Model], table: Table) -> None:
    """In plain SQL, as `bulk_create` would stamp today's date on fields that fill themselves."""
    by_name = {field.attname: field for field in archive.stored_fields(model)}
    if set(by_name) != set(table["columns"]):
        raise ValueError(f"the columns of {model._meta.label_lower} do not match its migrations")
    fields = [by_name[name] for name in table["columns"]]
    readers = [archive.from_json(field, connections["default"]) for field in fields]
    quote = connection.ops.quote_name
    target = f"{quote(model._meta.db_table)} ({', '.join(quote(str(field.column)) for field in fields)})"
    with zip_file.open(archive.table_member(model)) as lines, connection.cursor() as cursor:
        rows = (
            [read(value) for read, value in zip(readers, json.loads(line), strict=True)] for line in lines
        )
        if connection.vendor == "postgresql":
            with connection.wrap_database_errors, cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)
        else:
            while batch := list(islice(rows, archive.ROWS_AT_ONCE)):
                cursor.executemany(f"INSERT INTO {target} VALUES ({', '.join(['%s'] * len(fields))})", batch)
    if model._base_manager.count() != table["rows"]:
        raise ValueError(f"{model._meta.label_lower} does not have the {table['rows']} rows that it should")


def _load_attachments(zip_file: ZipFile, manifest: Manifest) -> None:
    for name in manifest["sha256"]:
        if name.startswith(archive.ATTACHMENTS):
            target = Path(safe_join(settings.MEDIA_ROOT, name.removeprefix(archive.ATTACHMENTS)))
            target.parent.mkdir(parents=True, exist_ok=True)
            with zip_file.open(name) as member, target.open("wb") as file:
                shutil.copyfileobj(member, file)
                file.flush()
                os.fsync(file.fileno())


def _keep_keys(keys: list[str]) -> None:
    known = {settings.SECRET_KEY, *settings.SECRET_KEY_FALLBACKS}
    path = settings.DATA_DIR / "earlier_secret_keys"
    path.touch(mode=0o600)
    with path.open("a") as file:
        file.writelines(f"{key}\n" for key in keys if key not in known)

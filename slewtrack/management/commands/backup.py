from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError

from slewtrack.backup.archive import describe, is_backup
from slewtrack.backup.create import create_backup
from slewtrack.schema import Schema


class Command(BaseCommand):
    help = "Write one archive with all records and attachments. SlewTrack may keep running meanwhile."
    requires_system_checks = ()  # they load every page, which this does not need

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "file", type=Path, help="the zip file to write; only an earlier backup is replaced"
        )

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        if file.is_dir():
            raise CommandError(
                f"{file} is a folder. Name the file to write, such as {file / 'slewtrack.zip'}."
            )
        if file.exists() and not (file.is_file() and (file.stat().st_size == 0 or is_backup(file))):
            raise CommandError(
                f"{file} exists and is not a backup, so it was left alone. Choose another name."
            )
        if file.resolve().is_relative_to(settings.MEDIA_ROOT):
            raise CommandError("A backup cannot lie among the attachments it holds. Choose another folder.")
        if not Schema().applied:
            raise CommandError(
                f"There is nothing to back up: no installation uses {settings.DATA_DIR}. "
                "Set SLEWTRACK_DATA_DIR and DATABASE_URL as they are for the server."
            )
        self.stdout.write(f"Backed up {describe(create_backup(file))} to {file}.")

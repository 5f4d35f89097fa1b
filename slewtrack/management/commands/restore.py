from argparse import ArgumentParser
from datetime import datetime
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand
from django.utils import timezone

from slewtrack.backup.archive import describe
from slewtrack.backup.restore import restore_backup
from slewtrack.backup.verify import open_verified
from slewtrack.serving.lock import sole_use_of_data_folder


class Command(BaseCommand):
    help = "Load a backup into an empty installation. It may come from SQLite or PostgreSQL."
    requires_system_checks = ()  # they load every page, which this does not need

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help="an archive written by `backup`")
        parser.add_argument("--dry-run", action="store_true", help="only verify the archive")

    def handle(self, *args: Any, file: Path, dry_run: bool, **options: Any) -> None:
        if dry_run:
            with open_verified(file) as (_, manifest):
                outcome = "The backup is whole. It holds"
        else:
            with sole_use_of_data_folder():
                manifest, outcome = restore_backup(file), "Restored"
        made = timezone.localtime(datetime.fromisoformat(manifest["created_at"]))
        self.stdout.write(f"{outcome} {describe(manifest)}, as of {made:%Y-%m-%d %H:%M %Z}.")

"""Brings the database up to this version, with a backup first."""

from collections.abc import Callable

from django.conf import settings
from django.core.management import CommandError, call_command
from django.utils import timezone
from filelock import FileLock

from slewtrack.backup.create import create_backup
from slewtrack.schema import Schema


def upgrade_database(say: Callable[[str], object] = lambda text: None) -> None:
    with FileLock(settings.DATA_DIR / "upgrade.lock"):
        schema = Schema()
        schema.refuse_newer()
        if not schema.is_behind:
            return
        if schema.applied:
            path = settings.BACKUP_DIR / f"before-upgrade-{timezone.localtime():%Y-%m-%d-%H%M%S}.zip"
            say(f"Backing up to {path}, then upgrading the database.")
            create_backup(path)
        call_command("migrate", interactive=False, verbosity=0)


def require_current_database() -> None:
    """Makes the tables of a new database. An upgrade is not done in passing: an old server may be up."""
    schema = Schema()
    schema.refuse_newer()
    if not schema.applied:
        upgrade_database()
    elif schema.is_behind:
        raise CommandError(
            "The database is from an older SlewTrack. Stop any running server, then run "
            "`slewtrack prepare` or `slewtrack serve`, which back it up and upgrade it."
        )

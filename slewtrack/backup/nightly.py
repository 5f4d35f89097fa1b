"""One backup a night, or at the first chance after a night when the machine was off."""

from contextlib import suppress
from datetime import timedelta

from django.conf import settings
from django.utils import timezone
from filelock import FileLock, Timeout

from slewtrack.accounts.models import User
from slewtrack.backup import status
from slewtrack.backup.create import create_backup

HOUR = 2


def back_up_if_due() -> None:
    # An installation that was only just started must not rotate out the backups of the one it replaces.
    if not settings.NIGHTLY_BACKUPS or not User.objects.exists():
        return
    night = (timezone.localtime() - timedelta(hours=HOUR)).date()
    path = settings.BACKUP_DIR / f"nightly-{night}.zip"
    with suppress(Timeout), FileLock(settings.DATA_DIR / "backup.lock", timeout=0):
        if path.exists():
            return
        try:
            for abandoned in settings.BACKUP_DIR.glob(".nightly-*.part"):
                abandoned.unlink()
            create_backup(path)
        except Exception as error:
            status.note_failure(str(error))
            raise
        earlier = sorted(set(settings.BACKUP_DIR.glob("nightly-????-??-??.zip")) - {path}, reverse=True)
        for old in earlier[settings.NIGHTLY_BACKUPS - 1 :]:
            old.unlink()

"""When the last backup was made. Kept in the data folder, so that a restore brings no old time back."""

from datetime import UTC, datetime
from pathlib import Path

from django.conf import settings


def last_backup() -> datetime | None:
    try:
        return datetime.fromtimestamp(_success().stat().st_mtime, UTC)
    except FileNotFoundError:
        return None


def last_failure() -> str:
    """Why the last nightly backup failed, or "" if a backup has worked since."""
    try:
        return _failure().read_text(encoding="utf-8")
    except FileNotFoundError:
        return ""


def note_success() -> None:
    _success().touch()
    _failure().unlink(missing_ok=True)


def note_failure(reason: str) -> None:
    _failure().write_text(reason, encoding="utf-8")


def _success() -> Path:
    return settings.DATA_DIR / "last_backup"


def _failure() -> Path:
    return settings.DATA_DIR / "last_backup_failure"

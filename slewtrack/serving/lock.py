from collections.abc import Iterator
from contextlib import contextmanager

from django.conf import settings
from django.core.management import CommandError
from filelock import FileLock, Timeout


@contextmanager
def sole_use_of_data_folder() -> Iterator[None]:
    """Keeps an upgrade or a restore from running under a live server. The lock ends with its process."""
    lock = FileLock(settings.DATA_DIR / "serve.lock")
    try:
        lock.acquire(timeout=0)
    except Timeout:
        raise CommandError(
            f"SlewTrack is already running on the data in {settings.DATA_DIR}. "
            "Stop it first, or set SLEWTRACK_DATA_DIR to another folder."
        ) from None
    try:
        yield
    finally:
        lock.release()

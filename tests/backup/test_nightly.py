import datetime as dt

import pytest
from django.core.management import CommandError

from slewtrack.backup.status import last_backup, last_failure
from slewtrack.celery import app
from slewtrack.tasks import nightly_backup


@pytest.fixture(autouse=True)
def folders(transactional_db, settings, tmp_path):
    settings.DATA_DIR, settings.BACKUP_DIR = tmp_path, tmp_path / "backups"


def test_one_backup_is_made_each_night_after_two_and_the_oldest_go(admin, settings, time_machine):
    settings.NIGHTLY_BACKUPS = 2
    settings.BACKUP_DIR.mkdir()
    (settings.BACKUP_DIR / "mine.zip").touch()

    for day, hour in [(1, 3), (2, 3), (3, 3), (3, 20), (4, 1)]:
        time_machine.move_to(dt.datetime(2026, 12, day, hour, tzinfo=dt.UTC))
        nightly_backup()

    names = sorted(path.name for path in settings.BACKUP_DIR.iterdir())
    assert names == ["mine.zip", "nightly-2026-12-02.zip", "nightly-2026-12-03.zip"]
    assert nightly_backup.name in [entry["task"] for entry in app.conf.beat_schedule.values()]


def test_an_installation_without_people_makes_none():
    nightly_backup()

    assert last_backup() is None


def test_a_failure_is_kept_until_a_backup_works(admin, settings):
    settings.BACKUP_DIR.write_text("a file where the folder should be")
    with pytest.raises(CommandError):
        nightly_backup()
    assert "could not be written" in last_failure()
    assert last_backup() is None

    settings.BACKUP_DIR.unlink()
    nightly_backup()

    assert last_failure() == ""
    assert last_backup() is not None

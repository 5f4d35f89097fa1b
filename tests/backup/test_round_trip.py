"""Backups are proved by restoring them, with the real commands."""

import json
import sqlite3
import threading
from contextlib import closing
from zipfile import ZipFile

import pytest

FILL = """
from io import BytesIO
from PIL import Image
from django.core import signing
from inspections.models import Record
from inspections.services.attachments import attach
from slewtrack.accounts.models import User
from slewtrack.accounts.tokens import issue_token
from tests.fleet import add_ring, add_site, log

user = User.objects.create_user("jörg@example.com", "a test password", name="Jörg 🔧", role="admin")
issue_token(user, "ERP")
ring = add_ring(add_site("München"), "R-1")
log(ring, "tilting", 60, 0, ["0.20", "0.210", "0.2", "0.19"])
record = log(ring, "tilting", 1, "310.4", ["1.60"] * 4, by=user, notes='"Loud"\\n\\u2028 at 100 %s')
photo = BytesIO()
Image.effect_noise((64, 64), 50).save(photo, "PNG")
attach(user, record, "photo", photo.getvalue())
print(signing.dumps("signed before"))
"""
EVERYTHING = """
import json
from django.apps import apps
from inspections.models import Attachment
tables = {m._meta.label: list(m._base_manager.order_by("pk").values()) for m in apps.get_models()}
tables["photos"] = [attachment.file.read().hex() for attachment in Attachment.objects.all()]
print(json.dumps(tables, default=repr))
"""


def test_everything_survives_sqlite_to_postgresql_and_back(
    installation, new_installation, postgres_url, tmp_path
):
    signed = installation.python(FILL)
    before = json.loads(installation.python(EVERYTHING))
    assert len(before["inspections.Record"]) == 2
    assert len(before["photos"]) == 1
    on_postgres, on_sqlite = new_installation(DATABASE_URL=postgres_url), new_installation()

    for source, target in [(installation, on_postgres), (on_postgres, on_sqlite)]:
        source.run("backup", tmp_path / "backup.zip")
        assert "Restored 2 records and 1 attachment" in target.run("restore", tmp_path / "backup.zip").stdout
        assert json.loads(target.python(EVERYTHING)) == before

    go_on = (
        "from django.core import signing; from tests.fleet import add_ring, add_site\n"
        f"print(add_ring(add_site('Quarry')).pk, signing.loads({signed!r}))"
    )
    assert on_postgres.python(go_on) == on_sqlite.python(go_on) == "2 signed before"


def test_restore_takes_an_installation_that_was_only_started_and_refuses_one_in_use(
    installation, new_installation, tmp_path
):
    installation.python(FILL)
    installation.run("backup", tmp_path / "backup.zip")
    assert (tmp_path / "backup.zip").stat().st_mode & 0o077 == 0
    target = new_installation(migrated=True)
    server = target.serve()
    target.run("remind")
    assert "already running" in target.run("restore", tmp_path / "backup.zip", check=False).stderr
    server.stop()

    target.run("restore", tmp_path / "backup.zip")

    again = target.run("restore", tmp_path / "backup.zip", check=False)
    assert again.returncode == 1
    assert "not empty" in again.stderr


def test_a_backup_during_writes_shows_one_moment(installation, tmp_path):
    """Each transaction adds a row to two tables, so any one moment has as many in both."""
    done = threading.Event()
    commits = []

    def write():
        with closing(sqlite3.connect(installation.data_dir / "slewtrack.sqlite3", timeout=60)) as database:
            database.execute("PRAGMA synchronous=OFF")
            while not done.wait(0.001):
                with database:
                    database.execute("INSERT INTO auth_group (name) VALUES (?)", [len(commits)])
                    database.execute(
                        "INSERT INTO accounts_invitation (sha256, expires_at) VALUES (?, '2030-01-01')",
                        [len(commits)],
                    )
                commits.append(True)

    writer = threading.Thread(target=write)
    writer.start()
    try:
        installation.run("backup", tmp_path / "backup.zip")
    finally:
        done.set()
        writer.join()

    with ZipFile(tmp_path / "backup.zip") as archive:
        tables = json.loads(archive.read("manifest.json"))["tables"]
    assert 0 < tables["auth.group"]["rows"] == tables["accounts.invitation"]["rows"] < len(commits)


@pytest.mark.parametrize("database", ["sqlite", "postgresql"])
def test_an_upgrade_backs_up_first_and_that_older_backup_restores(
    installation, new_installation, request, database
):
    installation.python(FILL)
    installation.run("migrate", "mfa", "0001")  # as an older version would have left it
    assert "slewtrack prepare" in installation.run("status", check=False).stderr

    installation.serve().stop()

    [older] = (installation.data_dir / "backups").glob("before-upgrade-*.zip")
    env = {"DATABASE_URL": request.getfixturevalue("postgres_url")} if database == "postgresql" else {}
    target = new_installation(migrated=True, **env)
    target.run("restore", older)
    assert [ring["condition"] for ring in json.loads(target.run("status", "--json").stdout)] == ["at_limit"]


def test_a_database_from_a_newer_version_is_left_alone(installation):
    with closing(sqlite3.connect(installation.data_dir / "slewtrack.sqlite3")) as database, database:
        database.execute(
            "INSERT INTO django_migrations VALUES (999, 'inspections', '9999_later', '2030-01-01')"
        )

    assert "newer SlewTrack" in installation.run("serve", "--port", 0, check=False).stderr

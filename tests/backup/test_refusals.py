import hashlib
import json
from zipfile import ZipFile

import pytest
from django.core.management import CommandError, call_command
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from inspections.models import Site
from slewtrack.backup.create import create_backup
from slewtrack.backup.verify import open_verified
from tests.fleet import add_site

SITES = "tables/inspections.site.jsonl"


@pytest.fixture
def backup(transactional_db, settings, tmp_path):
    """A backup with one site, of an installation that is empty again."""
    settings.MEDIA_ROOT = tmp_path / "attachments"
    Site.objects.create(name="North Quay")
    create_backup(tmp_path / "backup.zip")
    Site.objects.all().delete()
    return tmp_path / "backup.zip"


def members(path):
    with ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def rewrite(path, files=(), listed=False, **manifest_changes):
    content = members(path) | dict(files)
    manifest = json.loads(content["manifest.json"]) | manifest_changes
    if listed:
        manifest["sha256"] |= {name: hashlib.sha256(content[name]).hexdigest() for name in files}
    with ZipFile(path, "w") as archive:
        for name, data in (content | {"manifest.json": json.dumps(manifest)}).items():
            if data is not None:
                archive.writestr(name, data)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda path: path.unlink(), "cannot be read"),
        (lambda path: path.write_bytes(b""), "damaged"),
        (lambda path: path.write_bytes(path.read_bytes()[:-200]), "damaged"),
        (lambda path: rewrite(path, {SITES: b"[]\n"}), f"checksum of {SITES} is wrong"),
        (lambda path: rewrite(path, {SITES: None}), "damaged"),
        (lambda path: rewrite(path, {"attachments/extra": b"x"}), "not in its manifest"),
        (lambda path: rewrite(path, {"attachments/../x": b"x"}, listed=True), "outside the data folder"),
        (lambda path: rewrite(path, tables=None), "incomplete"),
        (lambda path: rewrite(path, format=2, version="9.0", migrations=None), r"newer SlewTrack \(9.0\)"),
        (lambda path: rewrite(path, migrations=[["inspections", "9999_later"]]), "newer SlewTrack"),
        (lambda path: rewrite(path, {SITES: b""}, listed=True), "does not have the 1 rows"),
        (lambda path: rewrite(path, {SITES: b"[1]\n"}, listed=True), "No record was stored"),
    ],
)
def test_a_damaged_or_newer_archive_is_refused_and_stores_nothing(backup, spoil, message):
    spoil(backup)

    with pytest.raises(CommandError, match=message):
        call_command("restore", backup)

    assert not Site.objects.exists()


@settings(max_examples=150, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(place=st.floats(0, 1, exclude_max=True), bits=st.integers(1, 255))
def test_a_changed_byte_is_refused_or_changes_no_content(backup, place, bits):
    content = bytearray(backup.read_bytes())
    content[int(place * len(content))] ^= bits
    changed = backup.with_name("changed.zip")
    changed.write_bytes(content)

    try:
        with open_verified(changed):
            assert members(changed) == members(backup)
    except CommandError as refusal:
        assert "Nothing was changed" in str(refusal)


def test_a_dry_run_verifies_and_stores_nothing(backup, capsys):
    call_command("restore", backup, "--dry-run")

    assert "whole" in capsys.readouterr().out
    assert not Site.objects.exists()


def test_backup_replaces_an_earlier_backup_but_no_other_file(backup):
    add_site("Quarry")
    call_command("backup", backup)
    assert b"Quarry" in members(backup)[SITES]

    sheet = backup.with_name("log.csv")
    sheet.write_text("date,ring")
    with pytest.raises(CommandError, match="left alone"):
        call_command("backup", sheet)
    assert sheet.read_text() == "date,ring"

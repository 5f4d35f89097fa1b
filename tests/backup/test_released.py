"""Archives that released versions wrote, of the invented sample fleet and a photo. Never remake one."""

import json
from pathlib import Path

import pytest

from tests.fleet import SAMPLES

ARCHIVES = sorted(Path(__file__).with_name("released").glob("*.zip"))
COMPARED = ("ring", "condition", "wear_mm", "limit_mm", "hours")
COUNT = """
from PIL import Image
from inspections.models import Attachment, Record
print(Record.objects.count(), *Image.open(Attachment.objects.get().file).size)
"""


@pytest.mark.parametrize("archive", ARCHIVES, ids=lambda path: path.stem)
def test_a_released_archive_opens_whole(new_installation, archive):
    installation = new_installation()
    installation.run("restore", archive)

    found = json.loads(installation.run("status", "--as-of", "2026-12-01", "--json").stdout)
    expected = json.loads((SAMPLES / "expected.json").read_text())
    assert [[ring[name] for name in COMPARED] for ring in found] == [
        [ring[name] for name in COMPARED] for ring in expected
    ]
    rows = len((SAMPLES / "log.csv").read_text().splitlines()) - 1
    assert installation.python(COUNT) == f"{rows} 40 30"

"""The benchmarks run, and their fleet is one that the services could have made. Nothing here is timed."""

import subprocess
import sys

import pytest

from inspections.models import Alert, Record, Ring, RingStatus
from inspections.services.status import rebuild_status
from tests.benchmarks import fleet
from tests.plugins.processes import ROOT


@pytest.mark.django_db(transaction=True, reset_sequences=True)
def test_copied_sites_hold_the_status_and_alerts_that_their_logbooks_call_for(monkeypatch):
    monkeypatch.setattr(fleet, "RINGS_A_SITE", 8)
    monkeypatch.setattr(fleet, "LONG_HISTORY", 400)
    fleet.build(24)
    assert Ring.objects.count() == 24 + 1
    assert Record.objects.filter(ring__tag=fleet.LONG_TAG).count() == 400

    def stored():
        return list(RingStatus.objects.order_by("pk").values()), list(Alert.objects.order_by("pk").values())

    copied = stored()
    rebuild_status()
    assert stored() == copied


@pytest.mark.own_database
def test_the_command_prints_its_table():
    options = "--sizes 10 --databases sqlite --parts pages import --repeats 1 --import-rows 200 --only list"
    command = [sys.executable, "-m", "tests.benchmarks", *options.split()]
    result = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=600)
    assert result.returncode == 0, result.stderr
    assert "| Ring list, all sites | " in result.stdout
    assert "| Import of 200 rows | " in result.stdout

import datetime as dt

import pytest

from inspections.tasks.reminders import send_mail, sweep_fleet
from tests.fleet import add_ring, log

MONDAY = dt.datetime(2026, 12, 7, 5, tzinfo=dt.UTC)  # two hours before the default digest


@pytest.fixture(autouse=True)
def clock(time_machine):
    time_machine.move_to(MONDAY)
    return time_machine


@pytest.fixture
def tick(db):
    """What beat asks of a worker."""

    def tick():
        sweep_fleet()
        send_mail()

    return tick


@pytest.fixture
def later(clock, tick):
    """`later(hours=2)` moves the clock on, and ticks."""

    def later(**span):
        clock.shift(dt.timedelta(**span))
        tick()

    return later


@pytest.fixture
def kept_ring():
    """Adds a ring with a limit of 1.30 mm and a base of 0.20 mm, on which no work is due for months."""

    def kept_ring(site, tag, **fields):
        ring = add_ring(site, tag, installed=10, **fields)
        log(ring, "tilting", 10, 0, ["0.20"] * 4)
        log(ring, "bolts", 9, 1, result="ok")
        log(ring, "lubrication", 1, 1)
        return ring

    return kept_ring


@pytest.fixture
def ring(site, kept_ring):
    return kept_ring(site, "R-1", machine="Crane 1")

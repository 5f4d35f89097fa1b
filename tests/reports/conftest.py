import datetime as dt

import pytest

from tests.fleet import add_ring, log


@pytest.fixture(autouse=True)
def first_of_december(time_machine):
    time_machine.move_to(dt.datetime(2026, 12, 1, 12, tzinfo=dt.UTC))


@pytest.fixture
def wearing():
    """Adds a ring that has run 10 h a day for 300 days, and worn evenly by `mm` of its 1.30 mm."""

    def wearing(site, tag, mm, **fields):
        ring = add_ring(site, tag, installed=300, **fields)
        for third in range(4):
            log(ring, "tilting", 300 - 100 * third, 1000 * third, [f"{0.2 + mm * third / 3:.2f}"] * 4)
        return ring

    return wearing

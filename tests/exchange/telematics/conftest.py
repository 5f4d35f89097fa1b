import datetime as dt

import pytest

from inspections.models.feeds import Feed
from inspections.services.feeds import save_feed
from tests.exchange.telematics.vendor import CLIENT, SECRET, Vendor


@pytest.fixture
def vendor():
    vendor = Vendor()
    yield vendor
    vendor.stop()


@pytest.fixture
def other_server():
    server = Vendor()
    yield server
    server.stop()


@pytest.fixture
def noon(time_machine):
    time_machine.move_to(dt.datetime(2026, 12, 1, 12, tzinfo=dt.UTC))


@pytest.fixture
def new_feed(db, vendor):
    def create(secret=SECRET, **fields):
        given = {"name": "Acme", "url": f"{vendor.url}/iso", "token_url": f"{vendor.url}/token", **fields}
        return save_feed(None, Feed(client_id=CLIENT, **given), secret)

    return create

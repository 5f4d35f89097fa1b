import pytest

from tests.field.device import TABLET, Device, Link


@pytest.fixture
def link(live_server):
    link = Link(live_server.url)
    yield link
    link.cut()
    link.shutdown()
    link.server_close()


@pytest.fixture
def new_device(link, browser):
    """`new_device(locale="de-DE")` is a tablet that has not been to the server yet."""
    devices = []

    def new_device(**options):
        devices.append(Device(browser.new_context(**TABLET | options).new_page(), link.url))
        return devices[-1]

    yield new_device
    for device in devices:
        device.page.context.close()
    assert not [error for device in devices for error in device.errors]


@pytest.fixture
def tablet(new_device, technician, ring):
    return new_device().start(technician)

import os
import socket
import time

import pytest


def unavailable(reason):
    """A missing browser or service skips a test on a developer's machine, and fails it in CI."""
    if os.environ.get("CI"):
        pytest.fail(f"{reason} In CI this test must run.", pytrace=False)
    pytest.skip(reason)


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_until(condition, what, timeout=120):
    """Returns the first true result. The timeout only ends a test that would otherwise hang."""
    deadline = time.monotonic() + timeout
    while not (result := condition()):
        if time.monotonic() > deadline:
            pytest.fail(f"Gave up waiting for {what}.")
        time.sleep(0.05)
    return result

"""pytest-playwright's `page`, `context` and `browser`, on the system's Chromium."""

import os
import shutil
from pathlib import Path

import pytest
from django.conf import settings
from django.test import Client

from tests.plugins.waiting import unavailable

NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"]
MACOS_CHROME = "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome"
QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@pytest.fixture(scope="session")
def browser_type_launch_args(browser_type_launch_args):
    candidates = [os.environ.get("CHROMIUM"), *map(shutil.which, NAMES), MACOS_CHROME]
    path = next((path for path in candidates if path and Path(path).exists()), None)
    if path is None:
        unavailable("Chromium was not found: install it, or set CHROMIUM to its path.")
    return {**browser_type_launch_args, "executable_path": path, "args": QUIET}


@pytest.fixture
def sign_in(page, live_server):
    """`sign_in(user, "/rings/")` gives `page` a session, opens that path and returns the page."""

    def sign_in(user, path="/", page=page):
        client = Client()
        client.force_login(user)
        name = settings.SESSION_COOKIE_NAME
        page.context.add_cookies(
            [{"name": name, "value": client.cookies[name].value, "url": live_server.url}]
        )
        page.goto(live_server.url + path)
        return page

    return sign_in


@pytest.fixture
def assert_accessible():
    """`assert_accessible(page)` fails on any serious or critical axe-core finding."""
    from axe_playwright_python.sync_playwright import Axe

    def assert_accessible(page):
        findings = [
            f"{violation['id']} at {node['target']}: {node.get('failureSummary', violation['help'])}"
            for violation in Axe().run(page).response["violations"]
            if violation["impact"] in {"serious", "critical"}
            for node in violation["nodes"]
        ]
        assert not findings, "\n".join([page.url, *findings])

    return assert_accessible

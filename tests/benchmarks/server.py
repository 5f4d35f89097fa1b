"""`slewtrack serve` on the scratch database and a loopback port, and clients for it."""

import os
import re
from contextlib import contextmanager
from pathlib import Path

import httpx
from django.conf import settings
from django.utils.crypto import get_random_string

from tests.benchmarks.pages import Browser
from tests.plugins.processes import Installation

PATIENCE_SECONDS = 300


@contextmanager
def installation():
    shared = ("SLEWTRACK_DATA_DIR", "SLEWTRACK_ENV_FILE", "DATABASE_URL")
    env = {name: os.environ[name] for name in shared if name in os.environ}
    slewtrack = Installation(Path.cwd(), SLEWTRACK_NIGHTLY_BACKUPS="0", **env)
    try:
        yield slewtrack
    finally:
        for process in slewtrack.processes:
            process.kill()


def signed_in(name, url):
    session, token = Browser(name).cookies[settings.SESSION_COOKIE_NAME].value, get_random_string(32)
    cookies = f"{settings.SESSION_COOKIE_NAME}={session}; {settings.CSRF_COOKIE_NAME}={token}"
    headers = {"Cookie": cookies, "X-CSRFToken": token}
    return httpx.Client(base_url=url, headers=headers, timeout=PATIENCE_SECONDS, trust_env=False)


def peak_mb(process):
    status = Path(f"/proc/{process.popen.pid}/status").read_text()
    return int(re.search(r"VmHWM:\s*(\d+) kB", status)[1]) / 1024

"""SlewTrack as real processes, with the real settings and a data folder of their own."""

import contextlib
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import httpx
import pytest

from tests.plugins.waiting import free_port, wait_until

ROOT = Path(__file__).resolve().parents[2]
SLEWTRACK = [sys.executable, str(ROOT / "manage.py")]
NOT_INHERITED = ("SLEWTRACK_", "DJANGO_", "DATABASE_URL", "REDIS_URL", "EMAIL_URL", "PYTHONDONTWRITEBYTECODE")


class Process:
    url = None  # set for a web server

    def __init__(self, command, env, log):
        self.log = log
        with log.open("w") as output:
            self.popen = subprocess.Popen(
                [str(word) for word in command],
                env=env,
                cwd=log.parent,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=subprocess.STDOUT,
                start_new_session=True,
            )

    @property
    def output(self):
        return self.log.read_text()

    def wait_for(self, text):
        self._wait(lambda: text in self.output, repr(text))

    def wait_until_healthy(self, url):
        def answers():
            with contextlib.suppress(httpx.TransportError):
                return httpx.get(f"{url}/healthz", trust_env=False).status_code == 200

        self._wait(answers, f"{url}/healthz")
        self.url = url

    def stop(self, signal_number=signal.SIGTERM):
        """Asks it to stop, and returns its exit code."""
        self.popen.send_signal(signal_number)
        return self.popen.wait(timeout=120)

    def kill(self):
        """As a power cut would: it and its children get no chance to clean up."""
        if self.popen.returncode is None:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(self.popen.pid, signal.SIGKILL)
            self.popen.wait()

    def _wait(self, condition, what):
        wait_until(lambda: condition() or self.popen.poll() is not None, f"{what} (see {self.log})")
        assert condition(), f"The process ended before {what}:\n{self.output}"


class Installation:
    """Change `env` at any time: it applies to the processes started afterwards."""

    def __init__(self, folder, **env):
        self.folder = folder
        self.data_dir = folder / "data"
        self.command = SLEWTRACK
        self.processes = []
        self.env = {name: value for name, value in os.environ.items() if not name.startswith(NOT_INHERITED)}
        self.env.update(SLEWTRACK_DATA_DIR=str(self.data_dir), SLEWTRACK_TIME_ZONE="UTC")
        self.env.update(PYTHONPATH=str(ROOT), PYTHONUNBUFFERED="1", **env)

    def run(self, *arguments, check=True, input=""):
        """Runs a `slewtrack` command to its end, and returns the CompletedProcess."""
        result = subprocess.run(
            [*self.command, *map(str, arguments)],
            env=self.env,
            cwd=self.folder,
            input=input,
            capture_output=True,
            text=True,
            timeout=600,
        )
        assert not check or result.returncode == 0, result.stdout + result.stderr
        return result

    def python(self, code):
        """Runs code with Django set up, and returns what it printed."""
        return self.run("shell", "--no-imports", "--verbosity", "0", "--command", code).stdout.strip()

    def start(self, *arguments):
        """Starts a `slewtrack` command in the background."""
        return self.spawn(*self.command, *arguments)

    def celery(self, *arguments):
        return self.spawn(sys.executable, "-m", "celery", "--app", "slewtrack", *arguments)

    def spawn(self, *command):
        self.processes.append(Process(command, self.env, self.folder / f"process-{len(self.processes)}.log"))
        return self.processes[-1]

    def serve(self, *arguments, port=None):
        """Starts `serve`, and returns it once it answers at its `url`."""
        port = port or free_port()
        process = self.start("serve", "--port", port, *arguments)
        process.wait_for("Ctrl+C")
        process.wait_until_healthy(f"http://127.0.0.1:{port}")
        return process


@pytest.fixture(scope="session")
def migrated_sqlite(tmp_path_factory):
    installation = Installation(tmp_path_factory.mktemp("migrated"))
    installation.run("migrate")
    return installation.data_dir / "slewtrack.sqlite3"


@pytest.fixture
def new_installation(request, tmp_path_factory):
    """`new_installation(EMAIL_URL=...)`. With `migrated=True` it starts with its tables made."""
    made = []

    def create(migrated=False, **env):
        installation = Installation(tmp_path_factory.mktemp("installation"), **env)
        made.append(installation)
        if migrated and "DATABASE_URL" in env:
            installation.run("migrate")
        elif migrated:
            installation.data_dir.mkdir()
            shutil.copy(request.getfixturevalue("migrated_sqlite"), installation.data_dir)
        return installation

    yield create
    for installation in made:
        for process in installation.processes:
            process.kill()


@pytest.fixture
def installation(new_installation):
    """An empty, migrated installation on SQLite."""
    return new_installation(migrated=True)


@pytest.hookimpl(tryfirst=True)  # before `-m` selects
def pytest_collection_modifyitems(items):
    for item in items:
        fixtures = set(item.fixturenames)
        if "new_installation" in fixtures and not fixtures & {"db", "transactional_db", "live_server"}:
            item.add_marker("own_database")

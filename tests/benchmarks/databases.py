"""Scratch databases. Each is known by a name, and gives the environment that points SlewTrack at it."""

import os
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

from tests.plugins.waiting import free_port


class Sqlite:
    label = "SQLite"

    def __init__(self, folder):
        self.folder = folder

    def env(self, name):
        return {"SLEWTRACK_DATA_DIR": str(self.folder / name)}

    def exists(self, name):
        return (self.folder / name).exists()

    def create(self, name, like=None):
        if like:
            shutil.copytree(self.folder / like, self.folder / name)
            os.sync()  # or the first save would wait for the copy to reach the disk

    def rename(self, name, to):
        (self.folder / name).rename(self.folder / to)

    def drop(self, name):
        shutil.rmtree(self.folder / name, ignore_errors=True)


class Postgres:
    label = "PostgreSQL"

    def __init__(self, server, url):
        self.server, self.url = server, urlsplit(url)

    def env(self, name):
        return {"DATABASE_URL": self.url._replace(path=f"/{name}").geturl()}

    def exists(self, name):
        return bool(self.server.execute("SELECT 1 FROM pg_database WHERE datname = %s", [name]).fetchone())

    def create(self, name, like=None):
        quickly = "STRATEGY FILE_COPY" if self.server.info.server_version >= 150000 else ""
        self.server.execute(f"CREATE DATABASE {name} TEMPLATE {like or 'template0'} {quickly}")

    def rename(self, name, to):
        self.server.execute(f"ALTER DATABASE {name} RENAME TO {to}")

    def drop(self, name):
        self.server.execute(f"DROP DATABASE IF EXISTS {name} WITH (FORCE)")


@contextmanager
def sqlite(folder, url):
    yield Sqlite(folder / "sqlite")


@contextmanager
def postgres(folder, url):
    """On the server at `url`, or else on one that is started for the purpose."""
    import psycopg

    if url:
        with psycopg.connect(url, autocommit=True) as server:
            yield Postgres(server, url)
    else:
        with _own_server(folder / "postgres") as own_url, postgres(folder, own_url) as database:
            yield database


@contextmanager
def _own_server(data):
    """With PostgreSQL's default settings."""
    found = [shutil.which("initdb"), *sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"), reverse=True)]
    if not any(found):
        raise SystemExit("PostgreSQL's initdb was not found. Give --postgres-url, or --databases sqlite.")
    programs = Path(next(filter(None, found))).resolve().parent
    user = "postgres" if os.getuid() == 0 else None  # it will not run as root

    def run(program, *arguments):
        command = [programs / program, "--pgdata", data, *arguments]
        subprocess.run(command, user=user, cwd=tempfile.gettempdir(), check=True, stdout=subprocess.DEVNULL)

    if not data.exists():
        data.mkdir(mode=0o700)
        if user:
            data.parent.chmod(data.parent.stat().st_mode | 0o011)
            shutil.chown(data, user)
        run("initdb", "--username", "bench", "--auth", "trust", "--encoding", "UTF8", "--no-sync")
    port = free_port()
    run("pg_ctl", "start", "--log", data / "log", "--options", f"-h 127.0.0.1 -p {port} -k ''")
    try:
        yield f"postgres://bench@127.0.0.1:{port}/postgres"
    finally:
        run("pg_ctl", "stop", "--timeout", "600")

"""A Redis of the test's own, and scratch databases on a local PostgreSQL."""

import getpass
import os
import shutil
import subprocess
import uuid
from urllib.parse import urlsplit

import pytest
import redis

from tests.plugins.waiting import free_port, unavailable, wait_until


class RedisServer:
    """Keeps nothing on disk, so a restart also empties it."""

    def __init__(self, folder):
        self.folder = folder
        self.port = free_port()
        self.url = f"redis://127.0.0.1:{self.port}/0"
        self.client = redis.Redis.from_url(self.url)

    def start(self):
        options = ["--bind", "127.0.0.1", "--port", str(self.port), "--save", "", "--dir", self.folder]
        self.process = subprocess.Popen(["redis-server", *options], stdout=subprocess.DEVNULL)
        wait_until(self._answers, "Redis to start")

    def stop(self):
        self.process.kill()
        self.process.wait()

    def flush(self):
        self.client.flushall()

    def _answers(self):
        try:
            return self.client.ping()
        except redis.ConnectionError:
            return False


@pytest.fixture
def redis_server(tmp_path):
    if not shutil.which("redis-server"):
        unavailable("redis-server is not installed.")
    server = RedisServer(tmp_path)
    server.start()
    yield server
    server.stop()


@pytest.fixture
def new_postgres_url():
    """Each call makes an empty database on the server of TEST_POSTGRES_URL and returns its DATABASE_URL."""
    try:
        import psycopg
    except ImportError:
        unavailable("psycopg is not installed.")
    server_url = os.environ.get("TEST_POSTGRES_URL", f"postgres://{getpass.getuser()}@127.0.0.1/postgres")
    try:
        server = psycopg.connect(server_url, autocommit=True, connect_timeout=10)
    except psycopg.OperationalError:
        unavailable("PostgreSQL does not answer: set TEST_POSTGRES_URL for a user who may create databases.")
    names = []

    def create():
        name = f"slewtrack_scratch_{uuid.uuid4().hex}"
        server.execute(f"CREATE DATABASE {name}")
        names.append(name)
        return urlsplit(server_url)._replace(path=f"/{name}").geturl()

    yield create
    for name in names:
        server.execute(f"DROP DATABASE {name} WITH (FORCE)")
    server.close()


@pytest.fixture
def postgres_url(new_postgres_url):
    return new_postgres_url()

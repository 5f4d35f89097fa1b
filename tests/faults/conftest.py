import json
import sqlite3
import uuid
from contextlib import closing
from datetime import UTC, datetime

import httpx
import pytest

from tests.plugins.waiting import wait_until

CSRF = "a" * 32


class Rig:
    """An installation with a small fleet. Tests write through its pages, and read its database directly."""

    def __init__(self, installation):
        self.installation = installation
        self.sessions = {}

    def seed(self, **options):
        self.sessions = json.loads(
            self.installation.python(f"import tests.faults.inside as i; i.seed(**{options})")
        )

    def audit(self):
        self.installation.python("import tests.faults.inside as i; i.audit()")

    def connect(self):
        if url := self.installation.env.get("DATABASE_URL"):
            import psycopg

            return closing(psycopg.connect(url, autocommit=True))
        return closing(sqlite3.connect(self.installation.data_dir / "slewtrack.sqlite3", timeout=60))

    def column(self, query):
        with self.connect() as database:
            return [row[0] for row in database.execute(query).fetchall()]

    def count(self, table, where="TRUE"):
        return self.column(f"SELECT count(*) FROM inspections_{table} WHERE {where}")[0]

    def wait_for_messages(self, state, count):
        wait_until(
            lambda: self.count("message", f"state = '{state}'") == count, f"{count} {state} messages", 600
        )

    def wait_for_a_sweep(self):
        def last():
            return self.column("SELECT succeeded_at FROM inspections_job WHERE name = 'sweep'") or [None]

        before = last()
        wait_until(lambda: last() != before, "a sweep")

    def post(self, server, path, who="first", **request):
        headers = {"Cookie": f"sessionid={self.sessions[who]}; csrftoken={CSRF}", "X-CSRFToken": CSRF}
        return httpx.post(server.url + path, headers=headers, trust_env=False, timeout=120, **request)

    def measure(self, server, ring=1, reading="1.50", who="first", **fields):
        """Saves the measurement form, at the limit unless told otherwise. Returns whether it was accepted."""
        today = datetime.now(UTC).date()
        form = {"id": uuid.uuid4(), "date": today, "unit": "mm"} | fields
        form |= {f"point_{point}": reading for point in range(1, 5)}
        response = self.post(server, f"/rings/{ring}/log/tilting/", who, data=form)
        assert response.status_code in (200, 302), server.output
        assert "login" not in response.headers.get("Location", "")
        return response.status_code == 302

    def record_ids(self):
        return {uuid.UUID(str(pk)) for pk in self.column("SELECT id FROM inspections_record")}


@pytest.fixture
def embedded(new_installation, smtp_server):
    return Rig(new_installation(migrated=True, EMAIL_URL=smtp_server.url))


@pytest.fixture
def production(postgres_url, redis_server, smtp_server, new_installation):
    services = {"DATABASE_URL": postgres_url, "REDIS_URL": redis_server.url, "EMAIL_URL": smtp_server.url}
    return Rig(new_installation(migrated=True, **services))


@pytest.fixture(params=["embedded", "production"])
def rig(request):
    return request.getfixturevalue(request.param)

import re
import signal
import socket

import httpx
import ifaddr
import pytest

from slewtrack.serving.network import adopt_address
from tests.plugins.waiting import free_port

PASSWORD = "ring gear grease"


def browser(url):
    return httpx.Client(base_url=url, trust_env=False, follow_redirects=True, timeout=60)


def submit(client, path, **fields):
    client.get(path)
    return client.post(path, data={"csrfmiddlewaretoken": client.cookies["csrftoken"], **fields})


def test_an_empty_installation_prints_a_link_that_makes_one_administrator(new_installation):
    installation = new_installation()
    server = installation.serve()
    link = re.search(r"http://\S+/invitation/\S+", server.output)[0]
    assert link.startswith(server.url)
    assert "NOT DELIVERED" in server.output

    with browser(server.url) as client:
        submit(client, link, name="Ada", email="ada@example.com", password1=PASSWORD, password2=PASSWORD)
        assert "ada@example.com" in client.get("/profile/").text
        assert client.get(link).status_code == 404
        assert "Traceback" not in client.get("/no-such-page/").text  # debug is off
        assert server.stop() == 0

        again = installation.serve(port=httpx.URL(server.url).port)
        assert "/invitation/" not in again.output
        assert "ada@example.com" in client.get("/profile/").text  # the generated key was kept

    assert again.stop(signal.SIGINT) == 0
    assert "Traceback" not in server.output + again.output
    assert (installation.data_dir / "secret_key").stat().st_mode & 0o077 == 0
    assert installation.python("from django.conf import settings; print(settings.SITE_URL)") == server.url


def test_a_busy_port_is_named_with_the_way_out(installation):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        result = installation.run("serve", "--port", port, check=False)

    assert result.returncode == 1
    assert f"Port {port} is in use" in result.stderr
    assert "--port" in result.stderr


def test_a_second_server_on_the_same_data_is_refused(installation):
    installation.serve()

    result = installation.run("serve", "--port", free_port(), check=False)

    assert "already running" in result.stderr


@pytest.mark.parametrize("broker", ["memory", "redis"])
def test_beat_and_the_worker_run_a_periodic_task(installation, request, broker):
    if broker == "redis":
        installation.env["REDIS_URL"] = request.getfixturevalue("redis_server").url
    script = (
        "from slewtrack.celery import app; from slewtrack.cli import main\n"
        "@app.task(name='probe', bind=True)\n"
        "def probe(task): print('called directly:', task.request.called_directly, flush=True)\n"
        "app.add_periodic_task(0.5, probe.s())\n"
        "main()"
    )
    installation.command = [installation.command[0], "-c", script]

    server = installation.serve()

    server.wait_for("called directly: False")
    assert server.stop() == 0


def test_the_demo_keeps_to_its_own_data_and_each_printed_sign_in_works(installation, smtp_server):
    # Nothing listens on this port, so any use of these two would fail.
    nowhere = f"127.0.0.1:{free_port()}"
    installation.env.update(DATABASE_URL=f"postgres://{nowhere}/real", REDIS_URL=f"redis://{nowhere}")
    installation.env.update(EMAIL_URL=smtp_server.url, SLEWTRACK_URL="https://rings.example.com")
    real = (installation.data_dir / "slewtrack.sqlite3").read_bytes()

    server = installation.serve("--demo")

    sign_ins = re.findall(r"^  (\w+) +(\S+@\S+) +(.+)$", server.output, re.MULTILINE)
    assert {role for role, _, _ in sign_ins} == {"viewer", "technician", "manager", "admin"}
    for _, email, password in sign_ins:
        with browser(server.url) as client:
            page = submit(client, "/accounts/login/", login=email, password=password)
            assert (page.status_code, page.url.path) == (200, "/")
    installation.env["SLEWTRACK_DEMO"] = "true"
    installation.run("remind")
    assert server.stop() == 0
    assert f"running at {server.url}" in server.output
    assert "ERROR" not in server.output
    assert smtp_server.attempts == 0
    assert (installation.data_dir / "slewtrack.sqlite3").read_bytes() == real


def test_a_tablet_may_use_this_machine_s_address_and_no_other_name(
    client, db, settings, monkeypatch, tmp_path
):
    own = [ifaddr.IP(address, 24, "eth0") for address in ("127.0.0.1", "192.0.2.7", "169.254.0.9")]
    monkeypatch.setattr(ifaddr, "get_adapters", lambda: [ifaddr.Adapter("eth0", "eth0", own)])
    settings.ALLOWED_HOSTS, settings.SITE_URL, settings.LAST_ADDRESS_FILE = [], "", tmp_path / "address"

    urls = adopt_address("0.0.0.0", 8080)

    assert urls == ["http://192.0.2.7:8080", "http://127.0.0.1:8080"]
    assert settings.SITE_URL == "http://192.0.2.7:8080"
    assert client.get("/healthz", headers={"Host": "192.0.2.7:8080"}).status_code == 200
    assert client.get("/healthz", headers={"Host": "other.example.com"}).status_code == 400

import re
import signal
import socket

import httpx
import pytest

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

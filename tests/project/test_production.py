"""The compose file's own commands and the Caddyfile, run as plain processes."""

import re
import shlex
import shutil
import socket
import ssl
import subprocess
import sys
from pathlib import Path

import httpx
import pytest
import yaml

from tests.plugins.processes import ROOT
from tests.plugins.waiting import free_port, unavailable, wait_until
from tests.project.test_serve import PASSWORD, submit

COMPOSE = (ROOT / "docker/compose.yaml").read_text()
SERVICES = yaml.safe_load(COMPOSE)["services"]
BIN = Path(sys.executable).parent
AT_LIMIT = """
from tests.fleet import add_ring, add_site, log
ring = add_ring(add_site("North Quay"), "R-1")
log(ring, "tilting", 60, 0, ["0.20"] * 4)
log(ring, "tilting", 0, 300, ["1.60"] * 4)
"""


def command(service):
    program, *arguments = shlex.split(SERVICES[service]["command"])
    return [BIN / program, *arguments]


def is_healthy(installation, service):
    check = f"{BIN}/" + SERVICES[service]["healthcheck"]["test"].replace("$$", "$")
    return subprocess.run(check, shell=True, env=installation.env, capture_output=True).returncode == 0


def start_caddy(installation, port, web_port):
    """On loopback, with a certificate that it signs itself. Returns what a client needs to trust it."""
    if not shutil.which("caddy"):
        unavailable("Caddy is not installed.")
    options = "{\nadmin off\nskip_install_trust\nauto_https disable_redirects\n}\n"
    site = (ROOT / "docker/Caddyfile").read_text().replace("web:8000", f"127.0.0.1:{web_port}")
    (installation.folder / "Caddyfile").write_text(options + site)
    installation.env.update(SLEWTRACK_HOST=f"localhost:{port}", CADDY_TLS="tls internal\nbind 127.0.0.1")
    installation.env.update(XDG_DATA_HOME=str(installation.folder), XDG_CONFIG_HOME=str(installation.folder))
    installation.spawn("caddy", "run", "--config", "Caddyfile").wait_for("certificate obtained successfully")
    trust = ssl.create_default_context(cafile=installation.folder / "caddy/pki/authorities/local/root.crt")

    def shakes_hands():
        try:
            with socket.create_connection(("127.0.0.1", port)) as plain:
                trust.wrap_socket(plain, server_hostname="localhost").close()
        except OSError:
            return False
        return True

    wait_until(shakes_hands, "Caddy to serve its certificate")
    return trust


def test_the_stack_goes_from_empty_to_a_mailed_alert_behind_https(
    new_installation, postgres_url, redis_server, smtp_server
):
    port, web_port = free_port(), free_port()
    url = f"https://localhost:{port}"
    installation = new_installation(
        SLEWTRACK_URL=url,
        DATABASE_URL=postgres_url,
        REDIS_URL=redis_server.url,
        EMAIL_URL=smtp_server.url,
        GUNICORN_CMD_ARGS=f"--bind 127.0.0.1:{web_port}",
    )
    trust = start_caddy(installation, port, web_port)
    prepared = installation.run(*command("prepare")[1:]).stdout
    web, worker, beat = (installation.spawn(*command(name)) for name in ("web", "worker", "beat"))
    web.wait_until_healthy(f"http://127.0.0.1:{web_port}")

    with httpx.Client(
        base_url=url, verify=trust, trust_env=False, headers={"Origin": url}, timeout=60
    ) as client:
        link = re.search(rf"{url}/invitation/\S+", prepared)[0]
        made = submit(
            client, link, name="Ada", email="ada@example.com", password1=PASSWORD, password2=PASSWORD
        )
        assert made.status_code == 302
        assert all(cookie.secure for cookie in client.cookies.jar)
        assert "max-age" in client.get("/profile/").raise_for_status().headers["Strict-Transport-Security"]
        assert client.get("/static/slewtrack.css").headers["Content-Encoding"] == "gzip"
    assert httpx.get(f"{web.url}/profile/", trust_env=False).headers["Location"].startswith("https://")

    installation.python(AT_LIMIT)
    assert f"{url}/" in smtp_server.wait_for("R-1").get_body(["plain"]).get_content()

    for service in ("worker", "beat"):
        wait_until(lambda service=service: is_healthy(installation, service), f"a healthy {service}")
    assert [process.stop() for process in (web, worker, beat)] == [0, 0, 0]


def test_failed_sign_ins_are_counted_across_processes(installation):
    attempt = (
        "from django.test import Client\n"
        "typed = {'login': 'a@example.com', 'password': 'x'}\n"
        "page = Client().post('/accounts/login/', typed, HTTP_HOST='localhost')\n"
    )

    installation.python(attempt * 5)

    assert "Wait five minutes" in installation.python(attempt + "print(page.text)")


def test_the_deployment_check_is_clean_behind_https(new_installation):
    installation = new_installation(SLEWTRACK_URL="https://rings.example.com")

    assert "no issues" in installation.run("check", "--deploy", "--fail-level", "WARNING").stdout


def test_a_separate_worker_without_redis_refuses_to_idle(installation):
    worker = installation.celery("worker")

    worker.wait_for("needs REDIS_URL")
    assert worker.popen.wait() != 0


@pytest.mark.parametrize("name", ["web", "worker", "beat", "postgres", "redis", "caddy"])
def test_each_service_has_a_health_check_and_only_caddy_opens_ports(name):
    assert SERVICES[name]["healthcheck"]["test"]
    assert ("ports" in SERVICES[name]) == (name == "caddy")


def test_no_password_has_a_default():
    assert set(re.findall(r"\$\{\w+_PASSWORD(..)", COMPOSE)) == {":?"}
    assert not re.search(r"PASSWORD=.", (ROOT / "docker/env.example").read_text())

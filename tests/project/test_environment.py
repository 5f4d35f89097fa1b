import environ
import pytest
from django.core.exceptions import ImproperlyConfigured

from slewtrack import environment


@pytest.mark.parametrize(
    ("name", "value", "read"),
    [
        ("SLEWTRACK_URL", "rings.example.com", environment.site_url),
        ("SLEWTRACK_URL", "https://example.com/rings/", environment.site_url),
        ("SLEWTRACK_URL", "https://example.com:port", environment.site_url),
        ("EMAIL_URL", "mail.example.com:25", environment.mail_server),
        ("EMAIL_URL", "smtp://user:sec#ret@mail.example.com", environment.mail_server),
        ("REDIS_URL", "amqp://localhost", environment.redis_url),
        (
            "DATABASE_URL",
            "mysql://user:secret@localhost/rings",
            lambda: environment.database(None, demo=False),
        ),
        ("DATABASE_URL", "postgres://user:secret@localhost", lambda: environment.database(None, demo=False)),
        ("SLEWTRACK_TIME_ZONE", "Berlin", environment.time_zone),
        ("SLEWTRACK_TIME_ZONE", "Europe", environment.time_zone),
        ("SLEWTRACK_CURRENCY", "€", environment.currency),
        ("SLEWTRACK_SECRET_KEY", "secret", lambda: environment.secret_key(None)),
        ("SLEWTRACK_MAIL_FROM", "SlewTrack", lambda: environment.mail_from("localhost")),
        ("SLEWTRACK_NIGHTLY_BACKUPS", "yes", lambda: environment.count("SLEWTRACK_NIGHTLY_BACKUPS", 7)),
        ("SLEWTRACK_DATA_DIR", f"{__file__}/data", lambda: environment.data_dir(demo=False)),
        ("SLEWTRACK_ENV_FILE", f"{__file__}.missing", environment.read_env_file),
    ],
)
def test_a_bad_setting_is_named_but_never_its_password(monkeypatch, name, value, read):
    monkeypatch.setenv(name, value)

    with pytest.raises(ImproperlyConfigured, match=name) as refusal:
        read()

    assert "sec" not in str(refusal.value)


@pytest.mark.parametrize(
    ("url", "expected"),
    [
        ("smtp://mail.example.com", (25, False, False, "")),
        ("smtp+tls://me%40example.com:p%23ss@mail.example.com", (587, True, False, "p#ss")),
        ("smtp+ssl://me:pass@mail.example.com:2465", (2465, False, True, "pass")),
    ],
)
def test_a_mail_url_gives_port_encryption_and_password(monkeypatch, url, expected):
    monkeypatch.setenv("EMAIL_URL", url)

    mail = environment.mail_server()

    tls, ssl = mail.get("EMAIL_USE_TLS", False), mail.get("EMAIL_USE_SSL", False)
    assert (mail["EMAIL_PORT"], tls, ssl, mail["EMAIL_HOST_PASSWORD"] or "") == expected


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_an_env_file_is_read_as_editors_save_it_and_the_environment_wins(monkeypatch, tmp_path, encoding):
    path = tmp_path / ".env"
    path.write_text('# Ours\r\n\r\n  SENDER = "Kräne <a@example.com>" \r\nZONE=file\r\n', encoding)
    monkeypatch.setattr(environ.Env, "ENVIRON", read := {"ZONE": "environment"})
    monkeypatch.setenv("SLEWTRACK_ENV_FILE", str(path))

    environment.read_env_file()

    assert read == {"SENDER": "Kräne <a@example.com>", "ZONE": "environment"}


@pytest.mark.parametrize(
    ("content", "message"), [(b"A=1\nEMAIL_URL: smtp://host", "Line 2"), (b"A=\xe4", "UTF-8")]
)
def test_an_env_file_that_cannot_be_understood_is_refused(monkeypatch, tmp_path, content, message):
    (tmp_path / ".env").write_bytes(content)
    monkeypatch.setenv("SLEWTRACK_ENV_FILE", str(tmp_path / ".env"))

    with pytest.raises(ImproperlyConfigured, match=message):
        environment.read_env_file()


def test_a_bad_setting_in_an_env_file_stops_start_up_without_a_traceback(new_installation):
    installation = new_installation()
    (installation.folder / ".env").write_text("\ufeffEMAIL_URL=mail.example.com\r\n")

    result = installation.run("serve", check=False)

    assert result.returncode == 1
    assert result.stderr.startswith("SlewTrack cannot start. EMAIL_URL")


def test_another_project_s_celery_addresses_are_ignored(new_installation):
    theirs = {f"CELERY_BROKER_{name}": "memory://theirs" for name in ("URL", "READ_URL", "WRITE_URL")}
    code = "from slewtrack.celery import app; print(app.conf.broker_read_url, app.conf.broker_write_url)"

    assert new_installation(**theirs).python(code).split() == ["memory://localhost"] * 2

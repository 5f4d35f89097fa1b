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


def test_a_bad_setting_in_an_env_file_stops_start_up_without_a_traceback(new_installation):
    installation = new_installation()
    (installation.folder / ".env").write_text("\ufeffEMAIL_URL=mail.example.com\r\n")

    result = installation.run("serve", check=False)

    assert result.returncode == 1
    assert result.stderr.startswith("SlewTrack cannot start. EMAIL_URL")

"""Reads each setting from the environment, and refuses a bad one with a message that names the fix."""

import ipaddress
import os
import re
import secrets
import tempfile
from codecs import BOM_UTF16_BE, BOM_UTF16_LE
from email.utils import parseaddr
from importlib.util import find_spec
from io import StringIO
from pathlib import Path
from typing import Any
from urllib.parse import SplitResult, urlsplit
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import environ
import platformdirs
import tzlocal
from django.core.exceptions import ImproperlyConfigured

SHORTEST_SECRET_KEY = 50


def text(name: str, default: str = "") -> str:
    """An empty variable counts as unset, as compose files pass those on."""
    return os.environ.get(name, "").strip() or default


def flag(name: str) -> bool:
    value = text(name, "false").lower()
    if value not in {"true", "yes", "on", "1", "false", "no", "off", "0"}:
        raise ImproperlyConfigured(f"{name} is {value!r}. Set it to true or false.")
    return value in {"true", "yes", "on", "1"}


def count(name: str, default: int) -> int:
    value = text(name, str(default))
    if not re.fullmatch(r"[0-9]{1,9}", value):
        raise ImproperlyConfigured(f"{name} is {value!r}. Set it to a whole number, such as {default}.")
    return int(value)


def read_env_file() -> None:
    """Variables already in the environment win over the file's."""
    named = text("SLEWTRACK_ENV_FILE")
    path = Path(named or ".env")
    if named and not path.exists():
        raise ImproperlyConfigured(
            f"SLEWTRACK_ENV_FILE names {path}, which does not exist. Correct the path."
        )
    if not path.is_file():
        return
    try:
        content = path.read_bytes()
        lines = content.decode("utf-16" if content[:2] in (BOM_UTF16_LE, BOM_UTF16_BE) else "utf-8-sig")
    except (OSError, UnicodeError) as error:
        raise ImproperlyConfigured(f"{path} cannot be read ({error}). Save it as readable UTF-8.") from None
    assignments = []
    for number, line in enumerate(map(str.strip, lines.splitlines()), 1):
        if found := re.fullmatch(r"(?:export\s+)?(\w+)\s*=\s*([^\0]*)", line, re.ASCII):
            assignments.append(f"{found[1]}={found[2]}")
        elif line and not line.startswith("#"):  # skipped, it could leave mail off without a word
            raise ImproperlyConfigured(f"Line {number} of {path} is not a setting. Write it as NAME=value.")
    try:
        environ.Env.read_env(StringIO("\n".join(assignments)))
    except UnicodeEncodeError:
        raise ImproperlyConfigured(f"{path} has letters that this locale lacks. Set PYTHONUTF8=1.") from None


def data_dir(*, demo: bool) -> Path:
    folder = Path(text("SLEWTRACK_DATA_DIR", platformdirs.user_data_dir("slewtrack", appauthor=False)))
    folder = folder.expanduser().resolve()
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        if demo:
            folder /= "demo"
            folder.mkdir(mode=0o700, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise ImproperlyConfigured(
            f"The data folder {folder} cannot be written ({error.strerror}). "
            "Set SLEWTRACK_DATA_DIR to a folder that this user may write to."
        ) from None
    return folder


def secret_key(folder: Path) -> str:
    if given := text("SLEWTRACK_SECRET_KEY"):
        if len(given) < SHORTEST_SECRET_KEY or len(set(given)) < 5:
            raise ImproperlyConfigured(
                f"SLEWTRACK_SECRET_KEY must be at least {SHORTEST_SECRET_KEY} random characters. "
                "Make one with `openssl rand -hex 32`, or unset it to have one generated."
            )
        return given
    path = folder / "secret_key"
    if not path.exists():
        _write_once(path, secrets.token_urlsafe(48))
    if not (key := path.read_text().strip()):
        raise ImproperlyConfigured(
            f"{path} is empty. Put back its copy, or delete it to have a new key made."
        )
    return key


def _write_once(path: Path, content: str) -> None:
    """Of several processes that start at once, one writes the file, and none reads half of it."""
    with tempfile.NamedTemporaryFile("w", dir=path.parent) as draft:
        draft.write(content)
        draft.flush()
        os.fsync(draft.fileno())
        try:
            os.link(draft.name, path)
        except FileExistsError:
            pass
        except OSError:  # a file system without hard links
            path.touch(mode=0o600)
            path.write_text(content)


def earlier_secret_keys(folder: Path) -> list[str]:
    """Keys that stored data may still be encrypted with. `restore` adds the archive's."""
    path = folder / "earlier_secret_keys"
    stored = path.read_text().splitlines() if path.exists() else []
    return [key for key in [*text("SLEWTRACK_EARLIER_SECRET_KEYS").split(), *stored] if key]


def _url(name: str, schemes: set[str], example: str) -> SplitResult | None:
    if not (value := text(name)):
        return None
    # The value is left out of the message, since it may hold a password.
    refusal = ImproperlyConfigured(
        f"{name} is not an address that can be used. Write it like {example}, "
        "with any of / ? # @ in a password percent-encoded."
    )
    try:
        url = urlsplit(value)
        if url.scheme not in schemes or url.port == 0:
            raise refusal
    except ValueError:
        raise refusal from None
    if not url.hostname and not url.scheme.startswith("postgres"):  # PostgreSQL may be on a local socket
        raise refusal
    return url


def site_url() -> str:
    url = _url("SLEWTRACK_URL", {"http", "https"}, "https://rings.example.com")
    if url is None:
        return ""
    if url.path.strip("/") or url.query or url.fragment or url.username:
        raise ImproperlyConfigured(
            "SLEWTRACK_URL must end after the host or port, like https://rings.example.com. "
            "SlewTrack needs a host name of its own and cannot live under a path."
        )
    return f"{url.scheme}://{url.netloc.lower()}"


def is_loopback(address: str) -> bool:
    return urlsplit(address).hostname in ("127.0.0.1", "localhost", "::1")


def host_header(host: str) -> str:
    """A host as browsers write it: an IPv6 address goes in brackets."""
    return f"[{host}]" if ":" in host else host


def database(folder: Path, *, demo: bool) -> dict[str, Any]:
    example = "postgres://user:password@host:5432/slewtrack (or unset it to use SQLite)"
    url = None if demo else _url("DATABASE_URL", {"postgres", "postgresql"}, example)
    if url is None:
        return {
            "ENGINE": "django.db.backends.sqlite3",
            "NAME": folder / "slewtrack.sqlite3",
            "OPTIONS": {
                # A deferred transaction that starts to write fails as "locked" instead of waiting.
                "transaction_mode": "IMMEDIATE",
                "timeout": 300,  # a save outwaits the largest upload, even on a busy machine
                "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
            },
        }
    if not find_spec("psycopg"):
        raise ImproperlyConfigured(
            'DATABASE_URL is set, but the PostgreSQL driver is missing. Run `pip install ".[production]"` '
            "in SlewTrack's source folder."
        )
    config = environ.Env.db_url_config(text("DATABASE_URL"))
    if not config["NAME"]:
        raise ImproperlyConfigured(f"DATABASE_URL names no database. Write it like {example}.")
    options = {"connect_timeout": 10, **config.get("OPTIONS", {})}
    return {**config, "OPTIONS": options}


def redis_url() -> str:
    return text("REDIS_URL") if _url("REDIS_URL", {"redis", "rediss"}, "redis://host:6379/0") else ""


def forget_celery_addresses() -> None:
    """Celery puts these before its settings, so those of another project would have us take its tasks."""
    for name in ("BROKER_URL", "BROKER_READ_URL", "BROKER_WRITE_URL", "RESULT_BACKEND"):
        os.environ.pop(f"CELERY_{name}", None)


def mail_server() -> dict[str, Any]:
    """Django's EMAIL_ settings, or nothing when no mail server is set."""
    ports = {"smtp": 25, "smtp+tls": 587, "smtp+ssl": 465}
    example = "smtp://host:25, smtp+tls://user:password@host:587 or smtp+ssl://user:password@host:465"
    url = _url("EMAIL_URL", set(ports), example)
    if url is None:
        return {}
    return {**environ.Env.email_url_config(text("EMAIL_URL")), "EMAIL_PORT": url.port or ports[url.scheme]}


def mail_from(host: str) -> str:
    try:
        ipaddress.ip_address(host)
        host = "localhost"
    except ValueError:
        pass
    sender = text("SLEWTRACK_MAIL_FROM", f"SlewTrack <slewtrack@{host}>")
    if "\n" in sender or not re.fullmatch(r"[^@\s]+@[^@\s]+", parseaddr(sender)[1]):
        raise ImproperlyConfigured(
            f"SLEWTRACK_MAIL_FROM is {sender!r}. Write it like SlewTrack <rings@example.com>."
        )
    return sender


def time_zone() -> str:
    name = text("SLEWTRACK_TIME_ZONE")
    try:
        return ZoneInfo(name or tzlocal.get_localzone_name() or "UTC").key
    except (ZoneInfoNotFoundError, ValueError, OSError):
        if not name:
            return "UTC"
        raise ImproperlyConfigured(
            f"SLEWTRACK_TIME_ZONE is {name!r}, which is no known time zone. Use a name like Europe/Berlin."
        ) from None


def currency() -> str:
    code = text("SLEWTRACK_CURRENCY", "EUR").upper()
    if not re.fullmatch(r"[A-Z]{3}", code):
        raise ImproperlyConfigured(
            f"SLEWTRACK_CURRENCY is {code!r}. Use a three-letter code like EUR or USD."
        )
    return code


def package_dir(name: str) -> Path:
    """Where a package is installed, without the cost of importing it."""
    spec = find_spec(name)
    if spec is None or spec.origin is None:
        raise ImproperlyConfigured(f"The package {name} is missing. Run `make install`.")
    return Path(spec.origin).parent

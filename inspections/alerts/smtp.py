"""The mail server: its time limit, and what each of its answers means."""

import smtplib
import socket
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from email.utils import format_datetime
from threading import Event, Thread
from typing import Any

from django.conf import settings
from django.core.mail import EmailMultiAlternatives, get_connection
from django.core.mail.backends.base import BaseEmailBackend
from django.core.mail.backends.smtp import EmailBackend
from django.core.mail.message import sanitize_address
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from inspections.alerts.links import leave_link
from inspections.models.outbox import Message, Purpose

CLOSING = 421
SIGN_IN_NEEDED = 530


class Refused(Exception):
    """The server will never take this message."""


class Deferred(Exception):
    """The server may take this message later, and may take others now."""


class ServerFault(Exception):
    """No message can go now. If the server has not `answered`, it may have taken this one even so."""

    def __init__(self, reason: str, *, answered: bool = True) -> None:
        super().__init__(reason)
        self.answered = answered


class _Backend(EmailBackend):
    """Keeps hold of its client from the start. Django's has none to hang up on until it has signed in."""

    client: smtplib.SMTP

    @property
    def connection_class(self) -> Any:
        backend, base = self, super().connection_class

        class Client(base):  # type: ignore[misc,valid-type]
            def connect(self, *address: Any) -> Any:
                backend.client = self
                return super().connect(*address)

        return Client


@contextmanager
def connected() -> Iterator[BaseEmailBackend]:
    try:
        sanitize_address(settings.DEFAULT_FROM_EMAIL, settings.DEFAULT_CHARSET)
    except ValueError as error:  # in `send` it would count against each message, for good
        advice = _("The sender %s is no valid address. Correct SLEWTRACK_MAIL_FROM, then restart SlewTrack.")
        raise ServerFault(advice % settings.DEFAULT_FROM_EMAIL) from error
    server = get_connection()
    if type(server) is EmailBackend:
        server = _Backend()
    try:
        try:
            with _time_limit(server):
                server.open()
        except (OSError, ValueError) as error:  # smtplib's and ssl's errors are OSErrors
            raise ServerFault(_reason(error)) from error
        yield server
    finally:
        with suppress(OSError), _time_limit(server):
            server.close()


def send(server: BaseEmailBackend, message: Message) -> None:
    try:
        with _time_limit(server):
            server.send_messages([_as_mail(message)])
    except (smtplib.SMTPRecipientsRefused, smtplib.SMTPDataError) as error:
        code, reason = _reply(error)[0], _reason(error)
        if code in (CLOSING, SIGN_IN_NEEDED):
            raise ServerFault(reason) from error
        raise (Refused if code >= 500 else Deferred)(reason) from error
    except smtplib.SMTPResponseException as error:
        # A refused sender is a fault of the set-up. The mail waits until that is mended.
        raise ServerFault(_reason(error)) from error
    except OSError as error:
        raise ServerFault(_reason(error), answered=False) from error
    except ValueError as error:  # an address that cannot be written in a header
        raise Refused(str(error)) from error


def _as_mail(message: Message) -> EmailMultiAlternatives:
    headers = {
        "Message-ID": message.message_id,
        "Date": format_datetime(message.created_at),
        "Auto-Submitted": "auto-generated",  # RFC 3834: no out-of-office replies
    }
    if message.purpose == Purpose.DIGEST:  # RFC 8058
        headers["List-Unsubscribe"] = f"<{leave_link(message.recipient)}>"
        headers["List-Unsubscribe-Post"] = "List-Unsubscribe=One-Click"
    mail = EmailMultiAlternatives(message.subject, message.text, to=[message.address], headers=headers)
    mail.attach_alternative(render_to_string("emails/document.html", {"message": message}), "text/html")
    return mail


@contextmanager
def _time_limit(server: BaseEmailBackend) -> Iterator[None]:
    """EMAIL_TIMEOUT holds for each read alone, so a server that trickles its answers could hold all mail."""
    over = Event()

    def hang_up() -> None:
        over.wait(settings.EMAIL_TIMEOUT)
        while not over.is_set():
            with suppress(AttributeError, OSError):  # there is no socket while it connects or starts TLS
                client = getattr(server, "client", None) or server.connection  # type: ignore[attr-defined]
                client.sock.shutdown(socket.SHUT_RDWR)
            over.wait(1)

    Thread(target=hang_up, name="mail time limit", daemon=True).start()
    try:
        yield
    finally:
        over.set()


def _reply(error: smtplib.SMTPRecipientsRefused | smtplib.SMTPResponseException) -> tuple[int, str]:
    code, text = (
        next(iter(error.recipients.values()))
        if isinstance(error, smtplib.SMTPRecipientsRefused)
        else (error.smtp_code, error.smtp_error)
    )
    return code, text.decode(errors="replace") if isinstance(text, bytes) else text


def _reason(error: Exception) -> str:
    if isinstance(error, smtplib.SMTPRecipientsRefused | smtplib.SMTPResponseException):
        code, text = _reply(error)
        return _("The mail server answered: %(code)s %(text)s") % {"code": code, "text": text}
    if isinstance(error, smtplib.SMTPServerDisconnected | TimeoutError):
        return _("The mail server hung up, or gave no answer within %s seconds.") % settings.EMAIL_TIMEOUT
    return _("The mail server cannot be reached: %s.") % str(getattr(error, "strerror", "") or error).rstrip(
        "."
    )

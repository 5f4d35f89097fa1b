"""A real SMTP server on loopback, which can be told to fail."""

import asyncio
import email
import email.policy

import pytest
from aiosmtpd.controller import Controller

from tests.plugins.waiting import free_port, wait_until


class SmtpServer:
    """Set `reply` to "451 Try later" or "550 No such user" to refuse mail, or `hanging` to stall on it."""

    def __init__(self):
        self.port = free_port()
        self.url = f"smtp://127.0.0.1:{self.port}"
        self.messages = []  # the accepted ones, as email.message.EmailMessage
        self.attempts = 0
        self.reply = "250 OK"
        self.hanging = False
        self._controller = None

    def start(self):
        self._controller = Controller(
            self, hostname="127.0.0.1", port=self.port, server_hostname="localhost", ready_timeout=60
        )
        self._controller.start()

    def stop(self):
        if self._controller:
            self._controller.stop()
            self._controller = None

    def wait_for(self, text):
        """The first message with this text in its subject or plain body."""

        def holds_text(message):
            return text in f"{message['Subject']}\n{message.get_body(['plain']).get_content()}"

        return wait_until(lambda: next(filter(holds_text, self.messages), None), f"a mail with {text!r}")

    async def handle_DATA(self, server, session, envelope):
        self.attempts += 1
        while self.hanging:
            await asyncio.sleep(0.05)
        if self.reply.startswith("2"):
            self.messages.append(email.message_from_bytes(envelope.content, policy=email.policy.default))
        return self.reply


@pytest.fixture
def smtp_server(settings):
    """This process's mail goes to it. Give other processes its `url` as EMAIL_URL."""
    server = SmtpServer()
    server.start()
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", server.port
    settings.MAIL_CONFIGURED = True
    yield server
    server.stop()

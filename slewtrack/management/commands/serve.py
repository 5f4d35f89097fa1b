import signal
from argparse import ArgumentParser
from types import FrameType
from typing import Any

import waitress
from django.conf import settings
from django.core.management import BaseCommand, CommandError
from django.core.wsgi import get_wsgi_application

from slewtrack.accounts.invitations import first_admin_notice
from slewtrack.serving.background import worker_and_beat
from slewtrack.serving.lock import sole_use_of_data_folder
from slewtrack.serving.memory import share_one_heap
from slewtrack.serving.network import adopt_address, bind
from slewtrack.upgrade import upgrade_database

WEB_THREADS = 8
LARGEST_REQUEST_BYTES = 300_000_000  # above the largest import
STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM)


class Command(BaseCommand):
    help = "Run SlewTrack: the pages, the API and the reminders. Upgrades the database first, after a backup."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--demo", action="store_true", help="serve an invented fleet, apart from real data"
        )
        parser.add_argument("--host", default="127.0.0.1", help="0.0.0.0 lets tablets on your network in")
        parser.add_argument("--port", type=int, default=8000, help="8000 unless given")

    def handle(self, *args: Any, demo: bool, host: str, port: int, **options: Any) -> None:
        if demo and not settings.DEMO:
            raise CommandError("The demo must not touch real data. Start it as `slewtrack serve --demo`.")
        share_one_heap()
        for number in STOP_SIGNALS:
            signal.signal(number, _stop)
        with bind(host, port) as listener, sole_use_of_data_folder():
            urls = adopt_address(host, listener.getsockname()[1])
            upgrade_database(self.say)
            way_in = self.demo_sign_ins() if settings.DEMO else first_admin_notice()
            server = waitress.create_server(
                get_wsgi_application(),
                sockets=[listener],
                threads=WEB_THREADS,
                connection_limit=500,  # a browser holds up to six open
                asyncore_use_poll=True,
                max_request_body_size=LARGEST_REQUEST_BYTES,
                clear_untrusted_proxy_headers=not settings.HTTPS,
                ident="SlewTrack",
            )
            with worker_and_beat():
                parts = [f"SlewTrack is running at {' and '.join(urls)}", way_in, _whereabouts()]
                self.say("\n" + "\n\n".join(filter(None, parts)) + "\nPress Ctrl+C to stop.")
                server.run()
                self.say("Stopping once running tasks are done. Press Ctrl+C again to stop at once.")

    def demo_sign_ins(self) -> str:
        from inspections.demo import build_demo

        self.say("Preparing the demo fleet...")
        rows = [f"  {role:<12}{email:<32}{password}" for role, email, password in build_demo()]
        return "\n".join(["The fleet is invented. Sign in as (role, email, password):", *rows])

    def say(self, text: str) -> None:
        self.stdout.write(text)
        self.stdout.flush()


def _whereabouts() -> str:
    if settings.MAIL_CONFIGURED:
        mail = f"sent through {settings.EMAIL_HOST}:{settings.EMAIL_PORT}"
    elif settings.DEMO:
        mail = "never sent from the demo, but you can read it in SlewTrack"
    else:
        mail = "NOT DELIVERED until EMAIL_URL is set, but you can read it in SlewTrack"
    return f"Data: {settings.DATA_DIR}\nMail: {mail}"


def _stop(number: int, frame: FrameType | None) -> None:
    for each in STOP_SIGNALS:
        signal.signal(each, signal.SIG_DFL)  # a second signal ends the process at once
    raise SystemExit(0)

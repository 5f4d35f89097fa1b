"""An invented telematics vendor on loopback, and snapshots to serve from it."""

import base64
import datetime as dt
import json
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Event, Thread
from typing import NamedTuple
from urllib.parse import parse_qs

CLIENT, SECRET, TOKEN = "fleet-7", "s3cret+pass/wörd", "token-for-fleet-7"
BASIC = "Basic " + base64.b64encode(f"{CLIENT}:{SECRET}".encode()).decode()


def entry(name="Crane 1", hours=100, when=0, **header):
    """`when` is a time as the feed writes it, or a number of days before now."""
    if isinstance(when, int):
        when = (dt.datetime.now(dt.UTC) - dt.timedelta(when)).isoformat()
    counter = {} if hours is None else {"CumulativeOperatingHours": {"Hour": hours, "datetime": when}}
    return {"EquipmentHeader": {"EquipmentID": name, **header}, **counter}


def snapshot(*entries, **links):
    links = [{"rel": rel, "href": href} for rel, href in links.items()]
    return json.dumps({"Links": links, "Equipment": entries}).encode()


class Reply(NamedTuple):
    status: int
    headers: dict = {}
    body: bytes = b""


HANG, HANG_UP = Reply(-1), Reply(-2)


class Vendor:
    """`pages` maps a path to a body or a Reply. Like the strictest real vendor, it serves each path once."""

    def __init__(self):
        self.pages, self.requests, self.served = {}, [], set()
        self.credentials_in_form = False
        self.stopped = Event()
        vendor = self

        class Handler(BaseHTTPRequestHandler):
            def do_GET(self):
                form = parse_qs(self.rfile.read(int(self.headers.get("Content-Length", 0))).decode())
                reply = vendor.answer(self.path, self.headers.get("Authorization"), form)
                if reply == HANG:
                    vendor.stopped.wait()
                elif reply != HANG_UP:
                    self.send_response(reply.status)
                    for name, value in {"Content-Length": len(reply.body), **reply.headers}.items():
                        self.send_header(name, value)
                    self.end_headers()
                    self.wfile.write(reply.body)

            do_POST = do_GET

            def log_message(self, *arguments):
                pass

        self.server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server.server_port}"
        Thread(target=self.server.serve_forever, args=(0.01,), daemon=True).start()

    @property
    def paths(self):
        return [path for path, _authorization in self.requests]

    def answer(self, path, authorization, form):
        self.requests.append((path, authorization))
        if path == "/token" and path not in self.pages:
            in_form = (form.get("client_id"), form.get("client_secret")) == ([CLIENT], [SECRET])
            known = in_form if self.credentials_in_form else authorization == BASIC
            if known and form["grant_type"] == ["client_credentials"]:
                return Reply(200, body=json.dumps({"access_token": TOKEN}).encode())
            return Reply(401, body=f"Unknown: {authorization} {form}".encode())
        if authorization not in (BASIC, f"Bearer {TOKEN}"):
            return Reply(401, body=f"Unknown: {authorization}".encode())
        if path in self.served:
            return Reply(429)
        self.served.add(path)
        page = self.pages.get(path, Reply(404))
        return page if isinstance(page, Reply) else Reply(200, body=page)

    def stop(self):
        self.stopped.set()
        self.server.shutdown()
        self.server.server_close()

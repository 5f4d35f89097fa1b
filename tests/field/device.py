"""A tablet in real Chromium, and a link between it and the server that can fail in the ways real ones do."""

import http.client
import threading
from collections import Counter
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from io import BytesIO
from urllib.parse import urlsplit

from PIL import Image
from playwright.sync_api import expect

TABLET = {"viewport": {"width": 820, "height": 1180}, "has_touch": True}
PASSWORD = "a test password"
expect.set_options(timeout=30_000)  # only ends a test that would otherwise hang


def picture(kind="JPEG", size=(40, 30), mode="RGB", colour=0, **options):
    output = BytesIO()
    Image.new(mode, size, colour).save(output, kind, **options)
    return output.getvalue()


class Link(ThreadingHTTPServer):
    """`fault(method, path, nth)` gives None, "down", "lose reply", or a (status, HTML) to answer with."""

    def __init__(self, upstream):
        super().__init__(("127.0.0.1", 0), Relay)
        self.upstream = urlsplit(upstream).netloc
        self.url = f"http://localhost:{self.server_port}"
        self.requests, self.sizes = Counter(), {}
        self.restore()
        threading.Thread(target=self.serve_forever, daemon=True).start()

    def restore(self):
        self.fault = lambda method, path, nth: None

    def cut(self):
        self.fault = lambda method, path, nth: "down"

    def puts(self):
        return sum(count for (method, _), count in list(self.requests.items()) if method == "PUT")

    def handle_error(self, request, client_address):
        """A browser that closes in the middle of an answer is no error."""


class Relay(BaseHTTPRequestHandler):
    def relay(self):
        link, key = self.server, (self.command, self.path)
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        link.requests[key] += 1
        fault = link.fault(*key, link.requests[key])
        if fault == "down":
            return
        if isinstance(fault, tuple):
            status, headers, content = fault[0], [("Content-Type", "text/html")], fault[1].encode()
        else:
            server = http.client.HTTPConnection(link.upstream)
            server.request(self.command, self.path, body, dict(self.headers))
            response = server.getresponse()
            status, headers, content = response.status, response.getheaders(), response.read()
            server.close()
        if fault == "lose reply":
            return
        link.sizes[self.path] = max(len(content), link.sizes.get(self.path, 0))  # a later 304 is empty
        self.send_response_only(status)
        for header in headers:
            self.send_header(*header)
        self.end_headers()
        self.wfile.write(content)

    do_GET = do_PUT = do_POST = relay

    def log_message(self, *arguments):
        pass


class Device:
    def __init__(self, page, url):
        self.page, self.url = page, url
        self.errors, self.expected_error = [], None
        page.set_default_timeout(30_000)
        page.on("pageerror", self._note_error)

    def _note_error(self, error):
        if error.message != self.expected_error:
            self.errors.append(error.stack)

    def part(self, name):
        return self.page.locator(f'[data-part="{name}"]').first

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).tap()

    def sign_in(self, user):
        self.page.locator("[name=login]").fill(user.email)
        self.page.locator("[name=password]").fill(PASSWORD)
        self.page.locator("[name=password]").press("Enter")
        expect(self.part("who")).to_have_text(str(user))

    def start(self, user, *, installs=True):
        """One visit online."""
        self.page.goto(f"{self.url}/field/")
        self.sign_in(user)
        expect(self.part("loaded")).to_contain_text("as of")
        if installs:
            self.page.evaluate("navigator.serviceWorker.ready.then(() => {})")
        return self

    def open(self, ring):
        self.page.get_by_role("link", name="SlewTrack").tap()
        self.page.get_by_role("searchbox").fill(ring.tag)
        self.page.locator(f'a[href$="/rings/{ring.pk}/"]').tap()
        expect(self.page.locator("h1")).to_have_text(ring.tag)

    def type(self, field, text):
        self.page.locator(f'[name="{field}"]').fill(str(text))

    def tick(self, field, value=None):
        self.page.locator(f'[name="{field}"]' + (f'[value="{value}"]' if value else "")).check()

    def measure(self, *readings, method="tilting"):
        self.tick("do:clearance")
        for point, reading in enumerate(readings, 1):
            self.type(f"point:{method}:{point}", reading)

    def add_photo(self, content):
        shown = self.page.locator(".photos img").count()
        self.part("camera").set_input_files({"name": "a.jpg", "mimeType": "image/jpeg", "buffer": content})
        expect(self.page.locator(".photos img")).to_have_count(shown + 1)

    def save(self, *, confirm=False):
        self.press("Save visit")
        if confirm:
            self.press("It is right, save")
        expect(self.part("receipt")).to_be_visible()

    def grease(self, ring, meter):
        self.open(ring)
        self.type("meter", meter)
        self.tick("do:lubrication")
        self.save()

    def stored(self, name):
        return self.page.evaluate("async (name) => (await import('/static/field/store.js')).all(name)", name)

    def sync(self):
        """What the app's own timer does, without the wait."""
        self.page.evaluate("async () => (await import('/static/field/sync.js')).sync()")

    def expect_queue(self, text):
        """Outwaits the app, which after five failed rounds pauses for 32 s, and then for a minute."""
        expect(self.part("queue")).to_contain_text(text, timeout=90_000)

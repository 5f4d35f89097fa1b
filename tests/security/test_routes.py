"""Walks every route as each role."""

import datetime as dt
import json
import re
from io import BytesIO
from urllib.parse import urlsplit
from uuid import uuid4
from zipfile import ZipFile

import pytest
from allauth.mfa.recovery_codes.internal.auth import RecoveryCodes
from allauth.mfa.totp.internal.auth import TOTP, generate_totp_secret
from django.db import connection, transaction
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import URLResolver, get_resolver, resolve
from PIL import Image
from pypdf import PdfReader

from inspections.alerts.links import leave_link
from inspections.models.duty import LoadCase
from inspections.models.feeds import Feed, FeedUnit
from inspections.models.imports import Import
from inspections.services import calendar, outbox
from inspections.services.attachments import attach
from inspections.services.visits import author_key
from slewtrack.accounts.invitations import new_link
from slewtrack.accounts.models import User
from slewtrack.accounts.tokens import issue_token
from tests.fleet import add_ring, log
from tests.security.routes import ANYONE, ROUTES, VIEWER

NORTH_QUAY_S = re.compile("North Quay|Heron|NQ-77")
WRITE = re.compile(r'(INSERT INTO|UPDATE|DELETE FROM) "(inspections_|accounts_user)')


@pytest.fixture
def things(site, other_site, viewer, technician, manager, outsider, admin):
    """One of everything at North Quay, on a ring that is at its limit and overdue."""
    add_ring(other_site, "Q-1", model="10-25 0855/0-03010")
    ring = add_ring(site, "NQ-77", machine="Heron", installed=400)
    log(ring, "tilting", 400, 0, ["0.20"] * 4)
    log(ring, "tilting", 5, 900, ["1.60"] * 4)
    finding = log(ring, "finding", 1, by=manager, result="noise", notes="Heron grinds", visit=uuid4())
    photo = BytesIO()
    Image.new("RGB", (8, 8)).save(photo, "PNG")
    feed = Feed.objects.create(name="Heron's maker", site=site, enabled=False)
    TOTP.activate(manager, generate_totp_secret())
    RecoveryCodes.activate(manager)
    issue_token(manager, "Heron's")
    rows = {
        "site": site,
        "machine": ring.machine,
        "ring": ring,
        "ring_type": ring.ring_type,
        "finding": finding,
        "commissioning": log(ring, "commissioning", 400, details={"test_run": "yes"}),
        "attachment": attach(manager, finding, "photo", photo.getvalue())[0],
        "alert": ring.alerts.get(kind="at_limit"),
        "routine_alert": ring.alerts.get(kind="bolts_due", closed_at=None),
        "load_case": LoadCase.objects.create(machine=ring.machine, name="Heron", loads={"axial": "100 kN"}),
        "message": outbox.post(manager, "test", "NQ-77", "NQ-77", "NQ-77"),
        "import": Import.objects.create(started_by=manager, state="undone"),
        "feed": feed,
        "feed_unit": FeedUnit.objects.create(feed=feed, key="k", equipment_id="Heron", machine=ring.machine),
        "manager": manager,
        "token": manager.api_tokens.get(),
    }
    return {name: row.pk for name, row in rows.items()} | {
        "tag": ring.tag,
        "visit": finding.visit,
        "new_id": uuid4(),
        "today": site.today(),
        "tomorrow": site.today() + dt.timedelta(1),
        "invitation": new_link(User.objects.create_user("new@example.com")).split("/")[-2],
        "leave_digest": urlsplit(leave_link(outsider)).path,
        "outsider_s_calendar": calendar.issue_link(outsider),
        "author": "",
    }


def every_pattern(patterns, prefix=""):
    for pattern in patterns:
        route = prefix + str(pattern.pattern).removeprefix("^")
        if isinstance(pattern, URLResolver):
            yield from every_pattern(pattern.url_patterns, route)
        else:
            yield route, pattern.callback


def test_every_route_and_every_method_of_the_api_is_listed(things):
    listed = {
        (resolve(urlsplit(route.path.format(**things)).path).route, method)
        for route in ROUTES
        for method in route.methods.split()
    }
    missing = []
    for pattern, view in every_pattern(get_resolver().url_patterns):
        methods = set(view.cls().allowed_methods) - {"HEAD", "OPTIONS"} if hasattr(view, "cls") else set()
        missing += [f"{method} {pattern}" for method in methods if (pattern, method) not in listed]
        missing += [pattern] if pattern not in dict(listed) else []

    assert not missing, "Say in tests/security/routes.py who may use:\n" + "\n".join(missing)


def filled(body, things):
    """A value that is just a name in braces keeps that thing's type."""
    return {
        key: things[value[1:-1]] if isinstance(value, str) and value.startswith("{") else value
        for key, value in (body or {}).items()
    }


def text_of(response):
    content = response.getvalue()
    if content.startswith(b"%PDF"):
        return " ".join(page.extract_text() for page in PdfReader(BytesIO(content)).pages)
    if content.startswith(b"PK"):
        with ZipFile(BytesIO(content)) as archive:
            content = b"".join(map(archive.read, archive.namelist()))
    return f"{response.headers} {content.decode(errors='replace')}"


def is_refusal(response):
    if response.status_code == 302:
        return response.url.startswith("/accounts/login/")
    # The API tells an id at another site just as it tells one that does not exist.
    unknown = response.status_code == 400 and re.search(r'"(site|machine|ring)": ?\[', response.text)
    return response.status_code in (401, 403, 404) or bool(unknown)


class Walker:
    def __init__(self, user, things):
        self.things = things | ({"author": author_key(user)} if user else {})
        self.bearer = {"Authorization": f"Bearer {issue_token(user, 'walk')}"} if user else {}
        signed_in = Client()
        if user:
            signed_in.force_login(user)
        self.cookies = {name: morsel.value for name, morsel in signed_in.cookies.items()}

    def ask(self, method, path, body=None):
        """Returns the response, its text, and whether it wrote. All is then rolled back."""
        client, body = Client(raise_request_exception=False), filled(body, self.things)
        extra = {}
        if path.startswith("/api/"):
            extra["headers"] = self.bearer
        else:
            client.cookies.load(self.cookies)
        if method != "GET" and path.startswith(("/api/", "/field/")):
            body, extra["content_type"] = json.dumps(body, default=str), "application/json"
        connection.queries_log.clear()
        with transaction.atomic():
            with CaptureQueriesContext(connection) as queries:
                response = getattr(client, method.lower())(path, body or None, **extra)
                text = text_of(response)
            wrote = any(WRITE.match(query["sql"]) for query in queries)
            transaction.set_rollback(True)
        return response, text, wrote


@pytest.mark.parametrize("role", sorted(ANYONE))
def test_each_route_admits_just_its_roles_and_shows_no_other_site(request, things, role):
    walker = Walker(None if role == "anonymous" else request.getfixturevalue(role), things)
    faults, showing = [], 0
    for route in ROUTES:
        path = route.path.format(**walker.things)
        sent = f"{path} {filled(route.body, walker.things)}"  # an answer may repeat this
        for method in route.methods.split():
            response, text, wrote = walker.ask(method, path, route.body)
            status, refused = response.status_code, is_refusal(response)
            if path == "/accounts/logout/":
                refused = False  # it ends at the sign-in page, as a refusal would
            if role not in VIEWER and method == "GET" and "?export=csv" in text:
                text += walker.ask("GET", f"{path}?export=csv")[1]
            shows = bool(set(NORTH_QUAY_S.findall(text)) - set(NORTH_QUAY_S.findall(sent)))
            showing += shows
            checks = {
                "fails": status in (405, 500),
                "is refused": refused and role in route.allowed,
                "is let in": not refused and role not in route.allowed,
                "writes": wrote and (method == "GET" or role not in route.allowed),
                "shows North Quay": shows and role not in VIEWER,
            }
            faults += [f"{method} {route.path} {fault} ({status})" for fault, seen in checks.items() if seen]

    assert not faults, "\n".join(faults)
    assert bool(showing) == (role in VIEWER)  # so the search for leaks can find one

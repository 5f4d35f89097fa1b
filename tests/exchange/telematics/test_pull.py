import datetime as dt
import logging

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.utils import timezone

from inspections.exchange.telematics import http
from inspections.models import Change, Record
from inspections.models.feeds import Feed
from inspections.services import feeds
from inspections.tasks.feeds import pull_feeds
from tests.exchange.telematics.vendor import BASIC, HANG, HANG_UP, SECRET, TOKEN, Reply, entry, snapshot

pytestmark = pytest.mark.django_db
A, B, C = (entry(name, when="2026-11-30T06:00:00Z") for name in "ABC")


def pulled(feed):
    pull_feeds()
    feed.refresh_from_db()
    return "".join(sorted(map(str, feed.units.all())))


@pytest.mark.parametrize(
    ("sign_in", "in_form", "sent"),
    [("basic", False, BASIC), ("oauth2", False, f"Bearer {TOKEN}"), ("oauth2", True, f"Bearer {TOKEN}")],
)
def test_a_pull_signs_in_and_logs_the_hours(new_feed, vendor, ring, sign_in, in_form, sent):
    vendor.credentials_in_form = in_form
    vendor.pages["/iso/Fleet/1"] = snapshot(entry(ring.machine.name, 10.4))
    feed = new_feed(sign_in=sign_in)
    pulled(feed)
    assert str(Record.objects.get(source="telematics").meter) == "10.4"
    assert (feed.last_error, bool(feed.last_success_at)) == ("", True)
    assert ("/iso/Fleet/1", sent) in vendor.requests


PAGING = {
    "from 1": {1: snapshot(A, next="2"), 2: snapshot(B, C)},
    "from 0, unannounced": {0: snapshot(A, next="1"), 1: snapshot(B, next="2"), 2: snapshot(C)},
    "from 0, named": {0: snapshot(A, next="1"), 1: snapshot(B, C, first="0")},
    "only page 0": {0: snapshot(A, B, C)},
    "page 1 is empty": {0: snapshot(A, B, C), 1: snapshot()},
    "page 0 repeats page 1": {0: snapshot(A, next="2"), 1: snapshot(A, next="2"), 2: snapshot(B, C)},
    "page 0 breaks the server": {0: Reply(500), 1: snapshot(A, B, C)},
    "next from the root": {1: snapshot(A, next="/iso/Fleet/2"), 2: snapshot(B, C)},
    "next from the base": {1: snapshot(A, next="/Fleet/2"), 2: snapshot(B, next="Fleet/3"), 3: snapshot(C)},
    "next is itself": {1: snapshot(A, next="2"), 2: snapshot(B, C, next="2")},
    "next is the first": {1: snapshot(A, next="2"), 2: snapshot(B, C, next="/iso/fleet/1/")},
    "next never ends": {1: snapshot(A, B, C, next="2"), 2: snapshot(next="3"), 3: Reply(500)},
    "redirect": {1: Reply(302, {"Location": "/iso/Fleet/7"}), 7: snapshot(A, B, C)},
}


@pytest.mark.parametrize("pages", PAGING.values(), ids=PAGING)
def test_every_page_is_read_once(new_feed, vendor, pages):
    vendor.pages = {f"/iso/Fleet/{number}": page for number, page in pages.items()}
    feed = new_feed()
    assert (pulled(feed), feed.last_error) == ("ABC", "")
    assert len(vendor.paths) == len(set(vendor.paths))


@pytest.mark.parametrize("path", ["/iso/", "/iso/Fleet", "/iso/Fleet/1"])
def test_the_address_may_be_the_base_or_a_page(new_feed, vendor, path):
    vendor.pages["/iso/Fleet/1"] = snapshot(A, next=f"{vendor.url}/iso/Fleet/2", first="1")
    vendor.pages["/iso/Fleet/2"] = snapshot(B)
    assert pulled(new_feed(url=vendor.url + path, sign_in="basic")) == "AB"
    assert vendor.paths == ["/iso/Fleet/1", "/iso/Fleet/2"]


@pytest.mark.parametrize("how", ["next", "first", "redirect", "token redirect"])
def test_credentials_go_to_no_other_origin(new_feed, vendor, other_server, how):
    elsewhere = f"{other_server.url}/iso/Fleet/2"
    moved = Reply(307, {"Location": elsewhere})
    path = "/token" if how == "token redirect" else "/iso/Fleet/1"
    vendor.pages[path] = moved if "redirect" in how else snapshot(A, **{how: elsewhere})
    feed = new_feed()
    pulled(feed)
    assert other_server.requests == []
    assert ("307" if how == "token redirect" else "another server") in feed.last_error


def test_with_oauth_the_feeds_own_server_never_sees_the_secret(new_feed, vendor, other_server):
    vendor.pages["/iso/Fleet/1"] = snapshot(A, first="1")
    assert pulled(new_feed(token_url=f"{other_server.url}/token")) == "A"
    assert vendor.requests == [("/iso/Fleet/1", f"Bearer {TOKEN}")]


FAILURES = {
    "status 503": Reply(503),
    "status 404": Reply(404),
    "no Equipment": b"<html>Sign in to the Wi-Fi</html>",
    "broke off": HANG_UP,
    "did not answer": HANG,
    "larger than": b" " * 2001,
    "malformed address": snapshot(entry("A"), next="3\x00"),
}


@pytest.mark.parametrize("cause", FAILURES)
def test_a_failure_is_shown_and_earlier_pages_still_count(new_feed, vendor, monkeypatch, cause):
    monkeypatch.setattr(http, "MAX_BYTES", 2000)
    monkeypatch.setattr(http, "TIMEOUT_SECONDS", 2 if cause == "did not answer" else 60)
    vendor.pages = {"/iso/Fleet/1": snapshot(A, next="2"), "/iso/Fleet/2": FAILURES[cause]}
    feed = new_feed()
    assert pulled(feed) == "A"
    assert cause in feed.last_error
    assert (feed.last_success_at, list(feeds.failing_feeds())) == (None, [feed])


@pytest.mark.parametrize(
    ("limit", "value", "cause"),
    [("MAX_PAGES", 2, "2 pages"), ("MAX_MACHINES_A_PULL", 2, "2 machines"), ("PULL_SECONDS", -1, "stopped")],
)
def test_a_pull_stops_at_its_limits(new_feed, vendor, monkeypatch, limit, value, cause):
    monkeypatch.setattr(http, limit, value)
    vendor.pages = {f"/iso/Fleet/{n}": snapshot(entry(str(n)), next=str(n + 1)) for n in range(1, 5)}
    feed = new_feed()
    pulled(feed)
    assert cause in feed.last_error
    assert "/iso/Fleet/4" not in vendor.paths


def test_an_empty_feed_is_an_error(new_feed, vendor):
    vendor.pages = {"/iso/Fleet/0": snapshot(), "/iso/Fleet/1": snapshot()}
    feed = new_feed()
    pulled(feed)
    assert "no machines" in feed.last_error


@pytest.mark.parametrize("sign_in", ["basic", "oauth2"])
def test_a_secret_is_neither_stored_plainly_nor_logged(new_feed, caplog, sign_in):
    caplog.set_level(logging.DEBUG)
    feed = new_feed("mistyped-secret", sign_in=sign_in)
    pulled(feed)
    assert "401" in feed.last_error
    assert "mistyped" not in f"{list(Feed.objects.values())} {list(Change.objects.values())} {caplog.text}"
    assert feed.encrypted_secret not in str(list(Change.objects.values()))


def test_no_request_follows_within_15_minutes(new_feed, vendor, noon, time_machine, admin):
    vendor.pages["/iso/Fleet/1"] = Reply(503)
    feed = new_feed(sign_in="basic")
    pulled(feed)
    time_machine.shift(dt.timedelta(minutes=14))
    feeds.request_pull(admin, feed)
    pulled(feeds.save_feed(admin, feed, SECRET))
    assert len(vendor.requests) == 1

    time_machine.shift(dt.timedelta(minutes=1, seconds=1))
    vendor.pages["/iso/Fleet/1"], vendor.served = snapshot(A), set()
    assert (pulled(feed), feed.last_error, feeds.failing_feeds().count()) == ("A", "", 0)


def test_retry_after_is_obeyed(new_feed, vendor):
    vendor.pages["/iso/Fleet/1"] = Reply(429, {"Retry-After": "7200"})
    feed = new_feed()
    pulled(feed)
    feeds.request_pull(None, feed)
    assert feed.next_pull_at == feed.last_error_at + dt.timedelta(hours=2)


def test_a_feed_is_one_workers_until_the_lease_runs_out(new_feed, noon, time_machine):
    new_feed()
    dead_workers = feeds.lease_due_feed()
    assert feeds.lease_due_feed() is None
    time_machine.shift(dt.timedelta(minutes=31))
    assert feeds.lease_due_feed() == dead_workers
    feeds.finish_pull(dead_workers)
    assert Feed.objects.get().leased_until > timezone.now()


def test_a_paused_feed_is_not_pulled(new_feed, vendor):
    pulled(new_feed(enabled=False))
    assert vendor.requests == []


def test_the_secret_follows_the_installations_keys(new_feed, settings, vendor):
    feed, old_key = new_feed(), settings.SECRET_KEY
    settings.SECRET_KEY = "another key"
    pulled(feed)
    assert "secret again" in feed.last_error
    settings.SECRET_KEY_FALLBACKS = [old_key]
    assert feeds.secret_of(feed) == SECRET


@pytest.mark.parametrize("field", ["url", "token_url"])
def test_another_address_asks_for_the_secret_again(new_feed, other_server, admin, field):
    feed = new_feed()
    feed.name = "Renamed"
    assert feeds.secret_of(feeds.save_feed(admin, feed)) == SECRET
    setattr(feed, field, other_server.url)
    with pytest.raises(ValidationError, match="enter the secret again"):
        feeds.save_feed(admin, feed)


@pytest.mark.parametrize(
    ("address", "cause"),
    [
        ("ftp://127.0.0.1/", "whole address"),
        ("127.0.0.1", "whole address"),
        ("http://a:b@127.0.0.1/", "password"),
    ],
)
def test_a_bad_address_is_refused(new_feed, address, cause):
    with pytest.raises(ValidationError, match=cause):
        new_feed(url=address)


def test_plain_http_is_for_this_machine_only(new_feed, monkeypatch):
    monkeypatch.setattr(feeds, "is_loopback", lambda host: False)
    with pytest.raises(ValidationError, match="unencrypted"):
        new_feed()


@pytest.mark.parametrize("action", [feeds.save_feed, feeds.remove_feed, feeds.request_pull])
def test_only_an_administrator_sets_up_a_feed(new_feed, manager, site, action):
    with pytest.raises(PermissionDenied):
        action(manager, new_feed(site=site))

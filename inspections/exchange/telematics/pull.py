"""One pull of a feed: walk its pages, log what they hold, and note how it ended."""

import re
from collections.abc import Iterator

import httpx
from django.utils.translation import gettext as _

from inspections.exchange.telematics import http
from inspections.exchange.telematics.http import Connection, PullFailed
from inspections.exchange.telematics.snapshot import BadSnapshot, read_snapshot
from inspections.models.feeds import Feed
from inspections.services.feed_matching import Figure
from inspections.services.feed_readings import take_figures
from inspections.services.feeds import finish_pull, secret_of

FLEET_PATH = re.compile(r"(?P<base>.*?)(?P<fleet>/fleet(/(?P<page>[0-9]+))?)?/?", re.IGNORECASE)
FROM_BASE = re.compile(r"/?fleet/", re.IGNORECASE)
NO_SUCH_PAGE = (400, 404, 422)


def pull(feed: Feed) -> None:
    """`feed` is leased. The pages before a failure still count."""
    failure: PullFailed | None = PullFailed(
        _("SlewTrack failed while reading this feed. See the server's log.")
    )
    try:
        figures, ending = _fetch(feed)
        if Feed.objects.filter(pk=feed.pk).exists():
            take_figures(feed, figures)
        failure = ending
    finally:
        if failure:
            finish_pull(feed, str(failure), failure.wait)
        else:
            finish_pull(feed)


def _fetch(feed: Feed) -> tuple[list[Figure], PullFailed | None]:
    figures: list[Figure] = []
    secret = secret_of(feed)
    if secret is None:
        return [], PullFailed(_("The installation's secret key has changed. Enter the feed's secret again."))
    try:
        with http.connect(feed, secret) as connection:
            for page in Pages(connection, feed.url):
                figures += page
    except PullFailed as failure:
        return figures, failure
    except BadSnapshot as error:
        return figures, PullFailed(str(error))
    return figures, None if figures else PullFailed(
        _("The feed lists no machines. Check the account's rights.")
    )


class Pages:
    """Each page's new figures, whether the feed counts its pages from 0 or from 1."""

    def __init__(self, connection: Connection, address: str) -> None:
        self._connection, self._url = connection, httpx.URL(address)
        parts = FLEET_PATH.fullmatch(self._url.path)
        assert parts
        self._base, self._fleet = parts["base"], (parts["fleet"] or "/Fleet")[: len("/Fleet")]
        # /Fleet/0, and /Fleet with its page in the query, leave nothing to find out.
        self._as_given = parts["page"] == "0" or bool(
            parts["fleet"] and not parts["page"] and self._url.query
        )
        self._seen: set[Figure] = set()
        self._first: httpx.URL | None = None

    def __iter__(self) -> Iterator[list[Figure]]:
        if self._as_given:
            yield from self._follow(self._url)
            return
        try:
            yield from self._follow(self._numbered(1))
        except PullFailed as failure:
            if self._seen or failure.status not in NO_SUCH_PAGE:
                raise
        # Page 0 is tried unless the feed names its first page, since missing it would lose machines unseen.
        had_page_one, named = bool(self._seen), self._first
        count = len(self._seen)
        try:
            yield from self._follow(named or self._numbered(0))
        except (PullFailed, BadSnapshot) as failure:
            no_page_zero = isinstance(failure, BadSnapshot) or failure.status in (*NO_SUCH_PAGE, 500)
            if named or not had_page_one or len(self._seen) > count or not no_page_zero:
                raise

    def _numbered(self, page: int) -> httpx.URL:
        return self._url.copy_with(path=f"{self._base}{self._fleet}/{page}")

    def _follow(self, url: httpx.URL | None) -> Iterator[list[Figure]]:
        while url and (found := self._connection.get(url)):
            here, body = found
            figures, links = read_snapshot(body) if body.strip() else ([], {})
            new = [figure for figure in figures if figure not in self._seen]
            self._seen.update(new)
            if len(self._seen) > http.MAX_MACHINES_A_PULL:
                raise PullFailed(_("The feed lists more than %d machines.") % http.MAX_MACHINES_A_PULL)
            yield new
            back = links.get("first") or links.get("prev") or links.get("previous")
            if back and self._first is None and here.path.rstrip("/").endswith("/1"):
                self._first = self._resolve(here, back)
            url = self._resolve(here, links["next"]) if new and "next" in links else None

    def _resolve(self, here: httpx.URL, href: str) -> httpx.URL:
        # Some vendors write /Fleet/2 for a page under their base address, not under the server's root.
        return here.join(f"{self._base}/{href.lstrip('/')}" if FROM_BASE.match(href) else href)

"""Every request to a feed, with its timeouts and limits. Credentials go to the configured origins only."""

import base64
import datetime as dt
import json
import re
import time
from collections.abc import Iterator
from contextlib import contextmanager

import httpx
from django.utils.translation import gettext as _

from inspections.exchange.telematics.snapshot import MAX_BYTES, MAX_MEGABYTES
from inspections.models.feeds import Feed
from inspections.services.feeds import is_loopback

TIMEOUT_SECONDS = 60.0
PULL_SECONDS = 600.0
MAX_PAGES = 500
MAX_REDIRECTS = 3
MAX_MACHINES_A_PULL = 10_000
HEADERS = {
    "Accept": "application/json, application/xml;q=0.9, */*;q=0.1",
    "Accept-Encoding": "identity",
    "User-Agent": "SlewTrack",
}
TOKEN = re.compile(r"[!-~]+")


class PullFailed(Exception):
    """The message is for the user. It quotes nothing that the server sent, which could echo a secret."""

    def __init__(self, message: str, status: int = 0, wait_seconds: int = 0) -> None:
        super().__init__(message)
        self.status, self.wait = status, dt.timedelta(seconds=wait_seconds)


class Connection:
    """One pull's requests. No address is asked for twice."""

    def __init__(self, client: httpx.Client, feed: Feed, secret: str) -> None:
        self._client, self._home = client, httpx.URL(feed.url)
        self._deadline = time.monotonic() + PULL_SECONDS
        self._asked: set[tuple[str, bytes]] = set()
        basic = "Basic " + base64.b64encode(f"{feed.client_id}:{secret}".encode()).decode()
        self._authorization = (
            basic if feed.sign_in == Feed.SignIn.BASIC else self._bearer(feed, secret, basic)
        )

    def get(self, url: httpx.URL) -> tuple[httpx.URL, bytes] | None:
        """A page and where it was found; None if this pull has been there."""
        earlier = set(self._asked)
        if len(earlier) >= MAX_PAGES:
            raise PullFailed(_("The feed has more than %d pages. The rest were not read.") % MAX_PAGES)
        for _hop in range(MAX_REDIRECTS + 1):
            if url.userinfo or _origin(url) != _origin(self._home):
                raise PullFailed(
                    _("The feed pointed to another server, which was not asked. Check the feed's address.")
                )
            place = (url.path.rstrip("/").lower(), url.query)
            if place in earlier:
                return None
            self._asked.add(place)
            response, body = self._send("GET", url, {"Authorization": self._authorization})
            if not response.has_redirect_location:
                _check(response, _("The feed"))
                return url, body
            url = url.join(response.headers["Location"])
        raise PullFailed(_("The feed keeps redirecting. Check its address."))

    def _bearer(self, feed: Feed, secret: str, basic: str) -> str:
        form = {"grant_type": "client_credentials"} | ({"scope": feed.scope} if feed.scope else {})
        url = httpx.URL(feed.token_url)
        response, body = self._send("POST", url, {"Authorization": basic}, form)
        if response.status_code in (400, 401):  # some servers take the credentials only in the form
            response, body = self._send(
                "POST", url, {}, form | {"client_id": feed.client_id, "client_secret": secret}
            )
        _check(response, _("The token address"))
        try:
            token = json.loads(body)["access_token"]
        except (ValueError, LookupError, TypeError, RecursionError):
            token = None
        if not isinstance(token, str) or not TOKEN.fullmatch(token):
            raise PullFailed(_("The token address gave no access token. Check that address."))
        return f"Bearer {token}"

    def _send(
        self, method: str, url: httpx.URL, headers: dict[str, str], form: dict[str, str] | None = None
    ) -> tuple[httpx.Response, bytes]:
        body = bytearray()
        self._check_time()
        with self._client.stream(method, url, headers=headers, data=form) as response:
            for chunk in response.iter_bytes() if response.is_success else ():
                body += chunk
                self._check_time()
                if len(body) > MAX_BYTES:
                    raise PullFailed(_("A page of the feed is larger than %d MB.") % MAX_MEGABYTES)
        return response, bytes(body)

    def _check_time(self) -> None:
        if time.monotonic() > self._deadline:
            raise PullFailed(_("The pull was stopped after %d minutes.") % (PULL_SECONDS // 60))


@contextmanager
def connect(feed: Feed, secret: str) -> Iterator[Connection]:
    """Signs in. Whatever goes wrong on the network inside the block comes out as PullFailed."""
    try:
        # A proxy could read a plain http request, and only one to this machine may be plain.
        local = any(is_loopback(httpx.URL(address).host) for address in (feed.url, feed.token_url))
        with httpx.Client(headers=HEADERS, timeout=TIMEOUT_SECONDS, trust_env=not local) as client:
            yield Connection(client, feed, secret)
    except httpx.TimeoutException:
        raise PullFailed(_("The server did not answer within %d seconds.") % TIMEOUT_SECONDS) from None
    except httpx.ConnectError as error:
        if "CERTIFICATE_VERIFY_FAILED" in str(error):
            raise PullFailed(_("The server's certificate is not trusted. Check the address.")) from None
        raise PullFailed(_("The server could not be reached. Check the address and the network.")) from None
    except (httpx.HTTPError, httpx.InvalidURL, ValueError):
        raise PullFailed(_("The server's answer broke off, or held a malformed address.")) from None


def _origin(url: httpx.URL) -> tuple[str, str, int | None]:
    return url.scheme, url.host, url.port


def _check(response: httpx.Response, who: str) -> None:
    if response.is_success:
        return
    status, wait = response.status_code, response.headers.get("Retry-After", "")
    if status in (401, 403) or (status == 400 and response.request.method == "POST"):
        remedy = _("Check the client ID or user name, the secret and the scope.")
    elif status == 429:
        remedy = _("It is being asked too often: does another program use this account?")
    else:
        remedy = _("It will be asked again.") if status >= 500 else _("Check the address.")
    message = _("%(who)s answered with status %(status)d. %(remedy)s")
    seconds = int(wait) if re.fullmatch("[0-9]{1,9}", wait) else 0
    raise PullFailed(message % {"who": who, "status": status, "remedy": remedy}, status, seconds)

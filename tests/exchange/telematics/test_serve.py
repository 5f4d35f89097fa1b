import httpx

from tests.exchange.telematics.vendor import CLIENT, SECRET, entry, snapshot
from tests.plugins.waiting import wait_until

SET_UP = """
from inspections.models.feeds import Feed
from inspections.services.feeds import save_feed
from slewtrack.accounts.models import User
from slewtrack.accounts.tokens import issue_token
from tests.fleet import add_ring, add_site
add_ring(add_site("North Quay"), "R-1")
add_ring(add_site("North Quay"), "R-2")
feed = Feed(name="Acme", url={url!r}, token_url={url!r} + "/token", client_id={client!r})
save_feed(None, feed, {secret!r})
print(issue_token(User.objects.create(email="manager@example.com", role="manager"), "test"))
"""


def test_serve_pulls_a_feed_by_itself_and_takes_a_snapshot(installation, vendor):
    vendor.pages["/Fleet/1"] = snapshot(entry("Crane 1", 120.4))
    token = installation.python(SET_UP.format(url=vendor.url, client=CLIENT, secret=SECRET))
    server = installation.serve()
    headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}
    with httpx.Client(base_url=f"{server.url}/api/v1/", headers=headers, trust_env=False, timeout=60) as api:

        def hours():
            return sorted(float(ring["hours"]) for ring in api.get("rings/").json()["results"])

        api.post("telematics/snapshots/", content=snapshot(entry("Crane 2", 55))).raise_for_status()
        wait_until(lambda: "/Fleet/0" in vendor.paths and hours() == [55, 120.4], "the pulled hours")

    assert vendor.paths == ["/token", "/Fleet/1", "/Fleet/0"]
    written = [server.log, *installation.data_dir.glob("slewtrack.sqlite3*")]
    assert not any(b"s3cret" in path.read_bytes() for path in written)

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from inspections.models import Record
from inspections.models.feeds import Feed, FeedUnit
from inspections.services.feeds import secret_of
from inspections.tasks.feeds import pull_feeds
from tests.exchange.telematics.vendor import CLIENT, SECRET, entry, snapshot
from tests.fleet import log

pytestmark = pytest.mark.usefixtures("noon")
API = "/api/v1/telematics/snapshots/"


def upload(client, body):
    return client.post(reverse("feed-upload"), {"file": SimpleUploadedFile("fleet", body)}, follow=True).text


def test_an_administrator_sets_up_a_feed_and_never_sees_its_secret_again(client, admin, vendor):
    client.force_login(admin)
    form = {"name": "Acme", "url": vendor.url, "sign_in": "basic", "client_id": CLIENT, "every_hours": 1}
    refused = client.post(reverse("feed-new"), form | {"name": "", "secret": SECRET})
    saved = client.post(reverse("feed-new"), form | {"secret": SECRET, "enabled": "on"}, follow=True)
    feed = Feed.objects.get()
    edit = reverse("feed-edit", args=[feed.pk])
    assert secret_of(feed) == SECRET
    for page in (refused, saved, client.get(edit), client.get(reverse("changes"))):
        assert page.status_code == 200
        assert "s3cret" not in page.text
    assert "enter the secret again" in client.post(edit, form | {"url": f"{vendor.url}/v2"}).text

    pull = reverse("feed-pull", args=[feed.pk])
    assert "pull is under way" in client.post(pull, follow=True).text
    pull_feeds()
    page = client.post(pull, follow=True).text
    assert "status 404" in page
    assert "waits until" in page
    client.post(reverse("feed-remove", args=[feed.pk]))
    assert not Feed.objects.exists()


def test_a_manager_uploads_and_links_with_an_offset(client, manager, ring):
    client.force_login(manager)
    page = upload(client, snapshot(entry("<b>Unit 9</b>", 1100), entry("")))
    assert "Not linked: 1. Left out" in page
    assert "&lt;b&gt;Unit 9" in page
    link = reverse("feed-link", args=[FeedUnit.objects.get().pk])
    client.post(link, {"machine": ring.machine_id, "offset": "-1000,5"})
    assert Record.objects.get(source="telematics").meter == 99.5
    log(ring, "meter", 0, 107)
    assert "7.5\N{NO-BREAK SPACE}h" in client.get(link).text
    assert b"-1000.5" in b"".join(client.get(reverse("feeds"), {"export": "csv"}).streaming_content)


def test_a_bad_upload_says_why(client, manager):
    client.force_login(manager)
    assert "neither XML nor JSON" in upload(client, b"machine,hours")


def test_pages_keep_to_roles_and_sites(client, new_feed, vendor, ring, manager, technician, outsider):
    vendor.pages["/iso/Fleet/1"] = snapshot(entry(), entry("Stranger"))
    feed = new_feed()
    pull_feeds()
    link = reverse("feed-link", args=[ring.machine.feed_units.get().pk])
    client.force_login(manager)
    page = client.get(reverse("feeds")).text
    assert ("Acme" in page, "Crane 1" in page, "Stranger" in page) == (True, True, False)
    for route in ("feed-edit", "feed-pull", "feed-remove"):
        assert client.post(reverse(route, args=[feed.pk])).status_code == 403
    client.force_login(outsider)
    assert "Acme" not in client.get(reverse("feeds")).text
    assert client.get(link).status_code == 404
    client.force_login(technician)
    assert client.get(reverse("feeds")).status_code == 403
    assert client.post(API, snapshot(entry()), "application/json").status_code == 403


@pytest.mark.parametrize(
    "kind", ["application/json", "application/xml", "application/x-www-form-urlencoded", ""]
)
def test_the_api_gives_each_machines_outcome(client, manager, ring, kind):
    client.force_login(manager)
    body = snapshot(entry(hours=10.4), entry("Stranger", None))
    reply = (
        client.post(API, body, kind) if kind else client.post(API, {"file": SimpleUploadedFile("f", body)})
    )
    stranger, crane = reply.json()["results"]
    assert (stranger["outcome"], stranger["hours"], stranger["machine"]) == ("unmatched", None, None)
    assert (crane["outcome"], crane["hours"], crane["site"]) == ("logged", "10.4", "North Quay")
    assert crane["record"] == str(Record.objects.get(source="telematics").pk)


@pytest.mark.parametrize("body", [b"", b"{", b"[1]"])
def test_the_api_refuses_what_is_no_snapshot(client, manager, body):
    client.force_login(manager)
    reply = client.post(API, body, "application/json")
    assert (reply.status_code, list(reply.json())) == (400, ["snapshot"])

from uuid import uuid4

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.urls import reverse

from inspections.models import Attachment
from inspections.services import attachments
from inspections.services.attachments import attach
from inspections.services.logbook import IdTaken
from tests.field.device import picture
from tests.fleet import log


@pytest.fixture
def record(ring):
    return log(ring, "lubrication", visit=uuid4())


@pytest.mark.parametrize("kind", ["JPEG", "PNG", "WEBP"])
def test_a_picture_is_served_as_what_its_content_is(client, record, technician, viewer, kind):
    stored, _ = attach(technician, record, "photo", picture(kind))
    client.force_login(viewer)
    response = client.get(reverse("attachment", args=[stored.pk]))
    assert response["Content-Type"] == f"image/{kind.lower()}"
    assert response.getvalue() == picture(kind)
    assert (stored.width, stored.height) == (40, 30)


def test_only_users_of_the_site_see_a_picture(client, record, outsider):
    url = reverse("attachment", args=[attach(None, record, "photo", picture())[0].pk])
    assert client.get(url).status_code == 302
    client.force_login(outsider)
    assert client.get(url).status_code == 404


def test_a_viewer_cannot_attach(record, viewer):
    with pytest.raises(PermissionDenied):
        attach(viewer, record, "photo", picture())


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "not a whole"),
        (b"<svg xmlns='http://www.w3.org/2000/svg'/>", "not a whole"),
        (picture("GIF"), "not a whole"),
        (picture(size=(400, 300))[:-200], "not a whole"),
        (picture("PNG", (5001, 5000), "1"), "25 megapixels"),
        (picture() + bytes(10_000_000), "10 MB"),
    ],
    ids=["empty", "svg", "gif", "cut short", "pixels", "bytes"],
)
def test_what_is_no_picture_or_too_large_is_refused(record, content, message):
    with pytest.raises(ValidationError, match=message):
        attach(None, record, "photo", content)
    assert not Attachment.objects.exists()


def test_the_same_id_is_stored_once_and_cannot_change(record):
    pk = uuid4()
    assert [attach(None, record, "photo", picture(), pk)[1] for _ in range(2)] == [True, False]
    with pytest.raises(IdTaken):
        attach(None, record, "photo", picture("PNG"), pk)


def test_a_visit_takes_a_limited_number(record, monkeypatch):
    monkeypatch.setattr(attachments, "MAX_PER_VISIT", 1)
    attach(None, record, "photo", picture())
    with pytest.raises(ValidationError, match="at most 1 "):
        attach(None, record, "photo", picture())

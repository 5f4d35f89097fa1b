from io import BytesIO

import pytest
import segno
from django.urls import reverse
from pypdf import PdfReader

from inspections.views import labels
from tests.fleet import add_ring


def pages(client, **query):
    return PdfReader(BytesIO(client.get(reverse("labels"), query).content)).pages


def test_a_label_holds_the_code_of_its_rings_field_page(client, settings, viewer, ring):
    settings.SITE_URL, settings.SITE_URL_IS_SET = "https://rings.example.com", True
    client.force_login(viewer)
    [page] = pages(client, ring=ring.pk)
    assert "R-1" in page.extract_text()
    drawn = {(int(y), int(x)) for (x, y, *_), kind in _operations(page, b"re")}
    code = segno.make_qr(f"https://rings.example.com/field/rings/{ring.pk}/", error="q", mask=2).matrix
    assert drawn == {(y, x) for y, row in enumerate(code) for x, dark in enumerate(row) if dark}


def _operations(page, wanted):
    return [(operands, kind) for operands, kind in page.get_contents().operations if kind == wanted]


def test_a_site_gets_a_label_for_each_ring_in_parts_if_need_be(client, viewer, site, other_site, monkeypatch):
    tags = [add_ring(site, f"R-{number}").tag for number in range(10, 19)]
    foreign = add_ring(other_site, "Q-1")
    client.force_login(viewer)
    first, second = (page.extract_text() for page in pages(client, site=site.pk))
    assert [tag for tag in (*tags, "Q-1") if tag in first + second] == tags
    for query in ({"ring": foreign.pk}, {"site": other_site.pk}, {"ring": "x"}, {"site": site.pk, "part": 2}):
        assert client.get(reverse("labels"), query).status_code == 404

    monkeypatch.setattr(labels, "MAX_LABELS", 8)
    assert "part=2" in client.get(reverse("labels"), {"site": site.pk}).text
    assert pages(client, site=site.pk, part=2)[0].extract_text() == second


@pytest.mark.parametrize(
    ("address", "warned"), [("http://127.0.0.1:8000", True), ("https://rings.example", False)]
)
def test_labels_that_only_this_computer_could_open_are_warned_of(
    client, manager, ring, settings, address, warned
):
    settings.SITE_URL, settings.SITE_URL_IS_SET = address, True
    client.force_login(manager)
    assert ("No tablet could open" in client.get("/labels/").text) is warned
    for query in ({"ring": ring.pk}, {"site": ring.machine.site_id}):
        assert ("No tablet could open" in pages(client, **query)[0].extract_text()) is warned

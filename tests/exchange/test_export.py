import csv
import io
from datetime import UTC, date, datetime
from decimal import Decimal

import openpyxl
import pytest
from django.test import RequestFactory
from django.utils import timezone

from inspections.exchange import export

TEXTS = ["=1+1", "+1", "-cmd", "@SUM(A1)", "\t=1", " =1", "{=1}", "<r><f>1</f>&</r>", "http://example.com"]


def fetch(extension, rows):
    request = RequestFactory().get("/", {"export": extension})
    response = export.requested_download(request, "rings", ["a", "b", "c"], rows)
    assert response.streaming
    assert response["Content-Disposition"] == f'attachment; filename="rings.{extension}"'
    return b"".join(response.streaming_content)


def test_a_page_asked_for_no_export_gets_none():
    assert export.requested_download(RequestFactory().get("/"), "rings", [], []) is None


def test_csv_guards_text_and_leaves_negative_numbers():
    body = fetch("csv", [["=1+1", Decimal("-0.30"), date(2026, 12, 1)], ["-cmd", Decimal("10.4"), None]])
    assert list(csv.reader(io.StringIO(body.decode("utf-8-sig"))))[1:] == [
        ["'=1+1", "-0.30", "2026-12-01"],
        ["'-cmd", "10.4", ""],
    ]


@pytest.mark.parametrize("text", TEXTS)
def test_xlsx_keeps_text_as_text_and_numbers_as_numbers(text):
    sheet = openpyxl.load_workbook(
        io.BytesIO(fetch("xlsx", [[text, Decimal("-0.30"), date(2026, 12, 1)]]))
    ).active
    assert (sheet["A2"].data_type, sheet["A2"].value) == ("s", text)
    assert (sheet["B2"].value, sheet["B2"].number_format) == (-0.3, "0.00")
    assert sheet["C2"].is_date


def test_a_long_list_continues_on_the_next_sheet(monkeypatch):
    monkeypatch.setattr(export, "ROWS_PER_SHEET", 2)
    book = openpyxl.load_workbook(io.BytesIO(fetch("xlsx", [[1], [2], [3]])))
    assert [[cell.value for cell in sheet["A"]] for sheet in book] == [["a", 1, 2], ["a", 3]]


def test_csv_gives_times_in_the_zone_of_its_request():
    noon = datetime(2026, 12, 1, 12, tzinfo=UTC)
    with timezone.override("Asia/Tokyo"):
        response = export.download(export.Listing("log", ["entered at"], [[noon]]), "csv")

    assert b"2026-12-01 21:00:00" in b"".join(response.streaming_content)

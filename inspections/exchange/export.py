"""Rows as a CSV or xlsx download, in constant memory. Text never becomes a formula."""

import csv
import io
import re
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime, time, tzinfo
from decimal import Decimal
from functools import cache
from itertools import chain, islice
from typing import IO, Any, NamedTuple

import xlsxwriter
from django.http import FileResponse, HttpRequest, StreamingHttpResponse
from django.http.response import HttpResponseBase
from django.utils import timezone
from django.utils.http import content_disposition_header

FORMATS = ("csv", "xlsx")
XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
ROWS_PER_SHEET = 1_048_575  # Excel's limit, less the headings
# Apostrophes already there are matched too, so that the importer can always drop exactly one.
FORMULA_START = re.compile(r"'*(?:[\t\r]|\s*[=+\-@＝＋－＠])")


class Listing(NamedTuple):
    name: str
    headings: Sequence[object]
    rows: Iterable[Sequence[object]]


def requested_download(
    request: HttpRequest, name: str, headings: Sequence[object], rows: Iterable[Sequence[object]]
) -> HttpResponseBase | None:
    """Answer a list page's `?export=csv` or `?export=xlsx`. Otherwise `rows` is left unread."""
    extension = request.GET.get("export")
    if extension not in FORMATS:
        return None
    return download(Listing(name, headings, rows), extension)


def download(listing: Listing, extension: str) -> HttpResponseBase:
    if extension == "xlsx":
        return download_workbook(listing.name, [listing])
    return streamed(csv_chunks(listing), f"{listing.name}.csv", "text/csv; charset=utf-8")


def streamed(chunks: Iterator[bytes], filename: str, content_type: str) -> StreamingHttpResponse:
    disposition = content_disposition_header(True, filename) or ""
    chunks = _in_zone(chunks, timezone.get_current_timezone())
    return StreamingHttpResponse(chunks, content_type, headers={"Content-Disposition": disposition})


def _in_zone(chunks: Iterator[bytes], zone: tzinfo) -> Iterator[bytes]:
    """Django reads a streamed body after the middleware has put the user's time zone away."""
    while True:
        with timezone.override(zone):
            chunk = next(chunks, None)
        if chunk is None:
            return
        yield chunk


def download_workbook(name: str, listings: Iterable[Listing]) -> FileResponse:
    file = tempfile.TemporaryFile()  # noqa: SIM115 - the response closes it
    write_workbook(file, listings)
    file.seek(0)
    return FileResponse(file, as_attachment=True, filename=f"{name}.xlsx", content_type=XLSX_TYPE)


def csv_chunks(listing: Listing) -> Iterator[bytes]:
    """UTF-8 with a byte-order mark, without which Excel assumes the local code page."""
    yield b"\xef\xbb\xbf"
    rows = chain([listing.headings], listing.rows)
    while chunk := list(islice(rows, 1000)):
        text = io.StringIO()
        csv.writer(text).writerows([_csv_cell(value) for value in row] for row in chunk)
        yield text.getvalue().encode(errors="replace")


def _csv_cell(value: object) -> str:
    if value is None or value == "":
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, Decimal):
        return f"{value:f}"
    if isinstance(value, int | float):
        return str(value)
    if isinstance(value, datetime):
        return _local(value).isoformat(" ", "seconds")
    text = str(value)
    return "'" + text if FORMULA_START.match(text) else text


def _local(moment: datetime) -> datetime:
    return timezone.make_naive(moment) if timezone.is_aware(moment) else moment


def write_workbook(file: IO[bytes], listings: Iterable[Listing]) -> None:
    """One sheet a listing, continued on further sheets past Excel's last row."""
    with xlsxwriter.Workbook(file, {"constant_memory": True, "use_zip64": True}) as workbook:
        bold = workbook.add_format({"bold": True, "bottom": 1})
        style = cache(lambda pattern: workbook.add_format({"num_format": pattern}))

        def add_sheet(listing: Listing, part: int) -> Any:
            title = re.sub(r"[\[\]:*?/\\']", " ", listing.name)[:26]
            sheet = workbook.add_worksheet(f"{title} {part + 1}" if part else title)
            sheet.freeze_panes(1, 0)
            for column, heading in enumerate(map(str, listing.headings)):
                sheet.set_column(column, column, max(len(heading) + 2, 13))
                sheet.write_string(0, column, heading, bold)
            return sheet

        for listing in listings:
            sheet = add_sheet(listing, 0)
            for count, row in enumerate(listing.rows):
                part, line = divmod(count, ROWS_PER_SHEET)
                if part and not line:
                    sheet = add_sheet(listing, part)
                for column, value in enumerate(row):
                    if value is not None and value != "":
                        _write_cell(sheet, line + 1, column, value, style)


def _write_cell(sheet: Any, row: int, column: int, value: object, style: Any) -> None:
    if isinstance(value, bool):
        sheet.write_string(row, column, _csv_cell(value))
    elif isinstance(value, Decimal):
        places = len(f"{value:f}".partition(".")[2])
        sheet.write_number(row, column, float(value), style("0." + "0" * places) if places else None)
    elif isinstance(value, int | float):
        sheet.write_number(row, column, value)
    elif isinstance(value, datetime):
        sheet.write_datetime(row, column, _local(value), style("yyyy-mm-dd hh:mm"))
    elif isinstance(value, date):
        sheet.write_datetime(row, column, value, style("yyyy-mm-dd"))
    elif isinstance(value, time):
        sheet.write_string(row, column, value.isoformat())
    elif (text := str(value)).startswith("<r>") and text.endswith("</r>"):
        # Older versions of XlsxWriter take such a string for rich-text markup, and write it unescaped.
        sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:])
    else:
        sheet.write_string(row, column, text)

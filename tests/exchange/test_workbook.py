"""Cells that hold no figure, as different programs write them. None may read as empty or as 0."""

import io
import re
import struct
import zipfile

import pytest
import xlsxwriter
import xlwt
from django.core.management import CommandError

from inspections.exchange.problems import Choices, Problems
from inspections.exchange.tables import open_tables
from tests.exchange import forms
from tests.exchange.importing import import_files


@pytest.fixture
def first_row(tmp_path):
    def first_row(content):
        (tmp_path / "upload").write_bytes(content)
        (table,) = open_tables(tmp_path / "upload", "log", tmp_path, Choices(), Problems())
        return next(table.lines())[1]

    return first_row


def xlsx(*cells):
    out = io.BytesIO()
    with xlsxwriter.Workbook(out) as book:
        book.add_worksheet().write_row(0, 0, cells)
    return out.getvalue()


def replaced(content, old, new):
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(out, "w") as copy:
        parts = {name: source.read(name) for name in source.namelist()}
        assert any(old.encode() in part for part in parts.values())
        for name, part in parts.items():
            copy.writestr(name, part.replace(old.encode(), new.encode()))
    return out.getvalue()


@pytest.mark.parametrize(
    ("cell", "read"),
    [
        ('<c r="B1" t="e" s="0"><v>#REF!</v></c>', "#REF!"),
        ('<c r="B1" t="e" vm="1"><v>#VALUE!</v></c>', "#VALUE!"),
        ('<c r="B1" t="n"><f>A1+1</f></c>', "#FORMULA"),
        ('<c r="B1"><f t="shared" si="0"/></c>', "#FORMULA"),
        ('<c r="B1"><f>A1+1</f><v>2</v></c>', 2),
        ('<c r="B1" t="str"><f>""</f><v></v></c>', ""),
        ('<c r="B1"><v>0</v></c>', 0),
    ],
)
def test_an_xlsx_cell_without_a_figure_reads_as_text(first_row, cell, read):
    assert first_row(replaced(xlsx(1, 7, 3), '<c r="B1"><v>7</v></c>', cell)) == [1, read, 3]


def test_a_stored_zero_counts_only_once_the_workbook_was_calculated(first_row):
    written = xlsx(1, "=A1-1", 3)

    assert first_row(written) == [1, "#FORMULA", 3]
    assert first_row(replaced(written, ' fullCalcOnLoad="1"', "")) == [1, 0, 3]


@pytest.mark.parametrize("stored", ['"string" office:string-value=""', '"float" office:value="0"'])
def test_an_ods_error_reads_as_its_text(first_row, stored):
    error = f'office:value-type={stored} calcext:value-type="error"'
    content = replaced(forms.ods({"Log": [["#DIV/0!"]]}), 'office:value-type="string"', error)

    assert first_row(content) == ["#DIV/0!"]


def saved(book):
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


@pytest.mark.parametrize("column", [0, 1, 2])
def test_an_xls_error_reads_as_its_text(first_row, column):
    book, expected = xlwt.Workbook(), [1, 2, 3]
    book.add_sheet("Hidden").visibility = 1
    row = book.add_sheet("Log", cell_overwrite_ok=True).row(4)
    for index, value in enumerate(expected):
        row.write(index, value)
    expected[column] = "#REF!"
    row.set_cell_error(column, "#REF!")

    assert first_row(saved(book)) == expected


def test_an_xls_formula_that_failed_stops_the_import(ring, tmp_path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Log")
    cells = {"date": str(ring.machine.site.today()), "ring": "R-1", "unit": "mm", "point 1": 0.3}
    for column, pair in enumerate((cells | {"point 2": xlwt.Formula("1/0")}).items()):
        for row, value in enumerate(pair):
            sheet.write(row, column, value)
    # xlwt stores an empty text as a formula's result. Excel stores the kind 2 and the error's code.
    empty, failed = (struct.pack("<BxB3xH", *result, 0xFFFF) for result in ((3, 0), (2, 7)))

    with pytest.raises(CommandError, match=r"row 2, column E \(point 2\).*#DIV/0!"):
        import_files(tmp_path, {"log.xls": saved(book).replace(empty, failed)})


def test_an_xlsb_file_warns_that_its_errors_are_unseen(tmp_path):
    problems = Problems()
    with zipfile.ZipFile(tmp_path / "upload", "w") as book:
        book.writestr(
            "xl/workbook.bin", bytes.fromhex("900100 840100")
        )  # the ends of its sheets and of itself
        book.writestr("xl/_rels/workbook.bin.rels", "<Relationships/>")
        target = 'Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/officeDocument"'
        book.writestr(
            "_rels/.rels", f'<Relationships><Relationship {target} Target="xl/workbook.bin"/></Relationships>'
        )

    open_tables(tmp_path / "upload", "log", tmp_path, Choices(), problems)
    assert "reads as empty" in problems.notes[0].message


@pytest.mark.parametrize("cell", ["#N/A", "NaN"])
@pytest.mark.parametrize(
    ("sheet", "place"),
    [
        ("point 1,point 2\n{start},0.3,{cell}", "row 2, column F"),
        ("point,reading\n{start},1,0.3\n{start},2,{cell}", "row 3, column F"),
    ],
)
def test_a_failed_lookup_among_readings_is_pointed_out(ring, tmp_path, cell, sheet, place):
    start = f"{ring.machine.site.today()},R-1,100,mm"
    said = import_files(tmp_path, {"log.csv": "date,ring,meter,unit," + sheet.format(start=start, cell=cell)})
    assert re.search(f"{place}.*{cell}.*hides no reading", said)


def test_formulas_filled_down_below_the_data_are_no_rows(ring, tmp_path):
    sheet = f"date,ring,meter,Average,Trend\n{ring.machine.site.today()},R-1,100,1,2\n,,,#DIV/0!,#DIV/0!\n"
    assert "1 record" in import_files(tmp_path, {"log.csv": sheet})

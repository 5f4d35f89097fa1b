"""Cells that hold no figure, as different programs write them. None may read as empty or as 0."""

import io
import zipfile

import pytest
import xlsxwriter

from inspections.exchange.problems import Choices, Problems
from inspections.exchange.tables import open_tables
from tests.exchange import forms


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

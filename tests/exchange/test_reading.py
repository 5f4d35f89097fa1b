import io
import tempfile
import zipfile
from datetime import date, time
from decimal import Decimal
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from inspections.exchange import tables
from inspections.exchange.problems import Choices, Problems
from inspections.exchange.reading import Source, Spreadsheet, join_single_readings
from tests.exchange import forms


def read(content, **choices):
    problems = Problems()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "upload")
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        sheet = Spreadsheet(Source(path, "log.csv", Choices(**choices)), Path(folder), problems)
        return [*sheet.register_rows(), *join_single_readings(sheet.log_rows(), problems)], problems


def clean(content, **choices):
    rows, problems = read(content, **choices)
    assert [str(error) for error in problems.errors] == []
    return rows


def only_error(content, **choices):
    (error,) = read(content, **choices)[1].errors
    return error


def saved(book):
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def test_decimal_comma_after_a_byte_order_mark():
    (row,) = clean("\ufeffdate;ring;meter\n2020-01-02;R1;12,5\n")
    assert (row.ring, row.task, row.meter) == ("R1", "meter", Decimal("12.5"))


@pytest.mark.parametrize(
    ("site", "code_page"),
    [
        *(
            (site, "cp1252")
            for site in ("München", "Genève", "Århus Ø", "Peña 20°", "São João", "INSPEÇÃO 20°C")
        ),
        *((site, "cp1250") for site in ("Łódź Żuraw", "Plzeň jeřáb", "Žďár")),
        *((site, "cp1251") for site in ("Кран Порт", "КРАН", "КРАН №1", "ООО «ПОРТ»")),
        ("München", "cp850"),
    ],
)
def test_legacy_code_pages(site, code_page):
    rows, problems = read(f"site,machine,model\n{site},Crane,X\n".encode(code_page))
    assert rows[0].site == site
    assert [note.question for note in problems.notes] == ["encoding"]


def test_a_known_name_settles_a_word_that_two_code_pages_could_spell():
    content = "site,machine,model\nGdańsk,Crane,X\n".encode("cp1250")
    assert clean(content, names={"Gdańsk"})[0].site == "Gdańsk"
    assert clean(content, encoding="cp1250")[0].site == "Gdańsk"


def test_date_order_comes_from_the_column():
    rows = clean("date,ring,meter\n03/04/2020,R1,1\n25/11/2020,R1,2\n")
    assert rows[0].date == date(2020, 4, 3)


def test_date_order_comes_from_another_sheet():
    sheets = {"a": [["date", "meter"], ["03/04/2020", "1"]], "b": [["date", "meter"], ["11/25/2020", "1"]]}
    assert clean(forms.xlsx(sheets))[0].date == date(2020, 3, 4)


def test_an_ambiguous_date_is_asked_about_once():
    text = "date,ring,meter\n03/04/2020,R1,1\n05/04/2020,R1,2\n"
    error = only_error(text)
    assert (error.question, str(error.place)) == ("date_order", "log.csv, row 2, column A (date)")
    assert clean(text, date_order="mdy")[0].date == date(2020, 3, 4)


def test_a_column_in_both_orders_decides_nothing():
    text = "date,meter\n25/11/2020,1\n11/26/2020,2\n03/04/2020,3\n"
    assert only_error(text).question == "date_order"


def test_ambiguous_thousands_are_asked_about():
    text = "date;ring;meter\n2020-01-02;R1;1.250\n"
    assert only_error(text).question == "decimal_mark"
    assert clean(text, decimal_mark="comma")[0].meter == 1250
    assert clean("date;ring;meter;p1 (mm)\n2020-01-02;R1;1.250;0,4\n")[0].meter == 1250


def test_another_column_does_not_turn_a_meter_into_thousandths():
    assert only_error("date;meter;p1 (mm)\n2020-01-02;5.200;0.4\n").question == "decimal_mark"


def test_text_in_no_known_alphabet_is_asked_about():
    content = "site,machine,model\n上海港码头,起重机,X\n".encode("gbk")
    assert only_error(content).question == "encoding"
    assert clean(content, encoding="gbk")[0].machine == "起重机"


@pytest.mark.parametrize(
    ("site", "code_page"),
    [
        *((site, "cp932") for site in ("東京", "クレーン", "第一工場", "1号機")),
        ("青岛港", "gbk"),
        ("高雄", "cp950"),
        ("부산", "cp949"),
    ],
)
def test_east_asian_text_that_could_pass_for_western_is_asked_about(site, code_page):
    content = f"site,machine,model\n{site},Crane,X\n".encode(code_page)
    assert only_error(content).question == "encoding"
    assert clean(content, encoding=code_page)[0].site == site


def test_a_stray_byte_does_not_garble_a_utf8_file():
    assert "not valid utf-8" in only_error("site,machine,model\nMünchen,Łódź,X".encode() + b" \xeb\n").message


def test_two_columns_for_one_field():
    (row,) = clean("date,Hours,meter,notes,Remarks\n-,h,h,,\n2020-01-02,2,900,a,b\nTotal,2,,,\n")
    assert (row.meter, row.extras["notes"]) == (900, "a; b")
    assert "both give the meter" in only_error("date,Hours,SMU\n2020-01-02,2,900\n").message


def test_a_clearance_in_mm_is_never_thousands():
    assert clean('date,meter,P1 (mm)\n2020-01-02,10.5,"1,250"\n')[0].points == {"1": Decimal("1.25")}


def test_a_missing_unit_is_asked_about():
    text = "date,ring,P1\n2020-01-02,R1,0.4\n"
    assert only_error(text).question == "unit"
    assert clean(text, unit="in")[0].unit == "in"
    assert clean("Readings in mm\n" + text)[0].unit == "mm"


def test_a_unit_that_contradicts_its_heading_is_refused():
    assert "heading says mm" in only_error("date,unit,P1 (mm)\n2020-01-02,in,0.4\n").message


def test_mixed_units_in_a_row_become_mm():
    (row,) = clean("date,P1,P2\n2020-01-02,0.5 mm,10 thou\n")
    assert (row.unit, row.points) == ("mm", {"1": Decimal("0.5"), "2": Decimal("0.254")})


def test_an_unquoted_decimal_comma_is_not_read_as_a_whole_number():
    assert "more cells" in only_error("date,P1 (mm),notes\n2020-01-02,1,42,\n").message


def test_an_open_quote_does_not_swallow_rows():
    assert "Row 2" in only_error('date,meter,notes\n2020-01-02,1,"oops\n2020-01-03,2,\n').message


def test_ignored_columns_are_named_and_can_be_mapped():
    text = "date,ring,Zähler,Colour,task\n2020-01-02,R1,5,red,Fett\n"
    problems = read(text)[1]
    assert [note.place.heading for note in problems.notes] == ["Zähler", "Colour"]
    assert problems.own_tasks == {"fett"}
    (row,) = clean(text, columns={"zahler": "meter"}, tasks={"fett": "lubrication"})
    assert (row.meter, row.task) == (5, "lubrication")


def test_a_visit_with_a_column_for_each_task():
    rows = clean(
        "Date,Crane,SMU,P1 boom (mm),P1 CW (mm),Bolts,Greased\n2020-01-02 14:30,C1,5,.4,.5,loose,x\n"
    )
    assert [(row.task, row.result, row.time) for row in rows] == [
        ("", "", time(14, 30)),
        ("bolts", "loose", time(14, 30)),
        ("lubrication", "", time(14, 30)),
    ]
    assert list(rows[0].points) == ["1 boom", "1 counterweight"]


def test_blocks_of_points_down_and_dates_across():
    text = (
        "Ring: R1\nRocking test (mm)\nDate,2020-01-02,2021-01-02\nHours,0,900\n1,0.1,0.2\n2,0.1,0.3\n\n"
        "Ring,R2\nUnit,in\nDate,2020-02-02\nP1,0.004\n"
    )
    assert [(row.ring, row.task, row.meter, row.unit, row.points) for row in clean(text)] == [
        ("R1", "tilting", 0, "mm", {"1": Decimal("0.1"), "2": Decimal("0.1")}),
        ("R1", "tilting", 900, "mm", {"1": Decimal("0.2"), "2": Decimal("0.3")}),
        ("R2", "", None, "in", {"1": Decimal("0.004")}),
    ]
    assert str(only_error(text.replace("0.3", "x")).place) == "log.csv, row 6, column C (2)"


@pytest.mark.parametrize("table", ["Point,2020-01-02\n1,0.1", "Date,P1\n2020-01-02,0.1"])
def test_a_title_that_names_ring_and_model_is_no_register(table):
    (row,) = clean(f"Ring,R1,Model,X-1\nMachine,Crane,Unit,mm\n{table}\n")
    assert (row.ring, row.machine, row.unit, row.points) == ("R1", "Crane", "mm", {"1": Decimal("0.1")})


def test_several_rings_down_one_sheet_of_dates():
    rows = clean("Ring,Point,Unit,2020-01-02,2021-01-02\nR1,1,mm,0.1,0.2\nR2,1,thou,4,\n")
    assert [(row.ring, row.date.year, row.unit) for row in rows] == [
        ("R1", 2020, "mm"),
        ("R1", 2021, "mm"),
        ("R2", 2020, "thou"),
    ]


def test_a_point_read_twice_in_one_measurement_is_refused():
    text = "date,point,value (mm)\n2020-01-02,1,0.4\n2020-01-02,1,0.9\n"
    assert only_error(text).place.row == 3


def test_a_workbook_error_points_at_its_own_cell():
    book = openpyxl.Workbook()
    for cell, value in {"C4": "date", "D4": "P1 (mm)", "E4": "P2 (mm)", "C5": date(2020, 1, 2)}.items():
        book.active[cell] = value
    book.active["D5"], book.active["E5"] = "#REF!", "=1+1"
    assert [str(error.place) for error in read(saved(book))[1].errors] == [
        "log.csv, sheet Sheet, row 5, column D (P1 (mm))",
        "log.csv, sheet Sheet, row 5, column E (P2 (mm))",
    ]


def test_a_cell_merged_down_counts_in_each_row():
    book = openpyxl.load_workbook(
        io.BytesIO(
            forms.xlsx(
                {"a": [["ring", "date", "meter"], ["101", "2020-01-02", "1"], ["", "2020-01-03", "2"]]}
            )
        )
    )
    book.active.merge_cells("A2:A3")
    assert [row.ring for row in clean(saved(book))] == ["101", "101"]


@pytest.mark.parametrize("corner", ["XFD1048576", "CA1048576"])
def test_a_far_off_cell_cannot_exhaust_the_memory(corner):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active[corner] = "x"
    assert "too large" in only_error(saved(book)).message


def test_the_unpacked_size_is_limited(monkeypatch):
    monkeypatch.setattr(tables, "MAX_UNPACKED_MB", 1)
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", b" " * 2_000_000)
    assert "Unpacked, the file is larger than 1 MB" in only_error(out.getvalue()).message


@pytest.mark.parametrize(
    "content", [b"", b"%PDF-1.4", b"PK\x03\x04x", b"\xd0\xcf\x11\xe0x", b"\xff\xfea", b"a,b\n1,2"]
)
def test_what_is_no_log_is_refused(content):
    assert only_error(content).place.file == "log.csv"


CELLS = st.sampled_from(
    [*forms.LOG[0], *forms.LOG[1], *forms.RINGS[0], *forms.RINGS[9], "", "", "point", "reading", "greased"]
    + [
        "Ring: R1",
        "1",
        "1,250",
        "3/4/20",
        "test load",
        "gauge radius",
        "time",
        "id",
        "limit kind",
        "multiple",
    ]
) | st.text(max_size=6)


@settings(derandomize=True, deadline=None, max_examples=300)
@given(
    st.sampled_from(
        [[], [forms.LOG[0]], [forms.RINGS[0]], [["date", "2020-01-02"]], [["date", "point", "value"]]]
    ),
    st.lists(st.lists(CELLS, max_size=12), max_size=6),
)
def test_any_table_is_read_or_refused_with_a_place(head, body):
    rows, problems = read(forms.as_csv(head + body))
    assert all(str(row.place()).startswith("log.csv") for row in rows)
    assert all(str(error).startswith("log.csv") for error in problems.errors + problems.notes)


@pytest.mark.parametrize(
    ("form", "examples"), [("German", 100), ("UTF-16 with tabs", 50), ("xls", 8), ("xlsx", 8)]
)
def test_a_damaged_file_is_read_or_refused(form, examples):
    *_, whole = forms.FORMS[form]().values()

    @settings(derandomize=True, deadline=None, max_examples=examples)
    @given(st.integers(0, len(whole)), st.integers(0, 40), st.binary(max_size=20))
    def damage(start, length, junk):
        rows, problems = read(whole[:start] + junk + whole[start + length :])
        assert rows or problems.errors

    damage()

"""The sample fleet written again in the forms that people keep it in."""

import csv
import io
import re
from datetime import date
from itertools import groupby
from pathlib import Path

import openpyxl
import xlwt
from odf import opendocument, table, text

SAMPLES = Path(__file__).parent.parent / "samples"
LOG = list(csv.reader((SAMPLES / "log.csv").read_text().splitlines()))
RINGS = list(csv.reader((SAMPLES / "rings.csv").read_text().splitlines()))
ISO_DATE = r"\d{4}-\d\d-\d\d"


def as_csv(rows, delimiter=","):
    out = io.StringIO()
    csv.writer(out, delimiter=delimiter).writerows(rows)
    return out.getvalue()


def respell(rows, pattern, spell):
    return [[spell(cell) if re.fullmatch(pattern, cell) else cell for cell in row] for row in rows]


def dates(rows, pattern):
    return respell(rows, ISO_DATE, lambda cell: date.fromisoformat(cell).strftime(pattern))


def german(rows):
    rows = respell(rows, r"\d+\.\d+( in)?", lambda cell: cell.replace(".", ","))
    return dates(respell(rows, r"\d{4}", lambda cell: f"{cell[0]}.{cell[1:]}"), "%d.%m.%Y")


def typed(cell):
    if re.fullmatch(ISO_DATE, cell):
        return date.fromisoformat(cell)
    return float(cell) if re.fullmatch(r"[\d.]+", cell) else cell or None


def xlsx(sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([typed(cell) for cell in row])
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def xls(sheets):
    book, as_date = xlwt.Workbook(), xlwt.easyxf(num_format_str="DD/MM/YYYY")
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for r, row in enumerate(rows):
            for c, value in enumerate(map(typed, row)):
                sheet.write(r, c, value, *([as_date] if isinstance(value, date) else []))
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def ods(sheets):
    book = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        sheet = table.Table(name=name)
        for row in rows:
            line = table.TableRow()
            for value in map(typed, row):
                if isinstance(value, date):
                    cell = table.TableCell(valuetype="date", datevalue=value.isoformat())
                elif isinstance(value, float):
                    cell = table.TableCell(valuetype="float", value=value)
                else:
                    cell = table.TableCell(valuetype="string")
                    cell.addElement(text.P(text=value or ""))
                line.addElement(cell)
            sheet.addElement(line)
        book.spreadsheet.addElement(sheet)
    out = io.BytesIO()
    book.write(out)
    return out.getvalue()


def one_row_a_reading():
    rows = []
    for day, ring, meter, task, unit, *points, result, notes in LOG[1:]:
        readings = [(f"P{n}", value) for n, value in enumerate(points, 1) if value] or [("", "")]
        rows += [[day, ring, meter, task, unit, *reading, result, notes] for reading in readings]
    return [["Date", "Ring", "SMU", "Task", "Unit", "Point", "Reading", "Result", "Notes"]] + sorted(
        rows, key=lambda row: row[5]
    )


def manufacturers_sheets():
    """A sheet a ring with points down and dates across, and the other work in a log of its own."""
    sheets = {"Other work": [LOG[0]] + [row for row in LOG[1:] if not row[4]]}
    for ring, visits in groupby((row for row in LOG[1:] if row[4]), key=lambda row: row[1]):
        day, _, meter, task, unit, *points, result, notes = zip(*visits, strict=True)
        sheets[ring] = [
            [f"Record of {task[0]} measurements"],
            [],
            ["Measuring point", *day],
            ["Operating hours", *meter],
            ["Unit", *unit],
            *([str(n), *values] for n, values in enumerate(points, 1)),
            ["Result", *result],
            ["Remarks", *notes],
        ]
    return sheets


def own_words():
    names = {"tilting": "Rocking test", "lubrication": "Greased", "bolts": "Bolt check", "meter": "Hours"}
    head = ["Inspection date", "Bearing ID", "Hour meter", "Job", "UoM", "P1", "P2", "P3", "P4", "Outcome"]
    return [[*head, "Comments"]] + [[*row[:3], names.get(row[3], row[3]), *row[4:]] for row in LOG[1:]]


def units_in_cells():
    rows = [
        [*row[:2], row[2] and f"{row[2]} h", row[3], *(p and f"{p} {row[4]}" for p in row[5:9]), *row[9:]]
        for row in LOG[1:]
    ]
    return [LOG[0][:4] + LOG[0][5:], *rows]


def by_machine():
    machines = {row[2]: row[1] for row in RINGS} | {"ring": "machine"}
    return [[row[0], machines[row[1]], *row[2:]] for row in LOG]


def both(write):
    return lambda: {"rings.csv": write(RINGS), "log.csv": write(LOG)}


def log_as(rows):
    return lambda: {"rings.csv": as_csv(RINGS).encode(), "log.csv": as_csv(rows()).encode()}


def untidy(rows):
    rows = [[f" {cell} " for cell in row] for row in [[cell.upper() for cell in rows[0]], *rows[1:]]]
    return as_csv([["Fleet records, kept by the workshop"], [], *rows[:4], [""] * 11, *rows[4:], []]).encode()


FORMS = {
    "clean": both(lambda rows: as_csv(rows).encode()),
    "byte-order mark": both(lambda rows: as_csv(rows).encode("utf-8-sig")),
    "UTF-16 with tabs": both(lambda rows: as_csv(rows, "\t").encode("utf-16")),
    "UTF-16 unmarked": both(lambda rows: as_csv(rows).encode("utf-16-be")),
    "German": both(lambda rows: as_csv(german(rows), ";").encode("cp1252")),
    "German with commas": both(lambda rows: as_csv(german(rows)).encode()),
    "sep line": both(lambda rows: f"sep=|\r\n{as_csv(rows, '|')}".encode()),
    "American": both(
        lambda rows: as_csv(dates(respell(rows, r"\d{4}", lambda c: f"{int(c):,}"), "%m/%d/%y")).encode()
    ),
    "month names": both(lambda rows: as_csv(dates(rows, "%d-%b-%Y")).encode()),
    "untidy": both(untidy),
    "reversed": both(lambda rows: as_csv([rows[0], *rows[:0:-1]]).encode()),
    "own words": log_as(own_words),
    "units in cells": log_as(units_in_cells),
    "one row a reading": log_as(one_row_a_reading),
    "by machine": log_as(by_machine),
    "xlsx": lambda: {"fleet.xlsx": xlsx({"Log": LOG, "Rings": RINGS, "Read me": [["Ask the workshop"]]})},
    "xls": lambda: {"fleet.xls": xls({"Rings": RINGS, "Log": LOG})},
    "ods": lambda: {"fleet.ods": ods({"Rings": RINGS, "Log": LOG})},
    "manufacturer's sheets": lambda: {"fleet.xlsx": xlsx({"Rings": RINGS, **manufacturers_sheets()})},
}

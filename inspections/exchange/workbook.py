"""Unpacks a workbook into one file of rows a sheet. Run as a program: `workbook.py FILE FOLDER`.

The workbook library holds a sheet as a full rectangle and aborts its process when memory runs out, which
a 5 kB file with one far-off cell brings about. So it gets a process of its own, with a memory limit.
"""

import contextlib
import io
import pickle
import re
import sys
import zipfile
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from pathlib import Path
from typing import IO, Any

import xlrd
from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

MAX_MEMORY_MB = 480
DAMAGED, LOCKED, TOO_LARGE = 3, 4, 5  # exit codes
ERRORS_UNSEEN = "errors unseen"  # this file in the folder says that error cells read as empty
XLSX_ERROR = re.compile(rb'(<c\b[^<>]*) t="e"')
ODS_ERROR = re.compile(rb'<table:table-cell [^<>]*calcext:value-type="error"')
ODS_VALUE = re.compile(rb' (?:office|calcext):(?:value-type|value|string-value)="[^"]*"')
XLS_MARK = b"\xd0\xcf\x11\xe0"

Errors = dict[int, dict[int, str]]  # by row, then by column


def unpack(source: Path, folder: Path) -> None:
    with source.open("rb") as file:
        book = CalamineWorkbook.from_filelike(_with_errors_as_text(file))
    errors = _binary_errors(source)
    if errors is None:
        (folder / ERRORS_UNSEEN).touch()
    sheets = []
    for index, about in enumerate(book.sheets_metadata):
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        hidden = about.visible != SheetVisibleEnum.Visible
        sheets.append((index, about.name, hidden))
        if not hidden:
            rows = _rows(book.get_sheet_by_index(index), (errors or {}).get(about.name, {}))
            with (folder / str(index)).open("wb") as out:
                while chunk := list(islice(rows, 1000)):
                    pickle.dump(chunk, out)
    (folder / "sheets").write_bytes(pickle.dumps(sheets))


def _with_errors_as_text(file: IO[bytes]) -> IO[bytes]:
    """The library reads #REF! and uncalculated formulas as empty or 0, which would lose a reading unseen."""
    if file.read(2) == b"PK":
        archive = zipfile.ZipFile(file)
        if "xl/workbook.xml" in archive.namelist():
            file = _rewritten(archive, b"</row>", partial(_mend_xlsx, _uncalculated(archive)))
        elif "content.xml" in archive.namelist():
            file = _rewritten(archive, b"</table:table-row>", _mend_ods)
    file.seek(0)
    return file


def _rewritten(archive: zipfile.ZipFile, row_end: bytes, mend: Callable[[bytes], bytes]) -> IO[bytes]:
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as mended:
        for name in archive.namelist():
            with archive.open(name) as part, mended.open(name, "w") as out:
                rest = b""
                while chunk := part.read(1 << 20):
                    rows, end, rest = (rest + chunk).rpartition(row_end)
                    out.write(mend(rows) + end)
                out.write(rest)
    return copy


def _uncalculated(archive: zipfile.ZipFile) -> re.Pattern[bytes]:
    """A program that cannot calculate stores no result, or 0 with a request to calculate on opening."""
    result = rb"<v ?/>|<v></v>"
    if b'fullCalcOnLoad="1"' in archive.read("xl/workbook.xml"):
        result += rb"|<v>0</v>"
    cell = rb'(<c r="\w+")(?: s="\d+"| t="n")*><f(?: [^<>]*)?(?:/>|>[^<]*</f>)'
    return re.compile(cell + rb"(?:%s)?</c>" % result)


def _mend_xlsx(uncalculated: re.Pattern[bytes], rows: bytes) -> bytes:
    rows = XLSX_ERROR.sub(rb'\1 t="str"', rows) if b' t="e"' in rows else rows
    return uncalculated.sub(rb'\1 t="str"><v>#FORMULA</v></c>', rows) if b"<f" in rows else rows


def _mend_ods(rows: bytes) -> bytes:
    """Without a stored value, the library reads the text that the cell shows."""
    return ODS_ERROR.sub(lambda cell: ODS_VALUE.sub(b"", cell[0]) + b' office:value-type="string"', rows)


def _binary_errors(source: Path) -> dict[str, Errors] | None:
    """By sheet, for the formats that cannot be rewritten as text. None if there is no telling."""
    with source.open("rb") as file:
        if file.read(4) != XLS_MARK:
            return None if "xl/workbook.bin" in zipfile.ZipFile(file).namelist() else {}
    try:
        with xlrd.open_workbook(source, logfile=io.StringIO(), on_demand=True, ragged_rows=True) as book:
            return {name: _xls_errors(book, name) for name in book.sheet_names()}
    except MemoryError:
        raise
    except Exception:  # xlrd fails in many ways on quirks that calamine forgives
        return None


def _xls_errors(book: xlrd.Book, name: str) -> Errors:
    """Calamine reads these as empty. It still reads the rest, so that all formats give the same values."""
    errors: Errors = defaultdict(dict)
    for row, cells in enumerate(book.sheet_by_name(name).get_rows()):
        for column, cell in enumerate(cells):
            if cell.ctype == xlrd.XL_CELL_ERROR:
                errors[row][column] = xlrd.error_text_from_code.get(cell.value, "#ERROR")
    book.unload_sheet(name)
    return errors


def _rows(sheet: CalamineSheet, errors: Errors) -> Iterator[tuple[int, list[Any]]]:
    """Filled rows with their numbers. A cell merged down several rows counts in each of them."""
    if sheet.start is None:
        return
    merged = defaultdict(list)
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or []:
        if left == right:
            merged[top].append((left, bottom))
    carried: dict[int, tuple[int, Any]] = {}
    for index, cells in enumerate(sheet.iter_rows()):
        if index not in errors and all(cell == "" for cell in cells):
            continue
        # iter_rows starts at the sheet's first row, but at its first filled column.
        cells = [""] * sheet.start[1] + cells
        for column, text in errors.get(index, {}).items():
            cells[column] = text
        for column, (bottom, value) in carried.items():
            if index <= bottom:
                cells[column] = value
        carried.update((left, (bottom, cells[left])) for left, bottom in merged[index] if left < len(cells))
        yield index + 1, cells


def main() -> int:
    with contextlib.suppress(ImportError, ValueError, OSError):  # Windows and macOS have no such limit
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (MAX_MEMORY_MB << 20, MAX_MEMORY_MB << 20))
    try:
        unpack(Path(sys.argv[1]), Path(sys.argv[2]))
    except PasswordError:
        return LOCKED
    except BaseException as fault:  # a panic in the library is not an Exception
        return TOO_LARGE if isinstance(fault, MemoryError) or "limit exceeded" in str(fault) else DAMAGED
    return 0


if __name__ == "__main__":
    sys.exit(main())

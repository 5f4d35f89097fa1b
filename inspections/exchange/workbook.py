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
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import IO, Any

from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

MAX_MEMORY_MB = 480
DAMAGED, LOCKED, TOO_LARGE = 3, 4, 5  # exit codes
NEVER_CALCULATED = re.compile(rb'(<c r="\w+"(?: s="\d+")?)><f>[^<]*</f>(?:<v ?/>|<v></v>)?</c>')


def unpack(source: Path, folder: Path) -> None:
    with source.open("rb") as file:
        book = CalamineWorkbook.from_filelike(_with_errors_as_text(file))
    sheets = []
    for index, about in enumerate(book.sheets_metadata):
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        hidden = about.visible != SheetVisibleEnum.Visible
        sheets.append((index, about.name, hidden))
        if not hidden:
            rows = _rows(book.get_sheet_by_index(index))
            with (folder / str(index)).open("wb") as out:
                while chunk := list(islice(rows, 1000)):
                    pickle.dump(chunk, out)
    (folder / "sheets").write_bytes(pickle.dumps(sheets))


def _with_errors_as_text(file: IO[bytes]) -> IO[bytes]:
    """The library reads #REF! and uncalculated formulas as empty, which would drop a reading unseen."""
    if file.read(2) == b"PK" and "xl/workbook.xml" in (archive := zipfile.ZipFile(file)).namelist():
        copy = io.BytesIO()
        with zipfile.ZipFile(copy, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as mended:
            for name in archive.namelist():
                with archive.open(name) as part, mended.open(name, "w") as out:
                    rest = b""
                    while chunk := part.read(1 << 20):
                        rows, end, rest = (rest + chunk).rpartition(b"</row>")
                        rows = rows.replace(b' t="e">', b' t="str">')
                        out.write(NEVER_CALCULATED.sub(rb'\1 t="str"><v>#FORMULA</v></c>', rows) + end)
                    out.write(rest)
        file = copy
    file.seek(0)
    return file


def _rows(sheet: CalamineSheet) -> Iterator[tuple[int, list[Any]]]:
    """Filled rows with their numbers. A cell merged down several rows counts in each of them."""
    if sheet.start is None:
        return
    merged = defaultdict(list)
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or []:
        if left == right:
            merged[top].append((left, bottom))
    carried: dict[int, tuple[int, Any]] = {}
    for index, cells in enumerate(sheet.iter_rows()):
        if all(cell == "" for cell in cells):
            continue
        # iter_rows starts at the sheet's first row, but at its first filled column.
        cells = [""] * sheet.start[1] + cells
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

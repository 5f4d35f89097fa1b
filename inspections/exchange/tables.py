"""Files as tables of cells, told apart by content and not by name. Holds the limits of size."""

import csv
import lzma
import pickle
import re
import shutil
import subprocess
import sys
import tempfile
import zipfile
import zlib
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from datetime import date, time, timedelta
from functools import partial
from itertools import islice
from pathlib import Path, PurePosixPath

from django.utils.translation import gettext as _

from . import codepages, workbook
from .headings import recognise
from .problems import Choices, Place, Problems, Undecided, Unreadable, quoted

MAX_FILE_MB = 250
MAX_UNPACKED_MB = 250
MAX_SHEETS = 2_000
MAX_ARCHIVED_FILES = 50
MAX_ROWS = 5_000_000
MAX_LINE = 200_000
WORKBOOK_SECONDS = 300

DELIMITERS = "\t;,|"
SEP_LINE = re.compile(r'\s*"?sep=(.)"?[\s;,]*$', re.IGNORECASE)
SPACE_AFTER_QUOTE = re.compile(r'(?<!")" +(?=[,;\t|\r\n]|$)')
WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, RuntimeError, ValueError, OSError)

Cell = str | int | float | date | time | timedelta
Line = tuple[int, list[Cell]]


@dataclass(frozen=True)
class Table:
    """`lines` starts afresh on each call, and gives the filled rows with their numbers, text trimmed."""

    file: str
    sheet: str
    lines: Callable[[], Iterator[Line]]
    delimiter: str = ""


def open_tables(path: Path, name: str, scratch: Path, choices: Choices, problems: Problems) -> list[Table]:
    """The tables of a text file, a workbook or a zip of those. They live as long as `scratch`."""
    if path.stat().st_size > MAX_FILE_MB << 20:
        raise Unreadable(_("The file is larger than %d MB. Split it into smaller files.") % MAX_FILE_MB)
    with path.open("rb") as file:
        start = file.read(512)
    if start.startswith((b"%PDF", b"\x89PNG", b"\xff\xd8\xff", b"\x1f\x8b")):
        raise Unreadable(_("This is not a spreadsheet. Save it as CSV, TSV, xlsx, xls or ods."))
    if start.startswith(workbook.XLS_MARK):
        return _sheets(path, name, scratch, problems)
    if not start.startswith(b"PK\x03\x04"):
        return [_text_table(path, name, choices, problems)]
    members = _unzip(path, scratch)
    if members is None:
        return _sheets(path, name, scratch, problems)
    return [_text_table(member, f"{name}/{inner}", choices, problems) for inner, member in members]


def _unzip(path: Path, scratch: Path) -> list[tuple[str, Path]] | None:
    """The text files of an archive, or None if the archive is a workbook."""
    try:
        with zipfile.ZipFile(path) as archive:
            # zipfile stops at the declared size, so a part cannot hold more than it says.
            if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_MB << 20:
                raise Unreadable(
                    _("Unpacked, the file is larger than %d MB. Split it into smaller files.")
                    % MAX_UNPACKED_MB
                )
            if WORKBOOK_PARTS & set(archive.namelist()):
                return None
            names = [
                name
                for name in archive.namelist()
                if not name.endswith("/") and not PurePosixPath(name).name.startswith(".")
            ]
            texts = all(name.lower().endswith((".csv", ".tsv", ".txt")) for name in names)
            if not texts or not 0 < len(names) <= MAX_ARCHIVED_FILES:
                raise Unreadable(
                    _("A zip archive must hold 1 to %d CSV files and nothing else. Unpack it first.")
                    % MAX_ARCHIVED_FILES
                )
            folder = Path(tempfile.mkdtemp(dir=scratch))
            for index, name in enumerate(names):
                with archive.open(name) as part, (folder / str(index)).open("wb") as out:
                    shutil.copyfileobj(part, out)
            return [(name, folder / str(index)) for index, name in enumerate(names)]
    except Unreadable:
        raise
    except ZIP_FAULTS as fault:
        raise Unreadable(_("The file is damaged or cut short. Open it and save it again.")) from fault


def _sheets(path: Path, name: str, scratch: Path, problems: Problems) -> list[Table]:
    folder = Path(tempfile.mkdtemp(dir=scratch))
    command = [sys.executable, "-P", workbook.__file__, str(path), str(folder)]
    try:
        outcome = subprocess.run(command, capture_output=True, timeout=WORKBOOK_SECONDS).returncode
    except subprocess.TimeoutExpired:
        outcome = -1
    if outcome == workbook.LOCKED:
        raise Unreadable(_("The workbook has a password. Save a copy without one."))
    if outcome == workbook.DAMAGED:
        raise Unreadable(_("The workbook is damaged. Open it and save it again as xlsx or CSV."))
    if outcome:
        raise Unreadable(
            _("The workbook is too large to open. Delete stray cells far from the table, or save it as CSV.")
        )
    sheets = pickle.loads((folder / "sheets").read_bytes())
    if len(sheets) > MAX_SHEETS:
        raise Unreadable(_("The workbook has more than %d sheets. Split it.") % MAX_SHEETS)
    if (folder / workbook.ERRORS_UNSEEN).exists():
        message = _(
            "In this file, a cell that shows an error such as #REF! reads as empty. "
            "Check that it has none, or save it as xlsx."
        )
        problems.note(Place(name), message)
    tables = []
    for index, sheet, hidden in sheets:
        if hidden:
            problems.note(Place(name, sheet), _("This sheet is hidden, and is ignored."))
        else:
            tables.append(Table(name, sheet, partial(_sheet_lines, folder / str(index))))
    return tables


def _sheet_lines(path: Path) -> Iterator[Line]:
    with path.open("rb") as file:
        while file.peek(1):
            for number, row in pickle.load(file):
                cells = [cell.replace("\x00", "").strip() if isinstance(cell, str) else cell for cell in row]
                if any(cell != "" for cell in cells):
                    yield number, cells


def _text_table(path: Path, name: str, choices: Choices, problems: Problems) -> Table:
    encoding = codepages.unicode_encoding(path) or choices.encoding
    word = ""
    if not encoding:
        encoding, word = codepages.likeliest_code_page(path, choices.names)
    if not encoding:
        message = _("The text's encoding is not clear. Save the file as “CSV UTF-8”, or give its encoding.")
        raise Undecided("encoding", message)
    head = list(islice(_text(path, encoding), 100))
    if re.search(r"^\s*(<\?xml|<html|<!doctype|[{\[]\s*[{\"])|[\x01-\x08]", "".join(head), re.I):
        raise Unreadable(_("This is not a spreadsheet. Save it as CSV, TSV, xlsx, xls or ods."))
    if word:
        message = _("The text is read as %(encoding)s, giving %(word)s. Check that this is spelt right.")
        problems.note(Place(name), message % {"encoding": encoding, "word": quoted(word)}, "encoding")
    declared = SEP_LINE.match(head[0]) if head else None
    if declared and declared[1] not in '"\r\n ':
        delimiter = declared[1]
    else:
        delimiter = max(DELIMITERS, key=partial(_fit, head))
    return Table(name, "", partial(_text_lines, path, encoding, delimiter, bool(declared)), delimiter)


def _fit(head: Iterable[str], delimiter: str) -> tuple[int, int]:
    """The right delimiter uncovers the most headings, and then the most rows of one width."""
    rows = [[cell.strip(' "\r\n') for cell in line.split(delimiter, 200)] for line in head]
    known = (
        sum(bool(recognise(cell).field) for cell in row if not cell.isdigit()) for row in rows if row[1:]
    )
    widths = Counter(len(row) for row in rows if row[1:])
    return max(known, default=0), max(widths.values(), default=0)


def _text(path: Path, encoding: str) -> Iterator[str]:
    try:
        with path.open(encoding=encoding, newline="") as file:
            while line := file.readline(MAX_LINE):
                if len(line) == MAX_LINE:
                    raise Unreadable(
                        _("A line is longer than %d characters. Save the file again as CSV.") % MAX_LINE
                    )
                yield line.replace("\ufeff", "").replace("\x00", "").rstrip("\x1a")
    except UnicodeError as fault:
        message = _("The text is not valid %s. Save the file as “CSV UTF-8”, or give its encoding.")
        raise Undecided("encoding", message % encoding) from fault


def _text_lines(path: Path, encoding: str, delimiter: str, sep_line: bool) -> Iterator[Line]:
    text = islice(_text(path, encoding), sep_line, None)
    text_rows = (SPACE_AFTER_QUOTE.sub('"', line) if '" ' in line else line for line in text)
    number = 0
    try:
        # Strict, or a quote left open would swallow the rows after it unnoticed.
        rows = csv.reader(text_rows, delimiter=delimiter, skipinitialspace=True, strict=True)
        for number, row in enumerate(rows, 1):
            if number > MAX_ROWS:
                raise Unreadable(_("The file has more than %d rows. Split it.") % MAX_ROWS)
            cells: list[Cell] = [cell.strip() for cell in row]
            if any(cells):
                yield number, cells
    except csv.Error as fault:
        message = _("Row %d has a quotation mark that is not closed where its cell ends. Remove or close it.")
        raise Unreadable(message % (number + 1)) from fault

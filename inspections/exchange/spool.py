"""Log rows set aside on disk, so that a file in any order can be taken a machine at a time."""

import datetime as dt
import pickle
import sqlite3
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from uuid import UUID

from .layouts import Grid
from .problems import Place
from .rows import LogRow


def _pack(row: LogRow) -> bytes:
    """Dates and decimals go as plain numbers and text, which pickle several times faster."""
    meter = None if row.meter is None else str(row.meter)
    points = [(label, str(value)) for label, value in row.points.items()]
    plain = (row.line, row.time, row.task, row.result, row.position, row.unit, row.id, row.extras)
    return pickle.dumps((row.date.toordinal(), meter, points, *plain))


def _unpack(first: LogRow, packed: bytes) -> LogRow:
    day, meter, points, *plain = pickle.loads(packed)
    row = LogRow(first.grid, 0, first.site, first.machine, first.ring, dt.date.fromordinal(day))
    row.line, row.time, row.task, row.result, row.position, row.unit, row.id, row.extras = plain
    row.meter = None if meter is None else Decimal(meter)
    row.points = {label: Decimal(value) for label, value in points}
    return row


@dataclass(slots=True)
class Subject:
    """The rows of one sheet that name the same ring or machine."""

    number: int
    first: LogRow
    count: int = 0

    @property
    def place(self) -> Place:
        return self.first.place("ring" if self.first.ring else "machine")


class Spool:
    def __init__(self, path: Path) -> None:
        self.subjects: dict[tuple[Grid, str, str, str], Subject] = {}
        self._db = sqlite3.connect(path)
        self._db.executescript(
            "PRAGMA journal_mode=OFF; PRAGMA synchronous=OFF;"
            "CREATE TABLE rows (subject INTEGER, id BLOB, supersedes BLOB, row BLOB)"
        )

    def close(self) -> None:
        self._db.close()

    def fill(self, rows: Iterable[LogRow]) -> None:
        self._db.executemany("INSERT INTO rows VALUES (?, ?, ?, ?)", map(self._packed, rows))
        self._db.executescript(
            "CREATE INDEX by_subject ON rows (subject);"
            "CREATE INDEX by_id ON rows (id) WHERE id IS NOT NULL;"
            "CREATE INDEX by_original ON rows (supersedes) WHERE supersedes IS NOT NULL"
        )

    def _packed(self, row: LogRow) -> tuple[int, bytes | None, bytes | None, bytes]:
        key = (row.grid, row.site, row.machine, row.ring)
        if (subject := self.subjects.get(key)) is None:
            first = LogRow(row.grid, row.line, row.site, row.machine, row.ring)
            subject = self.subjects[key] = Subject(len(self.subjects), first)
        subject.count += 1
        original = row.extras.get("supersedes")
        return subject.number, row.id.bytes if row.id else None, original and original.bytes, _pack(row)

    def rows_of(self, subject: Subject) -> Iterator[LogRow]:
        found = self._db.execute("SELECT row FROM rows WHERE subject = ? ORDER BY rowid", [subject.number])
        for (packed,) in found:
            yield _unpack(subject.first, packed)

    def count_with_id(self, record_id: UUID) -> int:
        return self._db.execute("SELECT count(*) FROM rows WHERE id = ?", [record_id.bytes]).fetchone()[0]

    def count_superseding(self, record_id: UUID) -> int:
        query = "SELECT count(*) FROM rows WHERE supersedes = ?"
        return self._db.execute(query, [record_id.bytes]).fetchone()[0]

"""Runs the pending step of an uploaded import, and keeps its report and its progress."""

import datetime as dt
import logging
import time
from collections import Counter
from contextlib import suppress
from functools import partial
from typing import Any

from django.db import connection
from django.utils import timezone
from django.utils.translation import gettext as _

from inspections.models import Import
from inspections.services import imports
from inspections.services.imports import Overtaken, State
from inspections.services.undo import undo_import

from .headings import plain
from .importer import Importer, Outcome
from .problems import MAX_LISTED, Choices, Place, Problem
from .reading import Source
from .tables import WORKBOOK_SECONDS

logger = logging.getLogger(__name__)

SMALL_BYTES = 100_000  # an upload up to this size is dealt with in the request
# SQLite has one writer at a time, and other users' saves wait for an import.
MAX_ROWS_ON_SQLITE = 50_000
SILENCE = dt.timedelta(seconds=WORKBOOK_SECONDS + 60)  # after which a worker counts as dead
MAX_ATTEMPTS = 3
MAX_COLUMNS_SHOWN = 200


def run_pending_imports() -> None:
    """One at a time, so that imports never take up every worker that reminders need."""
    pending = list(Import.objects.filter(state__in=Import.PENDING).defer("report").order_by("pk"))
    if pending and not any(map(_is_running, pending)):
        run_step(pending[0])
    for batch in imports.old_drafts():
        with suppress(Overtaken):
            imports.discard(batch)


def most_rows() -> int:
    """In one upload. 0 means no limit but the files' own."""
    return MAX_ROWS_ON_SQLITE if connection.vendor == "sqlite" else 0


def run_if_small(batch: Import) -> None:
    if sum(file["size"] for file in batch.files) <= SMALL_BYTES:
        run_step(batch)


def run_step(batch: Import) -> None:
    with suppress(Overtaken):
        imports.claim(batch)
        step = batch.state, batch.claimed_at
        try:
            if batch.attempts > MAX_ATTEMPTS:
                raise RuntimeError("Its worker died on every attempt")
            _run(batch)
        except Overtaken:
            raise
        except Exception:
            logger.exception("Import %d failed", batch.pk)
            batch.state, batch.claimed_at = step
            _fail(batch)
        (batch.folder / "progress").unlink(missing_ok=True)
        if batch.state in (State.STORED, State.UNDONE):
            imports.drop_files(batch)


def _run(batch: Import) -> None:
    progress = partial(_write_progress, batch)
    if batch.state == State.UNDOING:
        undo_import(batch, progress)
        return
    mapping = imports.mapping_of(batch.started_by)
    sources = [
        Source(
            batch.folder / str(index),
            file["name"],
            Choices(**file["choices"], columns=mapping.columns, tasks=mapping.tasks),
        )
        for index, file in enumerate(batch.files)
    ]
    importer = Importer(batch, sources, progress, most_rows())
    outcome = importer.run(store=batch.state == State.STORING, finish=partial(mark_stored, batch))
    if batch.state != State.STORED:
        state = State.REFUSED if outcome.problems.error_count else State.READY
        imports.advance(batch, state, report=report_of(batch, outcome))


def mark_stored(batch: Import, outcome: Outcome) -> None:
    imports.advance(batch, State.STORED, report=report_of(batch, outcome))


def _fail(batch: Import) -> None:
    message = _(
        "This stopped on a fault, and nothing was changed. Try again; the server's log has the cause."
    )
    if batch.state == State.UNDOING:
        imports.advance(batch, State.STORED, report=batch.report | {"fault": message}, undone_by=None)
    else:
        errors = [_listed(Problem(Place(str(batch)), message))]
        imports.advance(batch, State.REFUSED, report={"errors": errors, "error_count": 1})


def _write_progress(batch: Import, done: int, total: int | None) -> None:
    """To a file, as nobody else can see what the import's own transaction writes."""
    batch.folder.mkdir(parents=True, exist_ok=True)
    draft = batch.folder / f"progress.{time.monotonic_ns()}"
    draft.write_text(f"{done} {total or 0}")
    with suppress(PermissionError):  # Windows, while a page is reading it
        draft.replace(batch.folder / "progress")


def progress_of(batch: Import) -> tuple[int, int]:
    """Done and total. The total is 0 while the files are being read."""
    try:
        done, total = (batch.folder / "progress").read_text().split()
    except OSError:
        return 0, 0
    return int(done), int(total)


def _is_running(batch: Import) -> bool:
    if batch.claimed_at is None:
        return False
    signs_of_life = [batch.claimed_at.timestamp()]
    with suppress(OSError):
        signs_of_life.append((batch.folder / "progress").stat().st_mtime)
    return any(abs(timezone.now().timestamp() - sign) < SILENCE.total_seconds() for sign in signs_of_life)


def report_of(batch: Import, outcome: Outcome) -> dict[str, Any]:
    problems = outcome.problems
    columns = {
        plain(title): {"key": plain(title), "title": title[:100], "field": heading.field, "kind": grid.kind}
        for grid in outcome.grids
        for title, heading in zip(grid.titles, grid.headings, strict=True)
        if plain(title)
    }
    names = [file["name"] for file in batch.files]
    asked = {
        (index, problem.question)
        for problem in problems.errors + problems.notes
        for index, name in enumerate(names)
        if problem.question and name in (problem.place.file, problem.place.file.partition("/")[0])
    }
    return {
        "counts": dict(outcome.counts),
        "conditions": dict(Counter(ring.condition for ring in outcome.rings)),
        "rings": [ring._asdict() for ring in outcome.rings[:MAX_LISTED]],
        "errors": [_listed(problem) for problem in problems.errors],
        "error_count": problems.error_count,
        "notes": [_listed(problem) for problem in problems.notes],
        "questions": sorted(map(list, asked)),
        "columns": list(columns.values())[:MAX_COLUMNS_SHOWN],
        "own_tasks": sorted(filter(None, problems.own_tasks)),
    }


def _listed(problem: Problem) -> dict[str, Any]:
    place = problem.place
    where = {"file": place.file, "sheet": place.sheet, "row": place.row or None, "column": place.column_name}
    return where | {"message": problem.message}

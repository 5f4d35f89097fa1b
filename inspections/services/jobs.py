"""Taking turns at background work, and noting how it went."""

import datetime as dt
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from threading import Event, Lock, Thread

from django.db import Error, connection, transaction
from django.db.models import F, Q
from django.utils import timezone

from inspections.models.outbox import Job

# A turn is renewed for as long as its worker lives, so this is only how long a dead one is waited for.
TURN = dt.timedelta(seconds=20)
_in_this_process = {name: Lock() for name in Job.Name.values}


def job(name: str) -> Job:
    return Job.objects.filter(name=name).first() or Job(name=name)


@contextmanager
def turn(name: str) -> Iterator[bool]:
    """Whether it is this worker's turn. Slow work thus fills one worker, however often beat asks for it.

    Nothing relies on a turn to be correct: the work is safe to do twice at once.
    """
    # While a long import holds SQLite's write lock, one thread waits for it, not one more at every tick.
    if not _in_this_process[name].acquire(blocking=False):
        yield False
        return
    try:
        with _among_processes(name) as ours:
            yield ours
    finally:
        _in_this_process[name].release()


@contextmanager
def _among_processes(name: str) -> Iterator[bool]:
    holder, now = uuid.uuid4(), timezone.now()
    held_until = Job.objects.get_or_create(name=name)[0].held_until
    free = Job.objects.filter(Q(held_until=None) | Q(held_until__lte=now), name=name)
    # The read spares SQLite a wait for the write lock.
    if (held_until and held_until > now) or not free.update(holder=holder, held_until=now + TURN):
        yield False
        return
    over = Event()
    Thread(target=_renew, args=(holder, over), name=f"{name} turn", daemon=True).start()
    try:
        yield True
    finally:
        over.set()
        Job.objects.filter(holder=holder).update(holder=None, held_until=None)


def _renew(holder: uuid.UUID, over: Event) -> None:
    while not over.wait(TURN.total_seconds() / 4):
        with suppress(Error):
            Job.objects.filter(holder=holder).update(held_until=timezone.now() + TURN)
        connection.close()


@contextmanager
def writing_mail() -> Iterator[None]:
    """A transaction that no other writer of mail shares, so that nothing is written twice."""
    with transaction.atomic():
        Job.objects.select_for_update().get_or_create(name=Job.Name.WRITING)
        yield


def note_success(name: str) -> None:
    _note(name, succeeded_at=timezone.now(), failures=0, error="")


def note_failure(name: str, error: str) -> None:
    _note(name, failed_at=timezone.now(), failures=F("failures") + 1, error=one_line(error, 500))


def _note(name: str, **fields: object) -> None:
    Job.objects.get_or_create(name=name)
    Job.objects.filter(name=name).update(**fields)


def one_line(text: str, longest: int) -> str:
    """Fit for a mail header or a database column, whatever a user or a mail server put in it."""
    line = " ".join("".join(char if char.isprintable() else " " for char in text).split())
    return line if len(line) <= longest else line[: longest - 1] + "…"

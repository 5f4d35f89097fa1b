"""A real Celery worker and beat, as threads of this process."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Event, Thread

from celery.beat import Service

from slewtrack.celery import app

# Enough that a backup, an import and a hanging mail server together leave room for the sweep.
WORKER_THREADS = 6


@contextmanager
def worker_and_beat() -> Iterator[None]:
    sys.setswitchinterval(0.001)  # keeps pages quick beside a busy task
    app.conf.worker_enable_remote_control = False
    ready = Event()
    worker = app.WorkController(
        pool_cls="threads",
        concurrency=WORKER_THREADS,
        prefetch_multiplier=0,  # with a limit, the polling loop stalls for seconds between tasks
        use_eventloop=False,
        without_heartbeat=True,
        without_mingle=True,
        without_gossip=True,
        ready_callback=lambda consumer: ready.set(),
    )
    beat = Service(app, max_interval=1, scheduler_cls=app.conf.beat_scheduler)
    Thread(target=worker.start, name="worker", daemon=True).start()
    Thread(target=beat.start, name="beat", daemon=True).start()
    try:
        yield
    finally:
        beat.stop()
        if ready.is_set():
            worker.stop()  # lets running tasks finish

"""Large imports. The pending step is in the database, so a lost tick loses nothing."""

from inspections.exchange.jobs import run_pending_imports
from slewtrack.celery import app


@app.task
def run_imports() -> None:
    run_pending_imports()


app.add_periodic_task(3, run_imports.s(), name="run imports", expires=60)

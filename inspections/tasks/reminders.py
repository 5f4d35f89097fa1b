"""Beat's ticks. They carry no data: all pending work is in the database, so a lost tick loses nothing."""

from inspections.alerts.announce import announce
from inspections.alerts.delivery import deliver_in_turn
from inspections.alerts.sweep import sweep
from inspections.models.outbox import Job
from inspections.services import jobs, outbox
from slewtrack.celery import app


@app.task
def sweep_fleet() -> None:
    with jobs.turn(Job.Name.SWEEP) as ours:
        if ours:
            sweep()


@app.task
def send_mail() -> None:
    """Apart from the sweep, so that neither a long sweep nor a stuck mail server holds up the other."""
    try:
        announce()
    finally:
        deliver_in_turn()


@app.task
def prune_outbox() -> None:
    outbox.prune()


# Ticks expire, so that workers do not come back from an outage to a queue of thousands.
app.add_periodic_task(10, sweep_fleet.s(), name="sweep", expires=60)
app.add_periodic_task(3, send_mail.s(), name="send mail", expires=60)
app.add_periodic_task(3600, prune_outbox.s(), name="prune the outbox", expires=3600)

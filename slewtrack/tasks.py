from django.core.management import call_command

from slewtrack.backup.nightly import back_up_if_due
from slewtrack.celery import app


@app.task
def nightly_backup() -> None:
    back_up_if_due()


@app.task
def clear_expired_sessions() -> None:
    call_command("clearsessions")


app.add_periodic_task(15 * 60, nightly_backup.s(), name="nightly backup", expires=15 * 60)
# Beat first runs a task one period after it starts, so a longer one may never come on a laptop.
app.add_periodic_task(3600, clear_expired_sessions.s(), name="clear expired sessions", expires=3600)

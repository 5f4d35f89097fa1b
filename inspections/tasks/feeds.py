from inspections.exchange.telematics.pull import pull
from inspections.services.feeds import lease_due_feed
from slewtrack.celery import app

TICK_SECONDS = 15


@app.task
def pull_feeds() -> None:
    while feed := lease_due_feed():
        pull(feed)


app.add_periodic_task(TICK_SECONDS, pull_feeds.s(), name="pull feeds", expires=60)

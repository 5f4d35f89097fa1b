"""Beat's tasks, with nothing newly due; then a sweep with work to do."""

import datetime as dt

import time_machine
from django.utils import timezone

from inspections.services import status
from inspections.tasks import feeds, imports, reminders
from tests.benchmarks import floors
from tests.benchmarks.pages import Browser, compare

TICKS = {
    "Sweep with nothing newly due": reminders.sweep_fleet,
    "Mail tick with nothing to send": reminders.send_mail,
    "Import tick with nothing to do": imports.run_imports,
    "Feed tick with nothing to pull": feeds.pull_feeds,
}


def measure(options):
    browser = Browser("manager")
    with floors.table():
        for name, tick in TICKS.items():
            ms, floor_ms, queries = compare(browser, tick, options)
            yield name, f"{ms / floor_ms:.1f} x ({ms:.1f} ms, {queries} queries)"
    with time_machine.travel(timezone.now() + dt.timedelta(1)):
        start = options.clock()
        machines = status.sweep()
        seconds = options.clock() - start
    yield "New status after midnight", f"{seconds:.1f} s, for {machines:,} machines"

"""Beat's tasks, with nothing newly due; then what a sweep does for rings that are."""

from inspections.models import Machine
from inspections.services import status
from inspections.tasks import feeds, imports, reminders
from tests.benchmarks import floors
from tests.benchmarks.fleet import RINGS_A_SITE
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
    machines = list(Machine.objects.order_by("pk").values_list("pk", flat=True)[:RINGS_A_SITE])
    start = options.clock()
    status.refresh(machines)
    yield "Assessing rings anew", f"{len(machines) / (options.clock() - start):,.0f} a second"

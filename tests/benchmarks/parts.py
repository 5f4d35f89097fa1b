"""Runs one part on one database. A part yields the name of each piece of work with its figure."""

import json
import os
import sys
import time
from types import SimpleNamespace

import django


def main():
    options = SimpleNamespace(**json.loads(sys.argv[1]))
    options.clock = time.process_time if options.cpu else time.perf_counter
    os.environ.update(DJANGO_SETTINGS_MODULE="tests.benchmarks.settings", SLEWTRACK_ENV_FILE=os.devnull)
    django.setup()
    from tests.benchmarks import bulk, crowd, pages, ticks

    parts = {
        "fleet": build_fleet,
        "pages": pages.with_targets,
        "others": pages.others,
        "sweep": ticks.measure,
        "import": bulk.import_rate,
        "crowd": crowd.measure,
        "memory": bulk.memory,
    }
    for result in parts[options.part](options):
        print(json.dumps(result), flush=True)


def build_fleet(options):
    from inspections.models import Record
    from tests.benchmarks import fleet

    start = time.perf_counter()
    fleet.build(options.size)
    yield "Fleet", f"{Record.objects.count():,} records, made in {time.perf_counter() - start:.0f} s"


if __name__ == "__main__":
    main()

"""Measures SlewTrack on scratch fleets, and prints a table for each database."""

import argparse
import datetime as dt
import hashlib
import json
import subprocess
import sys
import tempfile
from collections import defaultdict
from contextlib import contextmanager
from pathlib import Path

from tests.benchmarks import databases
from tests.plugins.processes import ROOT, Installation

DATABASES = {"sqlite": databases.sqlite, "postgres": databases.postgres}
PARTS = ["pages", "others", "sweep", "import", "crowd", "memory"]


def arguments():
    parser = argparse.ArgumentParser("make bench ARGS=...", description=__doc__)
    add = parser.add_argument
    add("--sizes", nargs="+", type=int, default=[1000, 10_000, 100_000], metavar="RINGS")
    add("--databases", nargs="+", choices=DATABASES, default=list(DATABASES))
    add("--parts", nargs="+", choices=PARTS, default=PARTS, help="crowd runs at the largest size only")
    add("--postgres-url", help="a server to make scratch databases on; without it, one is started")
    add("--keep", type=Path, metavar="FOLDER", help="keep the fleets here, for further runs today")
    add("--repeats", type=int, default=21, help="of each timed request and sweep")
    add("--import-rows", type=int, default=30_000, help="in the timed import")
    add("--crowd-rows", type=int, default=48_000, help="in each import beside the crowd")
    add("--memory-rows", type=int, default=1_000_000, help="to import, export, back up and restore")
    add("--users", type=int, default=50, choices=range(1, 51), metavar="1..50", help="in the crowd")
    add("--seconds", type=int, default=120, help="for which the crowd works")
    add("--only", default="", metavar="TEXT", help="time only the requests with this in their name")
    add("--cpu", action="store_true", help="count processor time, for tuning SQLite on a busy machine")
    return parser.parse_args()


class Run:
    def __init__(self, options, database):
        self.options, self.database = options, database
        self.table = defaultdict(dict)

    def measure(self):
        sizes, parts = sorted(self.options.sizes), self.options.parts
        for size in sizes:
            here = [p for p in PARTS if p in parts and p != "memory" and (p != "crowd" or size == sizes[-1])]
            if here:
                with self.fleet(size) as name:
                    for part in here:
                        self.part(part, size, name)
        if "memory" in parts:
            with self.fleet(sizes[0]) as name:
                self.part("memory", sizes[0], name)

    @contextmanager
    def fleet(self, size):
        """A copy, if the fleet is to be kept: the parts write to it."""
        database, kept = self.database, f"slewtrack_bench_{size}_{_fingerprint()}"
        with tempfile.NamedTemporaryFile(prefix="slewtrack_bench_") as unique:
            name = Path(unique.name).name
            try:
                if not database.exists(kept):
                    database.create(name)
                    self.part("fleet", size, name)
                    if self.options.keep:
                        database.rename(name, kept)
                if database.exists(kept):
                    database.create(name, like=kept)
                yield name
            finally:
                database.drop(name)

    def part(self, part, size, name):
        """In a process of its own, since Django is set up for one database."""
        order = json.dumps(vars(self.options) | {"part": part, "size": size}, default=str)
        with tempfile.TemporaryDirectory() as folder:
            env = Installation(Path(folder), **self.database.env(name)).env
            command = [sys.executable, "-m", "tests.benchmarks.parts", order]
            with subprocess.Popen(command, env=env, cwd=folder, stdout=subprocess.PIPE, text=True) as process:
                for work, figure in map(json.loads, process.stdout):
                    self.table[work][size] = figure
                    print(f"{self.database.label}, {size:,} rings: {work}: {figure}", file=sys.stderr)
        if process.returncode:
            raise SystemExit(f"The part '{part}' failed.")

    def print(self):
        sizes = sorted(self.options.sizes)
        lines = [[self.database.label, *(f"{size:,} rings" for size in sizes)], ["---"] * (len(sizes) + 1)]
        lines += [[work, *(cells.get(size, "") for size in sizes)] for work, cells in self.table.items()]
        print("", *(f"| {' | '.join(line)} |" for line in lines), sep="\n", flush=True)


def _fingerprint():
    """A kept fleet serves until the day, the schema or its recipe changes."""
    files = [Path(__file__).with_name("fleet.py"), *sorted(ROOT.glob("[is]*/**/migrations/0*.py"))]
    today = dt.datetime.now(dt.UTC).date()
    return hashlib.sha256(b"".join([str(today).encode(), *map(Path.read_bytes, files)])).hexdigest()[:8]


def main():
    options = arguments()
    with tempfile.TemporaryDirectory(prefix="slewtrack-bench-") as scratch:
        folder = (options.keep or Path(scratch)).resolve()
        folder.mkdir(parents=True, exist_ok=True)
        for name in options.databases:
            with DATABASES[name](folder, options.postgres_url) as database:
                run = Run(options, database)
                try:
                    run.measure()
                finally:
                    run.print()


if __name__ == "__main__":
    main()

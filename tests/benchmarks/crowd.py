"""Technicians read pages and save measurements over HTTP, while a manager's upload is being stored."""

import sys
import time
import uuid
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from random import Random
from statistics import quantiles

import httpx

from inspections.models import Import, Record, Ring
from tests.benchmarks.fleet import LONG_TAG, person
from tests.benchmarks.pages import LISTS, measurement_form
from tests.benchmarks.server import installation, peak_mb, signed_in
from tests.benchmarks.sheets import write_sheets

PAUSE_SECONDS = (2, 8)  # between one person's requests
SHARE_OF_SAVES = 0.25
RINGS_EACH = 10
MOST_SERVER_MB = 200


class Crowd:
    def __init__(self, url, users):
        self.times, self.errors, self.saved = defaultdict(list), [], []
        self.people = []
        for number in range(users):
            name = f"technician{number}"
            # Colleagues at a site share these rings, so that their saves meet.
            rings = Ring.objects.filter(machine__site__memberships__user=person(name)).exclude(tag=LONG_TAG)
            forms = {ring.pk: measurement_form(ring) for ring in rings[:RINGS_EACH]}
            self.people.append((signed_in(name, url), forms, Random(number)))

    def work(self, client, forms, random, until):
        time.sleep(random.uniform(0, PAUSE_SECONDS[0]))
        while True:
            ring = random.choice(list(forms))
            if random.random() < SHARE_OF_SAVES:
                form = forms[ring] | {"id": str(uuid.uuid4())}
                if self.request("saves", 302, client.post, f"/rings/{ring}/log/tilting/", data=form):
                    self.saved.append(form["id"])
            else:
                address = random.choice([*LISTS.values(), *[f"/rings/{ring}/"] * len(LISTS)])
                self.request("reads", 200, client.get, address)
            pause = random.uniform(*PAUSE_SECONDS)
            if time.monotonic() + pause > until:
                return
            time.sleep(pause)

    def request(self, kind, expected, send, address, **content):
        start = time.perf_counter()
        try:
            outcome = send(address, **content).status_code
        except httpx.HTTPError as error:
            outcome = repr(error)
        self.times[kind].append(time.perf_counter() - start)
        if outcome != expected:
            self.errors.append(f"{address}: {outcome}")
        return outcome == expected


def measure(options):
    with installation() as slewtrack:
        server = slewtrack.serve()
        crowd, admin = Crowd(server.url, options.users), signed_in("admin", server.url)
        for address in (*LISTS.values(), "/rings/1/") * 8:
            admin.get(address).raise_for_status()
        yield "Server before the crowd: memory", _memory(server)

        imported, batches = 0, []
        with ThreadPoolExecutor(options.users) as pool:
            files, rows = write_sheets(options.crowd_rows, "Crowd0")
            batch = _upload(admin, files)
            until = time.monotonic() + options.seconds
            working = [pool.submit(crowd.work, *each, until) for each in crowd.people]
            while True:
                start = time.monotonic()
                admin.post(f"/imports/{batch.pk}/", data={"step": "import"})
                _wait(batch, Import.State.STORED)
                batches.append((batch, time.monotonic() - start))
                imported += rows
                if time.monotonic() > until:
                    break
                files, rows = write_sheets(options.crowd_rows, f"Crowd{len(batches)}")
                batch = _upload(admin, files)
                if time.monotonic() > until:
                    break
            for each in working:
                each.result()

        found = Record.objects.filter(imported_in__in=[batch for batch, _seconds in batches]).count()
        lost = imported - found + len(crowd.saved) - len(Record.objects.in_bulk(crowd.saved))
        if crowd.errors:
            print(*crowd.errors[:10], server.output[-3000:], sep="\n", file=sys.stderr)
        missed = ", MISSES none" * bool(crowd.errors or lost)
        yield f"Crowd of {options.users}", f"{len(crowd.errors)} errors, {lost} records lost{missed}"
        for kind, times in sorted(crowd.times.items()):
            cuts = quantiles(times * 2, n=20, method="inclusive")  # doubled, since it takes two at least
            spread = f"median {cuts[9]:.2f} s, 95th percentile {cuts[18]:.2f} s, longest {max(times):.1f} s"
            yield f"Crowd's {kind}", f"{len(times):,}: {spread}"
        took = ", ".join(f"{seconds:.0f} s" for _batch, seconds in batches)
        yield "Crowd's imports", f"{imported:,} rows, stored in {took}"
        yield "Server with the crowd and its imports: memory", _memory(server)


def _upload(admin, files):
    response = admin.post("/imports/", files=[("files", (file.name, file.read_bytes())) for file in files])
    assert response.status_code == 302, "The upload was refused."
    batch = Import.objects.defer("report").latest("pk")
    _wait(batch, Import.State.READY)
    return batch


def _wait(batch, state):
    deadline = time.monotonic() + 1800
    while (now := Import.objects.values_list("state", flat=True).get(pk=batch.pk)) in Import.PENDING:
        assert time.monotonic() < deadline, "The import did not end."
        time.sleep(0.5)
    assert now == state, Import.objects.get(pk=batch.pk).report.get("errors", [now])[:3]


def _memory(server):
    mb = peak_mb(server)
    return f"{mb:.0f} MB" + f", MISSES {MOST_SERVER_MB} MB" * (mb >= MOST_SERVER_MB)

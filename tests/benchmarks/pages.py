"""Requests through all of Django but the socket. Each is timed in turn with the floor page."""

import uuid
from functools import partial
from itertools import cycle
from statistics import median

from django.db import connection
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from inspections.models import Record, Ring, RingStatus
from tests.benchmarks import floors
from tests.benchmarks.fleet import LONG_TAG, person

LISTS = {"Dashboard": "/", "Ring list": "/rings/", "Work list": "/work/", "Replacements": "/replacements/"}
OTHERS = """
    /?site=1 /rings/?q=R000-007 /rings/?q=crane /rings/?sort=wear /rings/?sort=tag /rings/?condition=critical
    /rings/?show=stop /rings/?show=order /rings/?show=removed /rings/?type=1 /rings/?page=10
    /work/?task=bolts /work/?show=all /work/?whose=mine /work/?q=R000-007 /replacements/?years=10
    /alerts/ /alerts/?show=closed /reviews/ /outbox/ /changes/ /compare/ /calendar/ /imports/ /feeds/ /labels/
    /logbook/ /logbook/?task=finding /logbook/?site=1 /logbook/?ring=7 /logbook/?q=R000-007
    /machines/ /machines/?q=crane+7 /machines/7/ /sites/ /sites/1/ /ring-types/ /ring-types/1/
    /rings/new/ /rings/7/edit/ /rings/7/log/tilting/ /summary.pdf /field/ /field/sync/rings/
    /api/v1/rings/ /api/v1/rings/R000-007/ /api/v1/machines/ /api/v1/alerts/ /api/v1/ring-types/
    /api/v1/records/ /api/v1/records/?ring=R000-007 /system/ /people/
"""
FOR_ADMINISTRATORS = ("/system/", "/people/")
SLOW_SECONDS = 2  # a request is repeated no further once it has taken this long in all, and three times


class Browser(Client):
    def __init__(self, name):
        super().__init__(SERVER_NAME="localhost", headers={"accept-encoding": "gzip"})
        self.force_login(person(name))

    def read(self, address):
        response = self.get(address)
        assert response.status_code == 200, (address, response.status_code)

    def save(self, ring, form):
        response = self.post(reverse("record-new", args=[ring.pk, "tilting"]), form | {"id": uuid.uuid4()})
        assert response.status_code == 302, f"The measurement of {ring} was refused."
        self.cookies.pop("messages")


def measurement_form(ring):
    """Today's readings, the same as the last."""
    last = Record.objects.filter(ring=ring, task="tilting").latest("date")
    meter = RingStatus.objects.get(ring=ring).report["meter"]
    readings = {f"point_{point}": reading for point, reading in last.points.items()}
    load = {"test_load": "5", "test_load_unit": "t"}
    return {"date": str(timezone.localdate()), "meter": meter, "unit": last.unit, **load, **readings}


def compare(browser, work, options):
    """The medians of the work and of the floor, in ms, and the work's queries."""
    queries, times, floor_times = [], [], []
    work()
    with connection.execute_wrapper(lambda execute, *query: queries.append(query) or execute(*query)):
        work()
    while len(times) < options.repeats and (len(times) < 3 or sum(times) < SLOW_SECONDS):
        for timed, into in ((partial(browser.read, "/floor/"), floor_times), (work, times)):
            start = options.clock()
            timed()
            into.append(options.clock() - start)
    return 1000 * median(times), 1000 * median(floor_times), len(queries)


def _figure(ms, floor_ms, queries, target=None):
    missed = f", MISSES {target} x" if target and ms / floor_ms > target else ""
    return f"{ms / floor_ms:.1f} x ({ms:.0f} ms, {queries} queries){missed}"


def with_targets(options):
    admin, manager = Browser("admin"), Browser("manager")
    for_lists = 4 if options.size <= 10_000 else 10
    works = {}
    for name, address in LISTS.items():
        works[f"{name}, all sites"] = admin, partial(admin.read, address), for_lists
        works[f"{name}, one site"] = manager, partial(manager.read, address), for_lists
    usual = Ring.objects.filter(machine__site=1).exclude(tag=LONG_TAG)[: options.repeats + 2]
    for suffix, rings, target in (("", usual, 4), (", 5,000 records", Ring.objects.filter(tag=LONG_TAG), 15)):
        addresses = cycle([reverse("ring", args=[ring.pk]) for ring in rings])
        forms = cycle([(ring, measurement_form(ring)) for ring in rings])
        works[f"Ring page{suffix}"] = manager, lambda each=addresses: manager.read(next(each)), target
        works[f"Saving a measurement{suffix}"] = manager, lambda each=forms: manager.save(*next(each)), target
    floor_times = []
    with floors.table():
        for name, (browser, work, target) in works.items():
            if options.only in name:
                ms, floor_ms, queries = compare(browser, work, options)
                floor_times.append(floor_ms)
                yield name, _figure(ms, floor_ms, queries, target)
    if floor_times:
        yield "Page floor", f"{median(floor_times):.1f} ms"


def others(options):
    """Pages without a target of their own, to show any whose work grows with the fleet."""
    browsers = {"all sites": Browser("admin"), "one site": Browser("manager")}
    options.repeats = min(options.repeats, 3)
    with floors.table():
        for address in OTHERS.split():
            for scope, browser in browsers.items():
                name = f"`{address}`, {scope}"
                if options.only in name and (scope == "all sites" or address not in FOR_ADMINISTRATORS):
                    yield name, _figure(*compare(browser, partial(browser.read, address), options))

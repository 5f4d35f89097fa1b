"""Spreadsheets to import: the fleet's first site again and again, under new names."""

import csv
from collections import Counter, defaultdict
from itertools import cycle
from pathlib import Path

from inspections.models import Record, Ring

POINTS = ["1", "2", "3", "4"]


def write_sheets(rows, name):
    """A register, and a log of at most `rows` rows by date. Returns both files, and the rows."""
    originals = Ring.objects.filter(tag__startswith="R000-").select_related("ring_type")
    records = Record.objects.filter(ring__in=originals, entered_by=None)
    records = list(records.order_by("date", "pk"))
    sizes = Counter(record.ring_id for record in records)
    copies, written = defaultdict(list), 0
    register, log = Path(f"{name}-rings.csv").resolve(), Path(f"{name}-log.csv").resolve()
    with register.open("w", newline="") as file:
        sheet = csv.writer(file)
        sheet.writerow(
            ["site", "machine", "ring", "manufacturer", "model", "installed", "meter at installation"]
        )
        for number, ring in enumerate(cycle(originals)):
            if written + sizes[ring.pk] > rows:
                break
            written += sizes[ring.pk]
            tag, maker, model = f"{name}-{number}", ring.ring_type.manufacturer, ring.ring_type.model
            copies[ring.pk].append(tag)
            sheet.writerow(
                [f"{name} {number // 500}", f"Crane {tag}", tag, maker, model, ring.installed_on, 0]
            )
    with log.open("w", newline="") as file:
        sheet = csv.writer(file)
        headings = ["ring", "date", "meter", "task", "result", "grease", "unit", "test load"]
        sheet.writerow(headings + [f"point {point}" for point in POINTS])
        for record in records:
            cells = [record.date, record.meter, record.task, record.result, record.grease, record.unit]
            cells += ["5 t" if record.points else "", *((record.points or {}).get(p) for p in POINTS)]
            sheet.writerows([tag, *cells] for tag in copies[record.ring_id])
    return [register, log], written

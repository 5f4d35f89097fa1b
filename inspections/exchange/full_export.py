"""The register and the whole logbook, in the form that the importer reads."""

import io
import json
import re
import zipfile
from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import Any

from django.db.models import Model, QuerySet
from django.utils import timezone

from inspections.models import Machine, Record, Ring
from inspections.models.logbook import Source
from inspections.services.access import scoped
from slewtrack.accounts.models import User

from .columns import MACHINE_COLUMNS, RING_COLUMNS, SITE_COLUMNS, TYPE_COLUMNS, figure_of
from .export import Listing, csv_chunks
from .headings import point_label

# Each heading with its field, before and after the points.
FIRST = {"date": "date", "time": "time", "site": "machine__site__name", "machine": "machine__name"}
FIRST |= {"ring": "ring__tag", "meter": "meter", "task": "task", "result": "result", "unit": "unit"}
LAST = {
    name: name.replace(" ", "_")
    for name in (
        *(
            "notes",
            "performed by",
            "test load",
            "test load unit",
            "gauge radius mm",
            "gauge",
            "setup",
            "grease",
        ),
        *("stop", "details", "id", "refers to", "supersedes", "reason", "origin", "superseded by"),
        *("entered by", "entered at", "source"),
    )
}
ORIGIN = ("visit", "doubts", "meter_held", "typed_date")  # what makes a tablet's record count as it does


def register_listing(user: User | None) -> Listing:
    own = [heading for heading in RING_COLUMNS if heading != "bolt torque unit"]
    shared = [*SITE_COLUMNS, *MACHINE_COLUMNS, *TYPE_COLUMNS]
    headings = ["site", "machine", "ring", "manufacturer", "model", *own, *shared]

    def rows() -> Iterator[list[Any]]:
        rings = scoped(Ring.objects.all(), user).select_related("machine__site", "ring_type")
        for ring in rings.order_by("machine", "pk").iterator(1000):
            values = _about_machine(ring.machine) | _about_ring(ring)
            yield [values[heading] for heading in headings]
        for machine in scoped(Machine.objects.filter(rings=None), user).select_related("site").iterator(1000):
            yield list(map(_about_machine(machine).get, headings))

    return Listing("rings", headings, rows())


def _about_machine(machine: Machine) -> dict[str, Any]:
    names = {"site": machine.site.name, "machine": machine.name}
    return names | _values(machine.site, SITE_COLUMNS) | _values(machine, MACHINE_COLUMNS)


def _about_ring(ring: Ring) -> dict[str, Any]:
    values = {heading: _trimmed(figure_of(ring, field)) for heading, field in RING_COLUMNS.items()}
    values |= _values(ring.ring_type, TYPE_COLUMNS)
    units = {"bolt torque": values["bolt torque unit"], "element diameter": "mm", "raceway diameter": "mm"}
    values |= {name: f"{values[name]:f} {unit}" for name, unit in units.items() if values[name] is not None}
    return values | {
        "ring": ring.tag,
        "manufacturer": ring.ring_type.manufacturer,
        "model": ring.ring_type.model,
    }


def _values(instance: Model, columns: dict[str, str]) -> dict[str, Any]:
    return {heading: _trimmed(getattr(instance, field)) for heading, field in columns.items()}


def _trimmed(value: Any) -> Any:
    return value.normalize() if isinstance(value, Decimal) else value


def logbook_listing(user: User | None) -> Listing:
    """Every record, corrected and voided ones too, up to this moment."""
    records = scoped(Record.objects.filter(entered_at__lte=timezone.now()), user)
    measured = records.filter(points__isnull=False).values_list("points", flat=True)
    labels = sorted({label for points in measured.iterator(5000) for label in points or ()}, key=_in_order)
    points = [f"point {label}" if point_label(label) == label else f"point: {label}" for label in labels]
    return Listing("log", [*FIRST, *points, *LAST], _log_rows(records, labels))


def _in_order(label: str) -> tuple[int, str]:
    digits = re.match("[0-9]*", label)
    return int(digits[0] or 999) if digits else 0, label


def _log_rows(records: QuerySet[Record], labels: list[str]) -> Iterator[list[Any]]:
    names = {user.pk: str(user) for user in User.objects.all()}
    fields = [field for field in (*FIRST.values(), *LAST.values(), *ORIGIN, "points") if field != "origin"]
    for record in records.order_by("machine", "date", "time").values(*fields).iterator(2000):
        origin = {name: record[name] for name in ORIGIN if record[name]}
        record["origin"] = json.dumps(origin, default=str, ensure_ascii=False) if origin else None
        record["details"] = record["details"] and json.dumps(record["details"], ensure_ascii=False)
        record["entered_by"] = names.get(record["entered_by"], "")
        if record["source"] not in (Source.IMPORT, Source.TELEMATICS):
            record["performed_by"] = record["performed_by"] or record["entered_by"][:100]
        for name in ("test_load", "gauge_radius_mm"):
            record[name] = _trimmed(record[name])
        record["stop"] = record["stop"] or None
        points = record["points"] or {}
        yield [
            *map(record.get, FIRST.values()),
            *(Decimal(points[label]) if label in points else None for label in labels),
            *map(record.get, LAST.values()),
        ]


class _Pipe(io.RawIOBase):
    """Collects what zipfile writes. It cannot seek, so zipfile never goes back to an earlier part."""

    def __init__(self) -> None:
        self.chunks: list[bytes] = []

    def write(self, chunk: Any) -> int:
        self.chunks.append(bytes(chunk))
        return len(chunk)

    def drain(self) -> bytes:
        chunks, self.chunks = self.chunks, []
        return b"".join(chunks)


def zip_chunks(listings: Iterable[Listing]) -> Iterator[bytes]:
    pipe = _Pipe()
    with zipfile.ZipFile(pipe, "w", zipfile.ZIP_DEFLATED) as archive:
        for listing in listings:
            with archive.open(f"{listing.name}.csv", "w", force_zip64=True) as part:
                for chunk in csv_chunks(listing):
                    part.write(chunk)
                    yield pipe.drain()
    yield pipe.drain()

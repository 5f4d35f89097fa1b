"""Records as every logbook lists them."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from django.db.models import QuerySet
from django.http import HttpRequest

from inspections.models import Record
from inspections.notation import aligned_lengths
from inspections.reports.ring_charts import in_point_order
from inspections.rules.assessment import Assessment
from inspections.rules.entries import Note
from inspections.rules.wear import Step
from inspections.views.paging import PAGE_SIZE, OpenPage, open_page

NEWEST_FIRST = ("-date", "-entered_at", "-id")
# What logbook/table.html shows. Any other field would cost a query a row.
COLUMNS = (
    *("task", "date", "time", "meter", "result", "grease", "stop", "points", "unit", "gauge"),
    *("notes", "reason", "supersedes", "doubts", "performed_by", "source"),
)
RELATED_COLUMNS = ("entered_by__name", "entered_by__email", "superseded_by__task")


@dataclass
class Line:
    record: Record
    step: Step | None  # what a measurement showed, where its ring was assessed
    notes: list[Note]

    @property
    def readings(self) -> list[str]:
        points = self.record.points or {}
        return [points[name] for name in in_point_order(points)]

    @property
    def share(self) -> Decimal | None:
        return None if self.step is None or self.step.share is None else self.step.share * 100


def lines_of(records: Iterable[Record], assessment: Assessment | None = None) -> list[Line]:
    steps = {step.entry.id: step for step in assessment.wear.steps} if assessment else {}
    notes = defaultdict(list)
    for note in assessment.notes if assessment else ():
        notes[note.entry_id].append(note)
    return [Line(record, steps.get(record.pk), notes[record.pk]) for record in records]


def logbook_page(
    request: HttpRequest,
    records: QuerySet[Record],
    assessment: Assessment | None = None,
    size: int = PAGE_SIZE,
) -> OpenPage:
    if assessment:
        page = open_page(request, _listed(records), size)
        page.object_list = lines_of(page, assessment)
    else:  # of many rings, so the ids are found first, and only one page of rows is joined and read
        page = open_page(request, records.order_by(*NEWEST_FIRST).values_list("pk", flat=True), size)
        page.object_list = lines_of(
            _listed(Record.objects.filter(pk__in=page.object_list), "ring__tag", "machine__name")
        )
    return page


def _listed(records: QuerySet[Record], *more: str) -> QuerySet[Record]:
    related = (*RELATED_COLUMNS, *more)
    joined = records.select_related(*(column.partition("__")[0] for column in related))
    return joined.only(*COLUMNS, *related).order_by(*NEWEST_FIRST)


def point_rows(step: Step, unit: str) -> list[dict[str, object]]:
    """Each point of a measurement, with its base, its reading and its wear."""
    points = in_point_order(step.entry.points_mm)
    columns = (step.base.readings_mm, step.entry.points_mm, step.wear_by_point_mm)
    figures = iter(aligned_lengths((column[point] for point in points for column in columns), unit))
    return [
        {
            "name": point,
            "figures": [next(figures) for _column in columns],
            "worst": point == step.deciding_point and step.wear_mm > 0,
        }
        for point in points
    ]

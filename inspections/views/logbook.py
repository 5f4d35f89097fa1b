"""The whole logbook, the newest first."""

from collections.abc import Iterator

from django.db.models import Q, QuerySet
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.urls import path
from django.utils.translation import gettext as _

from inspections.exchange.export import requested_download
from inspections.forms.filters import LogbookFilters
from inspections.models import Record
from inspections.views.lookups import signed_in
from inspections.views.record_rows import NEWEST_FIRST, logbook_page

FEW = 400


def logbook(request: HttpRequest) -> HttpResponseBase:
    filters = LogbookFilters(request, signed_in(request))
    records = filters.narrow(
        Record.objects.all(),
        task="task",
        since="date__gte",
        until="date__lte",
        machine="machine",
        ring="ring",
    )
    if text := filters.chosen.get("q"):
        records = records.filter(_found_by(text, filters))
    headings = [
        _("Date"),
        _("Site"),
        _("Machine"),
        _("Ring"),
        _("Task"),
        _("Meter"),
        _("Result"),
        _("Readings"),
    ]
    headings += [_("Unit"), _("Grease"), _("Stop"), _("Notes"), _("Done by"), _("Superseded"), _("Reason")]
    if download := requested_download(request, "logbook", headings, _exported(records)):
        return download
    return render(request, "logbook/list.html", {"filters": filters, "page": logbook_page(request, records)})


def _found_by(text: str, filters: LogbookFilters) -> Q:
    """A few matches are passed by id: given subqueries, PostgreSQL reads the whole logbook for them."""
    found = Q()
    for field, rows in (("ring", filters.rings_like(text)), ("machine", filters.machines_like(text))):
        ids = list(rows.order_by().values_list("pk", flat=True)[:FEW])
        found |= Q(**{f"{field}__in": ids if len(ids) < FEW else rows})
    return found


def _exported(records: QuerySet[Record]) -> Iterator[list[object]]:
    records = records.select_related("machine__site", "ring", "entered_by", "superseded_by")
    for record in records.order_by(*NEWEST_FIRST).iterator():
        yield [
            *(record.date, record.machine.site.name, record.machine.name, record.ring and record.ring.tag),
            *(record.task, record.meter, record.result),
            "; ".join(f"{point}: {reading}" for point, reading in (record.points or {}).items()),
            *(record.unit, record.grease, record.stop, record.notes, record.done_by),
            *(hasattr(record, "superseded_by"), record.reason),
        ]


urlpatterns = [path("logbook/", logbook, name="logbook")]

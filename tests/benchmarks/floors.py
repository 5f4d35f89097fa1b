"""The least that Django can do on this machine: render a page of rows, and store a row."""

import datetime as dt
import time
from contextlib import contextmanager
from decimal import Decimal

from django.db import connection, models
from django.http import HttpResponse
from django.template import engines
from django.urls import include, path

PAGE = engines["django"].from_string(
    "<!doctype html><title>Floor</title><p>{{ user }}</p><table>{% for row in rows %}<tr>"
    "<td>{{ row.number }}<td>{{ row.tag }}<td>{{ row.task }}<td>{{ row.date }}<td>{{ row.meter }}"
    "<td>{{ row.notes }}{% endfor %}</table>"
)


class Row(models.Model):
    number = models.IntegerField(db_index=True)
    tag = models.CharField(max_length=50)
    task = models.CharField(max_length=20)
    date = models.DateField()
    meter = models.DecimalField(max_digits=8, decimal_places=1)
    notes = models.TextField()

    class Meta:
        app_label = "benchmarks"

    def __str__(self):
        return self.tag


def page(request):
    return HttpResponse(PAGE.render({"rows": Row.objects.order_by("number")[:50]}, request))


def rows_a_second(count=20_000, clock=time.perf_counter):
    """Making the objects counts, as it does for an import."""
    start, day = clock(), dt.date(2020, 1, 1)
    Row.objects.bulk_create(
        (
            Row(number=n, tag=f"R-{n}", task="bolts", date=day, meter=Decimal(n), notes="As found")
            for n in range(count)
        ),
        batch_size=1000,
    )
    return count / (clock() - start)


@contextmanager
def table():
    with connection.schema_editor() as editor:
        editor.create_model(Row)
    rows_a_second(1000)
    try:
        yield
    finally:
        with connection.schema_editor() as editor:
            editor.delete_model(Row)


urlpatterns = [path("floor/", page), path("", include("slewtrack.urls"))]

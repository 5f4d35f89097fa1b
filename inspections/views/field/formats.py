"""The visit that a device sends. Old queues outlive upgrades, so a format once released is read for ever."""

import datetime as dt
from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from inspections.rules.entries import DECISIONS, Task

FORMAT = 1
MAX_RECORDS = 40
WORK = sorted(set(Task) - DECISIONS - {Task.VOID})


def _text() -> serializers.CharField:
    return serializers.CharField(required=False, allow_blank=True)


def _figure() -> serializers.DecimalField:
    return serializers.DecimalField(max_digits=20, decimal_places=None, required=False, allow_null=True)


def _moment() -> serializers.DateTimeField:
    return serializers.DateTimeField(required=False, allow_null=True, default_timezone=dt.UTC)


class RecordFormat(serializers.Serializer):
    """Types only: the logbook judges the content, as it does for every other way in."""

    task = serializers.ChoiceField(WORK)
    time = serializers.TimeField(required=False, allow_null=True)
    meter = _figure()
    result = _text()
    unit = _text()
    points = serializers.DictField(child=serializers.CharField(), required=False)
    test_load = _figure()
    test_load_unit = _text()
    gauge_radius_mm = _figure()
    gauge = _text()
    setup = _text()
    grease = _text()
    stop = serializers.BooleanField(required=False)
    details = serializers.DictField(child=serializers.CharField(), required=False)
    notes = _text()


class VisitFormat(serializers.Serializer):
    format = serializers.ChoiceField(
        [FORMAT], error_messages={"invalid_choice": _("This server cannot read format {input}. Upgrade it.")}
    )
    author = serializers.CharField()
    ring = serializers.IntegerField(min_value=1, max_value=2**63 - 1)
    date = serializers.DateField()
    records = serializers.ListField(child=RecordFormat(), min_length=1, max_length=MAX_RECORDS)
    performed_by = _text()
    meter_doubted = serializers.BooleanField(required=False)
    dated_at = _moment()
    sent_at = _moment()
    loaded_at = _moment()


def sentences(errors: Any, field: str = "") -> Iterator[str]:
    """Nested errors as lines, each after the name of its field."""
    if isinstance(errors, dict):
        for name, inner in errors.items():
            named = isinstance(name, str) and name not in ("non_field_errors", "__all__")
            yield from sentences(inner, name.replace("_", " ").capitalize() if named else field)
    elif isinstance(errors, list):
        for inner in errors:
            yield from sentences(inner, field)
    else:
        yield f"{field}: {errors}" if field else str(errors)

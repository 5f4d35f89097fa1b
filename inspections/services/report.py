"""An assessment as plain JSON values: what `status --json`, the API, lists and mails all read."""

import datetime as dt
from decimal import Decimal
from typing import Any

from inspections.models import Ring
from inspections.rules.assessment import Assessment
from inspections.rules.condition import percent
from inspections.rules.due import Due
from inspections.rules.outlook import Forecast

Report = dict[str, Any]


def named(ring: Ring, report: Report) -> Report:
    """Names are not stored with the status, so that renaming something need not rewrite it."""
    return {
        "id": ring.pk,
        "ring": ring.tag,
        "site": ring.machine.site.name,
        "machine": ring.machine.name,
        "manufacturer": ring.ring_type.manufacturer,
        "model": ring.ring_type.model,
        **report,
    }


def report_of(assessment: Assessment) -> Report:
    """The same on every day until `assessment.changes_on`."""
    wear, limit, hours = assessment.wear, assessment.ring.limit, assessment.hours
    usage = hours.machine.usage
    return {
        "condition": assessment.condition.value,
        "must_stop": assessment.must_stop,
        "wear_mm": _number(wear.mm, 6),
        "wear_percent": None if wear.share is None else float(percent(wear.share, 1)),
        "limit_mm": _number(assessment.limit_mm, 6),
        "limit_kind": limit.kind.value if limit else None,
        "limit_source": limit.source if limit else None,
        "last_measured": _day(wear.steps[-1].entry.date if wear.steps else None),
        "hours": _number(hours.metered),
        "meter": _number(hours.last.meter if hours.last else None),
        "meter_read_on": _day(hours.last.date if hours.last else None),
        "hours_a_day": _number(usage.a_day if usage else None, 2),
        "flags": assessment.flags,
        "due": {task: _due(due) for task, due in assessment.due.items()},
        "forecast": _forecast(assessment.forecast) if assessment.forecast else None,
        "forecast_needs": assessment.forecast_needs and assessment.forecast_needs.value,
        "replace_by": _day(assessment.replace_by),
        "order_by": _day(assessment.order_by),
    }


def _due(due: Due) -> Report:
    return {
        "state": due.state.value,
        "hours": _number(due.hours),
        "date": _day(due.date),
        "meter": _number(due.meter),
        "expected": _day(due.expected),
        "estimated": due.estimated,
        "reason": due.reason.value,
        "last_done": _day(due.last_done),
    }


def _forecast(forecast: Forecast) -> Report:
    return {
        "measurable": forecast.measurable,
        "hours": _number(forecast.hours),
        "earliest_hours": _number(forecast.earliest_hours),
        "latest_hours": _number(forecast.latest_hours),
        "date": _day(forecast.date),
        "earliest_date": _day(forecast.earliest_date),
        "latest_date": _day(forecast.latest_date),
    }


def _number(value: Decimal | None, places: int = 1) -> float | None:
    return None if value is None else round(float(value), places)


def _day(day: dt.date | None) -> str | None:
    return day.isoformat() if day else None

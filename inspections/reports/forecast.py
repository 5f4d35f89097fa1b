"""The forecast of a status `report` in words, for pages and PDFs alike."""

import datetime as dt

from django.utils import timezone
from django.utils.translation import gettext as _

from inspections.notation import day, hours
from inspections.wording import Report


def forecast_sentences(report: Report, today: dt.date | None = None) -> list[str]:
    """When the limit will be reached, or else what a forecast lacks. Never empty."""
    forecast = report["forecast"]
    if report["condition"] == "at_limit":
        return [_("The limit was reached by %s.") % day(as_date(report["replace_by"]))]
    if report["forecast_needs"] == "limit":
        return [_("A forecast needs a limit that applies to this ring's measurements.")]
    if forecast is None:
        return [_("A forecast needs three measurements, the base included.")]
    if not forecast["measurable"]:
        return [_("No measurable wear, so no end of life is forecast.")]
    expected, earliest, latest = (_when(forecast, bound) for bound in ("", "earliest_", "latest_"))
    sentences = [_("The limit is forecast for %s.") % expected] if expected else []
    sentences += [
        _("Earliest: %s.") % earliest,
        _("Latest: %s.") % latest if latest else _("No latest can be given yet."),
    ]
    if forecast["earliest_date"] is None:
        sentences.append(_("There is no date while the machine stands idle or its usage is unknown."))
    elif forecast["earliest_date"] < (today or timezone.localdate()).isoformat():
        sentences.append(_("The earliest date has passed, so the ring may be at its limit. Measure it now."))
    if "wear_at_least" in report["flags"] and report["limit_kind"] != "total":
        sentences.append(_("Wear before the late base is not counted, so the limit may come sooner."))
    return sentences


def as_date(text: str | None) -> dt.date | None:
    return dt.date.fromisoformat(text) if text else None


def _when(forecast: Report, bound: str) -> str:
    date, at = as_date(forecast[f"{bound}date"]), forecast[f"{bound}hours"]
    ring_hours = "" if at is None else _("%s on the ring") % hours(int(at))
    return f"{day(date)} ({ring_hours})" if date and ring_hours else day(date) if date else ring_hours

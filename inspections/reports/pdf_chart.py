"""A ring's wear and its forecast, drawn for a PDF. Plotly would need a browser to export an image."""

from collections.abc import Sequence
from typing import NamedTuple

from django.utils.translation import gettext as _
from reportlab.graphics.charts.axes import XValueAxis, YValueAxis
from reportlab.graphics.shapes import Circle, Drawing, Line, Polygon, PolyLine, Rect, String
from reportlab.lib.colors import white

from catalog.units import from_mm
from inspections.notation import day, number
from inspections.reports import pdf
from inspections.reports.ring_facts import hours_title
from inspections.rules.assessment import Assessment
from inspections.rules.condition import THRESHOLDS, Condition
from inspections.rules.entries import Task
from inspections.rules.wear import Step

HEIGHT, LEFT, BOTTOM, TOP = 175, 34, 30, 16
RIGHT = 12
FURTHEST = 4  # times the age so far: a distant forecast must not squeeze the measurements into a corner
TYPE = {"fontName": pdf.REGULAR, "fontSize": 8, "fillColor": pdf.MUTED}


class _Ends(NamedTuple):
    earliest: float
    expected: float
    latest: float


def wear_chart(assessment: Assessment, unit: str) -> Drawing | None:
    """Wear as a share of the limit, which suits all three kinds; with no limit, as a length."""
    limited = assessment.wear.share is not None
    steps = [step for step in assessment.wear.steps if step.share is not None or not limited]
    if len(steps) < 2:
        return None
    first = steps[0].entry.date
    by_hours = assessment.hours.known_on(first) and steps[0].hours != steps[-1].hours
    ages = [float(step.hours or 0) if by_hours else (step.entry.date - first).days for step in steps]
    worn = [float(100 * (step.share or 0) if limited else from_mm(step.wear_mm, unit)) for step in steps]
    ends = _forecast_ends(assessment, steps, by_hours, FURTHEST * max(ages))

    drawing = Drawing(pdf.WIDTH, HEIGHT, initialFontName=pdf.REGULAR)
    x_axis, y_axis = XValueAxis(), YValueAxis()
    x_axis.setPosition(LEFT, BOTTOM, pdf.WIDTH - LEFT - RIGHT)
    y_axis.setPosition(LEFT, BOTTOM, HEIGHT - BOTTOM - TOP)
    tops = (max(*ages, *(ends or ()), 1), max(*worn, 100 if limited else 0.01))
    for axis, top in zip((x_axis, y_axis), tops, strict=True):
        axis.valueMin, axis.valueMax, axis.strokeColor, axis.strokeWidth = 0, top * 1.08, pdf.EDGE, 0.5
        axis.labels.fontName, axis.labels.fontSize, axis.labels.fillColor = TYPE.values()
        axis.labelTextFormat = lambda value: number(value, 4)
        axis.configure([[0, top]])
    x, y = x_axis.scale, y_axis.scale

    if limited:
        ceiling, names = HEIGHT - TOP, (_("At limit"), _("Critical"), _("Watch"))
        for (condition, share), name in zip(THRESHOLDS.items(), names, strict=True):
            floor, (ink, background, _fill) = y(float(100 * share)), pdf.TONES[condition]
            drawing.add(
                Rect(LEFT, floor, x_axis._length, ceiling - floor, fillColor=background, strokeColor=None)
            )
            drawing.add(String(LEFT + 4, floor + 2, name, **TYPE | {"fillColor": ink, "fontSize": 7}))
            ceiling = floor
        drawing.add(Line(LEFT, y(100), pdf.WIDTH - RIGHT, y(100), strokeColor=pdf.TONES["at_limit"][2]))
    if ends:
        now = [x(ages[-1]), y(max(worn))]
        band = [*now, x(ends.earliest), y(100), x(ends.latest), y(100)]
        drawing.add(Polygon(band, fillColor=pdf.EDGE, fillOpacity=0.3, strokeColor=None))
        drawing.add(Line(*now, x(ends.expected), y(100), strokeColor=pdf.INK, strokeDashArray=[3, 3]))
    for method in assessment.wear.bases:
        points = [
            (x(a), y(w)) for a, w, step in zip(ages, worn, steps, strict=True) if step.entry.task == method
        ]
        if len(points) > 1:
            drawing.add(PolyLine([part for point in points for part in point], strokeColor=pdf.INK))
        for point in points:
            drawing.add(Circle(*point, 2, fillColor=pdf.INK if method == Task.TILTING else white))

    drawing.add(x_axis)
    drawing.add(y_axis)
    across = hours_title(assessment) if by_hours else _("Days since %s") % day(first)
    drawing.add(String(pdf.WIDTH / 2, 2, across, textAnchor="middle", **TYPE))
    drawing.add(
        String(0, HEIGHT - 9, _("Per cent of the limit") if limited else _("Wear, %s") % unit, **TYPE)
    )
    key = [_("Shaded: earliest to latest forecast")] if ends else []
    key += [_("Open dots: depression")] if Task.DEPRESSION in assessment.wear.bases else []
    drawing.add(String(pdf.WIDTH - RIGHT, HEIGHT - 9, " · ".join(key), textAnchor="end", **TYPE))
    return drawing


def _forecast_ends(
    assessment: Assessment, steps: Sequence[Step], by_hours: bool, edge: float
) -> _Ends | None:
    """None unless the forecast is near enough to draw. A latest that is far off, or open, is cut short."""
    forecast = assessment.forecast
    if forecast is None or assessment.condition == Condition.AT_LIMIT or assessment.ring.removed_on:
        return None
    dates = (forecast.earliest_date, forecast.date, forecast.latest_date)
    hours = (forecast.earliest_hours, forecast.hours, forecast.latest_hours)
    days = [(date - steps[0].entry.date).days if date else None for date in dates]
    earliest, expected, latest = hours if by_hours else days
    if earliest is None or expected is None or expected > edge:
        return None
    furthest = 1.5 * float(expected)
    return _Ends(
        float(earliest), float(expected), furthest if latest is None else min(float(latest), furthest)
    )

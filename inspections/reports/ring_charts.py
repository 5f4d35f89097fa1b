"""One ring's charts: its wear over time, and around its circumference."""

import datetime as dt
from collections.abc import Callable
from typing import Any

from django.utils.translation import gettext as _

from catalog.units import from_mm
from inspections.models.logbook import TASK_LABELS
from inspections.models.status import CONDITIONS
from inspections.notation import day, hours, length, percent
from inspections.reports.charts import CARD, CONDITION_COLOURS, EDGE, INK, LINE, Figure, Trace, figure, plain
from inspections.reports.ring_facts import hours_title
from inspections.rules.assessment import Assessment
from inspections.rules.condition import THRESHOLDS, Condition
from inspections.rules.entries import Task
from inspections.rules.facts import LimitKind
from inspections.rules.wear import Step

# A forecast further off than this many times the ring's history would squeeze the history out of sight.
FARTHEST_FORECAST = 3
MOST_MARKERS = 200


def wear_chart(assessment: Assessment, unit: str) -> Figure | None:
    """Wear as a length. A total or a multiple allows each point another length, so there it is a share."""
    steps, limit = assessment.wear.steps, assessment.ring.limit
    if len(steps) < 2:
        return None
    as_share = limit is not None and limit.kind != LimitKind.INCREASE and assessment.wear.share is not None
    full = None
    if as_share:
        steps, full = [step for step in steps if step.share is not None], 100.0
    elif limit and limit.kind == LimitKind.INCREASE:
        full = float(from_mm(limit.value, unit))
    forecast = assessment.forecast
    by_hours = steps[0].hours != steps[-1].hours and not (forecast and forecast.date and not forecast.hours)
    xs = [float(step.hours or 0) if by_hours else step.entry.date.toordinal() for step in steps]
    ys = [float((step.share or 0) * 100 if as_share else from_mm(step.wear_mm, unit)) for step in steps]

    def place(x: float) -> float | str:
        return x if by_hours else dt.date.fromordinal(int(x)).isoformat()

    traces = [
        _measurements(
            task, [row for row in zip(steps, xs, ys, strict=True) if row[0].entry.task == task], place, unit
        )
        for task in sorted({step.entry.task for step in steps}, reverse=True)
    ]
    span = max(xs) - min(xs) or 1
    right = max(xs)
    if full and (reach := _reach(assessment, by_hours)):
        earliest, likely, latest = reach
        right = min(latest or likely, right + FARTHEST_FORECAST * span)
        traces += _forecast(
            place(max(xs)), max(ys), full, *map(place, (earliest, likely, latest or max(right, likely)))
        )
    top = max(*ys, full or 0) * 1.14 or 1
    margin = max((right - min(xs)) * 0.03, 1)
    return figure(
        traces,
        xaxis={
            "title": {"text": hours_title(assessment) if by_hours else ""},
            "range": [place(min(xs) - margin), place(right + margin)],
            "showgrid": False,
            "zeroline": False,
            "tickformat": ",~f" if by_hours else "",
        },
        yaxis={
            "title": {"text": _("Limit used, %") if as_share else _("Wear, %s") % unit},
            "range": [-top * 0.03, top],
        },
        shapes=_bands(full, top) if full else [],
        showlegend=True,
    )


def _measurements(
    task: str, rows: list[tuple[Step, float, float]], place: Callable[[float], float | str], unit: str
) -> Trace:
    return {
        "type": "scatter",
        "name": str(TASK_LABELS[Task(task)]),
        "mode": "lines+markers" if len(rows) <= MOST_MARKERS else "lines",
        "x": [place(x) for _step, x, _y in rows],
        "y": [y for _step, _x, y in rows],
        "text": [_described(step, unit) for step, _x, _y in rows] if len(rows) <= MOST_MARKERS else None,
        "hoverinfo": "text" if len(rows) <= MOST_MARKERS else "x+y",
        "line": {"color": INK if task == Task.TILTING else EDGE, "width": 2},
        "marker": {"size": 8, "symbol": "circle" if task == Task.TILTING else "square"},
    }


def _described(step: Step, unit: str) -> str:
    wear = _("%(wear)s at point %(point)s") % {
        "wear": length(step.wear_mm, unit),
        "point": plain(step.worst_point),
    }
    lines = [day(step.entry.date), step.hours is not None and hours(step.hours), wear]
    lines += [step.share is not None and percent(step.share * 100), step.is_base and _("Base")]
    return "<br>".join(line for line in lines if line)


def _reach(assessment: Assessment, by_hours: bool) -> tuple[float, float, float | None] | None:
    """The earliest, likely and latest place on the x axis at which the limit is reached."""
    forecast = assessment.forecast
    if forecast is None or assessment.condition == Condition.AT_LIMIT or assessment.ring.removed_on:
        return None
    ages = (forecast.earliest_hours, forecast.hours, forecast.latest_hours)
    dates = (forecast.earliest_date, forecast.date, forecast.latest_date)
    earliest, likely, latest = (
        [float(age) if age else None for age in ages]
        if by_hours
        else [float(date.toordinal()) if date else None for date in dates]
    )
    return (earliest, likely, latest) if earliest and likely else None


def _forecast(x: Any, y: float, full: float, earliest: Any, likely: Any, latest: Any) -> list[Trace]:
    line = {"type": "scatter", "mode": "lines", "hoverinfo": "skip"}
    band = {"fill": "toself", "fillcolor": "rgba(128,140,160,0.28)", "line": {"width": 0}}
    return [
        {**line, **band, "name": _("Forecast range"), "x": [x, earliest, latest, x], "y": [y, full, full, y]},
        {
            **line,
            "showlegend": False,
            "x": [x, likely],
            "y": [y, full],
            "line": {"color": INK, "dash": "dot", "width": 1.5},
        },
    ]


def _bands(full: float, top: float) -> list[dict[str, Any]]:
    bands = []
    for condition, share in THRESHOLDS.items():
        bottom = full * float(share)
        bands.append(
            {
                **{
                    "type": "rect",
                    "layer": "below",
                    "xref": "paper",
                    "x0": 0,
                    "x1": 1,
                    "y0": bottom,
                    "y1": top,
                },
                "fillcolor": CONDITION_COLOURS[condition].replace("-fill", "-bg"),
                "line": {"width": 0},
                "label": {
                    "text": str(CONDITIONS[condition]),
                    "textposition": "middle left",
                    "padding": 6,
                    "font": {"size": 12, "color": CONDITION_COLOURS[condition].replace("-fill", "")},
                },
            }
        )
        top = bottom
    return bands


def circumference_chart(assessment: Assessment, step: Step, unit: str) -> Figure:
    """A bar for each point, evenly spaced, with the limit as a circle where it is one length for all."""
    points, limit = in_point_order(step.wear_by_point_mm), assessment.ring.limit
    marked = in_point_order({*points, *step.base.readings_mm})  # a missed point keeps its place
    angles = {point: 360 * index / len(marked) for index, point in enumerate(marked)}
    wears = [float(from_mm(step.wear_by_point_mm[point], unit)) for point in points]
    traces: list[Trace] = [
        {
            "type": "barpolar",
            "name": _("Wear"),
            "theta": [angles[point] for point in points],
            "r": wears,
            "width": min(40, 300 / len(marked)),
            "text": [f"{plain(point)}: {length(step.wear_by_point_mm[point], unit)}" for point in points],
            "hoverinfo": "text",
            "marker": {
                "color": [INK if point == step.deciding_point else EDGE for point in points],
                "line": {"color": CARD},
            },
        }
    ]
    full = float(from_mm(limit.value, unit)) if limit and limit.kind == LimitKind.INCREASE else 0
    if limit and full:
        circle = list(range(0, 361, 5))
        traces.append(
            {
                **{"type": "scatterpolar", "mode": "lines", "hoverinfo": "skip"},
                "name": _("Limit, %s") % length(limit.value, unit),
                "theta": circle,
                "r": [full] * len(circle),
                "line": {"color": CONDITION_COLOURS["at_limit"], "width": 1.5, "dash": "dash"},
            }
        )
    polar = {
        "bgcolor": CARD,
        "hole": 0.3,
        "radialaxis": {"range": [0, max(*wears, full) * 1.08 or 1], "visible": False},
        "angularaxis": {
            **{"direction": "clockwise", "rotation": 90, "gridcolor": LINE, "linecolor": LINE},
            "tickvals": list(angles.values()),
            "ticktext": [plain(point) for point in marked],
        },
    }
    legend = {"x": 0.5, "xanchor": "center", "y": -0.12, "yanchor": "top"}
    return figure(traces, polar=polar, height=270, margin={"l": 50, "r": 50, "t": 28, "b": 28}, legend=legend)


def in_point_order(points: Any) -> list[str]:
    """Point 10 comes after point 9, and a point's two readings stay together."""

    def key(name: str) -> tuple[int, str]:
        digits = "".join(filter(str.isdecimal, name))
        return int(digits or 0), name

    return sorted(points, key=key)

"""Which rings to order, when and at what cost: read from stored status alone."""

import datetime as dt
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from django.conf import settings
from django.db.models import Count, F, Q, QuerySet, Sum
from django.db.models.functions import Coalesce
from django.utils.translation import gettext as _

from inspections.models import Ring, RingStatus
from inspections.models.status import UNDATED
from inspections.notation import MISSING, day, number
from inspections.reports import charts
from inspections.reports.forecast import as_date

SOON = dt.timedelta(90)
YEAR = dt.timedelta(365)
COST = Coalesce("planned_cost", "new_type__cost")
# A range, since SQLite reads every ring to find those where this is not null.
_SUCCESSORS = Ring.objects.filter(replaces__gt=0).values("pk")
_FITTED = (
    Ring.objects.select_related("machine", "replaces", "status")
    .only("tag", "installed_on", "machine__name", "replaces__tag", "status__report")
    .order_by()
)
_LISTED = (
    RingStatus.objects.select_related("ring__replacement")
    .only(
        *("condition", "must_stop", "wear_percent", "order_by", "replace_by", "ordered", "report"),
        *("site", "ring_type"),
        *("ring__tag", "ring__replacement__state", "ring__replacement__delivery_on"),
    )
    .annotate(cost=COST, machine=F("ring__machine__name"))
)


@dataclass
class Tally:
    rings: int = 0
    ordered: int = 0
    priced: int = 0
    cost: Decimal = Decimal(0)

    @property
    def to_order(self) -> int:
        return self.rings - self.ordered

    @property
    def unpriced(self) -> int:
        return self.rings - self.priced

    @property
    def cost_text(self) -> str:
        return money(self.cost if self.priced else None)


@dataclass
class Budget:
    """Quarters are those of the order-by date. A date that has passed counts in the present quarter."""

    quarters: dict[str, Tally] = field(default_factory=dict)
    total: Tally = field(default_factory=Tally)
    late: int = 0
    soon: int = 0  # the late ones included


def money(amount: Decimal | None) -> str:
    return MISSING if amount is None else f"{number(amount, 0)}\N{NO-BREAK SPACE}{settings.CURRENCY}".strip()


def due_for_replacement(statuses: QuerySet[RingStatus], until: dt.date) -> QuerySet[RingStatus]:
    """Rings in service that must be ordered by `until`, or have a replacement planned whatever the date."""
    return statuses.filter(Q(order_by__lte=until) | Q(planned=True), in_service=True)


def first_of(statuses: QuerySet[RingStatus], most: int) -> QuerySet[RingStatus]:
    """Sorts ids alone, and reads the wide rows of only those that are wanted."""
    rows = RingStatus.objects.filter(pk__in=list(statuses.values_list("pk", flat=True)[:most]))
    return rows.select_related("site", "ring__machine").order_by(*statuses.query.order_by)


def in_order(due: QuerySet[RingStatus]) -> QuerySet[RingStatus]:
    """What is still to be ordered comes first."""
    return due.order_by("ordered", UNDATED, "order_by", "ring_id")


def with_details(due: QuerySet[RingStatus]) -> QuerySet[RingStatus]:
    related = ("site", "ring__machine", "ring__ring_type", "ring__replacement__ring_type")
    return in_order(due).select_related(*related).annotate(cost=COST)


def for_the_list(ids: Sequence[int]) -> list[RingStatus]:
    """In the order given, with only what the list and its timeline show."""
    rows = _LISTED.in_bulk(ids)
    return [rows[pk] for pk in ids]


def last_fitted(statuses: QuerySet[RingStatus], most: int) -> list[Ring]:
    """The newest rings in service that have replaced another."""
    fitted = statuses.filter(in_service=True, ring__in=_SUCCESSORS).order_by("-ring__installed_on", "ring_id")
    ids = list(fitted.values_list("pk", flat=True)[:most])
    rings = _FITTED.in_bulk(ids)
    return [rings[pk] for pk in ids]


def facts_of(status: RingStatus) -> dict[str, Any]:
    forecast = {} if status.condition == "at_limit" else status.report["forecast"] or {}
    plan = getattr(status.ring, "replacement", None)
    delivery = plan.delivery_on if plan else None
    return {
        "status": status,
        "ring": status.ring,
        "plan": plan,
        "forecast": as_date(forecast.get("date")),
        "latest": as_date(forecast.get("latest_date")),
        "cost": money(getattr(status, "cost", None)),
        "arrives_late": delivery and status.replace_by and delivery > status.replace_by,
    }


def budget(due: QuerySet[RingStatus], today: dt.date) -> Budget:
    days = due.values("ordered", "order_by").annotate(rings=Count("*"), priced=Count(COST), cost=Sum(COST))
    result = Budget()
    quarters: dict[dt.date | None, Tally] = defaultdict(Tally)
    for row in sorted(days, key=lambda row: row["order_by"] or dt.date.max):
        date = row["order_by"]
        for tally in (result.total, quarters[_first_of_quarter(max(date, today)) if date else None]):
            tally.rings += row["rings"]
            tally.ordered += row["rings"] * row["ordered"]
            tally.priced += row["priced"]
            tally.cost += row["cost"] or 0
        if date and not row["ordered"]:
            result.late += row["rings"] * (date < today)
            result.soon += row["rings"] * (date <= today + SOON)
    result.quarters = {_quarter(first) if first else _("No date"): tally for first, tally in quarters.items()}
    return result


def _first_of_quarter(date: dt.date) -> dt.date:
    return dt.date(date.year, date.month - (date.month - 1) % 3, 1)


def _quarter(date: dt.date) -> str:
    return _("Q%(quarter)d %(year)d") % {"quarter": (date.month + 2) // 3, "year": date.year}


def timeline(statuses: Sequence[RingStatus], today: dt.date) -> charts.Figure | None:
    """One row a ring: its order-by date, and a bar from earliest to latest with the forecast on it."""
    rows = [(status, status.order_by, status.replace_by) for status in statuses]
    dated = [(status, order_by, earliest) for status, order_by, earliest in rows if order_by and earliest]
    if not dated:
        return None
    start = max(min(today, *(order_by for _status, order_by, _earliest in dated)), today - YEAR)
    end = max(today, *(earliest for _status, _order_by, earliest in dated))
    end += max((end - start) / 2, YEAR / 4)

    bar = {"mode": "lines", "line": {"color": charts.EDGE, "width": 10}, "opacity": 0.5}
    ranges = _trace(_("Earliest to latest"), **bar)
    endless = _trace(_("No latest"), mode="lines", line={"color": charts.EDGE, "width": 3, "dash": "dot"})
    forecasts = _marks(_("Forecast"), "circle", charts.INK)
    reached = _marks(_("Limit reached"), "x", charts.CONDITION_COLOURS["at_limit"])
    ahead = _marks(_("Order by"), "diamond-open", charts.INK)
    late = _marks(_("Order overdue"), "diamond", charts.CONDITION_COLOURS["critical"])

    def put(trace: charts.Trace, row: int, date: dt.date, text: str) -> None:
        trace["x"].append(max(date, start).isoformat())
        trace["y"].append(row)
        trace["text"].append(f"{charts.plain(dated[row][0].ring.tag)}<br>{text}: {day(date)}")

    for row, (status, order_by, earliest) in enumerate(dated):
        forecast = status.report["forecast"] or {}
        if not status.ordered:
            put(late if order_by < today else ahead, row, order_by, _("Order by"))
        if status.condition == "at_limit":
            put(reached, row, earliest, _("Limit reached"))
            continue
        latest, expected = as_date(forecast.get("latest_date")), as_date(forecast.get("date"))
        line = ranges if latest else endless
        put(line, row, earliest, _("Earliest"))
        put(line, row, latest or end + YEAR, _("Latest"))
        for values in (line["x"], line["y"], line["text"]):
            values.append(None)
        if expected:
            put(forecasts, row, expected, _("Forecast"))

    now = {"type": "line", "x0": str(today), "x1": str(today), "yref": "paper", "y0": 0, "y1": 1}
    return charts.figure(
        [trace for trace in (ranges, endless, forecasts, reached, ahead, late) if trace["x"]],
        height=150 + 28 * len(dated),
        showlegend=True,
        xaxis={"type": "date", "range": [str(start - (end - start) / 30), str(end)]},
        yaxis={
            "range": [len(dated) - 0.5, -1.2],
            "tickvals": list(range(len(dated))),
            "ticktext": [charts.plain(status.ring.tag[:16]) + " " for status, _order_by, _earliest in dated],
            "zeroline": False,
        },
        shapes=[now | {"line": {"color": charts.MUTED, "width": 1}, "layer": "below"}],
        annotations=[
            {"x": str(today), "y": -0.85, "text": _("Today"), "showarrow": False, "xanchor": "left"}
        ],
    )


def _trace(name: str, **style: object) -> charts.Trace:
    return {"type": "scatter", "name": name, "x": [], "y": [], "text": [], "hoverinfo": "text", **style}


def _marks(name: str, symbol: str, colour: str) -> charts.Trace:
    return _trace(name, mode="markers", marker={"symbol": symbol, "color": colour, "size": 11})

"""Comparing rings by their rate of wear, and sites by their punctuality, from stored status alone."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median

from django.db.models import Count, Q, Sum
from django.utils.translation import gettext as _

from catalog.units import MM_PER_UNIT
from inspections.models import RingStatus, Site
from inspections.reports import charts
from inspections.rules.due import State
from inspections.rules.facts import Limit, LimitKind
from inspections.services.access import scoped
from slewtrack.accounts.models import User

LEAST_RINGS = 3
FAST = 1.5  # times the median rate
CLEARLY_MM = 0.1  # more wear than the median rate gives; less could be gauge error or run-in
MOST_LABELS = 5


@dataclass(frozen=True)
class Pace:
    status: RingStatus
    usual: float | None

    @property
    def ratio(self) -> float | None:
        rate = self.status.wear_rate
        return rate / self.usual if self.usual and rate is not None else None

    @property
    def fast(self) -> bool:
        rate, curve = self.status.wear_rate, self.status.wear_curve
        if rate is None or self.usual is None:
            return False
        excess_mm = (rate - self.usual) * (curve[-1][0] - curve[0][0]) / 1000
        return rate >= FAST * self.usual and excess_mm > CLEARLY_MM


@dataclass(frozen=True)
class Punctuality:
    site: Site
    done: int
    on_time: int
    overdue: int  # rings with work overdue today, so that a site which logs nothing does not look good

    @property
    def percent(self) -> int | None:
        return 100 * self.on_time // self.done if self.done else None


def usual_rate(rates: Sequence[float]) -> float | None:
    return median(rates) if len(rates) >= LEAST_RINGS else None


def site_punctuality(user: User) -> list[Punctuality]:
    """The least punctual site first."""
    by_site = scoped(RingStatus.objects.all(), user).values_list("site")
    jobs = {row[0]: row[1:] for row in by_site.annotate(Sum("jobs_done"), Sum("jobs_on_time"))}
    behind = Q(in_service=True, laid_up=False, due_state=State.OVERDUE)
    overdue = dict(by_site.annotate(rings=Count("site", filter=behind)))
    sites = []
    for site in scoped(Site.objects.all(), user):
        done, on_time = jobs.get(site.pk, (0, 0))
        sites.append(Punctuality(site, done, on_time, overdue.get(site.pk, 0)))
    return sorted(sites, key=lambda row: (row.percent is None, row.percent or 0))


def wear_chart(
    rows: Sequence[Pace], usual: float | None, limit: Limit | None, unit: str
) -> charts.Figure | None:
    drawn = [row for row in rows if len(row.status.wear_curve) > 1]
    if not drawn:
        return None
    size = float(MM_PER_UNIT[unit])
    styles = {
        _("Past rings"): {"color": charts.EDGE, "width": 1.5, "dash": "dot"},
        _("In service"): {"color": charts.EDGE, "width": 1.5},
        _("Wearing fast"): {"color": charts.CONDITION_COLOURS["critical"], "width": 2.5},
    }
    hover = f"%{{text}}<br>%{{x:,.0f}} h, %{{y:.3f}} {unit}<extra></extra>"
    traces: list[charts.Trace] = [
        {"name": name, "line": line, "marker": {"size": 4}, "mode": "lines+markers", "hovertemplate": hover}
        | {"x": [], "y": [], "text": []}
        for name, line in styles.items()
    ]
    past, present, fast = traces
    labels = []
    for row in drawn:
        trace = fast if row.fast else present if row.status.in_service else past
        tag, curve = charts.plain(row.status.ring.tag), row.status.wear_curve
        trace["x"] += [hours for hours, _mm in curve] + [None]
        trace["y"] += [mm / size for _hours, mm in curve] + [None]
        trace["text"] += [tag] * (len(curve) + 1)
        if row.fast or row is drawn[0] or len(drawn) <= MOST_LABELS:
            end = {"x": curve[-1][0], "y": curve[-1][1] / size, "xanchor": "right", "yanchor": "bottom"}
            labels.append(end | {"text": tag, "showarrow": False, "font": {"color": charts.INK}})

    longest = max(row.status.wear_curve[-1][0] for row in drawn)
    highest = max(row.status.wear_curve[-1][1] for row in drawn)
    guides = []
    if usual:
        until = min(longest, 1000 * highest / usual)
        line = {"color": charts.INK, "width": 1.5, "dash": "dash"}
        guides.append(
            {"name": _("Median rate"), "x": [0, until], "y": [0, usual * until / 1000 / size], "line": line}
        )
    if limit and limit.kind == LimitKind.INCREASE:
        line = {"color": charts.CONDITION_COLOURS["at_limit"], "width": 1.5}
        guides.append(
            {"name": _("Type's limit"), "x": [0, longest], "y": [float(limit.value) / size] * 2, "line": line}
        )
    return charts.figure(
        [
            *(guide | {"mode": "lines", "hoverinfo": "skip"} for guide in guides),
            *(t for t in traces if t["x"]),
        ],
        height=420,
        margin={"t": 40},
        showlegend=True,
        annotations=labels[:MOST_LABELS],
        xaxis={"title": {"text": _("Ring hours")}, "rangemode": "tozero", "tickformat": ","},
        yaxis={"title": {"text": _("Wear, %s") % unit}, "rangemode": "tozero"},
    )

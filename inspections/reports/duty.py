"""The chart of load points against the owner's limiting curves."""

from collections.abc import Mapping

from django.utils.translation import gettext as _

from catalog.duty import Bearing, Result
from catalog.duty.quantities import System, convert, unit_of
from inspections.reports.charts import EDGE, INK, Figure, Trace, figure, plain

_SYMBOLS = ("circle", "diamond", "square", "triangle-up", "cross", "star")


def load_chart(ring: Bearing, results: Mapping[str, Result], system: System) -> Figure | None:
    """`results` are by the load case's name. None if no case has a load point."""
    points = {name: result.load_point for name, result in results.items() if result.load_point}
    if not points:
        return None
    force, moment = unit_of("force", system), unit_of("moment", system)

    def trace(name: str, pairs: tuple[tuple[float, float], ...], **style: object) -> Trace:
        return {
            "type": "scatter",
            "name": plain(name),
            "x": [convert(x, "force", system) for x, _y in pairs],
            "y": [convert(y, "moment", system) for _x, y in pairs],
            "hovertemplate": f"{plain(name)}<br>%{{x:,.1f}} {force}, %{{y:,.1f}} {moment}<extra></extra>",
            **style,
        }

    curves = ((_("Raceway curve"), ring.raceway_curve, "solid"), (_("Bolt curve"), ring.bolt_curve, "dash"))
    data = [
        trace(name, curve.points, mode="lines", line={"color": EDGE, "dash": dash, "width": 2})
        for name, curve, dash in curves
        if curve
    ]
    for index, (name, point) in enumerate(points.items()):
        marker = {"color": INK, "size": 12, "symbol": _SYMBOLS[index % len(_SYMBOLS)]}
        data.append(trace(name, (point,), mode="markers", marker=marker, cliponaxis=False))
    top = 1.1 * max(y for each in data for y in each["y"]) or 1
    right = 1.1 * max(x for each in data for x in each["x"]) or 1
    return figure(
        data,
        showlegend=True,
        xaxis={"title": {"text": _("Equivalent axial load, %s") % force}, "range": [0, right]},
        yaxis={"title": {"text": _("Equivalent moment, %s") % moment}, "range": [0, top]},
    )

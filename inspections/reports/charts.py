"""The look that every Plotly chart shares.

Figures are plain dictionaries in Plotly's schema: building `plotly.graph_objects` costs more than the
rest of a page. Colours name variables of the stylesheet, which `charts.js` fills in.
"""

from html import escape
from typing import Any

Figure = dict[str, Any]
Trace = dict[str, Any]

INK = "var(--ink)"
MUTED = "var(--muted)"
EDGE = "var(--edge)"
LINE = "var(--line)"
CARD = "var(--card)"
CONDITION_COLOURS = {
    "unknown": EDGE,
    "ok": "var(--ok-fill)",
    "watch": "var(--watch-fill)",
    "critical": "var(--critical-fill)",
    "at_limit": "var(--stop-fill)",
}

_CLEAR = "rgba(0,0,0,0)"
_AXIS = {
    "gridcolor": LINE,
    "linecolor": LINE,
    "zerolinecolor": LINE,
    "automargin": True,
    # A finger on a chart should scroll the page, not zoom.
    "fixedrange": True,
    "title": {"standoff": 10, "font": {"size": 13}},
}
_THEME = {
    "paper_bgcolor": _CLEAR,
    "plot_bgcolor": _CLEAR,
    "font": {"color": MUTED, "size": 13},
    "colorway": [INK, EDGE],
    "margin": {"l": 8, "r": 8, "t": 8, "b": 8},
    "dragmode": False,
    "hovermode": "closest",
    "hoverlabel": {"bgcolor": CARD, "bordercolor": EDGE, "font": {"color": INK}},
    "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom"},
    "xaxis": _AXIS,
    "yaxis": _AXIS,
}


def figure(data: list[Trace], **layout: Any) -> Figure:
    """A figure in the product's theme, with `layout` laid over it."""
    return {"data": data, "layout": _merged(_THEME, layout)}


def plain(text: object) -> str:
    """Users' text for a label. Plotly would read its tags as markup and `%{x}` as a placeholder."""
    return escape(str(text), quote=False).replace("%{", "&#37;{")


def _merged(under: dict[str, Any], over: dict[str, Any]) -> dict[str, Any]:
    merged = dict(under)
    for key, value in over.items():
        both = isinstance(value, dict) and isinstance(under.get(key), dict)
        merged[key] = _merged(under[key], value) if both else value
    return merged

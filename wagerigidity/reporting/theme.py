"""The one look that all charts share. Figures are plain dictionaries, which are far quicker to build than objects."""

from collections.abc import Mapping, Sequence
from html import escape
from math import ceil, isfinite
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from wagerigidity.reporting.table_files import to_csv

Figure = dict[str, Any]
Trace = dict[str, Any]

INK = "#1c2733"
MUTED = "#566270"
GRID = "#e7eaee"
# From the Okabe-Ito palette, with a line style each so that colour is never the only cue.
OBSERVED = "#b9c2cc"
CORRECTED = "#0072b2"
NOTIONAL = "#009e73"
FITTED = "#d55e00"
NOMINAL = "#7b3f98"
REAL = "#a86f00"
SECOND = "#cc79a7"
"""For the second of two samples that are compared."""
# Darker shades, where the colours above would be too faint as text.
NOTIONAL_TEXT = "#007556"
FITTED_TEXT = "#b44f00"
REAL_TEXT = "#8a5b00"
LINES: dict[str, dict[str, Any]] = {
    "observed": {"color": MUTED, "width": 2},
    "corrected": {"color": CORRECTED, "width": 1.6},
    "notional": {"color": NOTIONAL, "width": 2.2, "dash": "6px,4px"},
    "fitted": {"color": FITTED, "width": 2.4},
}
FONT = 'system-ui, -apple-system, "Segoe UI", Roboto, Helvetica, Arial, sans-serif'


class Marker(NamedTuple):
    """How a series of points is named and drawn."""

    label: str
    colour: str
    symbol: str


class Curve(NamedTuple):
    """How a line is named and drawn."""

    label: str
    style: dict[str, Any]


class Panel(NamedTuple):
    """One of a grid of small charts."""

    title: str
    traces: Sequence[Trace]


MEASURES = {
    "nominal": Marker("Nominal rigidity n", NOMINAL, "circle"),
    "real": Marker("Real rigidity r", REAL, "diamond"),
}


def figure(traces: Sequence[Trace], table: pd.DataFrame, **layout: Any) -> Figure:
    """`table` is what the chart's CSV button downloads."""
    base = {
        "font": {"family": FONT, "size": 13, "color": INK},
        "paper_bgcolor": "white",
        "plot_bgcolor": "white",
        "margin": {"l": 8, "r": 12, "t": 12, "b": 8},
        "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom", "traceorder": "normal"},
        "hoverlabel": {"bgcolor": "white", "bordercolor": GRID, "font": {"color": INK}, "namelength": -1},
        "dragmode": False,
        "meta": {"csv": to_csv(table)},
    }
    return {"data": list(traces), "layout": base | layout}


def axis(title: str = "", *, grid: bool = False, percent: bool = False, **more: Any) -> dict[str, Any]:
    return {
        "title": {"text": title, "font": {"size": 12, "color": MUTED}, "standoff": 8},
        "tickfont": {"size": 12, "color": MUTED},
        "ticksuffix": "%" if percent else "",
        "ticklabelstandoff": 4,
        "showgrid": grid,
        "gridcolor": GRID,
        "zeroline": False,
        "automargin": True,
        "fixedrange": True,
    } | more


def change_title(span: int = 1) -> str:
    return f"Change in pay over {'a year' if span == 1 else f'{span} years'} (100 × log change)"


def line(x: ArrayLike, y: ArrayLike, name: str, style: Mapping[str, Any], **more: Any) -> Trace:
    return {"type": "scatter", "mode": "lines", "x": plain(x), "y": plain(y), "name": name, "line": dict(style)} | more


def dots(
    x: ArrayLike, y: ArrayLike, name: str, colour: str, symbol: str = "circle", size: int = 9, **more: Any
) -> Trace:
    marker = {"color": colour, "symbol": symbol, "size": size, "line": {"color": colour, "width": 1.5}}
    return {"type": "scatter", "mode": "markers", "x": plain(x), "y": plain(y), "name": name, "marker": marker} | more


def bars(x: ArrayLike, y: ArrayLike, name: str, colour: object, **more: Any) -> Trace:
    return {"type": "bar", "x": plain(x), "y": plain(y), "name": name, "marker": {"color": colour}} | more


def band(x: ArrayLike, low: ArrayLike, high: ArrayLike, name: str, colour: str, opacity: float = 0.14) -> Trace:
    """A shaded area, outlined along `high` and back along `low`."""
    outline_x = np.append(x, np.flip(x))
    outline_y = np.append(high, np.flip(low))
    red, green, blue = bytes.fromhex(colour.removeprefix("#"))
    fill = f"rgba({red}, {green}, {blue}, {opacity})"
    return line(outline_x, outline_y, name, {"width": 0}, fill="toself", fillcolor=fill, hoverinfo="skip")


def whiskers(estimate: ArrayLike, low: ArrayLike, high: ArrayLike, colour: str) -> dict[str, Any]:
    spans = {"array": plain(np.subtract(high, estimate)), "arrayminus": plain(np.subtract(estimate, low))}
    return spans | {"type": "data", "symmetric": False, "color": colour, "thickness": 1.5, "width": 0}


def rule(at: float, *, across: bool = False, colour: str = MUTED, dash: str = "dot", panel: int = 0) -> dict[str, Any]:
    """A vertical reference line, or with `across` a horizontal one."""
    fixed, spanned = ("y", "x") if across else ("x", "y")
    place = {f"{fixed}0": at, f"{fixed}1": at, f"{spanned}0": 0, f"{spanned}1": 1}
    suffix = panel_suffix(panel)
    refs = {f"{fixed}ref": f"{fixed}{suffix}", f"{spanned}ref": f"{spanned}{suffix} domain"}
    return {"type": "line", "line": {"color": colour, "width": 1.2, "dash": dash}} | place | refs


def remark(x: float, y: float, text: str, colour: str = MUTED, **more: Any) -> dict[str, Any]:
    return {"x": x, "y": y, "text": text, "showarrow": False, "font": {"size": 12, "color": colour}} | more


def panel_figure(
    panels: Sequence[Panel], table: pd.DataFrame, columns: int, x: Mapping[str, Any], y: Mapping[str, Any], **more: Any
) -> Figure:
    """A grid of small charts on like axes, with the legend at its foot."""
    layout: dict[str, Any] = {
        "grid": {
            "rows": ceil(len(panels) / columns),
            "columns": columns,
            "pattern": "independent",
            "xgap": 0.27 if columns == 2 else 0.18,
            "ygap": 0.3,
        },
        "annotations": [],
        "margin": {"l": 8, "r": 12, "t": 26, "b": 8},
        "legend": {
            "orientation": "h",
            "x": 0,
            "y": 0,
            "yref": "container",
            "yanchor": "bottom",
            "traceorder": "normal",
        },
    }
    traces = []
    for index, panel in enumerate(panels):
        traces += [_in_panel(trace, index) for trace in panel.traces]
        suffix = panel_suffix(index)
        layout[f"xaxis{suffix}"] = dict(x)
        layout[f"yaxis{suffix}"] = dict(y)
        corner = {"xref": f"x{suffix} domain", "yref": f"y{suffix} domain", "xanchor": "left", "yanchor": "bottom"}
        layout["annotations"].append(remark(0, 1, f"<b>{panel.title}</b>", INK, align="left", **corner))
    return figure(traces, table, **more, **layout)


def panel_suffix(index: int) -> str:
    return str(index + 1) if index else ""


def _in_panel(trace: Trace, index: int) -> Trace:
    """Only the first panel's traces appear in the legend, where each stands for its like in all panels."""
    suffix = panel_suffix(index)
    place = {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}", "legendgroup": trace["name"]}
    return trace | place | {"showlegend": trace.get("showlegend", True) and index == 0}


def plain(values: ArrayLike) -> list[Any]:
    """Values as a short JSON list. Missing numbers become gaps."""
    array = np.asarray(values)
    if array.dtype.kind != "f":
        return array.tolist()
    return [value if isfinite(value) else None for value in np.round(array, 6).tolist()]


def safe(text: object) -> str:
    """Users' text for a chart, where Plotly would otherwise read tags and templates in it."""
    return escape(str(text), quote=False).replace("%{", "%&#123;").replace("$", "&#36;")

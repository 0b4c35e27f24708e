"""The lessons' charts."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from wagerigidity.estimation.common import Floats
from wagerigidity.estimation.wages.sample.histograms import Histograms
from wagerigidity.reporting import theme
from wagerigidity.reporting.theme import Figure, Panel, Trace, axis, bars, dots, figure, line, remark, rule

_HOVER: Trace = {"hovertemplate": "%{y:.2f}%"}
THIRD_LINE = {"color": theme.INK, "width": 1.6, "dash": "dot"}


class Overlay(NamedTuple):
    """A distribution drawn as a line over a histogram's bars."""

    label: str
    shares: Floats
    style: Mapping[str, Any]


def histogram(
    cells: Histograms,
    name: str,
    shares: Floats,
    overlays: Sequence[Overlay],
    *,
    top: float = 20,
    reach: tuple[int, int] = (-14, 26),
    inflation: float | None = None,
) -> Figure:
    """Bars with curves over them. Freezes have a bar of their own, and a mark for each curve that has any."""
    lower, upper = (100 * bound for bound in cells.bounds)
    left, right = reach
    in_view = (upper > lower) & (lower > left - 0.5) & (upper < right + 0.5)
    x = (lower + upper)[in_view] / 2

    # The bars.
    freezes = 100 * float(cells.zero_shares(shares))
    traces = [
        bars(x, 100 * shares[in_view], name, theme.OBSERVED, width=0.9, **_HOVER),
        bars([0], [freezes], "Freezes", theme.MUTED, width=0.45, showlegend=False, **_HOVER),
    ]
    remarks = [_freeze_label(freezes, top)] if freezes > 0.05 else []

    # The curves.
    for overlay in overlays:
        traces.append(line(x, 100 * overlay.shares[in_view], overlay.label, overlay.style, **_HOVER))
        spike = 100 * float(cells.zero_shares(overlay.shares))
        if spike > 1:
            traces.append(_spike_mark(overlay, spike, top))
            text = f"{overlay.label}: {spike:.1f}%"
            remarks.append(remark(0, min(spike, 0.97 * top), text, overlay.style["color"], xanchor="left", xshift=9))

    shapes = []
    if inflation is not None:
        at = 100 * inflation
        shapes.append(rule(at, colour=theme.REAL))
        remarks.append(remark(at, top, "Expected inflation", theme.REAL, xanchor="left", yanchor="top", xshift=3))

    columns = {"lower": cells.edges[:-1], "upper": cells.edges[1:], name: shares}
    columns |= {overlay.label: overlay.shares for overlay in overlays}
    return figure(
        traces,
        pd.DataFrame(columns),
        xaxis=axis(theme.change_title(), percent=True, range=reach, hoverformat=".1f"),
        yaxis=axis("Share of workers, per point", grid=True, percent=True, range=[0, top]),
        annotations=remarks,
        shapes=shapes,
        barmode="overlay",
        hovermode="x unified",
    )


def _freeze_label(freezes: float, top: float) -> dict[str, Any]:
    """The spike's height in words, with an arrow if it runs off the chart."""
    arrow = " ↑" if freezes > top else ""
    text = f"<b>Freezes</b>{arrow} {freezes:.1f}%"
    height = float(np.clip(freezes, 0.2 * top, 0.92 * top))
    return remark(0, height, text, theme.INK, xanchor="right", yanchor="bottom", align="right", xshift=-9)


def _spike_mark(overlay: Overlay, spike: float, top: float) -> Trace:
    mark = dots([0], [min(spike, top)], f"Freezes: {overlay.label}", overlay.style["color"], symbol="diamond")
    return mark | {"showlegend": False, "cliponaxis": False, "hovertemplate": f"{spike:.1f}%"}


def workers(true: Floats, reported: Floats, false_cuts: Any, columns: int) -> Figure:
    """Wages with a row for each worker. `false_cuts` marks changes, so it has a column fewer."""
    count, year_count = true.shape
    years = np.arange(1, year_count + 1)
    hover: Trace = {"hovertemplate": "%{y:.1f}"}
    panels = []
    for worker in range(count):
        is_false_cut = np.append(False, false_cuts[worker])
        marks = np.where(is_false_cut, reported[worker], np.nan)
        traces = [
            line(years, true[worker], "True wage", theme.LINES["corrected"] | {"width": 2.4}, **hover),
            line(years, reported[worker], "Reported wage", theme.LINES["observed"] | {"dash": "dot"}, **hover),
            dots(years, marks, "False cut", theme.FITTED, symbol="triangle-down", size=11, **hover),
        ]
        panels.append(Panel(f"Worker {worker + 1}", traces))

    table = {
        "worker": np.repeat([panel.title for panel in panels], year_count),
        "year": np.tile(years, count),
        "true": true.ravel(),
        "reported": reported.ravel(),
    }
    return theme.panel_figure(panels, pd.DataFrame(table), columns, x=axis(dtick=2), y=axis(grid=True, nticks=4))


def small_charts(
    tables: Mapping[str, pd.DataFrame],
    styles: Mapping[str, Mapping[str, Any]],
    x: Mapping[str, Any],
    columns: int,
    at: float | None = None,
) -> Figure:
    """A panel for each column and a line for each table, all in percent. `at` marks one value of the index."""
    first_table = next(iter(tables.values()))
    panels = []
    for title in first_table.columns:
        traces = [line(values.index, values[title], name, styles[name], **_HOVER) for name, values in tables.items()]
        panels.append(Panel(title, traces))
    shapes = [] if at is None else [rule(at, panel=index, dash="solid") for index in range(len(panels))]

    table = pd.concat(tables, names=["line"]).reset_index()
    y = axis(grid=True, percent=True, rangemode="tozero", nticks=5)
    drawn = theme.panel_figure(panels, table, columns, x, y, shapes=shapes, hovermode="x unified")
    # Only the bottom row names its horizontal axis.
    for index in range(len(panels) - columns):
        drawn["layout"][f"xaxis{theme.panel_suffix(index)}"]["title"] = None
    return drawn

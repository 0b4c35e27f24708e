"""The lessons' charts."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from wagerigidity.components.ui import theme
from wagerigidity.components.ui.theme import Figure, Trace, axis, bars, dots, figure, in_panel, line, remark, rule
from wagerigidity.estimation.common import Floats
from wagerigidity.estimation.wages.sample.histograms import Histograms

_HOVER: Trace = {"hovertemplate": "%{y:.2f}%"}
THIRD_LINE = {"color": theme.INK, "width": 1.6, "dash": "dot"}
Curves = Mapping[str, tuple[Floats, Mapping[str, Any]]]
"""Shares by cell and a line style, by name."""


def histogram(
    cells: Histograms,
    name: str,
    shares: Floats,
    curves: Curves,
    *,
    top: float = 20,
    reach: tuple[int, int] = (-14, 26),
    inflation: float | None = None,
) -> Figure:
    """Bars with curves over them. Freezes have a bar of their own, and a mark for each curve that has any."""
    lower, upper = (100 * bound for bound in cells.bounds)
    keep = (upper > lower) & (lower > reach[0] - 0.5) & (upper < reach[1] + 0.5)
    x, freezes = (lower + upper)[keep] / 2, 100 * float(cells.zero_shares(shares))
    traces = [
        bars(x, 100 * shares[keep], name, theme.OBSERVED, width=0.9, **_HOVER),
        bars([0], [freezes], "Freezes", theme.MUTED, width=0.45, showlegend=False, **_HOVER),
    ]
    place = {"xanchor": "right", "yanchor": "bottom", "align": "right", "xshift": -9}
    text = f"<b>Freezes</b>{' ↑' * (freezes > top)} {freezes:.1f}%"
    remarks = (
        [remark(0, float(np.clip(freezes, 0.2 * top, 0.92 * top)), text, theme.INK, **place)] if freezes > 0.05 else []
    )
    for label, (values, style) in curves.items():
        traces.append(line(x, 100 * values[keep], label, style, **_HOVER))
        if (spike := 100 * float(cells.zero_shares(values))) > 1:
            mark: Trace = {"showlegend": False, "cliponaxis": False, "hovertemplate": f"{spike:.1f}%"}
            traces.append(dots([0], [min(spike, top)], f"Freezes: {label}", style["color"], "diamond", **mark))
            remarks.append(
                remark(0, min(spike, 0.97 * top), f"{label}: {spike:.1f}%", style["color"], xanchor="left", xshift=9)
            )
    if inflation is not None:
        remarks.append(
            remark(100 * inflation, top, "Expected inflation", theme.REAL, xanchor="left", yanchor="top", xshift=3)
        )
    columns = {"lower": cells.edges[:-1], "upper": cells.edges[1:], name: shares}
    return figure(
        traces,
        pd.DataFrame(columns | {label: values for label, (values, _) in curves.items()}),
        xaxis=axis(theme.CHANGE, percent=True, range=reach, hoverformat=".1f"),
        yaxis=axis("Share of workers, per point", grid=True, percent=True, range=[0, top]),
        annotations=remarks,
        shapes=[] if inflation is None else [rule(100 * inflation, colour=theme.REAL)],
        barmode="overlay",
        hovermode="x unified",
    )


def workers(true: Floats, reported: Floats, false_cuts: Any, columns: int) -> Figure:
    """Wages with a row for each worker. `false_cuts` marks changes, so it has a column fewer."""
    years, traces = np.arange(1, true.shape[1] + 1), []
    hover: Trace = {"hovertemplate": "%{y:.1f}"}
    for index, (real, seen, false) in enumerate(zip(true, reported, false_cuts)):
        marks = np.append(np.nan, np.where(false, seen[1:], np.nan))
        parts = [
            line(years, real, "True wage", theme.LINES["corrected"] | {"width": 2.4}, **hover),
            line(years, seen, "Reported wage", theme.LINES["observed"] | {"dash": "dot"}, **hover),
            dots(years, marks, "False cut", theme.FITTED, "triangle-down", 11, **hover),
        ]
        traces += [in_panel(part, index) for part in parts]
    titles = [f"Worker {index + 1}" for index in range(len(true))]
    table = {"worker": np.repeat(titles, len(years)), "year": np.tile(years, len(true))}
    return figure(
        traces,
        pd.DataFrame(table | {"true": true.ravel(), "reported": reported.ravel()}),
        **theme.panels(len(true), columns, axis(dtick=2), axis(grid=True, nticks=4), titles),
    )


def small_charts(
    tables: Mapping[str, pd.DataFrame],
    styles: Mapping[str, Mapping[str, Any]],
    x: Mapping[str, Any],
    columns: int,
    at: float | None = None,
) -> Figure:
    """A panel for each column and a line for each table, all in percent. `at` marks one value of the index."""
    titles, traces, shapes = [str(name) for name in next(iter(tables.values()))], [], []
    for index, title in enumerate(titles):
        traces += [in_panel(line(t.index, t[title], name, styles[name], **_HOVER), index) for name, t in tables.items()]
        shapes += [] if at is None else [rule(at, panel=theme.panel_suffix(index), dash="solid")]
    layout = theme.panels(len(titles), columns, x, axis(grid=True, percent=True, rangemode="tozero", nticks=5), titles)
    for index in range(len(titles) - columns):
        layout[f"xaxis{theme.panel_suffix(index)}"]["title"] = None
    table = pd.concat(tables, names=["line"]).reset_index()
    return figure(traces, table, shapes=shapes, hovermode="x unified", **layout)

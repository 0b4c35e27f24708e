"""Charts of n and r. Each takes results and returns a figure."""

from collections.abc import Mapping
from dataclasses import astuple
from typing import Any

import numpy as np
import pandas as pd

from wagerigidity.components.ui import theme
from wagerigidity.components.ui.theme import MEASURES, Figure, Marker, Trace, axis, dots, figure, rule, safe, whiskers
from wagerigidity.estimation.wages.result import Fit

_SHARE = axis(grid=True, percent=True, range=[-4, 104])
_HOVER: Trace = {"hovertemplate": "%{y:.1f}%"}
_SIMPLE_COLUMN = {"nominal": "nominal", "real": "real_2007"}
_SIMPLE_OBSERVED = Marker("Simple, observed", theme.MUTED, "circle-open")
_SIMPLE_CORRECTED = Marker("Simple, corrected", theme.CORRECTED, "square")
_MODEL = Marker("Model", theme.FITTED, "diamond")


def over_years(fit: Fit) -> Figure:
    """Each year's n and r with their intervals, over the estimates for the sub-periods."""
    table = fit.table()[_interval_columns("nominal") + _interval_columns("real")]
    traces = []
    shapes = []
    for (name, marker), shift in zip(MEASURES.items(), (-0.1, 0.1)):
        intervals = 100 * table[_interval_columns(name)].to_numpy(float)
        hover = [
            f"{year}: {estimate:.0f}% ({low:.0f}% to {high:.0f}%)"
            for year, (estimate, low, high) in zip(fit.years, intervals)
        ]
        estimates, lows, highs = intervals.T
        trace = dots(table.index + shift, estimates, marker.label, marker.colour, marker.symbol)
        trace |= {"error_y": whiskers(estimates, lows, highs, marker.colour), "text": hover, "hoverinfo": "text"}
        traces.append(trace)
        shapes += _period_shapes(fit, name, marker.colour)
    return figure(traces, table.reset_index(), xaxis=year_axis(fit.years), yaxis=_SHARE, shapes=shapes)


def _period_shapes(fit: Fit, name: str, colour: str) -> list[dict[str, Any]]:
    """A line at each sub-period's estimate. If there are breaks, a band shows its interval too."""
    shapes = []
    for period in fit.periods().to_dict("records"):
        years = {"xref": "x", "x0": period["first"] - 0.45, "x1": period["last"] + 0.45}
        shapes.append(rule(100 * period[name], across=True, colour=colour) | years)
        if fit.rigidity.period.any():
            interval = {"y0": 100 * period[f"{name}_low"], "y1": 100 * period[f"{name}_high"]}
            look = {"type": "rect", "line": {"width": 0}, "fillcolor": colour, "opacity": 0.12, "layer": "below"}
            shapes.append(years | interval | look)
    return shapes


def simple_against_model(fit: Fit) -> Figure:
    """For n and r: the simple measure on the observed and on the corrected histogram, and the model's estimate."""
    observed = fit.simple()
    corrected = fit.simple(corrected=True)
    model = fit.table()
    traces = []
    columns = {}
    for index, (name, simple) in enumerate(_SIMPLE_COLUMN.items()):
        series = {_SIMPLE_OBSERVED: observed[simple], _SIMPLE_CORRECTED: corrected[simple], _MODEL: model[name]}
        for (marker, values), shift in zip(series.items(), (-0.14, 0, 0.14)):
            years = np.add(fit.years, shift)
            trace = dots(years, 100 * values, marker.label, marker.colour, marker.symbol, size=7, **_HOVER)
            traces.append(theme.in_panel(trace, index))
            columns[f"{name}: {marker.label.lower()}"] = values

    # The 2006 variant of r is in the download only.
    columns["real: simple 2006, observed"] = observed["real_2006"]
    columns["real: simple 2006, corrected"] = corrected["real_2006"]
    layout = theme.panels(
        count=2,
        columns=1,
        x=year_axis(fit.years) | {"showticklabels": len(fit.years) > 1},
        y=axis(grid=True, percent=True, rangemode="tozero"),
        titles=[marker.label for marker in MEASURES.values()],
    )
    return figure(traces, pd.DataFrame(columns).reset_index(), **layout)


def by_group(fits: Mapping[str, Fit]) -> Figure:
    """Pooled n and r of each group, side by side."""
    counts = [int(fit.observed.counts.sum()) for fit in fits.values()]
    table = pd.DataFrame({"group": list(fits), "count": counts})
    for name in MEASURES:
        table[_interval_columns(name)] = [astuple(fit.interval(name, None)) for fit in fits.values()]
    return side_by_side(table, [safe(_shortened(label)) for label in fits])


def side_by_side(table: pd.DataFrame, names: list[str], **layout: object) -> Figure:
    """A row for each of several estimates of n and r, with their intervals."""
    rows = np.arange(len(table))
    traces = []
    for (name, marker), shift in zip(MEASURES.items(), (-0.14, 0.14)):
        estimates, lows, highs = 100 * table[_interval_columns(name)].to_numpy(float).T
        trace = dots(estimates, rows + shift, marker.label, marker.colour, marker.symbol)
        trace |= {"error_x": whiskers(estimates, lows, highs, marker.colour), "hovertemplate": "%{x:.1f}%"}
        traces.append(trace)
    top_down = axis(tickvals=rows.tolist(), ticktext=names, range=[len(table) - 0.5, -0.5])
    return figure(traces, table, xaxis=_SHARE, yaxis=top_down, **layout)


def year_axis(years: tuple[int, ...]) -> dict[str, object]:
    first = years[0]
    last = years[-1]
    return axis(tickformat="d", dtick=1 + (last - first) // 8, range=[first - 0.6, last + 0.6])


def _interval_columns(name: str) -> list[str]:
    return [name, f"{name}_low", f"{name}_high"]


def _shortened(label: str) -> str:
    return label if len(label) < 28 else label[:26] + "…"

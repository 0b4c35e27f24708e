"""The page's charts. Each takes results and returns a figure."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from wagerigidity.estimation.macro.paths import SERIES, Paths
from wagerigidity.estimation.macro.result import MacroFit
from wagerigidity.reporting import theme
from wagerigidity.reporting.theme import Curve, Figure, Trace, axis, dots, figure, in_panel, line, panel_suffix, rule

KINDS = {
    "actual": Curve("Actual", theme.LINES["observed"] | {"width": 1.6}),
    "one_step": Curve("Model, one step ahead", theme.LINES["fitted"] | {"width": 1.6}),
    "recursive": Curve("Model, recursive", {"color": theme.CORRECTED, "width": 1.6, "dash": "5px,3px"}),
}
ESTIMATE = Curve("Model at the estimate", {"color": theme.FITTED, "width": 4})
_HOVER: Trace = {"hovertemplate": "%{y:.2f}"}


def paths(shown: Paths, estimate: Paths | None = None) -> Figure:
    """A panel for each series, with its actual path and the model's two, over a trace of the `estimate`."""
    time = years_of(shown.actual.index)
    traces = []
    titles = []
    for index, series in enumerate(SERIES):
        if estimate:
            before = _in_percent(estimate.one_step, series)
            traces.append(in_panel(line(time, before, ESTIMATE.label, ESTIMATE.style, opacity=0.25, **_HOVER), index))
        for kind, curve in KINDS.items():
            values = _in_percent(getattr(shown, kind), series)
            traces.append(in_panel(line(time, values, curve.label, curve.style, **_HOVER), index))
        measured = "annual rate, less its mean" if series == "inflation" else "less its trend"
        titles.append(f"{title(series)}, {measured}")
    return figure(traces, _by_quarter(shown.table()), **stacked(titles))


def stacked(titles: Sequence[str]) -> dict[str, Any]:
    """The layout of three panels that share the axis at their foot."""
    layout = theme.panels(
        count=3, columns=1, x=axis(hoverformat=".2f"), y=axis(grid=True, percent=True, nticks=5), titles=titles
    )
    layout["xaxis"]["showticklabels"] = layout["xaxis2"]["showticklabels"] = False
    return layout | {"hovermode": "x unified"}


def cycles(table: pd.DataFrame, columns: int) -> Figure:
    names = [str(name) for name in table if name != "output"]
    time = years_of(table.index)
    style = KINDS["actual"].style | {"width": 1.2}
    traces = []
    for index, name in enumerate(names):
        trace = line(time, _in_percent(table, name), title(name), style, showlegend=False, **_HOVER)
        traces.append(in_panel(trace, index))
    layout = theme.panels(
        count=len(names),
        columns=columns,
        x=axis(nticks=4, hoverformat=".2f"),
        y=axis(grid=True, percent=True, nticks=4),
        titles=[title(name) for name in names],
    )
    return figure(traces, _by_quarter(table), **layout)


def cross_correlations(shown: Paths) -> Figure:
    table = shown.cross_correlations()
    return figure(
        [line(table.index, table[kind], curve.label, curve.style, **_HOVER) for kind, curve in KINDS.items()],
        table.reset_index(),
        xaxis=axis("Quarters by which inflation follows output"),
        yaxis=axis("Correlation", grid=True),
        shapes=[rule(0)],
        hovermode="x unified",
    )


def profiles(fit: MacroFit, symbols: Mapping[str, str], paper: Mapping[str, float], columns: int) -> Figure:
    """A panel for each parameter: the least distance at each of its values, our estimate and the paper's."""
    at_estimate = fit.evaluate().distance
    traces = []
    shapes = []
    for index, name in enumerate(symbols):
        rows = fit.profiles[fit.profiles["parameter"] == name]
        curve = line(rows["value"], rows["distance"], "Least distance", KINDS["one_step"].style, **_HOVER)
        point = dots([fit.parameters[name].estimate], [at_estimate], "Estimate", theme.FITTED, **_HOVER)
        traces += [in_panel(curve, index), in_panel(point, index)]
        shapes.append(rule(paper[name], panel=panel_suffix(index)))
    least = fit.profiles["distance"].min()
    layout = theme.panels(
        count=len(symbols),
        columns=columns,
        x=axis(nticks=4),
        y=axis(grid=True, range=[least - 1, least + 12], nticks=4),
        titles=list(symbols.values()),
    )
    return figure(traces, fit.profiles, shapes=shapes, **layout)


def title(series: str) -> str:
    return series.replace("_", " ").capitalize()


def _in_percent(table: pd.DataFrame, series: str) -> "pd.Series[float]":
    """Inflation is also turned from a quarterly rate into an annual one."""
    factor = 400 if series == "inflation" else 100
    return (factor * table[series]).round(3)


def years_of(quarters: pd.Index) -> list[float]:
    return [quarter.year + (quarter.quarter - 1) / 4 for quarter in quarters]


def _by_quarter(table: pd.DataFrame) -> pd.DataFrame:
    return table.set_axis(table.index.astype(str)).reset_index(names="quarter")

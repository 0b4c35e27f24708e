"""The page's charts. Each takes results and returns a figure."""

from collections.abc import Mapping

import pandas as pd

from wagerigidity.components.ui import theme
from wagerigidity.components.ui.theme import Figure, Trace, axis, dots, figure, in_panel, line, panel_suffix, rule
from wagerigidity.estimation.macro.paths import SERIES, Paths
from wagerigidity.estimation.macro.result import MacroFit

KINDS = {
    "actual": ("Actual", theme.LINES["observed"] | {"width": 1.6}),
    "one_step": ("Model, one step ahead", theme.LINES["fitted"] | {"width": 1.6}),
    "recursive": ("Model, recursive", {"color": theme.CORRECTED, "width": 1.6, "dash": "5px,3px"}),
}
_HOVER: Trace = {"hovertemplate": "%{y:.2f}"}


def title(series: str) -> str:
    return series.replace("_", " ").capitalize()


def _in_percent(table: pd.DataFrame, series: str) -> "pd.Series[float]":
    return (table[series] * (400 if series == "inflation" else 100)).round(3)


def _time(quarters: pd.Index) -> list[float]:
    return [quarter.year + (quarter.quarter - 1) / 4 for quarter in quarters]


def _by_quarter(table: pd.DataFrame) -> pd.DataFrame:
    return table.set_axis(table.index.astype(str)).reset_index(names="quarter")


def paths(shown: Paths) -> Figure:
    time = _time(shown.actual.index)
    traces = [
        in_panel(line(time, _in_percent(getattr(shown, kind), series), label, style, **_HOVER), index)
        for index, series in enumerate(SERIES)
        for kind, (label, style) in KINDS.items()
    ]
    titles = [
        title(series) + (", annual rate, less its mean" if series == "inflation" else ", less its trend")
        for series in SERIES
    ]
    layout = theme.panels(3, 1, axis(hoverformat=".2f"), axis(grid=True, percent=True, nticks=5), titles)
    return figure(traces, _by_quarter(shown.table()), hovermode="x unified", **layout)


def cycles(table: pd.DataFrame, columns: int) -> Figure:
    names, time = [str(name) for name in table if name != "output"], _time(table.index)
    style = KINDS["actual"][1] | {"width": 1.2}
    traces = [
        in_panel(line(time, _in_percent(table, name), title(name), style, showlegend=False, **_HOVER), i)
        for i, name in enumerate(names)
    ]
    layout = theme.panels(
        len(names),
        columns,
        axis(nticks=4, hoverformat=".2f"),
        axis(grid=True, percent=True, nticks=4),
        [title(name) for name in names],
    )
    return figure(traces, _by_quarter(table), **layout)


def cross_correlations(shown: Paths) -> Figure:
    table = shown.cross_correlations()
    return figure(
        [line(table.index, table[kind], label, style, **_HOVER) for kind, (label, style) in KINDS.items()],
        table.reset_index(),
        xaxis=axis("Quarters by which inflation follows output"),
        yaxis=axis("Correlation", grid=True),
        shapes=[rule(0)],
        hovermode="x unified",
    )


def profiles(fit: MacroFit, symbols: Mapping[str, str], paper: Mapping[str, float], columns: int) -> Figure:
    least, traces, shapes = fit.profiles["distance"].min(), [], []
    for index, name in enumerate(symbols):
        rows = fit.profiles[fit.profiles["parameter"] == name]
        curve = line(rows["value"], rows["distance"], "Least distance", KINDS["one_step"][1], **_HOVER)
        point = dots([fit.parameters[name].estimate], [fit.evaluate().distance], "Estimate", theme.FITTED, **_HOVER)
        traces += [in_panel(curve, index), in_panel(point, index)]
        shapes.append(rule(paper[name], panel=panel_suffix(index)))
    y = axis(grid=True, range=[least - 1, least + 12], nticks=4)
    return figure(
        traces,
        fit.profiles,
        shapes=shapes,
        **theme.panels(len(symbols), columns, axis(nticks=4), y, list(symbols.values())),
    )

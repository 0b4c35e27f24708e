"""The page's charts. Each takes results and returns a figure."""

from collections.abc import Mapping, Sequence

import pandas as pd

from wagerigidity.estimation.macro.paths import SERIES, Paths
from wagerigidity.estimation.macro.result import MacroFit
from wagerigidity.reporting import theme
from wagerigidity.reporting.theme import Curve, Figure, Panel, Trace, axis, dots, figure, line, panel_figure, rule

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
    panels = []
    for series in SERIES:
        traces = []
        if estimate:
            before = _in_percent(estimate.one_step, series)
            traces.append(line(time, before, ESTIMATE.label, ESTIMATE.style, opacity=0.25, **_HOVER))
        for kind, curve in KINDS.items():
            traces.append(line(time, _in_percent(getattr(shown, kind), series), curve.label, curve.style, **_HOVER))
        measured = "annual rate, less its mean" if series == "inflation" else "less its trend"
        panels.append(Panel(f"{title(series)}, {measured}", traces))
    return stacked(panels, _by_quarter(shown.table()))


def stacked(panels: Sequence[Panel], table: pd.DataFrame) -> Figure:
    """Three panels that share the axis at their foot."""
    drawn = panel_figure(panels, table, columns=1, x=axis(hoverformat=".2f"), y=axis(grid=True, percent=True, nticks=5))
    layout = drawn["layout"]
    layout["xaxis"]["showticklabels"] = layout["xaxis2"]["showticklabels"] = False
    layout["hovermode"] = "x unified"
    return drawn


def cycles(table: pd.DataFrame, columns: int) -> Figure:
    names = [str(name) for name in table if name != "output"]
    time = years_of(table.index)
    style = KINDS["actual"].style | {"width": 1.2}
    panels = []
    for name in names:
        trace = line(time, _in_percent(table, name), title(name), style, showlegend=False, **_HOVER)
        panels.append(Panel(title(name), [trace]))
    x = axis(nticks=4, hoverformat=".2f")
    y = axis(grid=True, percent=True, nticks=4)
    return panel_figure(panels, _by_quarter(table), columns, x, y)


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
    panels = []
    shapes = []
    for index, name in enumerate(symbols):
        rows = fit.profiles[fit.profiles["parameter"] == name]
        curve = line(rows["value"], rows["distance"], "Least distance", KINDS["one_step"].style, **_HOVER)
        point = dots([fit.parameters[name].estimate], [at_estimate], "Estimate", theme.FITTED, **_HOVER)
        panels.append(Panel(symbols[name], [curve, point]))
        shapes.append(rule(paper[name], panel=index))
    least = fit.profiles["distance"].min()
    y = axis(grid=True, range=[least - 1, least + 12], nticks=4)
    return panel_figure(panels, fit.profiles, columns, axis(nticks=4), y, shapes=shapes)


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

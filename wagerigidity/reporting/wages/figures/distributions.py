"""Charts of wage-change distributions. Each takes results and returns a figure."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from wagerigidity.estimation.wages.diagnostics.goodness_of_fit import TailFits
from wagerigidity.estimation.wages.evaluation import Evaluation
from wagerigidity.reporting import theme
from wagerigidity.reporting.theme import Figure, Panel, Trace, axis, bars, dots, figure, line, plain, rule
from wagerigidity.reporting.wages.figures.canvas import HOVER, Canvas

_OVERLAID = ({"color": theme.INK, "width": 2}, {"color": theme.SECOND, "width": 2, "dash": "4px,2px"})


def overlaid(samples: Mapping[str, Evaluation]) -> Figure:
    """Two observed histograms as steps, with their freezes side by side. Their cells may differ."""
    canvases = [Canvas(shown) for shown in samples.values()]
    x_range = [min(each.x_range[0] for each in canvases), max(each.x_range[1] for each in canvases)]
    width = np.ptp(x_range) / 90
    traces = []
    tops = []
    for (name, shown), canvas, style, side in zip(samples.items(), canvases, _OVERLAID, (-1, 1)):
        heights = canvas.heights(shown.observed)
        corners = np.column_stack([canvas.x - canvas.width / 2, canvas.x + canvas.width / 2]).ravel()
        freezes = canvas.at_zero(shown.observed)
        at_zero = "frozen or cut" if canvas.has_cuts_at_zero else "frozen"
        label = theme.safe(name) + ("" if canvas.zero is None else f" (bar: {freezes:.1f}% {at_zero})")
        traces.append(line(corners, np.repeat(heights, 2), label, style, **HOVER))
        traces.append(bars([side * width / 2], [freezes], "Freezes", style["color"], width=width, showlegend=False))
        tops.append(max(freezes, heights.max()))
    tables = {name: shown.table()[["lower", "upper", "observed"]] for name, shown in samples.items()}
    change_axis = canvases[0].change_axis()
    if len({shown.cells.span for shown in samples.values()}) > 1:
        change_axis["title"]["text"] = "Change in pay (100 × log change)"
    return figure(
        traces,
        pd.concat(tables, names=["sample"]).reset_index("sample"),
        xaxis=change_axis | {"range": x_range},
        yaxis=canvases[0].share_axis() | {"range": [0, 1.1 * float(max(tops))]},
        barmode="overlay",
    )


def implied_wages(shown: Evaluation, estimate: Evaluation) -> Figure:
    """The changes in wage rates behind annual earnings."""
    assert shown.wages is not None and estimate.wages is not None
    canvas = Canvas(replace(estimate, fitted=estimate.wages[0], notional=estimate.wages[1], unmerged=None))
    fitted, notional = shown.wages
    traces = [
        line(canvas.x, canvas.heights(fitted), "Fitted wage changes", theme.LINES["fitted"], **HOVER),
        line(canvas.x, canvas.heights(notional), "Notional (no rigidity)", theme.LINES["notional"], **HOVER),
    ]
    if canvas.zero is not None:
        freezes = 100 * fitted[canvas.zero]
        width = np.ptp(canvas.x_range) / 100
        traces.append(bars([0], [freezes], f"{canvas.spike_name}: {freezes:.1f}%", theme.FITTED, width=width, **HOVER))
    return figure(
        traces,
        shown.table()[["lower", "upper", "fitted_wages", "notional_wages"]],
        xaxis=canvas.change_axis(),
        yaxis=canvas.share_axis(),
        hovermode="x unified",
    )


def residuals(shown: Evaluation, estimate: Evaluation) -> Figure:
    """How far the model misses each cell, in standard errors."""
    canvas = Canvas(estimate)
    hover: Trace = {"hovertemplate": "%{y:.1f} standard errors", "showlegend": False}
    values = shown.residuals
    of_changes = values if canvas.zero is None else np.delete(values, canvas.zero)
    traces = [bars(canvas.x, of_changes, "Residual", theme.OBSERVED, width=canvas.bar_widths, **hover)]

    # The axis reaches the largest residual in view.
    left, right = canvas.x_range
    in_view = (canvas.x > left) & (canvas.x < right)
    reach = float(max(3.5, 1.1 * np.abs(of_changes[in_view]).max()))
    if canvas.zero is not None:
        of_freezes = float(values[canvas.zero])
        traces.append(dots([0], [of_freezes], canvas.spike_name, theme.MUTED, symbol="diamond", **hover))
        reach = max(reach, 1.1 * abs(of_freezes))
    return figure(
        traces,
        shown.table()[["lower", "upper", "observed", "predicted", "residual"]],
        xaxis=canvas.change_axis(),
        yaxis=axis("Standard errors", grid=True, range=[-reach, reach]),
        shapes=[rule(-2, across=True), rule(2, across=True)],
    )


def small_multiples(years: Sequence[int], evaluations: Sequence[Evaluation], columns: int) -> Figure:
    """A small copy of the lead chart for each year, all on the same axes."""
    canvas = Canvas(*evaluations)
    panels = []
    for year, shown in zip(years, evaluations):
        traces = [canvas.observed_bars(shown), *canvas.curves(shown, thin=0.65), *canvas.spike(shown, widen=2.5)]
        panels.append(Panel(str(year), traces))
    tables = {year: shown.table() for year, shown in zip(years, evaluations)}
    table = pd.concat(tables, names=["year"]).reset_index("year")
    x = axis(percent=True, range=canvas.x_range, nticks=5, hoverformat=".1f")
    y = axis(grid=True, percent=True, range=[0, canvas.top], nticks=4)
    return theme.panel_figure(panels, table, columns, x, y, barmode="overlay")


def upper_tail(shown: Evaluation, fits: TailFits) -> Figure:
    """Observed shares against the two candidate shapes, on a log scale where tails can be seen."""
    canvas = Canvas(shown)
    observed = canvas.heights(shown.observed)
    positive = np.where(observed > 0, observed, np.nan)
    dotted = {"color": theme.INK, "width": 1.5, "dash": "dot"}
    traces = [
        dots(canvas.x, positive, "Observed", theme.MUTED, size=4, **HOVER),
        line(canvas.x, canvas.heights(fits.weibull), "Two-sided Weibull", theme.LINES["notional"], **HOVER),
        line(canvas.x, canvas.heights(fits.normal), "Normal", dotted, **HOVER),
    ]
    columns = {
        "lower": shown.cells.edges[:-1],
        "upper": shown.cells.edges[1:],
        "observed": shown.observed,
        "weibull": fits.weibull,
        "normal": fits.normal,
    }
    log_range = plain(np.log10([np.nanmin(positive) / 3, observed.max() * 2]))
    return figure(
        traces,
        pd.DataFrame(columns),
        xaxis=axis(theme.change_title(shown.cells.span), percent=True, hoverformat=".1f"),
        yaxis=axis("Share of workers (log scale)", grid=True, percent=True, type="log", dtick=1, range=log_range),
        hovermode="x unified",
    )

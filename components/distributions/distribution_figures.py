"""Charts of wage-change distributions. Each takes results and returns a figure."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from wagerigidity.components.distributions.canvas import HOVER, Canvas
from wagerigidity.components.ui import theme
from wagerigidity.components.ui.theme import Figure, Trace, axis, bars, dots, figure, line, plain, remark, rule
from wagerigidity.estimation.wages.checks.goodness import TailFits
from wagerigidity.estimation.wages.evaluation import Evaluation
from wagerigidity.estimation.wages.sample.histograms import Histograms


def distributions(shown: Evaluation, estimate: Evaluation, narrow: bool = False) -> Figure:
    """The lead chart."""
    canvas = Canvas(estimate)
    traces = [
        canvas.observed_bars(shown),
        _missing_cuts(canvas, shown),
        *canvas.curves(shown),
        *canvas.spike(shown),
    ]
    inflation = 100 * shown.values["expected_inflation"]
    text = f"Expected inflation {inflation:.1f}%"
    remarks = [remark(inflation, 1, text, theme.REAL, yref="paper", xanchor="left", yanchor="top", xshift=3)]
    if canvas.zero is not None:
        remarks.append(_freeze_label(canvas, shown, narrow))
    return figure(
        traces,
        shown.table(),
        xaxis=canvas.change_axis(),
        yaxis=canvas.share_axis(),
        shapes=[rule(inflation, colour=theme.REAL)],
        annotations=remarks,
        barmode="overlay",
        hovermode="x unified",
    )


def _missing_cuts(canvas: Canvas, shown: Evaluation) -> Trace:
    """The area left of zero by which the notional distribution exceeds the fitted one."""
    cuts = canvas.x < 0
    notional = canvas.heights(shown.notional)[cuts]
    fitted = canvas.heights(shown.fitted)[cuts]
    missing = max((notional - fitted) @ canvas.width[cuts], 0)
    return theme.band(
        canvas.x[cuts],
        low=fitted,
        high=np.maximum(notional, fitted),
        name=f"Missing cuts: {missing:.1f}% of workers",
        colour=theme.NOMINAL,
        opacity=0.38,
    )


def _freeze_label(canvas: Canvas, shown: Evaluation, narrow: bool) -> dict[str, Any]:
    """The spike's height in words, with an arrow if it runs off the chart."""
    observed = 100 * shown.observed[canvas.zero]
    corrected = 100 * shown.corrected[canvas.zero]
    arrow = " ↑" if corrected > canvas.top else ""
    gap = "<br>" if narrow else " "
    text = f"<b>Freezes</b>{arrow}<br>{observed:.1f}%{gap}observed"
    if abs(corrected - observed) > 0.05:
        text += f"<br><span style='color:{theme.CORRECTED}'>{corrected:.1f}%{gap}corrected</span>"
    height = float(np.clip(max(corrected, observed), 0.45 * canvas.top, 0.95 * canvas.top))
    return remark(0, height, text, theme.INK, xanchor="right", yanchor="top", align="right", xshift=-11)


def implied_wages(shown: Evaluation, estimate: Evaluation) -> Figure:
    """The changes in wage rates behind annual earnings."""
    assert shown.wages is not None and estimate.wages is not None
    canvas = Canvas(replace(estimate, fitted=estimate.wages[0], notional=estimate.wages[1]))
    fitted, notional = shown.wages
    traces = [
        line(canvas.x, canvas.heights(fitted), "Fitted wage changes", theme.LINES["fitted"], **HOVER),
        line(canvas.x, canvas.heights(notional), "Notional (no rigidity)", theme.LINES["notional"], **HOVER),
    ]
    if canvas.zero is not None:
        freezes = 100 * fitted[canvas.zero]
        width = np.ptp(canvas.x_range) / 100
        traces.append(bars([0], [freezes], f"Freezes: {freezes:.1f}%", theme.FITTED, width=width, **HOVER))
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
        traces.append(dots([0], [of_freezes], "Freezes", theme.MUTED, symbol="diamond", **hover))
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
    traces = []
    for index, shown in enumerate(evaluations):
        parts = [canvas.observed_bars(shown), *canvas.curves(shown, thin=0.65), *canvas.spike(shown, widen=2.5)]
        traces += [theme.in_panel(part, index) for part in parts]
    tables = {year: shown.table() for year, shown in zip(years, evaluations)}
    table = pd.concat(tables, names=["year"]).reset_index("year")
    layout = theme.panels(
        count=len(years),
        columns=columns,
        x=axis(percent=True, range=canvas.x_range, nticks=5, hoverformat=".1f"),
        y=axis(grid=True, percent=True, range=[0, canvas.top], nticks=4),
        titles=[str(year) for year in years],
    )
    return figure(traces, table, barmode="overlay", **layout)


def upper_tail(cells: Histograms, shown: Evaluation, fits: TailFits) -> Figure:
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
        "lower": cells.edges[:-1],
        "upper": cells.edges[1:],
        "observed": shown.observed,
        "weibull": fits.weibull,
        "normal": fits.normal,
    }
    log_range = plain(np.log10([np.nanmin(positive) / 3, observed.max() * 2]))
    return figure(
        traces,
        pd.DataFrame(columns),
        xaxis=axis(theme.CHANGE, percent=True, hoverformat=".1f"),
        yaxis=axis("Share of workers (log scale)", grid=True, percent=True, type="log", dtick=1, range=log_range),
        hovermode="x unified",
    )

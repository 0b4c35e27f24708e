"""The lead chart: the distributions, in layers, with a trace of the estimate once a slider has moved."""

from collections.abc import Collection
from typing import Any

import numpy as np

from wagerigidity.estimation.wages.evaluation import Evaluation
from wagerigidity.reporting import theme
from wagerigidity.reporting.theme import Figure, Trace, dots, figure, line, remark, rule
from wagerigidity.reporting.wages.figures.canvas import CURVES, Canvas

Remark = dict[str, Any]
LAYERS = {
    "observed": "Observed",
    "corrected": "Corrected for error",
    "notional": "Notional (no rigidity)",
    "missing": "Missing cuts",
    "inflation": "Inflation",
    "fitted": "Fitted model",
}
USUAL_LAYERS = ["observed", "corrected", "notional"]
_UNLISTED: Trace = {"showlegend": False, "hoverinfo": "skip"}


def distributions(
    shown: Evaluation, estimate: Evaluation, canvas: Canvas, layers: Collection[str], narrow: bool = False
) -> Figure:
    # Where nothing is corrected, a line on top of the bars would claim that something is.
    if np.allclose(shown.corrected, shown.observed) and np.allclose(estimate.corrected, estimate.observed):
        layers = set(layers) - {"corrected"}
    traces = {"observed": [canvas.observed_bars(shown)], "missing": [_missing_cuts(canvas, shown)]}
    before = {name: _trace_of_estimate(canvas, name, shown, estimate) for name in CURVES}
    for name, curve in zip(CURVES, canvas.curves(shown)):
        traces[name] = [*before[name], curve]
    for name, mark in zip(("observed", "corrected", "fitted"), canvas.spike(shown)):
        traces[name].append(mark)

    remarks = [] if canvas.zero is None else _freeze_labels(canvas, shown, layers, narrow)
    if "notional" in layers:
        remarks.append(_notional_label(canvas, shown))
    if "inflation" in layers:
        remarks.append(_inflation_label(canvas, shown, narrow))
    drawn: list[Trace] = [
        trace | {"visible": layer in layers} for layer, of_layer in traces.items() for trace in of_layer
    ]
    if any(before[name] for name in CURVES if name in layers):
        remarks.append(remark(1, 0.5, "Pale line and ◇: the estimate", xref="paper", yref="paper", xanchor="right"))
    return figure(
        drawn,
        shown.table(),
        xaxis=canvas.change_axis(),
        yaxis=canvas.share_axis(),
        shapes=_inflation_rules(shown) if "inflation" in layers else [],
        annotations=remarks,
        barmode="overlay",
        hovermode="x unified",
        showlegend=False,
    )


def _trace_of_estimate(canvas: Canvas, name: str, shown: Evaluation, estimate: Evaluation) -> list[Trace]:
    """Where a curve was before the sliders moved it."""
    before = canvas.curve(estimate, name)
    now = canvas.curve(shown, name)
    if np.allclose([*before.heights, before.at_zero], [*now.heights, now.at_zero], atol=1e-3):
        return []
    colour = theme.LINES[name]["color"]
    style = {"color": colour, "width": 5}
    traces = [line(before.x, before.heights, f"Estimate, {name}", style, opacity=0.25, **_UNLISTED)]
    if canvas.zero is not None and name != "notional":
        height = [before.at_zero]
        traces.append(dots([canvas.spike_width / 2], height, "Estimate, freezes", colour, "diamond-open", **_UNLISTED))
    return traces


def _missing_cuts(canvas: Canvas, shown: Evaluation) -> Trace:
    """The area left of zero by which the notional distribution exceeds the fitted one."""
    grid = canvas.model
    cuts = grid.x < 0
    notional = grid.heights(shown.model.notional)[cuts]
    fitted = grid.heights(shown.model.fitted)[cuts]
    missing = max((notional - fitted) @ grid.width[cuts], 0)
    # The last cell reaches zero, though its point lies at its middle.
    x = np.append(grid.x[cuts], 0)
    at_zero = np.interp(0, grid.x, grid.heights(shown.model.notional))
    low = np.append(fitted, fitted[-1:] if len(fitted) else 0)
    return theme.band(
        x,
        low=low,
        high=np.maximum(np.append(notional, at_zero), low),
        name=f"Missing cuts: {missing:.1f}% of workers",
        colour=theme.NOMINAL,
        opacity=0.38,
    )


def _freeze_labels(canvas: Canvas, shown: Evaluation, layers: Collection[str], narrow: bool) -> list[Remark]:
    """The height of each mark at zero in words, with an arrow if one runs off the chart."""
    marks = {"observed": (theme.INK, ""), "corrected": (theme.CORRECTED, ""), "fitted": (theme.FITTED_TEXT, "◆ ")}
    heights = {name: canvas.curve(shown, name).at_zero for name in marks if name in layers}
    if abs(heights.get("corrected", -1) - heights.get("observed", -9)) < 0.05:
        del heights["corrected"]
    if not heights:
        return []
    lines = ["<b>Freezes</b>" + (" ↑" if max(heights.values()) > canvas.top else "")]
    for name, height in heights.items():
        colour, symbol = marks[name]
        words = f"{name},<br>with any cuts" if canvas.has_cuts_at_zero and name != "fitted" else name
        lines.append(f"<span style='color:{colour}'>{symbol}{height:.1f}%{'<br>' if narrow else ' '}{words}</span>")
    place = {"xanchor": "right", "yanchor": "top", "align": "right", "xshift": -11}
    height = float(np.clip(max(heights.values()), 0.6 * canvas.top, 0.97 * canvas.top))
    return [remark(0, height, "<br>".join(lines), theme.INK, **place)]


def _notional_label(canvas: Canvas, shown: Evaluation) -> Remark:
    x = 0.55 * canvas.x_range[0]
    curves = [canvas.curve(shown, name) for name in ("notional", "observed")]
    height = max(float(np.interp(x, curve.x, curve.heights, left=0)) for curve in curves)
    return remark(
        x, height, "Cuts due", theme.NOTIONAL_TEXT, xanchor="right", yanchor="bottom", yshift=4, bgcolor="white"
    )


def _inflation_rules(shown: Evaluation) -> list[dict[str, Any]]:
    """A line for each year. One at their mean might fall in a trough between the years' piles."""
    rates = np.unique(100 * shown.inflation_by_year.round(4))
    return [rule(float(rate), colour=theme.REAL) | {"opacity": 1 if len(rates) == 1 else 0.55} for rate in rates]


def _inflation_label(canvas: Canvas, shown: Evaluation, narrow: bool) -> Remark:
    low = 100 * float(shown.inflation_by_year.min())
    high = 100 * float(shown.inflation_by_year.max())
    gap = "<br>" if narrow else " "
    text = f"Expected inflation,{gap}" + (f"{low:.1f}%" if high - low < 0.05 else f"{low:.1f}% to {high:.1f}% by year")
    left, right = canvas.x_range
    x = min(high, left + 0.6 * (right - left))
    return remark(
        x,
        1,
        text,
        theme.REAL_TEXT,
        yref="paper",
        xanchor="left",
        yanchor="top",
        xshift=3,
        align="left",
        bgcolor="white",
    )

"""Charts of wage-change distributions. Each takes results and returns a figure."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from wagerigidity.components.ui import theme
from wagerigidity.components.ui.theme import Figure, Trace, axis, bars, dots, figure, line, plain, remark, rule
from wagerigidity.estimation.common import Floats
from wagerigidity.estimation.wages.checks.goodness import TailFits
from wagerigidity.estimation.wages.evaluation import Evaluation
from wagerigidity.estimation.wages.sample.histograms import Histograms

_HOVER = {"hovertemplate": "%{y:.2f}%"}


class Canvas:
    """Where cells are drawn, in percent. Heights are shares per point of change, so unequal bins compare fairly.

    Axis ranges come from the `estimate`, and so hold still while sliders move.
    """

    def __init__(self, *estimates: Evaluation) -> None:
        cells = estimates[0].cells
        lower, upper = (100 * bound for bound in cells.bounds)
        self.zero, self._keep = cells.zero_cell, upper > lower
        self.x, self.width = ((lower + upper) / 2)[self._keep], (upper - lower)[self._keep]
        mean = np.mean([estimate.observed for estimate in estimates], axis=0)
        low, high = (100 * cells.quantile(mean, level) for level in (0.015, 0.98))
        self.x_range = [max(min(low, -8), lower[1]), min(max(high, 12), upper[-2])]
        curves = [shares for e in estimates for shares in (e.observed, e.corrected, e.fitted, e.notional)]
        tallest = max(self.heights(shares).max() for shares in curves)
        spike = 0 if self.zero is None else 100 * max(shares[self.zero] for shares in curves)
        self.top = float(1.16 * max(tallest, min(spike, 2.2 * tallest)))

    def heights(self, shares: Floats) -> Floats:
        return 100 * shares[self._keep] / self.width

    def curves(self, shown: Evaluation, thin: float = 1) -> list[Trace]:
        def curve(name: str, label: str, rank: int) -> Trace:
            style = theme.LINES[name] | {"width": theme.LINES[name]["width"] * thin}
            return line(self.x, self.heights(getattr(shown, name)), label, style, legendrank=rank, **_HOVER)

        observed = bars(self.x, self.heights(shown.observed), "Observed", theme.OBSERVED, legendrank=1, **_HOVER)
        return [
            observed | {"width": plain(self.width - 0.1), "opacity": 0.75},
            curve("corrected", "Corrected for error", 2),
            curve("notional", "Notional (no rigidity)", 3),
            curve("fitted", "Fitted model", 4),
        ]

    def spike(self, shown: Evaluation, widen: float = 1) -> list[Trace]:
        """Freezes as bars of their own: observed beside corrected, with the model's share as a mark."""
        if self.zero is None:
            return []
        width = widen * (self.x_range[1] - self.x_range[0]) / 110
        observed, corrected, fitted = (100 * s[self.zero] for s in (shown.observed, shown.corrected, shown.fitted))
        quiet = {"showlegend": False} | _HOVER
        return [
            bars([-width / 2], [observed], "Freezes, observed", theme.MUTED, width=width, **quiet),
            bars([width / 2], [corrected], "Freezes, corrected", theme.CORRECTED, width=width, **quiet),
            dots([width / 2], [fitted], "Freezes, fitted", theme.FITTED, "diamond", int(9 / widen**0.5), **quiet),
        ]


def distributions(shown: Evaluation, estimate: Evaluation, narrow: bool = False) -> Figure:
    """The lead chart."""
    canvas = Canvas(estimate)
    traces = canvas.curves(shown)
    cuts = canvas.x < 0
    notional, fitted = canvas.heights(shown.notional)[cuts], canvas.heights(shown.fitted)[cuts]
    name = f"Missing cuts: {max((notional - fitted) @ canvas.width[cuts], 0):.1f}% of workers"
    missing = theme.band(canvas.x[cuts], fitted, np.maximum(notional, fitted), name, theme.NOMINAL, 0.38)
    inflation = 100 * shown.values["expected_inflation"]
    label = remark(inflation, 1, f"Expected inflation {inflation:.1f}%", theme.REAL, yref="paper", xanchor="left")
    remarks = [label | {"yanchor": "top", "xshift": 3}]
    if canvas.zero is not None:
        observed, corrected = 100 * shown.observed[canvas.zero], 100 * shown.corrected[canvas.zero]
        gap = "<br>" if narrow else " "
        text = f"<b>Freezes</b>{' ↑' * bool(corrected > canvas.top)}<br>{observed:.1f}%{gap}observed"
        if abs(corrected - observed) > 0.05:
            text += f"<br><span style='color:{theme.CORRECTED}'>{corrected:.1f}%{gap}corrected</span>"
        height = float(np.clip(max(corrected, observed), 0.45 * canvas.top, 0.95 * canvas.top))
        remarks.append(remark(0, height, text, theme.INK, xanchor="right", yanchor="top", align="right", xshift=-11))
    return figure(
        [traces[0], missing, *traces[1:], *canvas.spike(shown)],
        shown.table(),
        xaxis=axis(theme.CHANGE, percent=True, range=canvas.x_range, hoverformat=".1f"),
        yaxis=axis("Share of workers, per point", grid=True, percent=True, range=[0, canvas.top]),
        shapes=[rule(inflation, colour=theme.REAL)],
        annotations=remarks,
        barmode="overlay",
        hovermode="x unified",
    )


def implied_wages(shown: Evaluation, estimate: Evaluation) -> Figure:
    """The changes in wage rates behind annual earnings."""
    assert shown.wages is not None and estimate.wages is not None
    canvas = Canvas(replace(estimate, fitted=estimate.wages[0], notional=estimate.wages[1]))
    traces = [
        line(canvas.x, canvas.heights(shares), label, theme.LINES[name], **_HOVER)
        for shares, name, label in zip(
            shown.wages, ("fitted", "notional"), ("Fitted wage changes", "Notional (no rigidity)")
        )
    ]
    if canvas.zero is not None:
        freezes = 100 * shown.wages[0, canvas.zero]
        traces.append(
            bars([0], [freezes], f"Freezes: {freezes:.1f}%", theme.FITTED, width=np.ptp(canvas.x_range) / 100, **_HOVER)
        )
    return figure(
        traces,
        shown.table()[["lower", "upper", "fitted_wages", "notional_wages"]],
        xaxis=axis(theme.CHANGE, percent=True, range=canvas.x_range, hoverformat=".1f"),
        yaxis=axis("Share of workers, per point", grid=True, percent=True, range=[0, canvas.top]),
        hovermode="x unified",
    )


def residuals(shown: Evaluation, estimate: Evaluation) -> Figure:
    canvas, values = Canvas(estimate), shown.residuals
    hover: Trace = {"hovertemplate": "%{y:.1f} standard errors", "showlegend": False}
    others = values if canvas.zero is None else np.delete(values, canvas.zero)
    traces = [bars(canvas.x, others, "Residual", theme.OBSERVED, width=plain(canvas.width - 0.1), **hover)]
    if canvas.zero is not None:
        traces.append(dots([0], values[[canvas.zero]], "Freezes", theme.MUTED, "diamond", **hover))
    reach = float(max(3.5, 1.1 * np.abs(others[(canvas.x > canvas.x_range[0]) & (canvas.x < canvas.x_range[1])]).max()))
    reach = max(reach, 0 if canvas.zero is None else 1.1 * abs(float(values[canvas.zero])))
    return figure(
        traces,
        shown.table()[["lower", "upper", "observed", "predicted", "residual"]],
        xaxis=axis(theme.CHANGE, percent=True, range=canvas.x_range, hoverformat=".1f"),
        yaxis=axis("Standard errors", grid=True, range=[-reach, reach]),
        shapes=[rule(level, across=True) for level in (-2, 2)],
    )


def small_multiples(years: Sequence[int], evaluations: Sequence[Evaluation], columns: int) -> Figure:
    canvas = Canvas(*evaluations)
    x = axis(percent=True, range=canvas.x_range, nticks=5, hoverformat=".1f")
    y = axis(grid=True, percent=True, range=[0, canvas.top], nticks=4)
    return figure(
        [
            theme.in_panel(trace, index)
            for index, shown in enumerate(evaluations)
            for trace in (*canvas.curves(shown, thin=0.65), *canvas.spike(shown, widen=2.5))
        ],
        pd.concat({year: shown.table() for year, shown in zip(years, evaluations)}, names=["year"]).reset_index("year"),
        barmode="overlay",
        **theme.panels(len(years), columns, x, y, [str(year) for year in years]),
    )


def upper_tail(cells: Histograms, shown: Evaluation, fits: TailFits) -> Figure:
    """Observed shares against the two candidate shapes, on a log scale where tails can be seen."""
    canvas = Canvas(shown)
    observed = canvas.heights(shown.observed)
    smallest = observed[observed > 0].min()
    bounds = {"lower": cells.edges[:-1], "upper": cells.edges[1:]}
    return figure(
        [
            dots(canvas.x, np.where(observed > 0, observed, np.nan), "Observed", theme.MUTED, size=4, **_HOVER),
            line(canvas.x, canvas.heights(fits.weibull), "Two-sided Weibull", theme.LINES["notional"], **_HOVER),
            line(
                canvas.x,
                canvas.heights(fits.normal),
                "Normal",
                {"color": theme.INK, "width": 1.5, "dash": "dot"},
                **_HOVER,
            ),
        ],
        pd.DataFrame(bounds | {"observed": shown.observed, "weibull": fits.weibull, "normal": fits.normal}),
        xaxis=axis(theme.CHANGE, percent=True, hoverformat=".1f"),
        yaxis=axis("Share of workers (log scale)", grid=True, percent=True, type="log", dtick=1)
        | {"range": plain(np.log10([smallest / 3, observed.max() * 2]))},
        hovermode="x unified",
    )

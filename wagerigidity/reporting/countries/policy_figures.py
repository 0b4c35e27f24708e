"""The charts of what low inflation costs, of two calibrated economies, and of a study's dataset-years."""

from collections.abc import Mapping, Sequence
from textwrap import shorten

import numpy as np
import pandas as pd

from wagerigidity.estimation.wages.rigidity.implications import CELLS, notional_shares, wage_shares
from wagerigidity.estimation.wages.rigidity.model import RigidityModel
from wagerigidity.reporting import theme
from wagerigidity.reporting.theme import MEASURES, Figure, Panel, Trace, axis, band, bars, dots, figure, line

_COSTS = {
    "freezes": ("Freezes, % of workers", theme.NOMINAL),
    "sweep_up": ("Sweep-up, points of wage growth", theme.CORRECTED),
    "unemployment": ("Unemployment implied, points", theme.FITTED),
}
_PAIR = ({"color": theme.INK, "width": 2}, {"color": theme.SECOND, "width": 2.4, "dash": "dot"})
_HOVER: Trace = {"hovertemplate": "%{y:.2f}"}


def costs(table: pd.DataFrame, marked: Sequence[float], columns: int) -> Figure:
    """Each cost against the inflation target, with a rule at the `marked` targets."""
    shown = 100 * table
    x = 100 * table.index.to_numpy()
    panels = []
    for name, (title, colour) in _COSTS.items():
        within = band(x, shown[f"{name}_low"], shown[f"{name}_high"], "Range", colour, opacity=0.2)
        estimate = line(x, shown[name], name.replace("_", "-").capitalize(), {"color": colour, "width": 2.4}, **_HOVER)
        panels.append(Panel(title, [trace | {"showlegend": False} for trace in (within, estimate)]))
    x_axis = axis("Inflation target" if columns > 1 else "", percent=True, dtick=2)
    y_axis = axis(grid=True, rangemode="tozero")
    rules = [theme.rule(100 * rate, panel=index) for index in range(len(panels)) for rate in marked]
    return theme.panel_figure(panels, table.reset_index(), columns, x_axis, y_axis, shapes=rules, hovermode="x")


def calibrated(models: Mapping[str, RigidityModel]) -> Figure:
    """The models share their notional distribution."""
    x = 100 * CELLS.middles
    changed = np.arange(len(x)) != CELLS.zero_cell
    shares = {name: wage_shares(model) for name, model in models.items()}
    notional = notional_shares(next(iter(models.values())))
    traces = [line(x[changed], 100 * notional[changed], "Notional", theme.LINES["notional"], **_HOVER)]
    for (name, of_cells), style, side in zip(shares.items(), _PAIR, (-0.25, 0.25)):
        freezes = 100 * float(CELLS.zero_shares(of_cells))
        traces.append(line(x[changed], 100 * of_cells[changed], f"{name} ({freezes:.0f}% frozen)", style, **_HOVER))
        traces.append(bars([side], [freezes], f"Freezes, {name}", style["color"], width=0.5, showlegend=False))
    return figure(
        traces,
        pd.DataFrame({"change": CELLS.middles, "notional": notional, **shares}),
        xaxis=axis(theme.change_title(), percent=True, range=[-12, 20]),
        yaxis=axis("Share of workers, per point", grid=True, percent=True),
        barmode="overlay",
    )


def smoothed(data: pd.DataFrame, columns: int) -> Figure:
    """A panel for each dataset: each year's n and r as marks, and their smoothed values as lines."""
    panels = []
    for dataset, rows in data.sort_values("year").groupby("dataset"):
        traces = []
        for name, marker in MEASURES.items():
            marks = dots(rows["year"], rows[f"model_{name}"], marker.label, marker.colour, marker.symbol, size=4)
            curve = line(rows["year"], rows[f"smoothed_{name}"], marker.label, {"color": marker.colour, "width": 2})
            traces += [marks, curve | {"showlegend": False}]
        panels.append(Panel(theme.safe(shorten(str(dataset), 24, placeholder="…")), traces))
    kept = ["dataset", "year", *(f"{kind}_{name}" for name in MEASURES for kind in ("model", "smoothed"))]
    x = axis(nticks=3, tickformat="d")
    y = axis(grid=True, percent=True, range=[-5, 105], nticks=3)
    drawn = theme.panel_figure(panels, data[kept], columns, x, y)
    drawn["layout"]["grid"]["ygap"] = 0.45 if len(panels) > columns else 0
    return drawn


def mean_residuals(table: pd.DataFrame) -> Figure:
    """Figure A-2 of the paper, with the Weibull beside the normal. The wide end cells are not drawn."""
    inner = 100 * table.iloc[1:-1]
    x = (inner["lower"] + inner["upper"]) / 2
    traces = [
        bars(x, inner["normal"], "Less a normal", theme.OBSERVED, width=0.45, **_HOVER),
        line(x, inner["weibull"], "Less a two-sided Weibull", theme.LINES["notional"], **_HOVER),
    ]
    return figure(
        traces,
        table,
        xaxis=axis(theme.change_title(), percent=True),
        yaxis=axis("Mean error, points of workers", grid=True),
        hovermode="x unified",
    )

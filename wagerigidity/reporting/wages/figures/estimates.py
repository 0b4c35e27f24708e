"""Charts of n and r. Each takes results and returns a figure."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from wagerigidity.estimation.common import Floats
from wagerigidity.estimation.wages.result import WageFit
from wagerigidity.estimation.wages.verdicts.result import Verdicts
from wagerigidity.reporting import theme
from wagerigidity.reporting.theme import MEASURES, Figure, Marker, Panel, Trace, axis, dots, figure, safe
from wagerigidity.reporting.wages.tables import by_period, by_year, interval_columns, verdicts_by_year

_SHARE = axis(grid=True, percent=True, range=[-4, 104])
_HOVER: Trace = {"hovertemplate": "%{y:.1f}%"}
_SIMPLE_COLUMN = {"nominal": "nominal", "real": "real_2007"}
_SIMPLE_OBSERVED = Marker("Simple, observed", theme.MUTED, "circle-open")
_SIMPLE_CORRECTED = Marker("Simple, corrected", theme.CORRECTED, "square")
_MODEL = Marker("Model", theme.FITTED, "diamond")


def over_years(fit: WageFit) -> Figure:
    """Each year's n and r, over the one model's estimates for the sub-periods."""
    table = by_year(fit)[_with_ends("nominal") + _with_ends("real")]
    if fit.reached is not None:
        table = verdicts_by_year(fit.reached).join(table)
    traces = []
    shapes = []
    for (name, marker), shift in zip(MEASURES.items(), (-0.1, 0.1)):
        traces += _marks(table, name, marker, places=np.add(fit.years, shift), upright=True)
        shapes += _period_shapes(fit, name, marker.colour)
    return figure(traces, table.reset_index(), xaxis=_year_axis(fit.years), yaxis=_SHARE, shapes=shapes)


def _marks(table: pd.DataFrame, name: str, marker: Marker, places: Floats, upright: bool) -> list[Trace]:
    """A measure's verdicts with the one model's estimates beside them; or without verdicts, that model's intervals."""
    value_axis = "y" if upright else "x"

    def at(values: Floats, label: str, symbol: str) -> Trace:
        x, y = (places, values) if upright else (values, places)
        return dots(x, y, label, marker.colour, symbol, hovertemplate=f"%{{{value_axis}:.0f}}%")

    estimates, lows, highs = 100 * table[_with_ends(name)].to_numpy(float).T
    if f"verdict_{name}" not in table:
        bars = {f"error_{value_axis}": theme.whiskers(estimates, lows, highs, marker.colour)}
        return [at(estimates, marker.label, marker.symbol) | bars]

    # A range is drawn even where there is no estimate to hang it on.
    verdicts, lows, highs = 100 * table[_with_ends(f"verdict_{name}")].to_numpy(float).T
    ranges = at(lows, f"{marker.label}: range", marker.symbol) | {"showlegend": False, "hoverinfo": "skip"}
    ranges |= {"marker": {"size": 0.1}, "hovertemplate": None, "opacity": 0.35}
    ranges[f"error_{value_axis}"] = theme.whiskers(lows, lows, highs, marker.colour) | {"thickness": 6}
    alone = at(estimates, f"{name[0]}, one model alone", f"{marker.symbol}-open")
    return [ranges, at(verdicts, marker.label, marker.symbol), alone]


def _period_shapes(fit: WageFit, name: str, colour: str) -> list[dict[str, Any]]:
    """A line at each sub-period's estimate. If there are breaks, a band shows its interval too."""
    shapes = []
    for period in by_period(fit).to_dict("records"):
        years = {"xref": "x", "x0": period["first"] - 0.45, "x1": period["last"] + 0.45}
        shapes.append(theme.rule(100 * period[name], across=True, colour=colour) | years)
        if fit.rigidity.period.any() and fit.observed.sized:
            interval = {"y0": 100 * period[f"{name}_low"], "y1": 100 * period[f"{name}_high"]}
            look = {"type": "rect", "line": {"width": 0}, "fillcolor": colour, "opacity": 0.12, "layer": "below"}
            shapes.append(years | interval | look)
    return shapes


def simple_against_model(fit: WageFit) -> Figure:
    """For n and r: the simple measure on the observed and on the corrected histogram, and the model's estimate."""
    observed = fit.simple_measures.observed
    corrected = fit.simple_measures.corrected
    model = by_year(fit)
    panels = []
    columns = {}
    for name, simple in _SIMPLE_COLUMN.items():
        traces = []
        series = {_SIMPLE_OBSERVED: observed[simple], _SIMPLE_CORRECTED: corrected[simple], _MODEL: model[name]}
        for (marker, values), shift in zip(series.items(), (-0.14, 0, 0.14)):
            years = np.add(fit.years, shift)
            traces.append(dots(years, 100 * values, marker.label, marker.colour, marker.symbol, size=7, **_HOVER))
            columns[f"{name}: {marker.label.lower()}"] = values
        panels.append(Panel(MEASURES[name].label, traces))

    # The 2006 variant of r is in the download only.
    columns["real: simple 2006, observed"] = observed["real_2006"]
    columns["real: simple 2006, corrected"] = corrected["real_2006"]
    x = _year_axis(fit.years) | {"showticklabels": len(fit.years) > 1}
    y = axis(grid=True, percent=True, rangemode="tozero")
    return theme.panel_figure(panels, pd.DataFrame(columns).reset_index(), columns=1, x=x, y=y)


def by_group(fits: Mapping[str, WageFit]) -> Figure:
    """Pooled n and r of each group, side by side."""
    counts = [fit.observed.known_counts.sum().round() for fit in fits.values()]
    table = pd.DataFrame({"group": list(fits), "count": pd.array(counts, "Int64")})
    for name in MEASURES:
        table = table.assign(**interval_columns(name, [fit.interval(name, None) for fit in fits.values()]))
    reached = [fit.reached for fit in fits.values() if fit.reached is not None]
    if reached:
        pooled = pd.concat([verdicts_by_year(verdicts, pooled=True).head(1) for verdicts in reached], ignore_index=True)
        table = table.join(pooled.filter(regex="^verdict"))
    return side_by_side(table, [safe(_shortened(label)) for label in fits])


def side_by_side(table: pd.DataFrame, names: list[str], **layout: object) -> Figure:
    """A row for each of several estimates of n and r, with their intervals."""
    rows = np.arange(len(table), dtype=float)
    traces = []
    for (name, marker), shift in zip(MEASURES.items(), (-0.14, 0.14)):
        traces += _marks(table, name, marker, places=rows + shift, upright=False)
    top_down = axis(tickvals=rows.tolist(), ticktext=names, range=[len(table) - 0.5, -0.5])
    return figure(traces, table, xaxis=_SHARE, yaxis=top_down, **layout)


def every_model(verdicts: Verdicts) -> Figure:
    """A row for each model under each treatment, with its name above its marks so that it fits a phone."""
    models = verdicts.models
    starts_treatment = models["treatment"].ne(models["treatment"].shift()).to_numpy()
    rows = np.cumsum(np.where(starts_treatment, 1.9, 1.0), dtype=float) - 1

    traces = []
    shapes = []
    for (name, marker), shift in zip(MEASURES.items(), (0.12, 0.3)):
        for credible, opacity in ((True, 1), (False, 0.3)):
            chosen = (models["credible"] == credible).to_numpy()
            (trace,) = _marks(models[chosen], name, marker, places=rows[chosen] + shift, upright=False)
            trace["marker"]["size"] = 6
            traces.append(trace | {"opacity": opacity, "showlegend": credible})
        ends = {"x0": 100 * verdicts[name].low, "x1": 100 * verdicts[name].high, "y0": 0, "y1": 1, "yref": "paper"}
        look = {"type": "rect", "line": {"width": 0}, "fillcolor": marker.colour, "opacity": 0.08, "layer": "below"}
        shapes += [ends | look] if np.isfinite(verdicts[name].low) else []

    words = []
    for row, model, is_first in zip(rows, models.to_dict("records"), starts_treatment):
        colour = theme.INK if model["credible"] else theme.MUTED
        star = "★ " if model["best"] else ""
        words.append(_margin_words(row, star + safe(model["model"]), colour, side="left"))
        words.append(_margin_words(row, f"{model['misfit']:.1f}".replace("nan", "–"), colour, side="right"))
        if is_first:
            heading = f"<b>{safe(model['treatment'].capitalize())}</b>"
            words.append(_margin_words(row - 0.8, heading, theme.INK, side="left"))
            words.append(_margin_words(row - 0.8, "<b>χ²/df</b>", theme.INK, side="right"))
    return figure(
        traces,
        models,
        xaxis=_SHARE,
        yaxis=axis(visible=False, range=[rows[-1] + 0.6, -0.5]),
        shapes=shapes,
        annotations=words,
        height=int(70 + 35 * (rows[-1] + 1)),
    )


def _margin_words(row: float, text: str, colour: str, side: str) -> dict[str, Any]:
    x = 1 if side == "right" else 0
    return theme.remark(x, row, text, colour, xref="paper", xanchor=side, yanchor="bottom", borderpad=0)


def _year_axis(years: tuple[int, ...]) -> dict[str, object]:
    first = years[0]
    last = years[-1]
    return axis(tickformat="d", dtick=1 + (last - first) // 8, range=[first - 0.6, last + 0.6])


def _with_ends(name: str) -> list[str]:
    return [name, f"{name}_low", f"{name}_high"]


def _shortened(label: str) -> str:
    return label if len(label) < 28 else label[:26] + "…"

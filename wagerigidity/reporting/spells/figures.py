"""The page's charts. Each takes results and returns a figure."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from wagerigidity.estimation.common import NORMAL_95
from wagerigidity.estimation.spells.description import SpellDescription
from wagerigidity.estimation.spells.selection import SelectionFit
from wagerigidity.reporting import theme
from wagerigidity.reporting.theme import Figure, Marker, Trace, axis, bars, dots, figure, rule, safe, whiskers

_HOVER: Trace = {"hovertemplate": "%{y:.1f}%"}
_FEWEST_AT_RISK = 30
_CORRECTED = Marker("Corrected for selection", theme.CORRECTED, "circle")
_NAIVE = Marker("OLS on changes", theme.MUTED, "square-open")


def hazard(found: SpellDescription) -> Figure:
    table = found.hazard[found.hazard["at_risk"] >= _FEWEST_AT_RISK].head(25)
    chance = 100 * table["hazard"].to_numpy(float)
    # The 95% interval of a binomial share, in percent.
    margin = NORMAL_95 * np.sqrt(chance * (100 - chance) / table["at_risk"].to_numpy(float))
    bar = whiskers(chance, np.maximum(chance - margin, 0), np.minimum(chance + margin, 100), theme.INK)
    flat = np.full(len(table), 100 * found.frequency.estimate)
    return figure(
        [
            bars(table["duration"], chance, "Chance of a change", theme.OBSERVED, error_y=bar, **_HOVER),
            theme.line(table["duration"], flat, "If the chance were constant (Calvo)", theme.LINES["fitted"], **_HOVER),
        ],
        found.hazard,
        xaxis=axis(f"{found.period.capitalize()}s since the last change", dtick=1 + len(table) // 14),
        yaxis=axis(f"Chance of a change this {found.period}", grid=True, percent=True, rangemode="tozero"),
    )


def durations(found: SpellDescription) -> Figure:
    table = found.hazard.head(13)
    return figure(
        [bars(table["duration"], 100 * table["share_of_spells"], "Spells", theme.OBSERVED, **_HOVER)],
        found.hazard,
        xaxis=axis(f"Length in {found.period}s", dtick=1),
        yaxis=axis("Share of spells", grid=True, percent=True),
    )


def seasons(found: SpellDescription) -> Figure:
    season = found.seasons[found.period]
    return figure(
        [
            bars(season, 100 * found.seasons["frequency_increase"], "Raises", theme.CORRECTED, **_HOVER),
            bars(season, 100 * found.seasons["frequency_decrease"], "Cuts", theme.FITTED, **_HOVER),
        ],
        found.seasons,
        xaxis=axis(found.period.capitalize(), dtick=1),
        yaxis=axis("Share of wages", grid=True, percent=True),
    )


def sizes(found: SpellDescription) -> Figure:
    inner = found.sizes.iloc[1:-1]
    middle = (inner["lower"] + inner["upper"]) / 2
    colours = np.where(middle > 0, theme.CORRECTED, theme.FITTED).tolist()
    return figure(
        [bars(middle, 100 * inner["share"], "Changes", colours, **_HOVER)],
        found.sizes,
        xaxis=axis("Size (100 × log change)", percent=True),
        yaxis=axis("Share of changes", grid=True, percent=True),
        bargap=0.1,
    )


def coefficients(model: SelectionFit) -> Figure:
    """The size equation beside naive OLS."""
    regressors = model.naive.index
    rows = np.arange(len(regressors))
    traces = [
        _estimates(model.size.loc[regressors], rows - 0.15, _CORRECTED),
        _estimates(model.naive, rows + 0.15, _NAIVE),
    ]
    names = [safe(str(name)[:26]) for name in regressors]
    return figure(
        traces,
        size_table(model),
        xaxis=axis("Points of wage change", grid=True),
        yaxis=axis(tickvals=rows.tolist(), ticktext=names, range=[len(rows) - 0.5, -0.5]),
        shapes=[rule(0)],
    )


def _estimates(table: pd.DataFrame, heights: ArrayLike, marker: Marker) -> Trace:
    estimate, low, high = table[["estimate", "low", "high"]].to_numpy(float).T
    trace = dots(estimate, heights, marker.label, marker.colour, marker.symbol, size=8)
    return trace | {"error_x": whiskers(estimate, low, high, marker.colour), "hovertemplate": "%{x:.3f}"}


def size_table(model: SelectionFit) -> pd.DataFrame:
    return model.size.join(model.naive.add_prefix("ols_")).reset_index()

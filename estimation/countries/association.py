"""How two country-level series go together."""

from dataclasses import dataclass
from math import nan
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import stdtr, stdtrit

from wagerigidity.estimation.common import Floats

FEWEST_POINTS = 4


@dataclass(frozen=True)
class Association:
    """Correlations with two-sided p-values, and the range of Pearson's when each point in turn is left out.

    With fewer than four points, or a constant series, all but the count is NaN.
    """

    count: int
    pearson: float = nan
    pearson_p: float = nan
    spearman: float = nan
    spearman_p: float = nan
    lowest: float = nan
    highest: float = nan


class Line(NamedTuple):
    """Points along a least-squares line, with the half-width of its 95% band."""

    x: Floats
    y: Floats
    margin: Floats


def associate(x: Floats, y: Floats) -> Association:
    """Pairs with a missing value are left out."""
    x, y = _complete(x, y)
    count = len(x)
    if count < FEWEST_POINTS:
        return Association(count)
    pearson = _correlation(x, y)
    if not np.isfinite(pearson):
        return Association(count)
    spearman = _correlation(_ranks(x), _ranks(y))
    leaving_one_out = [_correlation(np.delete(x, point), np.delete(y, point)) for point in range(count)]
    return Association(
        count=count,
        pearson=pearson,
        pearson_p=_p_value(pearson, count),
        spearman=spearman,
        spearman_p=_p_value(spearman, count),
        lowest=float(np.nanmin(leaving_one_out)),
        highest=float(np.nanmax(leaving_one_out)),
    )


def line_with_band(x: Floats, y: Floats) -> Line | None:
    """None if there are too few points, or x is constant."""
    x, y = _complete(x, y)
    if len(x) < FEWEST_POINTS or np.ptp(x) == 0:
        return None
    slope, intercept = np.polyfit(x, y, 1)
    df = len(x) - 2
    variance = np.sum((y - (slope * x + intercept)) ** 2) / df

    along = np.linspace(x.min(), x.max(), 25)
    leverage = 1 / len(x) + (along - x.mean()) ** 2 / np.sum((x - x.mean()) ** 2)
    return Line(x=along, y=slope * along + intercept, margin=stdtrit(df, 0.975) * np.sqrt(variance * leverage))


def _p_value(correlation: float, count: int) -> float:
    df = count - 2
    t = abs(correlation) * np.sqrt(df / max(1 - correlation * correlation, 1e-300))
    return 2 * float(stdtr(df, -t))


def _complete(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    both = np.isfinite(x) & np.isfinite(y)
    return x[both], y[both]


def _correlation(x: Floats, y: Floats) -> float:
    return float(np.corrcoef(x, y)[0, 1]) if np.ptp(x) and np.ptp(y) else nan


def _ranks(values: Floats) -> Floats:
    """Ties share the mean of their ranks."""
    return np.asarray(pd.Series(values).rank(), np.float64)

"""How two country-level series go together."""

from dataclasses import dataclass
from math import nan

import numpy as np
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


def associate(x: Floats, y: Floats) -> Association:
    """Pairs with a missing value are left out."""
    x, y = _complete(x, y)
    if len(x) < FEWEST_POINTS or not np.isfinite(pearson := _correlation(x, y)):
        return Association(len(x))
    spearman = _correlation(_ranks(x), _ranks(y))
    without = [_correlation(np.delete(x, i), np.delete(y, i)) for i in range(len(x))]
    p, rank_p = (
        2 * float(stdtr(len(x) - 2, -abs(r) * np.sqrt((len(x) - 2) / max(1 - r * r, 1e-300))))
        for r in (pearson, spearman)
    )
    return Association(len(x), pearson, p, spearman, rank_p, float(np.nanmin(without)), float(np.nanmax(without)))


def line_with_band(x: Floats, y: Floats) -> tuple[Floats, Floats, Floats] | None:
    """Points along the least-squares line, with the half-width of its 95% band; None if there is no such line."""
    x, y = _complete(x, y)
    if len(x) < FEWEST_POINTS or np.ptp(x) == 0:
        return None
    along, line = np.linspace(x.min(), x.max(), 25), np.polyfit(x, y, 1)
    variance = np.sum((y - np.polyval(line, x)) ** 2) / (len(x) - 2)
    leverage = 1 / len(x) + (along - x.mean()) ** 2 / np.sum((x - x.mean()) ** 2)
    return along, line[0] * along + line[1], stdtrit(len(x) - 2, 0.975) * np.sqrt(variance * leverage)


def _complete(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    both = np.isfinite(x) & np.isfinite(y)
    return x[both], y[both]


def _correlation(x: Floats, y: Floats) -> float:
    return float(np.corrcoef(x, y)[0, 1]) if np.ptp(x) and np.ptp(y) else nan


def _ranks(values: Floats) -> Floats:
    ordered = np.sort(values)
    return (np.searchsorted(ordered, values) + np.searchsorted(ordered, values, side="right")) / 2

"""How well predicted shares fit a histogram, and the Weibull against the normal (Dickens et al. 2006, Appendix A)."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize
from scipy.special import ndtr, xlogy

from wagerigidity.estimation.chi_square import UNTESTED, ChiSquare
from wagerigidity.estimation.common import Floats, Integers
from wagerigidity.estimation.wages import weibull
from wagerigidity.estimation.wages.rigidity.families.weibull import SHAPE
from wagerigidity.estimation.wages.rigidity.parts import SCALE
from wagerigidity.estimation.wages.robustness.simple import upper_dispersion
from wagerigidity.estimation.wages.sample.histograms import Histograms


def pearson(shares: Floats, predicted: Floats, size: Floats, fitted: int = 0) -> ChiSquare:
    """Pearson's test over rows of histograms, less `fitted` parameters. Sparse cells are joined to expect about 5."""
    statistic = 0.0
    df = -fitted
    for seen_by_cell, expected_by_cell in zip(shares * size[:, None], predicted * size[:, None]):
        group = _well_filled_groups(expected_by_cell)
        seen = np.bincount(group, seen_by_cell)
        expected = np.bincount(group, expected_by_cell)
        statistic += float(np.sum((seen - expected) ** 2 / np.maximum(expected, 1e-9)))
        df += len(seen) - 1
    return ChiSquare(statistic, df)


def _well_filled_groups(expected: Floats) -> Integers:
    """Counting a full cell as exactly 5 lets it close its group; a sparse remainder joins the last group."""
    filled = np.cumsum(np.minimum(expected, 5))
    group_count = max(filled[-1] // 5, 1)
    return np.clip(np.ceil(filled / 5 - 1e-9), 1, group_count).astype(int) - 1


@dataclass(frozen=True, eq=False)
class TailFits:
    """Cell shares of a normal and a two-sided Weibull, centred on the median and fitted to the changes above it.

    Rigidity leaves those changes alone. The tests are over the cells above the median; with fewer than four of them
    the Weibull is not fitted and its values are NaN.
    """

    normal: Floats
    weibull: Floats
    normal_test: ChiSquare
    weibull_test: ChiSquare


def fit_upper_tail(cells: Histograms, shares: Floats, size: float) -> TailFits:
    median = cells.quantile(shares, 0.5)
    above = cells.edges[:-1] >= median
    spread = upper_dispersion(cells, shares, median)
    normal = np.diff(ndtr((cells.edges - median) / spread))
    if np.count_nonzero(shares[above]) < 4:
        return TailFits(normal=normal, weibull=normal * np.nan, normal_test=UNTESTED, weibull_test=UNTESTED)

    def weibull_shares(logs: Floats) -> Floats:
        scale, shape = np.exp(logs)
        return np.diff(weibull.cdf(cells.edges - median, scale, shape))

    def conditional(values: Floats) -> Floats:
        return (values[above] + 1e-14) / (values[above] + 1e-14).sum()

    def test(predicted: Floats, fitted: int) -> ChiSquare:
        size_above = np.array([size * shares[above].sum()])
        return pearson(conditional(shares)[None], conditional(predicted)[None], size_above, fitted)

    def misfit(logs: Floats) -> float:
        return -xlogy(conditional(shares), conditional(weibull_shares(logs))).sum()

    start = np.log([np.clip(spread, *SCALE.bounds), 1.0])
    best = weibull_shares(minimize(misfit, start, bounds=np.log([SCALE.bounds, SHAPE.bounds])).x)
    return TailFits(normal=normal, weibull=best, normal_test=test(normal, fitted=1), weibull_test=test(best, fitted=2))

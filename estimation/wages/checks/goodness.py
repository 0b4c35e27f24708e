"""How well predicted shares fit a histogram, and the Weibull against the normal (Dickens et al. 2006, Appendix A)."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize
from scipy.special import ndtr, xlogy

from wagerigidity.estimation.common import ChiSquare, Floats
from wagerigidity.estimation.wages import weibull
from wagerigidity.estimation.wages.checks.simple import upper_dispersion
from wagerigidity.estimation.wages.sample.histograms import Histograms


def pearson(shares: Floats, predicted: Floats, size: Floats, fitted: int = 0) -> ChiSquare:
    """Pearson's test over rows of histograms, less `fitted` parameters. Sparse cells are joined to expect about 5."""
    statistic, df = 0.0, -fitted
    for seen, expected in zip(shares * size[:, None], predicted * size[:, None]):
        # Counting a full cell as exactly 5 lets it close its group; a sparse remainder joins the last group.
        filled = np.cumsum(np.minimum(expected, 5))
        group = np.minimum(np.ceil(filled / 5 - 1e-9), max(filled[-1] // 5, 1)).clip(1).astype(int) - 1
        seen, expected = np.bincount(group, seen), np.bincount(group, expected)
        statistic += float(np.sum((seen - expected) ** 2 / np.maximum(expected, 1e-9)))
        df += len(seen) - 1
    return ChiSquare(statistic, df)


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
        return TailFits(normal, normal * np.nan, ChiSquare(np.nan, 0), ChiSquare(np.nan, 0))

    def weibull_shares(logs: Floats) -> Floats:
        return np.diff(weibull.cdf(cells.edges - median, *np.exp(logs)))

    def conditional(values: Floats) -> Floats:
        return (values[above] + 1e-14) / (values[above] + 1e-14).sum()

    def test(predicted: Floats, fitted: int) -> ChiSquare:
        return pearson(
            conditional(shares)[None], conditional(predicted)[None], size * shares[above].sum()[None], fitted
        )

    best = minimize(
        lambda logs: -xlogy(conditional(shares), conditional(weibull_shares(logs))).sum(),
        np.log([np.clip(spread, 0.002, 0.5), 1.0]),
        bounds=np.log([(0.002, 0.5), (0.3, 4.0)]),
    ).x
    fitted = weibull_shares(best)
    return TailFits(normal, fitted, test(normal, 1), test(fitted, 2))

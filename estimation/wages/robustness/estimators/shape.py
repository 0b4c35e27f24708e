"""Statistics of shape, which are zero without rigidity if notional changes are symmetric."""

import numpy as np

from wagerigidity.estimation.common import Floats
from wagerigidity.estimation.wages.robustness.estimators.base import Estimator, HeldFixed
from wagerigidity.estimation.wages.robustness.simple import between
from wagerigidity.estimation.wages.sample.histograms import Histograms


def _estimate(fixed: HeldFixed, shares: Floats) -> Floats:
    by_year = [_of_one_year(fixed.cells, shares[row]) for row in fixed.rows]
    return np.average(by_year, axis=0, weights=fixed.cells.counts[fixed.rows])


def _of_one_year(cells: Histograms, shares: Floats) -> list[float]:
    median = cells.quantile(shares, 0.5)
    everyone = between(cells, shares, -np.inf, np.inf)
    mean = everyone.total
    variance = max(everyone.total_square - mean**2, 1e-12)

    # The third moment of changes that are uniform within each cell.
    lower = cells.bounds.lower - mean
    upper = cells.bounds.upper - mean
    third_moment = shares @ ((lower + upper) * (lower**2 + upper**2) / 4)

    # Lebow, Stockton and Wascher: the share above twice the median less that below zero.
    asymmetry = between(cells, shares, 2 * median, np.inf).share - between(cells, shares, -np.inf, 0).share
    return [mean - median, third_moment / variance**1.5, asymmetry]


SHAPE = Estimator(
    name="shape",
    labels={
        "mean_less_median": "Mean less median",
        "skewness": "Skewness",
        "asymmetry": "Lebow-Stockton-Wascher asymmetry",
    },
    compute=_estimate,
    needs_wage_rates=False,
)

"""The six moments of income changes (eq. 21, corrected), and the error variance that they identify."""

from math import comb

import numpy as np
from scipy.special import gamma, gammainc

from wagerigidity.estimation.common import Floats, Integers
from wagerigidity.estimation.wages.earnings.months import BEFORE
from wagerigidity.estimation.wages.sample.moments import POWERS, Sums

SIX = ("variance", "autocovariance", "fourth", "square by square", "cube by lag", "change by lag cubed")
_LIMIT = 0.9
"""Errors beyond about this size are trimmed away."""


def error_moment(order: int, shape: float, scale: float | Floats, trimmed: bool = True) -> Floats:
    """E[η^order] of an error, for an even order."""
    kept = gammainc(1 + order / shape, (_LIMIT / scale) ** shape) if trimmed else 1
    return scale**order * gamma(1 + order / shape) * kept


def six_moments(weights: Floats, wages: Floats, error_free: float, second: Floats, fourth: Floats) -> Floats:
    """Centred moments of this year's income change d and last year's d′: d², dd′, d⁴, d²d′², d³d′ and dd′³.

    `wages` has a row for each of the last three years: the mean, variance and third and fourth cumulants of the wage
    change. `second` and `fourth` are those years' moments of the error among workers who can err. Given the month
    and the worker's type all the parts are independent, so moments are found for each and averaged.
    """
    x, y = BEFORE, 1 - BEFORE
    mean, v, g, k = wages.T
    d0, d1 = ((x - weights @ x) * (mean[t - 1] - mean[t]) for t in (1, 2))
    total = np.zeros(6)
    for share, u, q in ((error_free, np.zeros(3), np.zeros(3)), (1 - error_free, second, fourth - 3 * second**2)):
        a0, a1 = (x**2 * v[t - 1] + y**2 * v[t] + u[t] + u[t - 1] + d**2 for t, d in ((1, d0), (2, d1)))
        g0, g1 = (x**3 * g[t - 1] + y**3 * g[t] for t in (1, 2))
        c, k21, k12 = x * y * v[1] - u[1] + d1 * d0, x**2 * y * g[1], x * y**2 * g[1]
        by_month = [
            a1,
            c,
            x**4 * k[1] + y**4 * k[2] + q[1] + q[2] + 3 * a1**2 + 4 * d1 * g1 - 2 * d1**4,
            x**2 * y**2 * k[1] + q[1] + a1 * a0 + 2 * c**2 + 2 * d0 * k21 + 2 * d1 * k12 - 2 * d1**2 * d0**2,
            x**3 * y * k[1] - q[1] + 3 * a1 * c + 3 * d1 * k21 + d0 * g1 - 2 * d1**3 * d0,
            x * y**3 * k[1] - q[1] + 3 * a0 * c + 3 * d0 * k12 + d1 * g0 - 2 * d1 * d0**3,
        ]
        total += share * (np.array(by_month) @ weights)
    return total


def observed_six(total: Sums, first: Integers) -> Floats:
    """The same six in the data, for each year in `first` (d′) with the next (d)."""
    raw = {power: sums / total.income_pairs[first, 0] for power, sums in zip(POWERS, total.income_pairs[first].T)}

    def centred(lag: int, now: int) -> Floats:
        terms = (
            comb(lag, i) * comb(now, j) * raw[i, j] * (-raw[1, 0]) ** (lag - i) * (-raw[0, 1]) ** (now - j)
            for i in range(lag + 1)
            for j in range(now + 1)
        )
        return np.sum(list(terms), axis=0)

    return np.column_stack([centred(*powers) for powers in ((0, 2), (1, 1), (0, 4), (2, 2), (1, 3), (3, 1))])


def error_variance(total: Sums, first: Integers, previous: Integers, weights: Floats) -> float:
    """S, the variance of the error over all workers, taken to be the same in every year.

    Each year's variance and autocovariance are linear in S and the variances of wage changes. The four higher moments
    bring as many unknowns as they identify, and trimming distorts them, so they serve only as a check.
    """
    years, x, y = np.eye(len(previous)), BEFORE, 1 - BEFORE
    mean, square = (total.income_powers / total.income_cells.sum(1, keepdims=True)).T
    # Mean wage growth follows from mean income growth; a light pull towards the latter keeps the recursion stable.
    mixed = weights @ x * years[previous] + weights @ y * years
    growth = np.linalg.lstsq(np.vstack([mixed, 0.1 * years]), np.append(mean, 0.1 * mean))[0]
    step, timing = growth - growth[previous], weights @ x**2 - (weights @ x) ** 2
    variances = np.column_stack([weights @ x**2 * years[previous] + weights @ y**2 * years, np.full(len(years), 2)])
    covariances = np.column_stack([weights @ (x * y) * years[first], np.full(len(first), -1)])
    observed = np.append(
        square - mean**2 - timing * step**2, observed_six(total, first)[:, 1] - timing * step[first] * step[first + 1]
    )
    precision = np.sqrt(np.append(total.income_sizes[:, 0], 2 * total.income_sizes[first, 2]))
    return float(np.linalg.lstsq(np.vstack([variances, covariances]) * precision[:, None], observed * precision)[0][-1])

"""The six moments of income changes (eq. 21, corrected)."""

from math import comb

import numpy as np
from scipy.special import gamma, gammainc

from wagerigidity.estimation.common import Floats, Integers
from wagerigidity.estimation.wages.earnings.months import AFTER, BEFORE
from wagerigidity.estimation.wages.error.paired_years import FEWEST_PAIRS
from wagerigidity.estimation.wages.sample.moments import POWERS, Moments, Sums

_POWERS_OF_SIX = {
    "variance": (0, 2),
    "autocovariance": (1, 1),
    "fourth": (0, 4),
    "square by square": (2, 2),
    "cube by lag": (1, 3),
    "change by lag cubed": (3, 1),
}
"""Of last year's change and of this year's."""
SIX = tuple(_POWERS_OF_SIX)
_LIMIT = 0.9
"""Errors beyond about this size are trimmed away."""


def income_pairs(moments: Moments) -> Integers:
    """The years with enough workers who also have an income change in the next year."""
    return np.flatnonzero(moments.total.income_sizes[:, 2] >= FEWEST_PAIRS)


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
    never_err = _of_one_type(weights, wages, error_variance=np.zeros(3), error_cumulant=np.zeros(3))
    can_err = _of_one_type(weights, wages, error_variance=second, error_cumulant=fourth - 3 * second**2)
    return error_free * never_err + (1 - error_free) * can_err


def _of_one_type(weights: Floats, wages: Floats, error_variance: Floats, error_cumulant: Floats) -> Floats:
    """Each line holds a value for every month. By eq. 20, d and d′ share the wage change and the error of year 1."""
    x = BEFORE
    y = AFTER
    mean, variance, third, fourth = wages.T

    # How far each month's mean change lies from the mean of all months.
    gap = (x - weights @ x) * (mean[1] - mean[2])
    lag_gap = (x - weights @ x) * (mean[0] - mean[1])

    # Second moments about the mean of all months.
    square = x**2 * variance[1] + y**2 * variance[2] + error_variance[2] + error_variance[1] + gap**2
    lag_square = x**2 * variance[0] + y**2 * variance[1] + error_variance[1] + error_variance[0] + lag_gap**2
    product = x * y * variance[1] - error_variance[1] + gap * lag_gap

    # Third cumulants: of d³, d′³, d²d′ and dd′².
    cube = x**3 * third[1] + y**3 * third[2]
    lag_cube = x**3 * third[0] + y**3 * third[1]
    square_by_lag = x**2 * y * third[1]
    by_lag_squared = x * y**2 * third[1]

    # Each fourth moment is its cumulant, plus products of second moments, plus what the gaps add.
    fourth_power = x**4 * fourth[1] + y**4 * fourth[2] + error_cumulant[1] + error_cumulant[2]
    fourth_power += 3 * square**2 + 4 * gap * cube - 2 * gap**4
    both_squared = x**2 * y**2 * fourth[1] + error_cumulant[1] + square * lag_square + 2 * product**2
    both_squared += 2 * lag_gap * square_by_lag + 2 * gap * by_lag_squared - 2 * gap**2 * lag_gap**2
    cube_by_lag = x**3 * y * fourth[1] - error_cumulant[1] + 3 * square * product
    cube_by_lag += 3 * gap * square_by_lag + lag_gap * cube - 2 * gap**3 * lag_gap
    by_lag_cubed = x * y**3 * fourth[1] - error_cumulant[1] + 3 * lag_square * product
    by_lag_cubed += 3 * lag_gap * by_lag_squared + gap * lag_cube - 2 * gap * lag_gap**3
    return np.array([square, product, fourth_power, both_squared, cube_by_lag, by_lag_cubed]) @ weights


def observed_six(total: Sums, first: Integers) -> Floats:
    """The same six in the data, for each year in `first` (d′) with the next (d)."""
    sums = total.income_pairs[first]
    raw = dict(zip(POWERS, sums.T / sums[:, 0]))
    lag_mean = raw[1, 0]
    mean = raw[0, 1]

    def centred(lag_power: int, power: int) -> Floats:
        """By the binomial theorem."""
        moment = np.zeros(len(first))
        for i in range(lag_power + 1):
            for j in range(power + 1):
                ways = comb(lag_power, i) * comb(power, j)
                moment += ways * raw[i, j] * (-lag_mean) ** (lag_power - i) * (-mean) ** (power - j)
        return moment

    return np.column_stack([centred(*powers) for powers in _POWERS_OF_SIX.values()])

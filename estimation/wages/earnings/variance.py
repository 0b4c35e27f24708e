"""The variance of the error in annual earnings, which their variances and autocovariances identify."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from wagerigidity.estimation.common import Floats, Integers
from wagerigidity.estimation.wages.earnings.likelihood import EarningsAndErrorLikelihood, ErrorVariance
from wagerigidity.estimation.wages.earnings.months import AFTER, BEFORE, previous_rows
from wagerigidity.estimation.wages.earnings.six_moments import SIX, income_pairs, observed_six
from wagerigidity.estimation.wages.error.correction import uniform_cells
from wagerigidity.estimation.wages.error.integrals import Cells, PairIntegrals, PairRows, error_matrices
from wagerigidity.estimation.wages.error.switchers import Pairs
from wagerigidity.estimation.wages.sample.critical_values import DETECTION
from wagerigidity.estimation.wages.sample.moments import Moments, Sums, jackknife_deviations


def detected_variance(moments: Moments, weights: tuple[float, ...]) -> ErrorVariance | None:
    """None unless it is above zero at the 1% level."""
    first = income_pairs(moments)
    previous = previous_rows(moments.years)
    value = _error_variance(moments.total, first, previous, np.array(weights))
    replicates = [_error_variance(sums, first, previous, np.array(weights)) for sums in moments.leave_one_out()]
    deviations = jackknife_deviations(np.array(replicates))
    if value <= max(DETECTION * np.linalg.norm(deviations), 1e-8):
        return None
    return ErrorVariance(value, deviations)


def _error_variance(total: Sums, first: Integers, previous: Integers, weights: Floats) -> float:
    """S of eq. 21, the variance of the error over all workers, taken to be the same in every year.

    Each year's variance and autocovariance are linear in S and the variances of wage changes. The four higher moments
    bring as many unknowns as they identify, and trimming distorts them, so they serve only as a check.
    """
    this_year = np.eye(len(previous))
    last_year = this_year[previous]
    mean, mean_square = (total.income_powers / total.income_cells.sum(1, keepdims=True)).T

    # Mean wage growth follows from mean income growth; a light pull towards the latter keeps the recursion stable.
    mixed = (weights @ BEFORE) * last_year + (weights @ AFTER) * this_year
    growth = np.linalg.lstsq(np.vstack([mixed, 0.1 * this_year]), np.append(mean, 0.1 * mean))[0]

    # When growth changes, workers' different months spread their earnings apart. That part is taken out.
    acceleration = growth - growth[previous]
    month_variance = weights @ BEFORE**2 - (weights @ BEFORE) ** 2
    variances = mean_square - mean**2 - month_variance * acceleration**2
    autocovariances = observed_six(total, first)[:, SIX.index("autocovariance")]
    autocovariances = autocovariances - month_variance * acceleration[first] * acceleration[first + 1]

    # The unknowns are each year's variance of wage changes, then S.
    in_variances = (weights @ BEFORE**2) * last_year + (weights @ AFTER**2) * this_year
    in_autocovariances = (weights @ (BEFORE * AFTER)) * this_year[first]
    of_error = np.append(np.full(len(previous), 2), np.full(len(first), -1))
    design = np.column_stack([np.vstack([in_variances, in_autocovariances]), of_error])
    change_counts, _, pair_counts = total.income_sizes.T
    precision = np.sqrt(np.append(change_counts, 2 * pair_counts[first]))
    solution = np.linalg.lstsq(design * precision[:, None], np.append(variances, autocovariances) * precision)[0]
    return float(solution[-1])


def allowing_for_trimming(likelihood: EarningsAndErrorLikelihood, table: Floats) -> ErrorVariance:
    """The variance, rescaled by what trimming does to its estimate at a first fit, `table`.

    Errors are trimmed together with the wage change and each other, which a simple cut-off on the error misses.
    """
    observed = likelihood.observed
    cells = uniform_cells(observed)
    middles = observed.middles
    errors = likelihood.errors(likelihood.form(table[0]))
    true = likelihood.without_error(likelihood.arguments(table), np.arange(len(table))).mean(0)

    # What the errors add to the variance of the changes that survive, and take from their autocovariance.
    seen = error_matrices(errors, cells, observed.edges)[0] @ true
    added = np.cov(middles, aweights=seen, ddof=0) - np.cov(middles, aweights=true, ddof=0)
    integrals = _autocovariance_integrals(cells, tuple(observed.edges.tolist()))
    products = integrals(errors.select([0, 0]), np.array([true, true]), PairRows(np.array([0]), np.array([1])))
    reversal = -Pairs.predicted(products).autocovariance[0]

    # The variance that the moments would report for those errors.
    weights = np.array(likelihood.weights)
    overlap = weights @ (BEFORE * AFTER) / (weights @ (BEFORE**2 + AFTER**2))
    reported = (overlap * added + reversal) / (2 * overlap + 1)
    variance = likelihood.variance
    return replace(variance, value=variance.value * float(np.clip(variance.value / reported, 0.8, 1.25)))


@lru_cache(maxsize=2)
def _autocovariance_integrals(cells: Cells, edges: tuple[float, ...]) -> PairIntegrals:
    middles = np.mean([cells.lower, cells.upper], axis=0)
    return PairIntegrals(cells, np.array(edges), features=np.array([np.ones(len(middles)), middles]))

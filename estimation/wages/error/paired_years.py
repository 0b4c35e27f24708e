"""The years whose changes can be paired with the next year's, and so whose wages reveal their error."""

import numpy as np
from scipy.special import gamma

from wagerigidity.estimation.common import Floats, Integers, Interval, Mask
from wagerigidity.estimation.wages.error.integrals import PairRows
from wagerigidity.estimation.wages.error.model import ERROR_SCALE, YearlyErrors
from wagerigidity.estimation.wages.error.switchers import Pairs, effective_pairs
from wagerigidity.estimation.wages.sample.critical_values import DETECTION
from wagerigidity.estimation.wages.sample.moments import Moments, standard_error

FEWEST_PAIRS = 30


def paired_rows(moments: Moments) -> Integers:
    """The years with enough workers who also have a change in the next year."""
    return np.flatnonzero(moments.total.pair_sizes[:, 0] >= FEWEST_PAIRS)


def autocovariance(moments: Moments) -> Interval:
    """Of consecutive changes (eq. 7), averaged over the years. Each end of its interval is one-sided at 1%."""
    first = paired_rows(moments)
    weights = moments.total.pair_sizes[first, 0]
    estimate = float(np.average(Pairs.observed(moments.total, first).autocovariance, weights=weights))
    replicates = [Pairs.observed(sums, first).autocovariance for sums in moments.leave_one_out()]
    margin = DETECTION * float(standard_error(np.average(replicates, axis=1, weights=weights)))
    return Interval(estimate, low=estimate - margin, high=estimate + margin)


def error_detected(moments: Moments) -> bool:
    """Whether changes reverse more than chance allows."""
    found = autocovariance(moments)
    return found.high < 0 and found.estimate < -1e-8


def autocorrelation(moments: Moments) -> float:
    observed = moments.histograms()
    variances = observed.shares @ observed.middles**2 - (observed.shares @ observed.middles) ** 2
    return autocovariance(moments).estimate / float(np.average(variances, weights=observed.counts))


class PairedYears:
    """`first` has the row of each pair's first year, and `second` of its other. A scale is estimated for the wage
    that each pair shares.

    A `form` is the share error-free, the chance of an error, and the log of the shape.
    """

    def __init__(self, moments: Moments, first: Integers | None = None) -> None:
        self.observed = moments.histograms()
        self.total = moments.total
        self.first = paired_rows(moments) if first is None else first
        self.size = effective_pairs(self.total, self.first)
        years = np.array(moments.years)
        waves = years / moments.span
        self.second = np.searchsorted(years, years[self.first] + moments.span)
        self._earlier_weights = _borrow(wanted=waves - 1, known=waves[self.first])
        self._later_weights = _borrow(wanted=waves, known=waves[self.first])

    @property
    def rows(self) -> PairRows:
        return PairRows(self.first, self.second)

    def errors(self, form: Floats, log_scales: Floats) -> YearlyErrors:
        share_error_free, probability, log_shape = form.tolist()
        return YearlyErrors(
            share_error_free=share_error_free,
            probability=probability,
            shape=float(np.exp(log_shape)),
            earlier=np.exp(self._earlier_weights @ log_scales),
            later=np.exp(self._later_weights @ log_scales),
        )

    def reached_by_scales(self) -> Mask:
        """Which years' changes (columns) each estimated scale (rows) affects."""
        return (self._earlier_weights + self._later_weights).T > 0


def implied_log_scales(form: Floats, autocovariances: Floats) -> Floats:
    """Eq. 11, kept within the range of the scale."""
    share_error_free, probability, log_shape = form
    error_rate = max((1 - share_error_free) * probability, 1e-9)
    squared = -autocovariances / error_rate / gamma(1 + 2 / np.exp(log_shape))
    low, high = ERROR_SCALE.bounds
    return np.log(np.clip(squared, low**2, high**2)) / 2


def _borrow(wanted: Floats, known: Floats) -> Floats:
    """Weights on the known scales: a year's own, else its neighbours' (the paper's footnote 6), else all."""
    distance = np.minimum(np.abs(wanted[:, None] - known).round(6), 2)
    nearest = distance == distance.min(1, keepdims=True)
    return nearest / nearest.sum(1, keepdims=True)

"""Ways in which step 1 can mislead: small samples, errors that persist, and an error model that does not fit."""

from dataclasses import replace

import numpy as np
from scipy.optimize import brentq

from wagerigidity.estimation.common import Floats, Progress
from wagerigidity.estimation.wages.error.fit import refit
from wagerigidity.estimation.wages.error.model import ERROR_SCALE, YearlyErrors
from wagerigidity.estimation.wages.error.paired_years import autocovariance, error_detected, paired_rows
from wagerigidity.estimation.wages.error.result import ErrorFit
from wagerigidity.estimation.wages.sample.critical_values import CRITICAL, DETECTION
from wagerigidity.estimation.wages.sample.moments import GROUPS, Moments, standard_error

_FIRST_HALF = np.arange(GROUPS) < GROUPS // 2
_LEAST_CLEAN_SHARE = 0.1
_LEAST_PERSISTENCE = 0.1
_MOST_PERSISTENCE = 0.75


def is_small_sample(error: ErrorFit) -> bool:
    """Whether the bias can matter. It shrinks with the variance of the share of changes free of error."""
    clean = error.clean_share
    return error.distance is not None and clean.high - clean.low > 0.2 * clean.estimate


def without_bias(error: ErrorFit, moments: Moments, locks: dict[str, float], progress: Progress) -> ErrorFit:
    """The half-sample jackknife: half the workers give twice the bias in the share of changes free of error.

    The correction is kept between nothing and one standard error. Even so it is about as noisy as the estimate, so it
    doubles the variance.
    """
    halves = [moments.of_groups(_FIRST_HALF), moments.of_groups(~_FIRST_HALF)]
    in_halves = [refit(error, half, locks, progress).clean_share for half in halves]
    clean = error.clean_share
    one_standard_error = (clean.high - clean.low) / (2 * CRITICAL)
    bias = np.clip(np.mean(in_halves) - clean.estimate, 0, one_standard_error)
    corrected = _with_clean_share(error.errors, clean.estimate - bias)
    return replace(error, errors=corrected, deviations=error.deviations * np.sqrt(2))


def persistence(moments: Moments) -> float:
    """The share of an error that lasts into the next year; 0 unless it is clear at the 1% level.

    If a share ρ lasts, the autocovariance of changes two years apart is ρ times that of consecutive ones.
    """
    if moments.details is None or not len(paired_rows(moments)) or not error_detected(moments):
        return 0.0
    by_group = moments.details.two_apart
    total = by_group.sum(0)
    if total[:, 0].sum() == 0:
        return 0.0
    two_apart = _mean_autocovariance(total)
    margin = DETECTION * standard_error(np.array([_mean_autocovariance(total - group) for group in by_group]))
    consecutive = autocovariance(moments).estimate
    if two_apart >= -margin or two_apart / consecutive < _LEAST_PERSISTENCE:
        return 0.0
    return float(min(two_apart / consecutive, _MOST_PERSISTENCE))


def allowing_for_misfit(error: ErrorFit) -> ErrorFit:
    """With its uncertainty widened, if the data reject the error model."""
    if error.test is None or not error.test.rejected:
        return error
    return replace(error, deviations=error.deviations * np.sqrt(error.test.misfit))


def _mean_autocovariance(sums: Floats) -> float:
    """Averaged over the years, from each year's weight and sums of this change, the other, and their product."""
    weight, this, other, product = sums[sums[:, 0] > 0].T
    return float(np.sum(product - this * other / weight) / max(weight.sum(), 1e-300))


def _with_clean_share(errors: YearlyErrors, wanted: float) -> YearlyErrors:
    """More common errors that leave this share of changes clean, made smaller to keep their variance."""
    wanted = max(wanted, _LEAST_CLEAN_SHARE)
    common = errors
    if wanted < errors.clean_share:
        way = brentq(lambda way: _more_common(errors, way).clean_share - wanted, 0, 1)
        common = _more_common(errors, way)
    size = np.sqrt(errors.error_rate / common.error_rate)
    return replace(
        common,
        earlier=np.clip(errors.earlier * size, *ERROR_SCALE.bounds),
        later=np.clip(errors.later * size, *ERROR_SCALE.bounds),
    )


def _more_common(errors: YearlyErrors, way: float) -> YearlyErrors:
    """This part of the way towards an error in every wage."""
    return replace(
        errors,
        share_error_free=errors.share_error_free * (1 - way),
        probability=errors.probability + way * (1 - errors.probability),
    )

"""The six moments of earnings in the data, beside those that the fitted model implies."""

import numpy as np
import pandas as pd

from wagerigidity.estimation.common import Floats
from wagerigidity.estimation.wages.earnings import six_moments
from wagerigidity.estimation.wages.earnings.likelihood import EarningsLikelihood
from wagerigidity.estimation.wages.error.model import YearlyErrors
from wagerigidity.estimation.wages.sample.critical_values import CRITICAL
from wagerigidity.estimation.wages.sample.moments import Moments, standard_error


def moment_check(moments: Moments, likelihood: EarningsLikelihood, table: Floats, errors: YearlyErrors) -> pd.DataFrame:
    """Averaged over the years: in the data, with a 95% margin, and as implied."""
    first = six_moments.income_pairs(moments)
    observed = six_moments.observed_six(moments.total, first).mean(0)
    replicates = np.array([six_moments.observed_six(sums, first).mean(0) for sums in moments.leave_one_out()])

    shares = likelihood.wage_shares(likelihood.arguments(table), np.arange(len(table)))
    middles = np.append(likelihood.wages.middles, 0)
    last_year = _cumulants(shares.last_year[:, 0], middles)
    this_year = _cumulants(shares.this_year[:, 0], middles)
    scales = np.full(3, errors.later[0])
    implied = [
        six_moments.six_moments(
            weights=np.array(likelihood.weights),
            wages=np.array([last_year[row], this_year[row], this_year[row + 1]]),
            error_free=errors.share_error_free,
            second=errors.probability * six_moments.error_moment(2, errors.shape, scales),
            fourth=errors.probability * six_moments.error_moment(4, errors.shape, scales),
        )
        for row in first
    ]
    columns = {"observed": observed, "margin": CRITICAL * standard_error(replicates), "implied": np.mean(implied, 0)}
    return pd.DataFrame(columns, index=pd.Index(six_moments.SIX, name="moment"))


def _cumulants(shares: Floats, middles: Floats) -> Floats:
    """The first four of each row."""
    mean = shares @ middles
    second, third, fourth = (np.sum(shares * (middles - mean[:, None]) ** order, axis=1) for order in (2, 3, 4))
    return np.column_stack([mean, second, third, fourth - 3 * second**2])

"""After Holden and Wulfsberg: the years of highest wage growth show the shape that changes have without rigidity.

That shape is moved to each other year's median and upper-tail spread, which says how many cuts were due there.
"""

import numpy as np

from wagerigidity.estimation.common import Floats, InputError
from wagerigidity.estimation.wages.robustness.estimators.base import Estimator, HeldFixed
from wagerigidity.estimation.wages.robustness.simple import between

_UPPER_LEVEL = 0.85
_LEAST_GAP = 0.015
"""A year is compared only if its median is this far below those of the reference years."""


def _estimate(fixed: HeldFixed, shares: Floats) -> Floats:
    cells = fixed.cells
    reference_count = max(len(shares) // 4, 1)
    highest = np.argsort(fixed.medians)[-reference_count:]
    is_well_below = fixed.medians < fixed.medians[highest].min() - _LEAST_GAP
    compared = np.flatnonzero(is_well_below & (fixed.medians > 0.005))
    if not len(compared):
        raise InputError("It needs years with a median above zero, and others with one at least 1.5 points higher.")

    # The choice of years stays fixed while the shares are varied, but each year's median and spread follow them.
    median = np.array([cells.quantile(row, 0.5) for row in shares])
    spread = np.array([cells.quantile(row, _UPPER_LEVEL) for row in shares]) - median

    def cuts_due(year: int) -> float:
        same_place = median[highest] - spread[highest] * median[year] / spread[year]
        below = [between(cells, shares[row], -np.inf, place).share for row, place in zip(highest, same_place)]
        return float(np.average(below, weights=cells.counts[highest]))

    due = sum(cells.counts[year] * cuts_due(year) for year in compared.tolist())
    made = sum(cells.counts[year] * between(cells, shares[year], -np.inf, 0).share for year in compared)
    if due < 5:
        raise InputError("By the shape of the years of highest wage growth, almost no cuts were due.")
    return np.array([1 - made / due])


HOLDEN_WULFSBERG = Estimator(
    name="holden_wulfsberg",
    labels={"cuts_prevented": "Cuts prevented, by the shape of high-growth years (Holden and Wulfsberg)"},
    compute=_estimate,
    by_year=False,
)

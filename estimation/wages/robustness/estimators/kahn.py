"""After Kahn (1997): the notional distribution keeps its shape as its centre moves.

A cell's log density is a curve in its distance from the median, plus a term for each rigidity that reaches it. Only
cells below the median are used, leaving out zero and the pile at expected inflation.
"""

from functools import partial

import numpy as np

from wagerigidity.estimation.common import Floats, InputError
from wagerigidity.estimation.wages.robustness.estimators.base import MENU_REACH, Estimator, HeldFixed

_PILE = 0.015
"""Real rigidity piles workers up to about this far from expected inflation."""
_KNOTS = np.array([-0.6, -0.3, -0.2, -0.15, -0.12, -0.09, -0.06, -0.04, -0.02, 0.0])


def _estimate(measure: str, fixed: HeldFixed, shares: Floats) -> Floats:
    cells = fixed.cells
    inflation = fixed.inflation[:, None]
    medians = fixed.medians[:, None]
    moves_with_inflation = np.ptp(medians - inflation) < 0.03
    if np.ptp(medians) < 0.02:
        raise InputError("The median moves less than 2 points over the years, too little to tell rigidity from shape.")
    if measure == "real" and moves_with_inflation:
        raise InputError("The median moves with inflation, so real rigidity cannot be told from shape.")

    # The cells to use, by year.
    middle = np.broadcast_to(cells.middles, shares.shape)
    width = cells.bounds.upper - cells.bounds.lower
    from_median = middle - medians
    protected = middle < inflation
    used = (width > 0) & (width < 0.051) & (from_median < -0.005) & (medians > inflation)
    used &= np.abs(middle - inflation) > _PILE
    if moves_with_inflation:
        used &= protected

    # The regressors: a piecewise linear curve, and the zones that each rule reaches.
    curve = [np.interp(from_median[used], _KNOTS, knot) for knot in np.eye(len(_KNOTS))]
    zones = {
        "menu_cost_1": np.abs(middle) < 0.01,
        "menu_cost_2": (np.abs(middle) > 0.01) & (np.abs(middle) < MENU_REACH),
        "real": protected,
        "nominal": middle < 0,
    }
    design = np.column_stack([*curve, *(zone[used] for zone in zones.values())]).astype(float)
    column = len(curve) + list(zones).index(measure)
    if not used.any() or np.linalg.matrix_rank(design) == np.linalg.matrix_rank(np.delete(design, column, axis=1)):
        raise InputError("No part of the distribution is seen both with and without this rigidity.")

    size = cells.effective[:, None]
    coefficients = _poisson_regression(design, counts=(size * shares)[used], exposure=(size * width)[used])
    return 1 - np.exp(np.minimum(coefficients[[column]], 5))


def _poisson_regression(design: Floats, counts: Floats, exposure: Floats) -> Floats:
    """By iteratively reweighted least squares."""
    fitted = np.maximum(counts, 0.5)
    for _ in range(15):
        working = np.log(fitted / exposure) + counts / fitted - 1
        weight = np.sqrt(fitted)
        coefficients = np.linalg.lstsq(design * weight[:, None], working * weight)[0]
        fitted = exposure * np.exp(np.clip(design @ coefficients, -12, 8))
    return coefficients.astype(float)


KAHN_NOMINAL = Estimator(
    name="kahn",
    labels={"nominal": "n, by a constant shape (Kahn 1997)"},
    compute=partial(_estimate, "nominal"),
    by_year=False,
)
KAHN_REAL = Estimator(
    name="kahn",
    labels={"real": "r, by a constant shape (Kahn 1997)"},
    compute=partial(_estimate, "real"),
    by_year=False,
)

"""The selection model's second step (Appendix C, eq. 2): the size of a change, given that there was one."""

import numpy as np
import pandas as pd

from wagerigidity.estimation.common import Floats, Integers, Mask
from wagerigidity.estimation.spells.first_step import Equation
from wagerigidity.estimation.spells.inference import check_rank, sum_by, with_intervals

_CORRECTIONS = {"both": ("A1", "A2"), "raise": ("A1", "A2"), "cut": ("A3", "A4")}
"""The names of the unit's and of the row's correction term, for each kind of probit."""


def fit_size_equation(
    design: pd.DataFrame, sizes: Floats, used: Mask, unit: Integers, cluster: Integers, corrected_by: list[Equation]
) -> pd.DataFrame:
    """Least squares on the `used` rows, with standard errors that allow for the first step's estimates."""
    # Each probit adds its correction terms (eq. 3 and 4) as regressors.
    design = design.copy()
    for equation in corrected_by:
        of_unit, of_row = _CORRECTIONS[equation.kind]
        corrections = equation.probit.posterior.corrections
        if equation.probit.sigma:
            design[of_unit] = corrections.of_unit[unit] * equation.changed
        design[of_row] = corrections.of_row * equation.changed
    check_rank(design[used], " among the changes")

    # Unused rows become zeros, so that the rows still line up with the first step's.
    x = np.where(used[:, None], design.to_numpy(float), 0)
    inverse = np.linalg.inv(x.T @ x)
    estimates = pd.Series(inverse @ x.T @ sizes, index=design.columns)
    residuals = sizes - x @ estimates.to_numpy()

    # A unit moves the estimates through its own residuals, and through its pull on each probit.
    influence = sum_by(x * residuals[:, None], unit)
    for equation in corrected_by:
        influence = influence - _through_first_step(equation, x, estimates, unit)
    return with_intervals(estimates.rename_axis("regressor"), influence @ inverse, cluster)


def _through_first_step(equation: Equation, x: Floats, estimates: "pd.Series[float]", unit: Integers) -> Floats:
    """For each unit, how far its effect on the probit's estimates moves X′ times the fitted correction."""
    of_unit, of_row = _CORRECTIONS[equation.kind]
    probit = equation.probit
    own_rows = x * equation.changed[:, None]
    # A1 is the sum of a unit's A2, so the fitted correction is a weighted sum of A2 alone.
    multiples = estimates.get(of_unit, 0.0) * sum_by(own_rows, unit)[unit] + estimates[of_row] * own_rows
    return probit.posterior.scores @ probit.covariance @ probit.posterior.correction_slopes(multiples).T

"""Tests of the restrictions that the model places on the VAR (Sbordone 2006, eq. 40 and 41)."""

from dataclasses import dataclass

import numpy as np

from wagerigidity.estimation.chi_square import ChiSquare
from wagerigidity.estimation.common import Floats, Mask
from wagerigidity.estimation.macro.model import solve
from wagerigidity.estimation.macro.var import Var, companion

_STEP = 1e-6


@dataclass(frozen=True)
class Wald:
    """`test` is the Wald test, with a degree of freedom less for each estimated parameter.

    `q` is the paper's statistic, for comparison. Its degrees of freedom are all the restrictions, as the paper counts
    them, which makes it reject too seldom.
    """

    test: ChiSquare
    q: ChiSquare


def wald(var: Var, estimate: Floats, free: Mask, draws: Floats, resampled: Floats) -> Wald:
    """The test takes the gaps' covariance from the VAR's by the delta method; Q takes it from the draws' own gaps."""
    # The gaps at the fitted VAR, and then with each of its coefficients nudged in turn.
    size = var.coefficients.size
    nudges = _STEP * np.vstack([np.zeros(size), np.eye(size)]).reshape(-1, *var.coefficients.shape)
    companions = companion(var.coefficients + nudges)
    found = solve(np.tile(estimate, (size + 1, 1)), companions).gaps(companions)
    all_gaps = found.values.reshape(size + 1, -1)
    gaps = all_gaps[0]

    response = (all_gaps[1:] - gaps) / _STEP
    covariance = response.T @ np.kron(var.innovations, var.precision) @ response
    jacobian = found.slopes[0].reshape(len(estimate), -1)[free].T
    return Wald(test=_wald_test(gaps, jacobian, covariance), q=_q_test(gaps, draws, resampled))


def _wald_test(gaps: Floats, jacobian: Floats, covariance: Floats) -> ChiSquare:
    """The standardised gaps' sum of squares, less the part that moving the free parameters would remove."""
    root = np.linalg.cholesky(covariance)
    standardised = np.linalg.solve(root, gaps)
    slopes = np.linalg.solve(root, jacobian)
    residuals = standardised - slopes @ np.linalg.lstsq(slopes, standardised)[0]
    return ChiSquare(float(residuals @ residuals), df=len(gaps) - jacobian.shape[1])


def _q_test(gaps: Floats, draws: Floats, resampled: Floats) -> ChiSquare:
    """Q = F′ Σ⁻¹ F for the gaps F (footnote 33, which omits the inverse)."""
    drawn_gaps = solve(resampled, draws).gaps(draws).values
    covariance = np.cov(drawn_gaps.reshape(len(draws), -1).T)
    return ChiSquare(float(gaps @ np.linalg.lstsq(covariance, gaps)[0]), df=len(gaps))

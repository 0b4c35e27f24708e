"""Sampling noise in histograms, as deviations: rows whose outer products sum to a covariance."""

import numpy as np

from wagerigidity.estimation.common import Floats
from wagerigidity.estimation.wages.error.correction import correction_matrices
from wagerigidity.estimation.wages.error.fit import ErrorFit
from wagerigidity.estimation.wages.parameters import YearlyErrors
from wagerigidity.estimation.wages.sample.histograms import Histograms


def multinomial_deviations(observed: Histograms) -> Floats:
    """Rows whose outer products sum to each year's covariance. Fixed random signs keep the years unrelated."""
    years, cells = observed.shares.shape
    signs = np.random.default_rng(0).choice([-1, 1], (cells, years))
    size = signs * np.sqrt(observed.shares / observed.effective[:, None]).T
    return (np.eye(cells)[:, None] - observed.shares) * size[..., None]


def corrected_deviations(
    observed: Histograms, corrected: Floats, errors: YearlyErrors, noise: Floats, error: ErrorFit | None, paper: bool
) -> Floats:
    """How the inverted histogram moves with each row of `noise`. Where the floor at zero binds, this overstates."""

    def seen(changed: YearlyErrors) -> Floats:
        return (correction_matrices(observed, changed, paper) @ corrected[..., None])[..., 0]

    kept = seen(errors).sum(1, keepdims=True)
    moved = less_first_step(noise, error.propagate(seen) / kept if error and error.estimated else None) * kept
    change = (np.linalg.pinv(correction_matrices(observed, errors, paper)) @ moved.transpose(1, 2, 0)).transpose(
        2, 0, 1
    )
    return change - corrected * change.sum(2, keepdims=True)


def less_first_step(deviations: Floats, first_step: Floats | None) -> Floats:
    """How observed shares move less how their prediction does. The first step may have rows beyond the groups'."""
    if first_step is None:
        return deviations
    return np.pad(deviations, ((0, len(first_step) - len(deviations)), (0, 0), (0, 0))) - first_step

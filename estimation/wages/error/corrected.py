"""Corrected histograms with their sampling error, as deviations: rows whose outer products sum to a covariance."""

from dataclasses import dataclass

import numpy as np

from wagerigidity.estimation.common import Floats
from wagerigidity.estimation.wages.error.correction import correct, correction_matrices
from wagerigidity.estimation.wages.error.model import YearlyErrors
from wagerigidity.estimation.wages.error.result import ErrorFit
from wagerigidity.estimation.wages.sample.histograms import Histograms


@dataclass(frozen=True, eq=False)
class Corrected:
    errors: YearlyErrors
    shares: Floats
    deviations: Floats
    observed_deviations: Floats

    @classmethod
    def without_data(cls, error: ErrorFit | None, shares: Floats, standard_errors: Floats) -> "Corrected":
        """One row of deviations has the standard errors as its norm."""
        errors = error.errors if error else YearlyErrors.constant(None, len(shares))
        return cls(errors, shares, deviations=standard_errors[None], observed_deviations=standard_errors[None])


def corrected_histograms(
    observed: Histograms, share_deviations: Floats | None, error: ErrorFit | None, paper: bool
) -> Corrected:
    """Without `share_deviations` from a panel, each change counts as an independent draw."""
    errors = error.errors if error else YearlyErrors.constant(None, len(observed.years))
    shares = correct(observed, errors, paper=paper)
    if share_deviations is None:
        share_deviations = _multinomial_deviations(observed)

    def seen(at: YearlyErrors) -> Floats:
        return (correction_matrices(observed, at, paper) @ shares[..., None])[..., 0]

    # What moves the observed shares, less what the error step makes of it.
    surviving = seen(errors).sum(1, keepdims=True)
    error_step = error.propagate(seen) / surviving if error and error.estimated else None
    moved = less_error_step(share_deviations, error_step) * surviving

    # Eq. 10 is linear in that. Where the floor at zero binds, this overstates.
    inverses = np.linalg.pinv(correction_matrices(observed, errors, paper))
    change = (inverses @ moved.transpose(1, 2, 0)).transpose(2, 0, 1)
    deviations = change - shares * change.sum(2, keepdims=True)
    return Corrected(errors=errors, shares=shares, deviations=deviations, observed_deviations=share_deviations)


def _multinomial_deviations(observed: Histograms) -> Floats:
    """Rows whose outer products sum to each year's covariance. Fixed random signs keep the years unrelated."""
    years, cells = observed.shares.shape
    signs = np.random.default_rng(0).choice([-1, 1], (cells, years))
    size = signs * np.sqrt(observed.shares / observed.effective[:, None]).T
    return (np.eye(cells)[:, None] - observed.shares) * size[..., None]


def less_error_step(share_deviations: Floats, error_step: Floats | None) -> Floats:
    """How observed shares move less how their prediction does. The error step may have rows beyond the groups'."""
    if error_step is None:
        return share_deviations
    further_rows = len(error_step) - len(share_deviations)
    return np.pad(share_deviations, ((0, further_rows), (0, 0), (0, 0))) - error_step

"""The error-corrected histogram, for given error parameters."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import nnls

from wagerigidity.estimation.common import Floats
from wagerigidity.estimation.wages.error.integrals import Cells, error_matrices
from wagerigidity.estimation.wages.error.model import YearlyErrors
from wagerigidity.estimation.wages.sample.histograms import Histograms

_CHANCE_MISFIT = np.sqrt(70)
"""If all 76 true shares were zero, chance would make about half negative; 70 is near the 99.8% point of that misfit."""


class Constrained(NamedTuple):
    shares: Floats
    misfit: Floats
    """The root of each year's chi-square."""


class ClassShares(NamedTuple):
    """By year and class of cells: the true share that inversion gives, and its variance for one worker."""

    share: Floats
    variance: Floats


def correct(observed: Histograms, errors: YearlyErrors, *, paper: bool = False) -> Floats:
    """True shares by year and cell. They are never negative, except with the `paper`'s plain inversion."""
    if errors.error_rate == 0:
        return observed.shares
    matrices = correction_matrices(observed, errors, paper)
    return invert(matrices, observed.shares) if paper else constrain(matrices, observed).shares


def correction_matrices(observed: Histograms, errors: YearlyErrors, paper: bool) -> Floats:
    if paper:
        return error_matrices(errors, mass_points(observed), observed.untrimmed().edges)
    return error_matrices(errors, uniform_cells(observed), observed.edges)


def uniform_cells(observed: Histograms) -> Cells:
    return Cells.between(*observed.bounds)


def mass_points(observed: Histograms) -> Cells:
    """The paper's true changes on the standard grid: zero, and -0.245 to 0.495 in steps of 0.01."""
    points = np.round(observed.middles * 200) / 200
    points[0] = round(observed.edges[1] - 0.005, 3)
    points[-1] = round(observed.edges[-2] + 0.005, 3)
    return Cells.between(points, points)


def invert(matrices: Floats, shares: Floats) -> Floats:
    """Eq. 10, rescaled for the changes that trimming dropped. Shares may come out negative."""
    true = np.linalg.solve(_ridged(matrices), shares[..., None])[..., 0]
    return true / true.sum(1, keepdims=True)


def constrain(matrices: Floats, observed: Histograms) -> Constrained:
    """The non-negative true shares that come nearest to the observed ones."""
    true = np.empty_like(observed.shares)
    misfit = np.empty(len(true))
    for year, weights in enumerate(_precision(observed)):
        weighted_matrix = matrices[year] * weights[:, None]
        true[year], misfit[year] = nnls(weighted_matrix, observed.shares[year] * weights, maxiter=5000)
    return Constrained(true / true.sum(1, keepdims=True), misfit)


def impossibility(matrices: Floats, observed: Histograms, inverted: Floats) -> Floats:
    """By year, how far the observed histogram is from any that these errors could give, beyond sampling error.

    Without the allowance for sampling error, near-empty cells would push the estimated error towards zero.
    """
    # Clipping gives one non-negative answer at no cost. Only where that fits badly is the best one needed.
    clipped = (matrices @ np.maximum(inverted, 0)[..., None])[..., 0]
    gap = (clipped / clipped.sum(1, keepdims=True) - observed.shares) * _precision(observed)
    doubtful = np.flatnonzero(np.linalg.norm(gap, axis=1) > _CHANCE_MISFIT).tolist()
    excess = np.zeros(len(gap))
    if doubtful:
        misfit = constrain(matrices[doubtful], observed.select(doubtful)).misfit
        excess[doubtful] = np.maximum(misfit - _CHANCE_MISFIT, 0)
    return excess


def class_weights(matrices: Floats, classes: Floats) -> Floats:
    """By year, the weight of each observed cell in the true share of each class of cells (eq. 10, summed)."""
    return np.linalg.solve(_ridged(matrices).transpose(0, 2, 1), classes.T).astype(float, copy=False)


def class_shares(weights: Floats, shares: Floats) -> ClassShares:
    share = (shares[:, None] @ weights)[:, 0]
    mean_square = (shares[:, None] @ weights**2)[:, 0]
    return ClassShares(share, variance=mean_square - share**2)


def negative_classes(classes: ClassShares, size: Floats) -> Floats:
    """For each class of cells, the standard errors beyond one by which its true share over all years is negative.

    This finds a deficit that is small in each year but always there, such as too few tiny changes for the errors.
    """
    workers = size @ classes.share
    standard_error = np.sqrt(size @ classes.variance + 1)
    return np.maximum(-workers / standard_error - 1, 0)


def _ridged(matrices: Floats) -> Floats:
    """Keeps a solution in being when every wage has an error."""
    return matrices + 1e-10 * np.eye(matrices.shape[1])


def _precision(observed: Histograms) -> Floats:
    """One over each share's standard error. One made-up worker guards empty cells."""
    size = observed.effective[:, None]
    return size / np.sqrt(size * observed.shares + 1)

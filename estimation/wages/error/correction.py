"""The error-corrected histogram, for given error parameters."""

import numpy as np
from scipy.optimize import nnls

from wagerigidity.estimation.common import Floats
from wagerigidity.estimation.wages.error.integrals import Cells, error_matrices
from wagerigidity.estimation.wages.parameters import YearlyErrors
from wagerigidity.estimation.wages.sample.histograms import Histograms


def correct(observed: Histograms, errors: YearlyErrors, *, paper: bool = False) -> Floats:
    """True shares by year and cell. They are never negative, except with the `paper`'s plain inversion."""
    if errors.error_rate == 0:
        return observed.shares
    matrices = correction_matrices(observed, errors, paper)
    return invert(matrices, observed.shares) if paper else constrain(matrices, observed)[0]


def correction_matrices(observed: Histograms, errors: YearlyErrors, paper: bool) -> Floats:
    if paper:
        return error_matrices(errors, mass_points(observed), observed.untrimmed().edges)
    return error_matrices(errors, uniform_cells(observed), observed.edges)


def uniform_cells(observed: Histograms) -> Cells:
    return Cells.between(*observed.bounds)


def mass_points(observed: Histograms) -> Cells:
    """The paper's true changes on the standard grid: zero, and -0.245 to 0.495 in steps of 0.01."""
    points = np.round(np.mean(observed.bounds, axis=0) * 200) / 200
    points[0], points[-1] = points[1] - 0.01, points[-2] + 0.01
    return Cells.between(points, points)


def invert(matrices: Floats, shares: Floats) -> Floats:
    """Eq. 10, rescaled for the changes that trimming dropped. Shares may come out negative."""
    true = np.linalg.solve(_ridged(matrices), shares[..., None])[..., 0]
    return true / true.sum(1, keepdims=True)


def constrain(matrices: Floats, observed: Histograms) -> tuple[Floats, Floats]:
    """The non-negative true shares that come nearest to the observed ones, and the root of each year's chi-square."""
    weights = _precision(observed)
    solved = [nnls(r * w[:, None], o * w, maxiter=5000) for r, o, w in zip(matrices, observed.shares, weights)]
    true = np.array([shares for shares, _ in solved])
    return true / true.sum(1, keepdims=True), np.array([distance for _, distance in solved])


def impossibility(matrices: Floats, observed: Histograms, inverted: Floats) -> Floats:
    """By year, how far the observed histogram is from any that these errors could give, beyond sampling noise.

    Without the allowance for noise, near-empty cells would push the estimated error towards zero.
    """
    clipped = (matrices @ np.maximum(inverted, 0)[..., None])[..., 0]
    gap = (clipped / clipped.sum(1, keepdims=True) - observed.shares) * _precision(observed)
    # Clipping gives one non-negative answer at no cost. Only where that fits badly is the best one needed.
    doubtful = np.flatnonzero(np.linalg.norm(gap, axis=1) > _NOISE).tolist()
    excess = np.zeros(len(gap))
    if doubtful:
        excess[doubtful] = np.maximum(constrain(matrices[doubtful], observed.select(doubtful))[1] - _NOISE, 0)
    return excess


def negative_classes(matrices: Floats, observed: Histograms, classes: Floats) -> Floats:
    """For each class of cells, the standard errors beyond one by which its true share over all years is negative.

    This finds a deficit that is small in each year but always there, such as too few tiny changes for the errors.
    """
    weights = np.linalg.solve(_ridged(matrices).transpose(0, 2, 1), classes.T)
    share, square = ((observed.shares[:, None] @ weights**power)[:, 0] for power in (1, 2))
    size = observed.effective
    return np.maximum(-(size @ share) / np.sqrt(size @ (square - share**2) + 1) - 1, 0)


def _ridged(matrices: Floats) -> Floats:
    """Keeps a solution in being when every wage has an error."""
    return matrices + 1e-10 * np.eye(matrices.shape[1])


_NOISE = np.sqrt(70)
"""If all 76 true shares were zero, noise would make about half negative; 70 is near the 99.8% point of that misfit."""


def _precision(observed: Histograms) -> Floats:
    size = observed.effective[:, None]
    return size / np.sqrt(size * observed.shares + 1)

"""The distance between observed and predicted moments that step 1 minimises (eq. 3), and the paper's version of it.

A point x begins with the error's form: the share error-free, the chance of an error and the log shape. Residuals are
weighted, so the distance is a plain sum of squares.
"""

from abc import ABC, abstractmethod
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from wagerigidity.estimation.common import Floats, Mask
from wagerigidity.estimation.wages.error.correction import invert, mass_points
from wagerigidity.estimation.wages.error.integrals import Cells, PairIntegrals, error_matrices
from wagerigidity.estimation.wages.error.model import YearlyErrors
from wagerigidity.estimation.wages.error.paired_years import PairedYears, implied_log_scales
from wagerigidity.estimation.wages.error.switchers import PAPER_SWITCHERS, Pairs, class_features, switcher_masks
from wagerigidity.estimation.wages.sample.moments import Moments, Sums


class Distance(ABC):
    years: PairedYears
    _weights: Floats
    """For each pair of years, the matrix that gives its moments unit covariance."""

    @abstractmethod
    def errors(self, x: Floats, total: Sums) -> YearlyErrors:
        """The error process that x stands for."""

    @abstractmethod
    def residuals_at(self, errors: YearlyErrors, total: Sums) -> Floats:
        """The weighted gaps between the moments in `total` and their predictions, then any penalties."""

    def residuals(self, x: Floats, total: Sums) -> Floats:
        return self.residuals_at(self.errors(x, total), total)

    def leave_one_out(self, x: Floats, moments: Moments) -> Floats:
        """The residuals without each group of workers in turn."""
        return np.array([self.residuals(x, sums) for sums in moments.leave_one_out()])

    def jacobian(self, x: Floats, steps: Floats, free: Mask) -> Floats:
        """The residuals' slope in each free parameter, by differences over these steps."""
        total = self.years.total
        base = self.residuals(x, total)
        return np.column_stack([self.residuals(x + step, total) - base for step in np.diag(steps)[free]]) / steps[free]

    def at(self, errors: YearlyErrors) -> float:
        return float(np.sum(self.residuals_at(errors, self.years.total) ** 2))

    @property
    def moment_count(self) -> int:
        return self._weights.shape[0] * self._weights.shape[1]


class _Evaluated(NamedTuple):
    x: Floats
    total: Sums
    residuals: Floats


class PaperDistance(Distance):
    """As printed: two switchers, scales from eq. 11, changes at mass points, plain inversion, trimming ignored."""

    def __init__(self, years: PairedYears, locked_scale: float | None = None) -> None:
        self.years = years
        self._locked_scale = locked_scale
        self._last: _Evaluated | None = None
        self._cells = mass_points(years.observed)
        self._edges = years.observed.untrimmed().edges
        self._masks = switcher_masks(PAPER_SWITCHERS)
        tables = Pairs.observed(years.total, years.first).table
        self._weights = np.array(
            [unit_weights(covariance(self._masks, table), size) for table, size in zip(tables, years.size)]
        )

    def errors(self, x: Floats, total: Sums) -> YearlyErrors:
        if self._locked_scale is not None:
            return self.years.errors(x, np.full(len(self.years.first), np.log(self._locked_scale)))
        autocovariance = Pairs.observed(total, self.years.first).autocovariance
        return self.years.errors(x, implied_log_scales(x, autocovariance))

    def residuals(self, x: Floats, total: Sums) -> Floats:
        """The last are kept, since a search next asks for their slopes at the same point."""
        last = self._last
        if last is None or last.total is not total or not np.array_equal(last.x, x):
            last = self._last = _Evaluated(x.copy(), total, super().residuals(x, total))
        return last.residuals.copy()

    def residuals_at(self, errors: YearlyErrors, total: Sums) -> Floats:
        gap = Pairs.observed(total, self.years.first).switchers(self._masks) - self.predicted(errors, total)
        return (self._weights @ gap[..., None]).ravel()

    def predicted(self, errors: YearlyErrors, total: Sums) -> Floats:
        """Eq. 10, then eq. 8."""
        true = invert(error_matrices(errors, self._cells, self._edges), total.cells)
        integrals = class_integrals(self._cells, (-np.inf, *np.unique(PAPER_SWITCHERS), np.inf))
        return Pairs.predicted(integrals(errors, true, self.years.rows)).switchers(self._masks)


@lru_cache(maxsize=8)
def class_integrals(cells: Cells, edges: tuple[float, ...]) -> PairIntegrals:
    """For the table of consecutive changes by class, and their autocovariance."""
    return PairIntegrals(cells, np.array(edges), class_features(np.array(edges)))


def covariance(values: Floats, table: Floats) -> Floats:
    """Of several quantities, each of which has a value in every cell of a table of shares."""
    flat = values.reshape(len(values), -1)
    centred = flat - flat @ table.reshape(-1, 1)
    return (centred * table.ravel()) @ centred.T


def unit_weights(for_one_worker: Floats, size: float) -> Floats:
    """From a covariance, the matrix that gives sample means unit covariance. One made-up count guards rare events."""
    guarded = for_one_worker + np.eye(len(for_one_worker)) / size
    return np.linalg.inv(np.linalg.cholesky(guarded / size))

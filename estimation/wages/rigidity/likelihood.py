"""The likelihood of observed histograms: the model's true changes, passed through the measurement error."""

from abc import ABC, abstractmethod
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import xlogy

from wagerigidity.estimation.common import Floats, Integers
from wagerigidity.estimation.optimiser import Quadratic
from wagerigidity.estimation.wages.error.integrals import Cells, error_matrices
from wagerigidity.estimation.wages.error.model import YearlyErrors
from wagerigidity.estimation.wages.error.result import ErrorFit
from wagerigidity.estimation.wages.parameters import Parameters, Varies
from wagerigidity.estimation.wages.rigidity.model import TrueCells, WageSetting
from wagerigidity.estimation.wages.sample.histograms import Histograms

_FLOOR = 1e-12


class Prediction(NamedTuple):
    shares: Floats
    slopes: Floats
    """The shares' derivative in each argument, which is the middle axis."""


class Likelihood(ABC):
    """A multinomial likelihood of yearly histograms.

    A table has a column for each of `parameters`, the model's first, and a row for each year. One histogram may depend
    on more than its own row, so methods take its `arguments`, together with the row of the histogram in `rows`.
    """

    years_are_separable = True
    """Whether each year's histogram depends on that year's parameters alone."""
    yearly_kinds: tuple[Varies, ...] = (Varies.WITH_WAGE_GROWTH, Varies.BY_YEAR, Varies.FREELY)
    """The kinds of parameter that are each year's own in a pooled fit."""

    def __init__(self, model: WageSetting, observed: Histograms) -> None:
        self.model = model
        self.observed = observed
        self.shares = observed.as_counted(observed.shares)
        self.parameters: Parameters = model.parameters

    def arguments(self, table: NDArray[Any]) -> NDArray[Any]:
        """From a table to what each year's histogram depends on."""
        return table

    @abstractmethod
    def without_error(self, arguments: Floats, rows: Integers) -> Floats:
        """The share of true changes in each observed cell."""

    @abstractmethod
    def _before_trimming(self, arguments: Floats, rows: Integers) -> Floats:
        """Along the middle axis: the share of all workers seen in each cell, then its slope in each argument."""

    def error_step_deviations(self, arguments: Floats, rows: Integers) -> Floats | None:
        """How the predicted shares move with each deviation of the error step, if there was one."""
        return None

    def wage_rates(self, tables: Floats) -> Floats | None:
        """For each row of each table, the changes in wage rates on the observed cells; None if those are the data."""
        return None

    def with_heaps(self, shares: Floats, rows: Integers, seen: bool) -> Floats:
        """True shares, or those `seen` through the error, with any heaps that were set aside put back."""
        return shares

    def predict(self, arguments: Floats, rows: Integers) -> Floats:
        return as_shares(self._before_trimming(arguments, rows)[:, 0])

    def predict_with_slopes(self, arguments: Floats, rows: Integers) -> Prediction:
        """For the cells as they were counted, among the changes that survive trimming."""
        seen = self.observed.as_counted(self._before_trimming(arguments, rows))
        shares = as_shares(seen[:, 0])
        totals = seen.sum(2, keepdims=True)
        surviving = np.maximum(totals[:, :1], _FLOOR)
        slopes = seen[:, 1:] - totals[:, 1:] * shares[:, None]
        slopes /= surviving
        return Prediction(shares, slopes)

    def quadratic(self, arguments: Floats, rows: Integers) -> Quadratic:
        """The deviance, the score and Fisher's information of each row."""
        predicted, slopes = self.predict_with_slopes(arguments, rows)
        observed = self.shares[rows]
        size = self.observed.effective[rows]
        weighted_slopes = slopes * (size[:, None] / predicted)[:, None]
        return Quadratic(
            deviance=deviance(observed, predicted, size),
            score=(weighted_slopes @ observed[..., None])[..., 0],
            information=weighted_slopes @ slopes.transpose(0, 2, 1),
        )


class WageLikelihood(Likelihood):
    """For wage rates. `error_fit` carries the uncertainty of the `errors`."""

    def __init__(
        self, model: WageSetting, observed: Histograms, errors: YearlyErrors, error_fit: ErrorFit | None = None
    ) -> None:
        super().__init__(model, observed)
        self._error_fit = error_fit
        self._true = TrueCells(observed.edges)
        self._binning = self._true.binning(observed.edges)

        # By year: where freezes are seen, and what moving a worker from a freeze to each true cell changes.
        matrices = error_matrices(errors, self._true.cells, observed.edges)
        self._seen_if_frozen = matrices[..., -1]
        self._seen_if_moved = (matrices[..., :-1] - matrices[..., -1:]).transpose(0, 2, 1).copy()

    def without_error(self, arguments: Floats, rows: Integers) -> Floats:
        return self.model.shares(arguments, self._true) @ self._binning.T

    def _before_trimming(self, arguments: Floats, rows: Integers) -> Floats:
        """Eq. 5: the observed shares are R times the true ones."""
        true = self.model.changed_shares(arguments, self._true)
        seen = np.empty((*true.shape[:2], self._seen_if_frozen.shape[1]))
        for row in np.unique(rows):
            chosen = np.flatnonzero(rows == row)
            stacked = true[chosen].reshape(-1, true.shape[2])
            seen[chosen] = (stacked @ self._seen_if_moved[row]).reshape(-1, *seen.shape[1:])
        seen[:, 0] += self._seen_if_frozen[rows]
        return seen

    def error_step_deviations(self, arguments: Floats, rows: Integers) -> Floats | None:
        if self._error_fit is None:
            return None
        true = self.model.shares(arguments, self._true)
        edges = tuple(self.observed.edges.tolist())

        def predict(errors: YearlyErrors) -> Floats:
            by_year = (tuple(errors.select([row]).to_vector().tolist()) for row in range(len(rows)))
            matrices = [_one_years_matrix(year, self._true.cells, edges) for year in by_year]
            return as_shares(np.array([matrix @ shares for matrix, shares in zip(matrices, true)]))

        return self._error_fit.select(rows.tolist()).propagate(predict)


@lru_cache(maxsize=512)
def _one_years_matrix(errors: tuple[float, ...], cells: Cells, edges: tuple[float, ...]) -> Floats:
    """Every model fitted to the same data asks for the same few."""
    return error_matrices(YearlyErrors.from_vector(np.array(errors)), cells, np.array(edges))[0]


def as_shares(seen: Floats) -> Floats:
    """Rows scaled to sum to 1, with no cell quite empty."""
    positive = np.maximum(seen, 0) + _FLOOR
    return positive / positive.sum(1, keepdims=True)


def deviance(shares: Floats, predicted: Floats, size: Floats) -> Floats:
    """Twice the log-likelihood ratio of each row against a perfect fit."""
    return 2 * size * xlogy(shares, shares / np.maximum(predicted, _FLOOR)).sum(1)

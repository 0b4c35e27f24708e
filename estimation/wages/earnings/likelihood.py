"""The likelihood of income histograms: the rigidity model, mixed over two years and passed through the errors."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from wagerigidity.estimation.common import Floats, Integers
from wagerigidity.estimation.wages.earnings.months import mixing, previous_rows
from wagerigidity.estimation.wages.earnings.six_moments import error_moment
from wagerigidity.estimation.wages.error.correction import correction_matrices
from wagerigidity.estimation.wages.error.integrals import Cells
from wagerigidity.estimation.wages.error.model import ERROR_FORM, ERROR_SCALE, YearlyErrors
from wagerigidity.estimation.wages.parameters import Parameter, Parameters, Range, Varies
from wagerigidity.estimation.wages.rigidity.likelihood import Likelihood
from wagerigidity.estimation.wages.rigidity.model import TrueCells, WageSetting
from wagerigidity.estimation.wages.sample.histograms import Histograms

EARLIER_GROWTH = Parameter(
    name="earlier_growth",
    label="wage growth before the data",
    hint="How much higher it was in the year before the first, which is otherwise taken to be like the first.",
    bounds=Range(-0.05, 0.05),
    default=0.0,
)
_FORM_STARTS = {"share_error_free": 0.3, "error_probability": 0.3, "error_shape": 0.9}
_FORM = Parameters(replace(parameter, default=_FORM_STARTS[parameter.name]) for parameter in ERROR_FORM)
_WAGE_EDGES = np.r_[-120:-24:4, 50:131:4] / 100
_NUDGE = 1e-6


@dataclass(frozen=True, eq=False)
class ErrorVariance:
    """The variance of the error over all workers, and each group of workers' influence on it."""

    value: float
    deviations: Floats


def _scale_for(variance: float, shape: float) -> Floats:
    """The scale at which the errors that survive trimming have this variance."""
    scale = np.sqrt(variance / error_moment(2, shape, np.ones(1), trimmed=False))
    for _ in range(4):
        scale = np.clip(scale * np.sqrt(variance / error_moment(2, shape, scale)), *ERROR_SCALE.bounds)
    return scale


class TwoYears(NamedTuple):
    """Wage changes by true cell. Along the middle axis: the shares, then their slope in each model parameter."""

    last_year: Floats
    this_year: Floats


class EarningsLikelihood(Likelihood):
    """With known errors. A histogram's arguments are last year's model parameters, then this year's row."""

    years_are_separable = False
    yearly_kinds = (Varies.WITH_WAGE_GROWTH, Varies.FREELY)

    def __init__(
        self, model: WageSetting, observed: Histograms, weights: tuple[float, ...], errors: YearlyErrors
    ) -> None:
        super().__init__(model, observed)
        self.parameters = model.parameters + Parameters([EARLIER_GROWTH])
        self.weights = weights
        self.wages = TrueCells(_WAGE_EDGES)
        self._previous = previous_rows(observed.years)
        self._model_size = len(model.parameters)
        self._moving_with_growth = model.parameters.columns(model.parameters.that_vary(Varies.WITH_WAGE_GROWTH))
        self._known_matrix = self._matrix(errors.select([0]))

    def arguments(self, table: NDArray[Any]) -> NDArray[Any]:
        return np.column_stack([table[self._previous, : self._model_size], table])

    def wage_shares(self, arguments: Floats, rows: Integers) -> TwoYears:
        last_year = arguments[:, : self._model_size].copy()
        this_year = arguments[:, self._model_size : 2 * self._model_size]
        growth = arguments[:, self._argument("earlier_growth")] * self._begins_data(rows)
        last_year[:, self._moving_with_growth] += growth[:, None]

        changed = self.model.changed_shares(np.vstack([last_year, this_year]), self.wages)
        frozen = -changed.sum(2)
        frozen[:, 0] += 1
        return TwoYears(*np.split(np.dstack([changed, frozen]), 2))

    def wage_rates(self, tables: Floats) -> Floats:
        binning = self.wages.binning(self.observed.edges)
        return np.array([self.model.shares(table, self.wages) @ binning.T for table in tables])

    def without_error(self, arguments: Floats, rows: Integers) -> Floats:
        return self._true_earnings(arguments, rows)[:, 0]

    def _before_trimming(self, arguments: Floats, rows: Integers) -> Floats:
        return self._true_earnings(arguments, rows) @ self._known_matrix.T

    def _true_earnings(self, arguments: Floats, rows: Integers) -> Floats:
        """Eq. 25. Along the middle axis: the shares, then their slope in each argument up to the earlier growth."""
        last_year, this_year = self.wage_shares(arguments, rows)
        psi = _psi(self.wages.cells, tuple(self.observed.edges.tolist()), self.weights)
        shape = (len(arguments), last_year.shape[2], -1)
        by_last_years_cell = (psi.over_this_year @ this_year[:, 0].T).T.reshape(shape)
        by_this_years_cell = (psi.over_last_year @ last_year[:, 0].T).T.reshape(shape)

        shares_and_last_years_slopes = last_year @ by_last_years_cell
        this_years_slopes = this_year[:, 1:] @ by_this_years_cell
        with_growth = shares_and_last_years_slopes[:, 1:][:, self._moving_with_growth].sum(1)
        growth_slope = with_growth * self._begins_data(rows)[:, None]
        return np.hstack([shares_and_last_years_slopes, this_years_slopes, growth_slope[:, None]])

    def _argument(self, name: str) -> int:
        """The column of the arguments that holds this year's value of a parameter."""
        return self._model_size + self.parameters.column(name)

    def _begins_data(self, rows: Integers) -> Floats:
        return (self._previous[rows] == rows).astype(float)

    def _matrix(self, errors: YearlyErrors) -> Floats:
        return correction_matrices(self.observed, errors, paper=False)[0]


class EarningsAndErrorLikelihood(EarningsLikelihood):
    """With only the error's variance known. Its form is fitted with the rigidity, as three further parameters."""

    def __init__(
        self,
        model: WageSetting,
        observed: Histograms,
        weights: tuple[float, ...],
        variance: ErrorVariance,
        locks: Mapping[str, float],
    ) -> None:
        super().__init__(model, observed, weights, YearlyErrors.constant(None, 1))
        self.parameters += _FORM
        self.variance = variance
        self.locks = locks
        self._form_arguments = [self._argument(name) for name in _FORM.names]

    def form(self, table: Floats) -> Floats:
        return table[..., self.parameters.columns(_FORM.names)]

    def errors(self, form: Floats, added_variance: float = 0.0) -> YearlyErrors:
        """One year's errors of this form. Unless it is locked, the scale gives those that survive the variance."""
        share_error_free, probability, shape = form.tolist()
        if "error_scale" in self.locks:
            scale = np.full(1, self.locks["error_scale"])
        else:
            error_rate = max((1 - share_error_free) * probability, 1e-9)
            scale = _scale_for((self.variance.value + added_variance) / error_rate, shape)
        return YearlyErrors(share_error_free, probability, shape, earlier=scale, later=scale)

    def error_step_deviations(self, arguments: Floats, rows: Integers) -> Floats:
        true = self.without_error(arguments, rows)
        form = arguments[0, self._form_arguments]

        def predict(added_variance: float) -> Floats:
            seen = true @ self._matrix(self.errors(form, added_variance)).T
            return seen / seen.sum(1, keepdims=True)

        step = _NUDGE * self.variance.value
        return self.variance.deviations[:, None, None] * (predict(step) - predict(0)) / step

    def _before_trimming(self, arguments: Floats, rows: Integers) -> Floats:
        true = self._true_earnings(arguments, rows)
        seen = np.empty((len(arguments), 1 + arguments.shape[1], true.shape[2]))
        forms, which = np.unique(arguments[:, self._form_arguments], axis=0, return_inverse=True)
        for number, form in enumerate(forms):
            chosen = np.flatnonzero(which == number)
            seen[chosen, : true.shape[1]] = true[chosen] @ self._matrix(self.errors(form)).T
            for argument, step in zip(self._form_arguments, _NUDGE * np.eye(len(form))):
                moved = true[chosen, 0] @ self._matrix(self.errors(form + step)).T
                seen[chosen, 1 + argument] = (moved - seen[chosen, 0]) / _NUDGE
        return seen


class _Psi(NamedTuple):
    """Ψ of eq. 25, arranged to be multiplied by one year's shares, which leaves a row for each cell of the other."""

    over_this_year: sparse.csr_array
    over_last_year: sparse.csr_array


@lru_cache(maxsize=8)
def _psi(wages: Cells, edges: tuple[float, ...], weights: tuple[float, ...]) -> _Psi:
    psi = mixing(wages, edges, weights).tocoo()
    wage_cells = len(wages.lower)
    income_cells = len(edges) - 1
    last_year, this_year = np.divmod(psi.col, wage_cells)
    shape = (wage_cells * income_cells, wage_cells)
    return _Psi(
        over_this_year=sparse.csr_array((psi.data, (last_year * income_cells + psi.row, this_year)), shape),
        over_last_year=sparse.csr_array((psi.data, (this_year * income_cells + psi.row, last_year)), shape),
    )

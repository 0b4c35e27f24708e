"""The distributions that chosen parameter values imply, and how well they fit."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from wagerigidity.estimation.common import Floats
from wagerigidity.estimation.overview import HasOverview, Overview
from wagerigidity.estimation.wages.error.correction import correct
from wagerigidity.estimation.wages.error.model import ERROR_NAMES, YearlyErrors
from wagerigidity.estimation.wages.result import WageFit
from wagerigidity.estimation.wages.rigidity.likelihood import Likelihood, deviance
from wagerigidity.estimation.wages.sample.histograms import Histograms


class ModelCurves(NamedTuple):
    cells: Histograms
    notional: Floats
    fitted: Floats


@dataclass(frozen=True, eq=False, repr=False)
class Evaluation(HasOverview):
    """Shares by cell, for one year or for all years weighted by their sample sizes.

    `corrected` is the data without measurement error. `notional` is the model without rigidity, `fitted` the model
    with it, and `predicted` the model with errors too, so it is the one to compare with `observed`.
    """

    cells: Histograms
    values: dict[str, float]
    """The parameters evaluated. Those that vary by year are averages."""
    observed: Floats
    corrected: Floats
    notional: Floats
    fitted: Floats
    predicted: Floats
    deviance: float
    """Twice the log-likelihood ratio against a perfect fit, summed over the years."""
    error_distance: float
    """The error step's objective; NaN if the error was not estimated."""
    nominal_impact: float
    real_impact: float
    notional_sd: float
    inflation_by_year: Floats
    """Expected, in each of the years shown."""
    wages: Floats | None
    """For annual earnings: the changes in wage rates behind them, fitted and notional, on the same cells."""
    unmerged: ModelCurves | None = None
    """Where cells were merged to leave a secure room: the model on those it was fitted to, which shows no data."""

    @property
    def model(self) -> ModelCurves:
        """On the finest cells there are."""
        return self.unmerged or ModelCurves(self.cells, self.notional, self.fitted)

    @property
    def residuals(self) -> Floats:
        """Observed less predicted, in standard errors; NaN without a sample size."""
        if not self.cells.sized:
            return np.full(len(self.observed), np.nan)
        standard_error = np.sqrt(np.maximum(self.predicted, 1e-9) / self.cells.effective.sum())
        return (self.observed - self.predicted) / standard_error

    @property
    def misplaced(self) -> float:
        """The share of changes that would have to move to another cell for a perfect fit."""
        return float(np.abs(self.cells.as_counted(self.observed - self.predicted)).sum() / 2)

    def table(self) -> pd.DataFrame:
        """A row for each cell, with its bounds in log points."""
        columns = {
            "lower": self.cells.edges[:-1],
            "upper": self.cells.edges[1:],
            "observed": self.observed,
            "corrected": self.corrected,
            "notional": self.notional,
            "fitted": self.fitted,
            "predicted": self.predicted,
        }
        if self.wages is not None:
            columns["fitted_wages"], columns["notional_wages"] = self.wages
        columns["residual"] = self.residuals
        return pd.DataFrame(columns)

    def _overview(self) -> Overview:
        names = ["observed", "corrected", "notional", "fitted", "predicted"]
        shares = np.array([getattr(self, name) for name in names])
        cuts = self.cells.cut_shares(shares)
        return Overview(
            title=f"One model at n = {self.values['nominal']:.3f} and r = {self.values['real']:.3f}",
            lines=[f"{self.cells.size_in_words().capitalize()}{self.cells.when}. Its table() has every cell."],
            table=pd.DataFrame({"distribution": names, "cuts": cuts, "freezes": self.cells.zero_shares(shares)}),
        )


def evaluate(fit: WageFit, year: int | None = None, changes: Mapping[str, float] | None = None) -> Evaluation:
    changes = changes or {}
    for name in changes:
        fit.model.refuse_if_of_another_family(name)
    fit.settings.parameters.check(changes)
    changed_errors = tuple((name, changes[name]) for name in (*ERROR_NAMES, "heap_size") if name in changes)
    given = _given_errors(fit, year, changed_errors)
    likelihood = given.likelihood
    cells = given.cells
    rows = np.array(fit.rows(year))
    weights = cells.counts / cells.counts.sum()

    # The table has every year, since a year's earnings depend on the year before too.
    table = fit.parameter_table(year, changes)
    flexible = fit.model.without_rigidity(table)
    arguments = likelihood.arguments(table)[rows]
    predicted = likelihood.predict(arguments, rows)
    by_year = deviance(likelihood.shares[rows], cells.as_counted(predicted), likelihood.observed.effective[rows])

    def curves(on: Likelihood) -> ModelCurves:
        fitted = on.without_error(arguments, rows)
        notional = on.without_error(on.arguments(flexible)[rows], rows)
        within_limits = np.maximum(fitted.sum(1, keepdims=True), 1e-12)
        return ModelCurves(
            cells=on.observed,
            notional=weights @ (notional / within_limits),
            fitted=weights @ on.with_heaps(fitted / within_limits, rows, seen=False),
        )

    model = curves(likelihood)
    impacts = fit.model.impacts(table[rows])
    wage_rates = likelihood.wage_rates(np.array([table[rows], flexible[rows]]))
    return Evaluation(
        cells=cells,
        values=fit.values(year) | dict(changes),
        observed=weights @ cells.shares,
        corrected=weights @ given.corrected,
        notional=model.notional,
        fitted=model.fitted,
        predicted=weights @ likelihood.with_heaps(predicted, rows, seen=True),
        deviance=float(by_year.sum()),
        error_distance=given.distance,
        nominal_impact=float(weights @ impacts.nominal),
        real_impact=float(weights @ impacts.real),
        notional_sd=float(weights @ fit.model.notional_sd(table[rows])),
        inflation_by_year=table[rows, fit.model.parameters.column("expected_inflation")],
        wages=None if wage_rates is None else weights @ wage_rates,
        unmerged=curves(given.unmerged) if given.unmerged else None,
    )


class _GivenErrors(NamedTuple):
    """All that depends on the errors and heaps alone, kept apart so that trying rigidity values does not repeat it."""

    likelihood: Likelihood
    cells: Histograms
    corrected: Floats
    distance: float
    unmerged: Likelihood | None


@lru_cache(maxsize=64)
def _given_errors(fit: WageFit, year: int | None, changed: tuple[tuple[str, float], ...]) -> _GivenErrors:
    estimated = fit.values(year)
    values = estimated | dict(changed)
    factor = values["error_scale"] / estimated["error_scale"]
    errors = replace(
        fit.correction.errors,
        share_error_free=values["share_error_free"],
        probability=values["error_probability"],
        shape=values["error_shape"],
        earlier=fit.correction.errors.earlier * factor,
        later=fit.correction.errors.later * factor,
    )
    rows = fit.rows(year)
    cells = fit.observed.select(rows)
    distance = fit.error_fit.distance if fit.error_fit else None
    as_printed = fit.settings.as_printed
    pay = fit.pay
    if values.get("heap_size") != estimated.get("heap_size"):
        pay = pay.under(replace(fit.settings, locks={**fit.settings.locks, "heap_size": values["heap_size"]}))
    return _GivenErrors(
        likelihood=pay.likelihood(errors),
        cells=cells,
        corrected=correct(cells, errors.select(rows), paper=as_printed) if changed else fit.corrected[rows],
        distance=distance.at(errors) if distance else np.nan,
        unmerged=_before_merging(fit, errors),
    )


def _before_merging(fit: WageFit, errors: YearlyErrors) -> Likelihood | None:
    """With empty cells, since only its model is wanted."""
    edges = fit.unmerged_edges
    if edges is None:
        return None
    empty = replace(fit.observed, edges=edges, shares=np.zeros((len(fit.years), len(edges) - 1)))
    return fit.pay.on(empty).likelihood(errors)

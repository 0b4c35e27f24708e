"""The distributions that chosen parameter values imply, and how well they fit."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from wagerigidity.estimation.common import Floats, Integers
from wagerigidity.estimation.wages.earnings.fitting import with_known_errors
from wagerigidity.estimation.wages.earnings.likelihood import IncomeLikelihood
from wagerigidity.estimation.wages.error.correction import correct
from wagerigidity.estimation.wages.error.objectives import Objective
from wagerigidity.estimation.wages.parameters import MENU_1, MENU_2, NOMINAL, REAL, RIGIDITY_NAMES, YearlyErrors
from wagerigidity.estimation.wages.rigidity.likelihood import Forward, Likelihood, deviance, notional_sd, wage_impacts
from wagerigidity.estimation.wages.sample.histograms import Histograms
from wagerigidity.estimation.wages.settings import Settings


@dataclass(frozen=True, eq=False)
class Evaluation:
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
    wages: Floats | None
    """For annual earnings: the changes in wage rates behind them, fitted and notional, on the same cells."""

    @property
    def residuals(self) -> Floats:
        """Observed less predicted, in standard errors."""
        return (self.observed - self.predicted) / np.sqrt(np.maximum(self.predicted, 1e-9) / self.cells.effective.sum())

    @property
    def misplaced(self) -> float:
        """The share of changes that would have to move to another cell for a perfect fit."""
        return float(np.abs(self.cells.as_counted(self.observed - self.predicted)).sum() / 2)

    def table(self) -> pd.DataFrame:
        """A row for each cell, with its bounds in log points."""
        shares = {name: getattr(self, name) for name in ("observed", "corrected", "notional", "fitted", "predicted")}
        bounds = {"lower": self.cells.edges[:-1], "upper": self.cells.edges[1:]}
        shares |= {} if self.wages is None else {"fitted_wages": self.wages[0], "notional_wages": self.wages[1]}
        return pd.DataFrame(bounds | shares | {"residual": self.residuals})


@dataclass(frozen=True, eq=False)
class ErrorSide:
    """All that depends on the errors alone, kept apart so that trying rigidity values does not repeat it."""

    likelihood: Forward
    rows: Integers
    cells: Histograms
    corrected: Floats
    distance: float

    @classmethod
    def build(
        cls,
        observed: Histograms,
        rows: list[int],
        errors: YearlyErrors,
        settings: Settings,
        objective: Objective | None,
    ) -> "ErrorSide":
        paper, cells = settings.method == "paper", observed.select(rows)
        likelihood: Forward
        if settings.month_weights:
            likelihood = with_known_errors(observed, settings.month_weights, errors)
        else:
            likelihood = Likelihood(observed.untrimmed() if paper else observed, errors)
        distance = objective.distance(errors) if objective else np.nan
        return cls(likelihood, np.array(rows), cells, correct(cells, errors.select(rows), paper=paper), distance)

    def evaluate(self, table: Floats, values: dict[str, float]) -> Evaluation:
        """`table` has every year's parameters, since a year's earnings depend on the year before too."""
        cells, likelihood, rows = self.cells, self.likelihood, self.rows
        flexible, parameters = table.copy(), table[rows, : len(RIGIDITY_NAMES)]
        flexible[:, [NOMINAL, REAL, MENU_1, MENU_2]] = 0
        fitted, notional = (likelihood.without_error(likelihood.local(each)[rows], rows) for each in (table, flexible))
        kept = np.maximum(fitted.sum(1, keepdims=True), 1e-12)
        predicted = likelihood.predict(likelihood.local(table)[rows], rows)
        weights = cells.counts / cells.counts.sum()
        nominal_impact, real_impact = weights @ np.array([wage_impacts(row) for row in parameters])
        wages = None
        if isinstance(likelihood, IncomeLikelihood):
            binning = np.diff(likelihood.wages.cells.cdf(cells.edges), axis=0)
            both = (table[rows, : len(RIGIDITY_NAMES)], flexible[rows, : len(RIGIDITY_NAMES)])
            wages = np.array([binning @ (weights @ likelihood.wages.shares(each)) for each in both])
        return Evaluation(
            cells,
            values,
            observed=weights @ cells.shares,
            corrected=weights @ self.corrected,
            notional=weights @ (notional / kept),
            fitted=weights @ (fitted / kept),
            predicted=weights @ predicted,
            deviance=float(deviance(likelihood.shares[rows], cells.as_counted(predicted), cells.effective).sum()),
            error_distance=self.distance,
            nominal_impact=float(nominal_impact),
            real_impact=float(real_impact),
            notional_sd=float(weights @ notional_sd(parameters)),
            wages=wages,
        )

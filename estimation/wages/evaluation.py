"""The distributions that chosen parameter values imply, and how well they fit."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from wagerigidity.estimation.common import Floats
from wagerigidity.estimation.wages.correction import correct
from wagerigidity.estimation.wages.error_objectives import Objective
from wagerigidity.estimation.wages.histograms import Histograms
from wagerigidity.estimation.wages.parameters import MENU_1, MENU_2, NOMINAL, REAL, YearlyErrors
from wagerigidity.estimation.wages.rigidity_model import Likelihood, deviance, notional_sd, wage_impacts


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
        return pd.DataFrame(bounds | shares | {"residual": self.residuals})


@dataclass(frozen=True, eq=False)
class ErrorSide:
    """All that depends on the errors alone, kept apart so that trying rigidity values does not repeat it."""

    cells: Histograms
    corrected: Floats
    likelihood: Likelihood
    distance: float

    @classmethod
    def build(
        cls, observed: Histograms, rows: list[int], errors: YearlyErrors, paper: bool, objective: Objective | None
    ) -> "ErrorSide":
        cells, chosen = observed.select(rows), errors.select(rows)
        likelihood = Likelihood(cells.untrimmed() if paper else cells, chosen)
        distance = objective.distance(errors) if objective else np.nan
        return cls(cells, correct(cells, chosen, paper=paper), likelihood, distance)

    def evaluate(self, parameters: Floats, values: dict[str, float]) -> Evaluation:
        cells, likelihood = self.cells, self.likelihood
        flexible = parameters.copy()
        flexible[:, [NOMINAL, REAL, MENU_1, MENU_2]] = 0
        fitted, notional = (likelihood.without_error(rows) for rows in (parameters, flexible))
        kept = np.maximum(fitted.sum(1, keepdims=True), 1e-12)
        predicted = likelihood.predict(parameters)
        weights = cells.counts / cells.counts.sum()
        nominal_impact, real_impact = weights @ np.array([wage_impacts(row) for row in parameters])
        return Evaluation(
            cells,
            values,
            observed=weights @ cells.shares,
            corrected=weights @ self.corrected,
            notional=weights @ (notional / kept),
            fitted=weights @ (fitted / kept),
            predicted=weights @ predicted,
            deviance=float(deviance(likelihood.shares, cells.as_counted(predicted), cells.effective).sum()),
            error_distance=self.distance,
            nominal_impact=float(nominal_impact),
            real_impact=float(real_impact),
            notional_sd=float(weights @ notional_sd(parameters)),
        )

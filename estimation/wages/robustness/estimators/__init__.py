"""Rigidity without a notional family: other ways to say how many cuts were due."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from wagerigidity.estimation.common import Floats, InputError
from wagerigidity.estimation.wages.result import WageFit
from wagerigidity.estimation.wages.robustness.estimators.base import Estimator, HeldFixed
from wagerigidity.estimation.wages.robustness.estimators.holden_wulfsberg import HOLDEN_WULFSBERG
from wagerigidity.estimation.wages.robustness.estimators.kahn import KAHN_NOMINAL, KAHN_REAL
from wagerigidity.estimation.wages.robustness.estimators.shape import SHAPE
from wagerigidity.estimation.wages.robustness.estimators.symmetry import SYMMETRY
from wagerigidity.estimation.wages.sample.critical_values import CRITICAL

ESTIMATORS = (SYMMETRY, KAHN_NOMINAL, KAHN_REAL, HOLDEN_WULFSBERG, SHAPE)

_COLUMNS = ["estimator", "measure", "year", "estimate", "low", "high", "problem"]
_PART_OF_DEVIATION = 0.2


def other_estimates(fit: WageFit, corrected: bool) -> pd.DataFrame:
    """A row for each estimator, measure and year (missing for the pooled one), with a 95% interval or a `problem`."""
    if fit.other_estimates:
        return fit.other_estimates.of(corrected)
    shares = fit.corrected if corrected else fit.observed.shares
    deviations = fit.correction.deviations if corrected else fit.correction.observed_deviations
    medians = np.array([fit.observed.quantile(row, 0.5) for row in shares])
    inflation = fit.settings.log_inflation(fit.observed)

    rows = []
    for estimator, year in _tasks(fit.years):
        fixed = HeldFixed(fit.observed, medians, inflation, rows=np.array(fit.rows(year)))
        try:
            if estimator.needs_wage_rates and fit.settings.month_weights:
                raise InputError("Earnings mix two wage changes, so their histograms do not show rigidity directly.")
            results = _with_intervals(estimator, fixed, shares, deviations)
        except InputError as problem:
            results = [{"problem": problem.text} for _ in estimator.labels]
        for measure, result in zip(estimator.labels, results):
            rows.append({"estimator": estimator.name, "measure": measure, "year": year, **result})
    return pd.DataFrame(rows, columns=_COLUMNS).astype({"year": "Int64"})


def _tasks(years: tuple[int, ...]) -> Iterator[tuple[Estimator, int | None]]:
    for year in (None, *years) if len(years) > 1 else (None,):
        yield from ((estimator, year) for estimator in ESTIMATORS if estimator.by_year)
    yield from ((estimator, None) for estimator in ESTIMATORS if not estimator.by_year)


def _with_intervals(estimator: Estimator, fixed: HeldFixed, shares: Floats, deviations: Floats) -> list[dict[str, Any]]:
    """Linearised, by moving the shares a little along each of their deviations."""
    values = estimator.compute(fixed, shares)
    moved = [estimator.compute(fixed, shares + _PART_OF_DEVIATION * step) - values for step in deviations]
    margins = CRITICAL * np.linalg.norm(moved, axis=0) / _PART_OF_DEVIATION
    if not fixed.cells.sized:
        margins = np.full(len(values), np.nan)
    return [
        {"estimate": value, "low": value - margin, "high": value + margin} for value, margin in zip(values, margins)
    ]

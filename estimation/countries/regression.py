"""Least squares on dataset-years, with fixed effects and clustered standard errors."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import stdtr, stdtrit

from wagerigidity.estimation.common import Floats, InputError, Interval

FEWEST_CLUSTERS = 5


@dataclass(frozen=True)
class Coefficient:
    estimate: float
    standard_error: float
    df: int

    @property
    def interval(self) -> Interval:
        margin = float(stdtrit(self.df, 0.975)) * self.standard_error
        return Interval(self.estimate, self.estimate - margin, self.estimate + margin)

    @property
    def p_value(self) -> float:
        return 2 * float(stdtr(self.df, -abs(self.estimate) / max(self.standard_error, 1e-300)))


@dataclass(frozen=True, eq=False)
class Regression:
    names: tuple[str, ...]
    estimates: Floats
    covariance: Floats
    count: int
    df: int
    clustered_by: str | None
    within_r2: float

    def __getitem__(self, name: str) -> Coefficient:
        place = self.names.index(name)
        return Coefficient(float(self.estimates[place]), float(np.sqrt(self.covariance[place, place])), self.df)

    def difference(self, first: str, second: str) -> Coefficient:
        """One coefficient less another. Its p-value tests that they are equal."""
        weights = np.zeros(len(self.names))
        weights[[self.names.index(first), self.names.index(second)]] = (1, -1)
        standard_error = float(np.sqrt(weights @ self.covariance @ weights))
        return Coefficient(float(weights @ self.estimates), standard_error, self.df)

    def ratio(self, top: str, bottom: str, sign: int = 1) -> Coefficient:
        """One coefficient over another, with its standard error by the delta method."""
        places = [self.names.index(top), self.names.index(bottom)]
        numerator, denominator = self.estimates[places]
        gradient = np.array([1 / denominator, -numerator / denominator**2])
        variance = gradient @ self.covariance[np.ix_(places, places)] @ gradient
        return Coefficient(sign * float(numerator / denominator), standard_error=float(np.sqrt(variance)), df=self.df)


def regress(data: pd.DataFrame, outcome: str, regressors: Sequence[str], effects: Sequence[str]) -> Regression:
    """Rows with a missing value are left out. Raises `InputError` with the reason if there is no estimate.

    Errors are clustered by country, or by dataset if there are under five countries. With under five of both,
    clustering means nothing, and they allow only for unequal variances.
    """
    rows = _complete_rows(data, outcome, regressors, effects)
    values = rows[[outcome, *regressors]].to_numpy(float)

    # Remove the fixed effects from every variable.
    dummies = pd.get_dummies(rows[list(effects)].astype(str)).to_numpy(float)
    fixed_effects, _, absorbed, _ = np.linalg.lstsq(dummies, values, rcond=1e-9)
    within = values - dummies @ fixed_effects
    residual_df = len(rows) - int(absorbed) - len(regressors)
    if residual_df < 2:
        raise InputError(f"{len(rows)} dataset-years are too few for {absorbed} fixed effects and the regressors.")
    scaled = within / np.maximum(np.linalg.norm(values, axis=0), 1e-300)
    if np.linalg.matrix_rank(scaled, 1e-8) <= len(regressors):
        raise InputError(f"Once {' and '.join(effects)} effects are removed, a variable no longer varies on its own.")

    # Least squares on what is left.
    y = within[:, 0]
    x = within[:, 1:]
    inverse = np.linalg.inv(x.T @ x)
    estimates = inverse @ x.T @ y
    residuals = y - x @ estimates

    # The sandwich covariance, with the usual corrections for few clusters and few rows.
    clustered_by = _cluster_column(rows)
    scores = x * residuals[:, None]
    if clustered_by:
        scores = pd.DataFrame(scores).groupby(rows[clustered_by].to_numpy()).sum().to_numpy()
    clusters = len(scores)
    sandwich = inverse @ scores.T @ scores @ inverse
    return Regression(
        names=tuple(regressors),
        estimates=estimates,
        covariance=sandwich * clusters / (clusters - 1) * (len(rows) - 1) / residual_df,
        count=len(rows),
        df=clusters - 1 if clustered_by else residual_df,
        clustered_by=clustered_by,
        within_r2=float(1 - residuals @ residuals / (y @ y)),
    )


def independent(data: pd.DataFrame, outcome: str, candidates: Sequence[str], effects: Sequence[str]) -> list[str]:
    """The candidates, in order, that can each be added to a regression on those before them."""
    kept: list[str] = []
    for name in candidates:
        with suppress(InputError):
            regress(data, outcome, [*kept, name], effects)
            kept.append(name)
    return kept


def _complete_rows(data: pd.DataFrame, outcome: str, regressors: Sequence[str], effects: Sequence[str]) -> pd.DataFrame:
    rows = data.reindex(columns=list(dict.fromkeys(["country", "dataset", *effects, outcome, *regressors])))
    lacking = [name for name in (outcome, *regressors) if rows[name].isna().all()]
    if lacking:
        raise InputError(f"No dataset-year has a value for {', '.join(lacking)}.")
    rows = rows.dropna()
    if len(rows) <= len(regressors) + 1:
        raise InputError(f"Too few dataset-years have every variable ({len(rows)}).")
    return rows


def _cluster_column(rows: pd.DataFrame) -> str | None:
    for name in ("country", "dataset"):
        if rows[name].nunique() >= FEWEST_CLUSTERS:
            return name
    return None

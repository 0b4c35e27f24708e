"""Least squares on dataset-years, with fixed effects and clustered standard errors."""

from collections.abc import Sequence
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

    def ratio(self, top: str, bottom: str, sign: int = 1) -> Coefficient:
        """One coefficient over another, with its standard error by the delta method."""
        places = [self.names.index(top), self.names.index(bottom)]
        above, below = self.estimates[places]
        gradient = np.array([1 / below, -above / below**2])
        return Coefficient(
            sign * float(above / below),
            float(np.sqrt(gradient @ self.covariance[np.ix_(places, places)] @ gradient)),
            self.df,
        )


def regress(data: pd.DataFrame, outcome: str, regressors: Sequence[str], effects: Sequence[str]) -> Regression:
    """Rows with a missing value are left out. Raises `InputError` with the reason if there is no estimate.

    Errors are clustered by country, or by dataset if there are under five countries. With under five of both,
    clustering means nothing, and they allow only for unequal variances.
    """
    rows = data.reindex(columns=list(dict.fromkeys(["country", "dataset", *effects, outcome, *regressors])))
    if lacking := [name for name in (outcome, *regressors) if rows[name].isna().all()]:
        raise InputError(f"No dataset-year has a value for {', '.join(lacking)}.")
    rows = rows.dropna()
    values = rows[[outcome, *regressors]].to_numpy(float)
    if len(rows) <= len(regressors) + 1:
        raise InputError(f"Only {len(rows)} dataset-years have every variable, which is too few.")
    dummies = pd.get_dummies(rows[list(effects)].astype(str)).to_numpy(float)
    explained, _, absorbed, _ = np.linalg.lstsq(dummies, values, rcond=1e-9)
    within = values - dummies @ explained
    y, x = within[:, 0], within[:, 1:]
    spare = len(rows) - int(absorbed) - len(regressors)
    if spare < 2:
        raise InputError(f"{len(rows)} dataset-years are too few for {absorbed} fixed effects and the regressors.")
    if np.linalg.matrix_rank(within / np.maximum(np.linalg.norm(values, axis=0), 1e-300), 1e-8) <= len(regressors):
        raise InputError(f"Once {' and '.join(effects)} effects are removed, a variable no longer varies on its own.")
    inverse = np.linalg.inv(x.T @ x)
    estimates = inverse @ x.T @ y
    residuals = y - x @ estimates
    cluster = next((name for name in ("country", "dataset") if rows[name].nunique() >= FEWEST_CLUSTERS), None)
    scores = pd.DataFrame(x * residuals[:, None])
    sums = (scores.groupby(rows[cluster].to_numpy()).sum() if cluster else scores).to_numpy()
    covariance = inverse @ sums.T @ sums @ inverse * len(sums) / (len(sums) - 1) * (len(rows) - 1) / spare
    df, r2 = len(sums) - 1 if cluster else spare, float(1 - residuals @ residuals / (y @ y))
    return Regression(tuple(regressors), estimates, covariance, len(rows), df, cluster, r2)

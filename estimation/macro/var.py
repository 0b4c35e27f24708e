"""The vector autoregression (eq. 22 and 23), without a constant."""

from dataclasses import dataclass

import numpy as np

from wagerigidity.estimation.common import Floats, InputError
from wagerigidity.estimation.macro.variables import PRODUCTIVITY


@dataclass(frozen=True, eq=False)
class Var:
    """`coefficients` has a row an equation. Their covariance is `innovations` ⊗ `precision`."""

    coefficients: Floats
    innovations: Floats
    precision: Floats
    states: Floats
    """Z, the variables with their lags, from the quarter before the sample to its end."""

    @property
    def companion(self) -> Floats:
        return companion(self.coefficients)

    @property
    def standard_errors(self) -> Floats:
        return np.sqrt(np.outer(np.diag(self.innovations), np.diag(self.precision)))

    def draw(self, rng: np.random.Generator, count: int) -> Floats:
        """Companion matrices from the coefficients' sampling distribution."""
        standard_normals = rng.standard_normal((count, *self.coefficients.shape))
        spread = np.linalg.cholesky(self.innovations) @ standard_normals @ np.linalg.cholesky(self.precision).T
        return companion(self.coefficients + spread)


def fit_var(data: Floats, lags: int) -> Var:
    """Least squares, equation by equation. The first `lags` rows of `data` serve as initial values."""
    states = np.hstack([data[lags - 1 - lag : len(data) - lag] for lag in range(lags)])
    regressors = states[:-1]
    outcomes = data[lags:]
    _check_rank(np.hstack([regressors, outcomes]))

    precision = np.linalg.inv(regressors.T @ regressors).astype(float)
    coefficients = (precision @ regressors.T @ outcomes).T
    residuals = outcomes - regressors @ coefficients.T
    innovations = residuals.T @ residuals / (len(outcomes) - regressors.shape[1])
    return Var(coefficients=coefficients, innovations=innovations, precision=precision, states=states)


def _check_rank(columns: Floats) -> None:
    scaled = columns / np.maximum(np.linalg.norm(columns, axis=0), 1e-9)
    if np.linalg.matrix_rank(scaled, 1e-7) < columns.shape[1]:
        raise InputError(
            "One variable is constant, or follows exactly from the others. Check that no series is given twice."
        )


def lags_by_aic(data: Floats, most: int) -> int:
    """Every order is judged on the same quarters."""
    quarters = len(data) - most

    def aic(lags: int) -> float:
        var = fit_var(data[most - lags :], lags)
        # The maximum-likelihood covariance has no correction for degrees of freedom.
        covariance = var.innovations * (quarters - len(var.precision)) / quarters
        return float(np.linalg.slogdet(covariance).logabsdet + 2 * var.coefficients.size / quarters)

    return min(range(1, most + 1), key=aic)


def companion(coefficients: Floats) -> Floats:
    """A of eq. 23: the coefficients, above rows that move each lag down by one."""
    variables, size = coefficients.shape[-2:]
    shift = np.broadcast_to(np.eye(size - variables, size), (*coefficients.shape[:-2], size - variables, size))
    return np.concatenate([coefficients, shift], axis=-2)


def largest_root(companions: Floats) -> Floats:
    return np.abs(np.linalg.eigvals(companions)).max(-1)


def expected_growth(companions: Floats) -> Floats:
    """The row that turns Z into all expected future productivity growth: the Beveridge-Nelson trend less
    productivity (eq. 47).
    """
    summed_forecasts = np.linalg.inv(np.eye(companions.shape[-1]) - companions) @ companions
    return summed_forecasts[..., PRODUCTIVITY, :]

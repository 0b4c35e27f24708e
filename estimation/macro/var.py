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
        noise = rng.standard_normal((count, *self.coefficients.shape))
        spread = np.linalg.cholesky(self.innovations) @ noise @ np.linalg.cholesky(self.precision).T
        return companion(self.coefficients + spread)


def fit_var(data: Floats, lags: int) -> Var:
    states = np.hstack([data[lags - 1 - lag : len(data) - lag] for lag in range(lags)])
    before, now = states[:-1], data[lags:]
    scaled = np.hstack([before, now])
    if np.linalg.matrix_rank(scaled / np.maximum(np.linalg.norm(scaled, axis=0), 1e-9), 1e-7) < scaled.shape[1]:
        raise InputError(
            "One variable is constant, or follows exactly from the others. Check that no series is given twice."
        )
    precision = np.linalg.inv(before.T @ before).astype(float)
    coefficients = (precision @ before.T @ now).T
    residuals = now - before @ coefficients.T
    return Var(coefficients, residuals.T @ residuals / (len(now) - before.shape[1]), precision, states)


def lags_by_aic(data: Floats, most: int) -> int:
    """Every order is judged on the same quarters."""

    def aic(lags: int) -> float:
        var, size = fit_var(data[most - lags :], lags), len(data) - most
        covariance = var.innovations * (size - len(var.precision)) / size
        return float(np.linalg.slogdet(covariance)[1] + 2 * var.coefficients.size / size)

    return min(range(1, most + 1), key=aic)


def companion(coefficients: Floats) -> Floats:
    variables, size = coefficients.shape[-2:]
    shift = np.broadcast_to(np.eye(size - variables, size), (*coefficients.shape[:-2], size - variables, size))
    return np.concatenate([coefficients, shift], axis=-2)


def largest_root(companions: Floats) -> Floats:
    return np.abs(np.linalg.eigvals(companions)).max(-1)


def expected_growth(companions: Floats) -> Floats:
    """The row that turns Z into all expected future productivity growth: the Beveridge-Nelson trend less
    productivity (eq. 47).
    """
    return (np.linalg.inv(np.eye(companions.shape[-1]) - companions) @ companions)[..., PRODUCTIVITY, :]

"""The minimum-distance estimator (Sbordone 2006, eq. 42), its resampled distribution and its profiles."""

import numpy as np

from wagerigidity.estimation.common import Floats, Integers
from wagerigidity.estimation.macro.model import EXPLAINED, as_vector, solve
from wagerigidity.estimation.macro.var import Var, expected_growth
from wagerigidity.estimation.optimiser import Quadratic, Solutions, minimise

NO_SOLUTION = 1e30
"""The distance at parameters for which the model has no unique stable solution."""


def _start(beta: float = 0.98, rho: float = 0.1, eta_c: float = 0.5, zeta: float = 0.01, gamma: float = 0.01) -> Floats:
    """Prices and wages are both indexed by `rho`."""
    return as_vector(
        {"beta": beta, "rho_p": rho, "rho_w": rho, "eta_c": eta_c, "eta_h": 0, "zeta": zeta, "gamma": gamma}
    )


_STARTS = np.array(
    [
        _start(beta, rho, eta_c, zeta, gamma)
        for beta, rho in ((0.98, 0.1), (0.8, 0.7))
        for eta_c in (0.5, 3)
        for zeta in (0.01, 0.1)
        for gamma in (0.01, 0.08, 0.5)
    ]
)


class Distance:
    """For each of several VARs, the sum of squared gaps, each divided by the VAR coefficient's standard error."""

    def __init__(self, companions: Floats, standard_errors: Floats) -> None:
        self._companions = companions
        self._growth = expected_growth(companions)
        self._standard_errors = standard_errors

    def terms(self, parameters: Floats, which: Integers) -> Quadratic:
        """The distance, with the score and information that the optimiser steps by, for each row of `parameters`."""
        companions = self._companions[which]
        solution = solve(parameters, companions, self._growth[which])
        gaps = solution.gaps(companions)

        # Eq. 42, whose weighting matrix holds the variances of the VAR's coefficients on its diagonal.
        weighted_gaps = (gaps.values / self._standard_errors).reshape(len(parameters), -1)
        distance = np.where(solution.determinate, (weighted_gaps**2).sum(1), NO_SOLUTION)

        jacobian = (gaps.slopes / self._standard_errors).reshape(*parameters.shape, -1)
        score = -(jacobian @ weighted_gaps[..., None])[..., 0]
        information = jacobian @ jacobian.transpose(0, 2, 1)
        return Quadratic(distance, score, information)

    def minimise(
        self, starts: Floats, low: Floats, high: Floats, which: Integers | None = None, tolerance: float = 1e-5
    ) -> Solutions:
        """From each row of `starts`, for the VARs numbered in `which` (the first if None)."""
        if which is None:
            which = np.zeros(len(starts), np.int64)
        low = np.broadcast_to(low, starts.shape)
        high = np.broadcast_to(high, starts.shape)
        return minimise(self.terms, which, starts, low, high, tolerance)

    def local_minima(self, low: Floats, high: Floats) -> Solutions:
        return self.minimise(_STARTS, low, high, tolerance=1e-9)


def resample(draws: Floats, var: Var, estimate: Floats, low: Floats, high: Floats) -> Floats:
    """The estimate for each drawn VAR (the paper's footnote 33), as the best of three searches."""
    distance = Distance(draws, var.standard_errors[EXPLAINED])
    starts = [estimate, _start(gamma=0.5), _start(eta_c=3)]
    draw_of_search = np.tile(np.arange(len(draws)), len(starts))
    minima = distance.minimise(np.repeat(starts, len(draws), axis=0), low, high, which=draw_of_search)
    return minima.best().x


def profile_over(distance: Distance, estimate: Floats, grids: Floats, low: Floats, high: Floats) -> Floats:
    """The least distance with each parameter (rows) held at each point of its grid; NaN where there is no solution."""
    # One search for each point, in which equal bounds hold the parameter there.
    parameters, points = grids.shape
    held = np.repeat(np.eye(parameters, dtype=bool), points, axis=0)
    low = np.where(held, grids.reshape(-1, 1), low)
    high = np.where(held, grids.reshape(-1, 1), high)

    def least_from(start: Floats) -> Floats:
        return distance.minimise(np.tile(start, (grids.size, 1)), low, high, tolerance=1e-4).deviance

    least = np.minimum(least_from(estimate), least_from(_start(gamma=0.08))).reshape(grids.shape)
    return np.where(least < NO_SOLUTION, least, np.nan)

"""The minimum-distance estimator (eq. 42), its resampled distribution and its test."""

from dataclasses import dataclass

import numpy as np

from wagerigidity.estimation.common import ChiSquare, Floats, Integers, Mask
from wagerigidity.estimation.macro.model import EXPLAINED, solve
from wagerigidity.estimation.macro.var import Var, companion, expected_growth
from wagerigidity.estimation.optimiser import Solutions, minimise

_STARTS = np.array(
    [
        [beta, rho, rho, eta, 0, zeta, gamma]
        for beta, rho in ((0.98, 0.1), (0.8, 0.7))
        for eta in (0.5, 3)
        for zeta in (0.01, 0.1)
        for gamma in (0.01, 0.08, 0.5)
    ]
)


class Distance:
    """For each of several VARs, the sum of squared gaps, each divided by the VAR coefficient's standard error."""

    def __init__(self, companions: Floats, standard_errors: Floats) -> None:
        self._companions, self._growth, self._scale = companions, expected_growth(companions), standard_errors

    def terms(self, parameters: Floats, which: Integers) -> tuple[Floats, Floats, Floats]:
        companions = self._companions[which]
        solution = solve(parameters, companions, self._growth[which])
        gap, slope = solution.gaps(companions)
        gap, slope = (gap / self._scale).reshape(len(gap), -1), (slope / self._scale).reshape(*parameters.shape, -1)
        distance = np.where(solution.determinate, (gap**2).sum(1), 1e30)
        return distance, -(slope @ gap[..., None])[..., 0], slope @ slope.transpose(0, 2, 1)

    def minimise(
        self, starts: Floats, low: Floats, high: Floats, which: Integers | None = None, tolerance: float = 1e-5
    ) -> Solutions:
        """From each row of `starts`, for the VARs numbered in `which` (the first if None)."""
        which = np.zeros(len(starts), np.int64) if which is None else which
        return minimise(
            self.terms,
            which,
            starts,
            np.broadcast_to(low, starts.shape),
            np.broadcast_to(high, starts.shape),
            tolerance,
        )

    def local_minima(self, low: Floats, high: Floats) -> Solutions:
        return self.minimise(_STARTS, low, high, tolerance=1e-9)


def resample(draws: Floats, var: Var, estimate: Floats, low: Floats, high: Floats) -> Floats:
    """The estimate for each drawn VAR (the paper's footnote 33)."""
    distance = Distance(draws, var.standard_errors[EXPLAINED])
    starts = np.repeat([estimate, _STARTS[2], _STARTS[6]], len(draws), axis=0)
    return distance.minimise(starts, low, high, np.tile(np.arange(len(draws)), 3)).best().x


def profile_over(distance: Distance, estimate: Floats, grids: Floats, low: Floats, high: Floats) -> Floats:
    """The least distance with each parameter (rows) held at each point of its grid; NaN where there is no solution."""
    count, points = grids.shape
    held = np.repeat(np.eye(count, dtype=bool), points, axis=0)
    low, high = (np.where(held, grids.reshape(-1, 1), bound) for bound in (low, high))
    found = [
        distance.minimise(np.tile(start, (len(held), 1)), low, high, tolerance=1e-4).deviance
        for start in (estimate, _STARTS[1])
    ]
    least = np.minimum(*found).reshape(grids.shape)
    return np.where(least < 1e29, least, np.nan)


@dataclass(frozen=True)
class Wald:
    """`test` is the Wald test, with a degree of freedom less for each estimated parameter.

    `q` is the paper's statistic, for comparison. Its degrees of freedom are all the restrictions, as the paper counts
    them, which makes it reject too seldom.
    """

    test: ChiSquare
    q: ChiSquare


def wald(var: Var, estimate: Floats, free: Mask, draws: Floats, resampled: Floats) -> Wald:
    """The test takes the gaps' covariance from the VAR's by the delta method; Q takes it from the draws' own gaps."""
    size, step = var.coefficients.size, 1e-6
    nudged = companion(
        var.coefficients + step * np.vstack([np.zeros(size), np.eye(size)]).reshape(-1, *var.coefficients.shape)
    )
    gaps, slopes = solve(np.tile(estimate, (size + 1, 1)), nudged).gaps(nudged)
    gaps = gaps.reshape(size + 1, -1)
    response = (gaps[1:] - gaps[0]) / step
    root = np.linalg.cholesky(response.T @ np.kron(var.innovations, var.precision) @ response)
    gap, slope = np.linalg.solve(root, gaps[0]), np.linalg.solve(root, slopes[0].reshape(len(estimate), -1)[free].T)
    left = gap - slope @ np.linalg.lstsq(slope, gap)[0]
    spread = np.cov(solve(resampled, draws).gaps(draws)[0].reshape(len(draws), -1).T)
    q = float(gaps[0] @ np.linalg.lstsq(spread, gaps[0])[0])
    return Wald(ChiSquare(float(left @ left), len(gap) - int(free.sum())), ChiSquare(q, len(gap)))

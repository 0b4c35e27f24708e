"""The rational-expectations solution, and its distance from a VAR, for many parameter vectors at once.

With x = (inflation, labour share), eq. 27 and 31 are E x[t+1] = F x[t] + G x[t-1] + H Z[t]. The stable solution is
x[t] = P x[t-1] + D Z[t], where (P - F) P = G and (P - F) D + D A = H.
"""

from dataclasses import dataclass

import numpy as np

from wagerigidity.estimation.common import Floats, Integers, Mask
from wagerigidity.estimation.macro.var import expected_growth
from wagerigidity.estimation.macro.variables import CONSUMPTION, HOURS, INFLATION, PRODUCTIVITY, SHARE

BOUNDS = {
    # 1/β is always a root, so β must stay below 1 for the solution to be unique.
    "beta": (0.5, 0.9999),
    "rho_p": (0.0, 1.0),
    "rho_w": (0.0, 1.0),
    "eta_c": (-20.0, 20.0),
    "eta_h": (-20.0, 20.0),
    "zeta": (1e-5, 2.0),
    "gamma": (1e-5, 2.0),
}
NAMES = tuple(BOUNDS)
EXPLAINED = [INFLATION, SHARE]


@dataclass(frozen=True, eq=False)
class Solution:
    """P and D for each parameter vector. They mean nothing unless it has exactly two `unstable` roots."""

    lagged: Floats
    forcing: Floats
    unstable: Integers
    slopes: tuple[Floats, Floats]
    """The derivatives of P and of D in each parameter."""

    @property
    def determinate(self) -> Mask:
        return self.unstable == 2

    def gaps(self, companions: Floats) -> tuple[Floats, Floats]:
        """The VAR's forecasts of x less the model's (eq. 40 and 41), and their derivatives."""
        select = np.eye(companions.shape[-1])[EXPLAINED]
        gap = companions[:, EXPLAINED] - self.lagged @ select - self.forcing @ companions
        return gap, -self.slopes[0] @ select - self.slopes[1] @ companions[:, None]


def solve(parameters: Floats, companions: Floats, growth: Floats | None = None) -> Solution:
    """A row of `parameters` for each companion matrix. `growth` saves recomputing `expected_growth`."""
    growth = expected_growth(companions) if growth is None else growth
    # A tiny imaginary step in each parameter gives the coefficients' derivatives to machine precision.
    stepped = _coefficients(parameters[:, None] + 1e-30j * np.eye(len(NAMES)), companions[:, None], growth[:, None])
    f, g, h = (matrix[:, 0].real for matrix in stepped)
    df, dg, dh = (matrix.imag * 1e30 for matrix in stepped)

    system = np.concatenate([np.concatenate([f, g], axis=2), np.broadcast_to(np.eye(2, 4), (len(f), 2, 4))], axis=1)
    roots, vectors = np.linalg.eig(system)
    stable = np.take_along_axis(vectors, np.argsort(np.abs(roots))[:, None, :2], axis=2)
    p = (stable[:, :2] @ np.linalg.inv(stable[:, 2:] + 1e-14 * np.eye(2))).real
    on_state, on_lag = _Sylvester(p - f, companions), _Sylvester(p - f, p)
    d = on_state.solve(h[:, None])
    dp = on_lag.solve(dg + df @ p[:, None])
    dd = on_state.solve(dh - (dp - df) @ d)
    return Solution(p, d[:, 0], (np.abs(roots) > 1 + 1e-9).sum(1), (dp, dd))


def _coefficients(parameters: Floats, companions: Floats, growth: Floats) -> tuple[Floats, Floats, Floats]:
    beta, rho_p, rho_w, eta_c, eta_h, zeta, gamma = np.moveaxis(parameters, -1, 0)
    f = [[(1 + rho_p * beta) / beta, -zeta / beta], [rho_w - rho_p, (1 + beta + gamma + zeta) / beta]]
    g = [[-rho_p / beta, 0 * beta], [(rho_p - rho_w) / beta, -1 / beta]]
    unit = np.eye(companions.shape[-1])
    beta, eta_c, eta_h, gamma = (value[..., None] for value in (beta, eta_c, eta_h, gamma))
    flexible_wage = (1 - eta_c) * growth + eta_c * (unit[CONSUMPTION] + unit[HOURS]) + eta_h * unit[HOURS]
    wages = (unit[PRODUCTIVITY] - gamma * flexible_wage) / beta - companions[..., PRODUCTIVITY, :]
    return (
        np.moveaxis(np.array(f), (0, 1), (-2, -1)),
        np.moveaxis(np.array(g), (0, 1), (-2, -1)),
        np.stack([0 * wages, wages], axis=-2),
    )


class _Sylvester:
    """Solves K X + X A = C for 2 × 2 matrices K. By Cayley-Hamilton, X (A² + tr(K) A + det(K)) = adj(K) C + C A."""

    def __init__(self, k: Floats, a: Floats) -> None:
        trace = np.trace(k, axis1=1, axis2=2)[:, None, None]
        self._adjugate, self._a = (trace * np.eye(2) - k)[:, None], a[:, None]
        self._inverse = np.linalg.inv(a @ a + trace * a + np.linalg.det(k)[:, None, None] * np.eye(a.shape[-1]))[
            :, None
        ]

    def solve(self, c: Floats) -> Floats:
        return (self._adjugate @ c + c @ self._a) @ self._inverse

"""The rational-expectations solution, and its distance from a VAR, for many parameter vectors at once.

With x = (inflation, labour share), eq. 27 and 31 are E x[t+1] = F x[t] + G x[t-1] + H Z[t]. The stable solution is
x[t] = P x[t-1] + D Z[t], where (P - F) P = G and (P - F) D + D A = H.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wagerigidity.estimation.common import Floats, InputError, Integers, Mask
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
TITLES = {
    "beta": "Discount factor β",
    "rho_p": "Price indexation ρp",
    "rho_w": "Wage indexation ρw",
    "eta_c": "Consumption elasticity ηc",
    "eta_h": "Hours elasticity ηh",
    "zeta": "Price flexibility ζ",
    "gamma": "Wage flexibility γ",
}
USUAL_RANGES = np.array([(0.8, 0.9999), (0, 0.6), (0, 0.6), (0, 5), (-3, 2), (0.002, 0.15), (0.005, 0.3)])
"""Where estimates tend to lie, in the order of `NAMES`."""
EXPLAINED = [INFLATION, SHARE]


class Gaps(NamedTuple):
    values: Floats
    slopes: Floats
    """The derivatives of the values in each parameter."""


class _Equations(NamedTuple):
    """F, G and H, each with a row for inflation and one for the labour share."""

    current: Floats
    lagged: Floats
    forcing: Floats


@dataclass(frozen=True, eq=False)
class Solution:
    """P and D for each parameter vector. They mean nothing unless it has exactly two `unstable` roots."""

    lagged: Floats
    forcing: Floats
    unstable: Integers
    lagged_slopes: Floats
    """The derivatives of P in each parameter."""
    forcing_slopes: Floats
    """The derivatives of D in each parameter."""

    @property
    def determinate(self) -> Mask:
        return self.unstable == 2

    def gaps(self, companions: Floats) -> Gaps:
        """The VAR's forecasts of x less the model's (eq. 40 and 41)."""
        x_from_state = np.eye(companions.shape[-1])[EXPLAINED]
        return Gaps(
            values=companions[:, EXPLAINED] - self.lagged @ x_from_state - self.forcing @ companions,
            slopes=-self.lagged_slopes @ x_from_state - self.forcing_slopes @ companions[:, None],
        )


def by_name(parameters: Floats) -> dict[str, Floats]:
    """From one vector of parameters, or from rows of them."""
    return dict(zip(NAMES, parameters.T))


def as_vector(values: Mapping[str, float | Floats]) -> Floats:
    return np.array([values[name] for name in NAMES], float)


def solve(parameters: Floats, companions: Floats, growth: Floats | None = None) -> Solution:
    """A row of `parameters` for each companion matrix. `growth` saves recomputing `expected_growth`."""
    if growth is None:
        growth = expected_growth(companions)

    # A tiny imaginary step in each parameter gives the coefficients' derivatives to machine precision.
    stepped = _equations(parameters[:, None] + 1e-30j * np.eye(len(NAMES)), companions[:, None], growth[:, None])
    f, g, h = (matrix[:, 0].real for matrix in stepped)
    df, dg, dh = (matrix.imag * 1e30 for matrix in stepped)

    # P comes from the two smallest roots of the system in (x[t], x[t-1]), the paper's M_yy.
    shift = np.broadcast_to(np.eye(2, 4), (len(f), 2, 4))
    system = np.concatenate([np.concatenate([f, g], axis=2), shift], axis=1)
    roots, vectors = np.linalg.eig(system)
    smallest = np.argsort(np.abs(roots))[:, None, :2]
    stable = np.take_along_axis(vectors, smallest, axis=2)
    p = (stable[:, :2] @ np.linalg.inv(stable[:, 2:] + 1e-14 * np.eye(2))).real

    # D solves (P - F) D + D A = H.
    on_state = _Sylvester(p - f, companions)
    d = on_state.solve(h[:, None])

    # Differentiating the two conditions gives equations of the same form for the slopes of P and of D.
    dp = _Sylvester(p - f, p).solve(dg + df @ p[:, None])
    dd = on_state.solve(dh - (dp - df) @ d)

    unstable = (np.abs(roots) > 1 + 1e-9).sum(1)
    return Solution(lagged=p, forcing=d[:, 0], unstable=unstable, lagged_slopes=dp, forcing_slopes=dd)


def unique_solution(parameters: Floats, companion: Floats) -> Solution:
    """For one parameter vector, or the reason why there is none."""
    solution = solve(parameters[None], companion[None])
    if not solution.determinate[0]:
        what = "many solutions (it is indeterminate)" if solution.unstable[0] < 2 else "no stable solution"
        raise InputError(
            f"At these values the model has {what}: {solution.unstable[0]} of its roots are unstable, not 2. "
            "Keep the discount factor β below 1, and the flexibilities ζ and γ above 0."
        )
    return solution


@dataclass(frozen=True, eq=False)
class Law:
    """x[t] = P x[t-1] + D Z[t] + Q u[t], for shocks u to eq. 27 and 31. Its methods take a row for each quarter."""

    lagged: Floats
    forcing: Floats
    impact: Floats

    def path(self, before: Floats, states: Floats, shocks: Floats) -> Floats:
        path = [before]
        for push in states @ self.forcing.T + shocks @ self.impact.T:
            path.append(self.lagged @ path[-1] + push)
        return np.array(path[1:])

    def shocks_behind(self, path: Floats, before: Floats, states: Floats) -> Floats:
        previous = np.vstack([before, path[:-1]])
        unexplained = path - previous @ self.lagged.T - states @ self.forcing.T
        return np.linalg.solve(self.impact, unexplained.T).T


def law_of_motion(parameters: Floats, companion: Floats) -> Law:
    """A shock that nobody expects to last adds u/β to the equation for E x[t+1], so Q is the inverse of β (P - F)."""
    solution = unique_solution(parameters, companion)
    current = _equations(parameters, companion, expected_growth(companion)).current
    beta = by_name(parameters)["beta"]
    impact = np.linalg.inv(beta * (solution.lagged[0] - current))
    return Law(lagged=solution.lagged[0], forcing=solution.forcing[0], impact=impact)


def _equations(parameters: Floats, companions: Floats, growth: Floats) -> _Equations:
    """Eq. 27 for inflation, and eq. 31 for the labour share."""
    beta, rho_p, rho_w, eta_c, eta_h, zeta, gamma = np.moveaxis(parameters, -1, 0)
    current = [
        [(1 + rho_p * beta) / beta, -zeta / beta],
        [rho_w - rho_p, (1 + beta + gamma + zeta) / beta],
    ]
    lagged = [
        [-rho_p / beta, np.zeros_like(beta)],
        [(rho_p - rho_w) / beta, -1 / beta],
    ]

    # The rest are rows that multiply the VAR's state Z.
    select = np.eye(companions.shape[-1])
    beta, eta_c, eta_h, gamma = (value[..., None] for value in (beta, eta_c, eta_h, gamma))
    # Ξ of eq. 26, the flexible real wage less productivity, from eq. 43, 47 and 48.
    flexible_wage = (1 - eta_c) * growth + eta_c * (select[CONSUMPTION] + select[HOURS]) + eta_h * select[HOURS]
    next_productivity_growth = companions[..., PRODUCTIVITY, :]  # eq. 30
    on_share = (select[PRODUCTIVITY] - gamma * flexible_wage) / beta - next_productivity_growth

    return _Equations(
        current=np.moveaxis(np.array(current), (0, 1), (-2, -1)),
        lagged=np.moveaxis(np.array(lagged), (0, 1), (-2, -1)),
        forcing=np.stack([np.zeros_like(on_share), on_share], axis=-2),
    )


class _Sylvester:
    """Solves K X + X A = C for 2 × 2 matrices K. By Cayley-Hamilton, X (A² + tr(K) A + det(K)) = adj(K) C + C A."""

    def __init__(self, k: Floats, a: Floats) -> None:
        trace = np.trace(k, axis1=1, axis2=2)[:, None, None]
        determinant = np.linalg.det(k)[:, None, None]
        polynomial = a @ a + trace * a + determinant * np.eye(a.shape[-1])
        # The new axis lets one call solve for several right-hand sides.
        self._a = a[:, None]
        self._adjugate = (trace * np.eye(2) - k)[:, None]
        self._inverse = np.linalg.inv(polynomial)[:, None]

    def solve(self, c: Floats) -> Floats:
        return (self._adjugate @ c + c @ self._a) @ self._inverse

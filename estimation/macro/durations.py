"""From the slopes ζ and γ to the time between price and wage changes (section 7.3)."""

from dataclasses import dataclass

import numpy as np

from wagerigidity.estimation.common import Floats, InputError


@dataclass(frozen=True)
class Calibration:
    """What the data do not tell: the gross markups, ω (how a firm's marginal cost rises with its output), σ (the
    inverse elasticity of intertemporal substitution) and τ (labour income over consumption)."""

    price_markup: float = 1.2
    omega: float = 0.54
    wage_markup: float = 1.3
    sigma: float = 5.0
    tau: float = 1.0

    def __post_init__(self) -> None:
        if not (min(self.price_markup, self.wage_markup) > 1 and self.omega >= 0 and min(self.sigma, self.tau) > 0):
            raise InputError(
                "Markups must exceed 1 (1.2 is 20%), sigma and tau must be positive, and omega not negative."
            )

    def months(self, parameters: Floats) -> tuple[Floats, Floats]:
        """The mean time between price changes and between wage changes. The latter is NaN where 1 + θχ ≤ 0."""
        beta, *_, zeta, gamma = parameters.T
        prices, wages = self._dampers(parameters)
        return calvo_months(zeta * prices, beta), calvo_months(gamma * wages, beta)

    def with_frequencies(self, parameters: Floats, prices: float, wages: float) -> Floats:
        """`parameters` with the ζ and γ at which these shares of prices and of wages are reset each quarter."""
        reset = np.array([prices, wages])
        slopes = reset * (1 - (1 - reset) * parameters[0]) / (1 - reset)
        return np.append(parameters[:-2], slopes / self._dampers(parameters))

    def _dampers(self, parameters: Floats) -> tuple[float, Floats]:
        """1 + θω and 1 + θχ, by which competition flattens the two slopes."""
        eta_c, eta_h = parameters.T[3:5]
        chi = self.tau * eta_c * (self.sigma - eta_c) / self.sigma + eta_h
        return (
            1 + self.omega * self.price_markup / (self.price_markup - 1),
            1 + chi * self.wage_markup / (self.wage_markup - 1),
        )


def calvo_months(slope: Floats, beta: Floats) -> Floats:
    """3/(1 - α), where the chance α of no change in a quarter solves (1 - α)(1 - αβ)/α = slope."""
    total = 1 + beta + np.where(slope > 0, slope, np.nan)
    return 3 / (1 - (total - np.sqrt(total**2 - 4 * beta)) / (2 * beta))

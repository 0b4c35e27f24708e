"""From the slopes ζ and γ to the time between price and wage changes (section 7.3)."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wagerigidity.estimation.common import Floats, InputError
from wagerigidity.estimation.macro.model import as_vector, by_name

UNDEFINED_DURATION = (
    "The wage duration is undefined, because these preferences make 1 + θχ zero or negative. Raise the curvature σ "
    "or the wage markup."
)


class Months(NamedTuple):
    prices: Floats
    wages: Floats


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

    def months(self, parameters: Floats) -> Months:
        """The mean time between price changes and between wage changes. The latter is NaN where 1 + θχ ≤ 0."""
        values = by_name(parameters)
        return Months(
            prices=calvo_months(values["zeta"] * self._price_flattening(), values["beta"]),
            wages=calvo_months(values["gamma"] * self._wage_flattening(parameters), values["beta"]),
        )

    def with_months(self, parameters: Floats, prices: float | None, wages: float | None) -> Floats:
        """`parameters` with the ζ and γ at which prices and wages last so long. None leaves a slope as it is."""
        if any(months is not None and not 3 < months <= 600 for months in (prices, wages)):
            raise InputError("In a quarterly model, prices and wages last more than 3 months. Give from 3.1 to 600.")
        if wages is not None and self._wage_flattening(parameters) <= 0:
            raise InputError(UNDEFINED_DURATION)
        values = by_name(parameters)
        if prices is not None:
            values["zeta"] = _calvo_slope(3 / prices, values["beta"]) / self._price_flattening()
        if wages is not None:
            values["gamma"] = _calvo_slope(3 / wages, values["beta"]) / self._wage_flattening(parameters)
        return as_vector(values)

    def _price_flattening(self) -> float:
        """1 + θω, by which competition among firms divides ζ. The elasticity θ is markup / (markup - 1)."""
        return 1 + self.omega * self.price_markup / (self.price_markup - 1)

    def _wage_flattening(self, parameters: Floats) -> Floats:
        """1 + θχ, by which competition among workers divides γ."""
        values = by_name(parameters)
        eta_c = values["eta_c"]
        chi = self.tau * eta_c * (self.sigma - eta_c) / self.sigma + values["eta_h"]
        return 1 + chi * self.wage_markup / (self.wage_markup - 1)


def calvo_months(slope: Floats, beta: Floats) -> Floats:
    """3/(1 - α), where the chance α of no change in a quarter solves (1 - α)(1 - αβ)/α = slope."""
    total = 1 + beta + np.where(slope > 0, slope, np.nan)
    alpha = (total - np.sqrt(total**2 - 4 * beta)) / (2 * beta)
    return 3 / (1 - alpha)


def _calvo_slope(share_reset: float, beta: Floats) -> Floats:
    """(1 - α)(1 - αβ)/α."""
    alpha = 1 - share_reset
    return share_reset * (1 - alpha * beta) / alpha

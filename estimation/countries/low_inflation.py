"""What rigidity would cost at each inflation target, by equation 3 of Dickens et al. (2006)."""

from dataclasses import dataclass, replace
from itertools import product
from math import isfinite, nan
from typing import NamedTuple

import numpy as np
import pandas as pd

from wagerigidity.estimation.common import NORMAL_95, Floats, Interval
from wagerigidity.estimation.wages import weibull
from wagerigidity.estimation.wages.rigidity.implications import at_inflation
from wagerigidity.estimation.wages.rigidity.model import RigidityModel


@dataclass(frozen=True, kw_only=True)
class Economy:
    """Its notional changes are a two-sided Weibull, centred `real_growth` above inflation whatever the target."""

    nominal: Interval
    real: Interval
    """Each is a verdict with its range, or a value without one. The estimate is NaN if only the range is known."""
    real_growth: float
    notional_sd: float
    shape: float

    @property
    def has_range(self) -> bool:
        return isfinite(self.nominal.low) and isfinite(self.real.low)

    @property
    def has_estimate(self) -> bool:
        return isfinite(self.nominal.estimate) and isfinite(self.real.estimate)

    def at(self, nominal: float, real: float, targets: Floats) -> pd.DataFrame:
        scale = self.notional_sd / float(np.sqrt(weibull.variance(1.0, self.shape)))
        model = RigidityModel(menu_cost_1=0, menu_cost_2=0, expected_inflation=0, centre=self.real_growth)
        model = replace(model, nominal=nominal, real=real, scale=scale, shape=self.shape)
        return at_inflation(model, np.log1p(targets))

    def at_extremes(self, targets: Floats) -> list[pd.DataFrame]:
        """Freezes and the sweep-up are linear in n and in r, so the corners of the ranges give their extremes."""
        if not self.has_range:
            return [self.at(self.nominal.estimate, self.real.estimate, targets)]
        corners = product((self.nominal.low, self.nominal.high), (self.real.low, self.real.high))
        return [self.at(nominal, real, targets) for nominal, real in corners]

    def at_estimates(self, targets: Floats) -> pd.DataFrame:
        """All NaN if only the ranges are known."""
        if self.has_estimate:
            return self.at(self.nominal.estimate, self.real.estimate, targets)
        return self.at(0, 0, targets) * nan


class _Cost(NamedTuple):
    """By target: the estimate, and the values at the extremes of what is uncertain."""

    estimate: Floats
    extremes: list[Floats]


def with_interval(estimate: float, standard_error: float) -> Interval:
    return Interval(estimate, low=estimate - NORMAL_95 * standard_error, high=estimate + NORMAL_95 * standard_error)


def costs(economy: Economy, targets: Floats, effect: Interval) -> pd.DataFrame:
    """`freezes`, `sweep_up` and `unemployment` at each target, each with its `_low` and `_high`. `effect` is b/a."""
    estimated = economy.at_estimates(targets)
    cases = economy.at_extremes(targets)

    def cost_in(column: str) -> _Cost:
        return _Cost(estimated[column].to_numpy(), extremes=[case[column].to_numpy() for case in cases])

    sweep_up = cost_in("sweep_up")
    unemployment = _Cost(
        estimate=effect.estimate * sweep_up.estimate,
        extremes=[end * extreme for end in (effect.low, effect.high) for extreme in sweep_up.extremes],
    )
    columns = {}
    for name, cost in {"freezes": cost_in("freezes"), "sweep_up": sweep_up, "unemployment": unemployment}.items():
        columns[name] = cost.estimate
        columns[f"{name}_low"] = np.min(cost.extremes, axis=0)
        columns[f"{name}_high"] = np.max(cost.extremes, axis=0)
    return pd.DataFrame(columns, index=pd.Index(targets, name="target"))


def added_unemployment(economy: Economy, target: float, instead_of: float, effect: Interval) -> Interval:
    """From one target rather than another. Each case is set against itself, so what both share drops out."""

    def added_sweep_up(case: pd.DataFrame) -> float:
        at_target, at_other = case["sweep_up"]
        return float(at_target - at_other)

    targets = np.array([target, instead_of])
    estimate = effect.estimate * added_sweep_up(economy.at_estimates(targets))
    cases = economy.at_extremes(targets)
    extremes = [end * added_sweep_up(case) for case in cases for end in (effect.low, effect.high)]
    return Interval(estimate, low=min(extremes), high=max(extremes))


TARGETS = tuple(half_points / 200 for half_points in range(21))

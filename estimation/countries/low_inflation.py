"""What rigidity would cost at each inflation target, by equation 3 of Dickens et al. (2006)."""

from dataclasses import dataclass, replace
from itertools import product
from math import isfinite, nan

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


def with_interval(estimate: float, standard_error: float) -> Interval:
    return Interval(estimate, low=estimate - NORMAL_95 * standard_error, high=estimate + NORMAL_95 * standard_error)


def costs(economy: Economy, targets: Floats, effect: Interval) -> pd.DataFrame:
    """`freezes`, `sweep_up` and `unemployment` at each target, each with its `_low` and `_high`. `effect` is b/a."""
    estimated = economy.at_estimates(targets)
    estimated["unemployment"] = effect.estimate * estimated["sweep_up"]
    extremes = []
    for end, case in product((effect.low, effect.high), economy.at_extremes(targets)):
        extremes.append(case.assign(unemployment=end * case["sweep_up"]))

    columns = {}
    for name in ("freezes", "sweep_up", "unemployment"):
        values = [case[name].to_numpy() for case in extremes]
        columns[name] = estimated[name].to_numpy()
        columns[f"{name}_low"] = np.min(values, axis=0)
        columns[f"{name}_high"] = np.max(values, axis=0)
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

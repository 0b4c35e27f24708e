"""What a fit of the wage and price model returns."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from numbers import Integral, Real

import numpy as np
import pandas as pd

from wagerigidity.estimation.common import Floats, InputError, Interval
from wagerigidity.estimation.macro import scenarios
from wagerigidity.estimation.macro.durations import Calibration
from wagerigidity.estimation.macro.model import BOUNDS, NAMES, as_vector, by_name, law_of_motion
from wagerigidity.estimation.macro.paths import Paths, cycles, implied_paths
from wagerigidity.estimation.macro.restrictions import Wald
from wagerigidity.estimation.macro.var import Var
from wagerigidity.estimation.macro.variables import Construction, Span, quarter
from wagerigidity.estimation.notices import Notice


@dataclass(frozen=True, eq=False, repr=False)
class MacroFit:
    """Estimates of Sbordone's seven parameters. Rates are quarterly, in logs."""

    choices: Construction
    locks: Mapping[str, float]
    quarters: pd.Index
    available: Span
    """The longest sample that the data allow."""
    levels: scenarios.Levels
    var: Var
    companions: Floats
    """The draws of the VAR."""
    estimate: Floats
    draws: Floats
    wald: Wald
    profiles: pd.DataFrame
    """The least distance with each parameter held at a range of values."""
    notices: tuple[Notice, ...] = ()
    source: str = ""
    """Of the series."""

    @property
    def lags(self) -> int:
        return self.var.coefficients.shape[1] // len(self.var.coefficients)

    @property
    def sample(self) -> str:
        return f"{self.quarters[0]}–{self.quarters[-1]}"

    @cached_property
    def parameters(self) -> dict[str, Interval]:
        """With percentile intervals, since draws pile up at the bounds."""
        return {name: _interval(value, draws) for name, value, draws in zip(NAMES, self.estimate, self.draws.T)}

    @cached_property
    def cycles(self) -> pd.DataFrame:
        """Each series as a deviation from its trend, in logs."""
        return cycles(self.var, self.quarters)

    def table(self) -> pd.DataFrame:
        table = pd.DataFrame({name: vars(interval) for name, interval in self.parameters.items()}).T
        table["standard_deviation"] = self.draws.std(0)
        table["share_at_bound"] = at_bound(self.draws).mean(0)
        return table.rename_axis("parameter")

    def durations(self, **calibration: float) -> dict[str, Interval]:
        """Months between changes of "prices" and of "wages".

        Takes `price_markup`, `omega`, `wage_markup`, `sigma` and `tau`. An interval is undefined if the duration is
        undefined in more than 2.5% of the draws.
        """
        months = Calibration(**calibration).months(np.vstack([self.estimate, self.draws]))
        return {name: _interval(values[0], values[1:]) for name, values in months._asdict().items()}

    def evaluate(self, **changes: float) -> Paths:
        """The model's paths at the estimates, or with some parameters changed."""
        return implied_paths(self.var, self.cycles, self._changed(changes))

    def responses(self, quarters: int = 20, **changes: float) -> pd.DataFrame:
        """Of inflation, wage growth and the labour share to each shock, from quarter 0 to `quarters`.

        `var` is the VAR's response, with `low` and `high`, and `model` the model's at the estimates or with `changes`.
        Shocks are one standard deviation, by a Cholesky ordering. The real variables follow the VAR in both.
        """
        _check_horizon(quarters)
        return scenarios.responses(self.var, _band(self, quarters + 1), self.estimate, self._changed(changes))

    def forecast(self, quarters: int = 12, **changes: float) -> pd.DataFrame:
        """After the sample's end: `var` with `low` and `high`, `model`, and the `actual` values that the data have.

        Inflation and wage growth have their means added back. The labour share is less its trend.
        """
        _check_horizon(quarters)
        ahead = pd.period_range(self.quarters[-1] + 1, periods=quarters)
        return scenarios.forecast(self.var, self._changed(changes), self.levels, ahead)

    def counterfactual(
        self,
        start: str | None = None,
        end: str | None = None,
        *,
        price_months: float | None = None,
        wage_months: float | None = None,
        calibration: Mapping[str, float] | None = None,
        **changes: float,
    ) -> pd.DataFrame:
        """The `actual` and `counterfactual` paths, had prices or wages lasted so many months from `start` to `end`.

        The shocks are those behind the actual paths at the estimates, and the real variables keep their actual paths.
        `calibration` is as for `durations`, and the units are as for `forecast`.
        """
        first = quarter(start) if start else self.quarters[0]
        last = quarter(end) if end else self.quarters[-1]
        if not self.quarters[0] <= first <= last <= self.quarters[-1]:
            raise InputError(f"A counterfactual must run forward within the sample, {self.sample}. Change its dates.")
        rows = self.quarters.slice_indexer(first, last)
        other = Calibration(**calibration or {}).with_months(self._changed(changes), price_months, wage_months)
        estimated, supposed = (law_of_motion(values, self.var.companion) for values in (self.estimate, other))
        return scenarios.counterfactual(self.var, estimated, supposed, self.levels, rows, self.quarters)

    def _changed(self, changes: Mapping[str, float]) -> Floats:
        check_parameters(changes, lenient=True)
        return as_vector({**by_name(self.estimate), **changes})


@lru_cache(maxsize=16)
def _band(fit: MacroFit, quarters: int) -> scenarios.Band:
    """No slider moves it."""
    return scenarios.response_band(fit.var, fit.companions, quarters)


def _check_horizon(quarters: int) -> None:
    if not isinstance(quarters, Integral) or not 1 <= quarters <= 200:
        raise InputError(f"Look from 1 to 200 quarters ahead, not {quarters!r}.")


def check_parameters(values: Mapping[str, float], lenient: bool = False) -> None:
    """With `lenient`, values just beyond the bounds pass, to see what the model does there."""
    slack = 0.1 if lenient else 0
    for name, value in values.items():
        if name not in BOUNDS:
            raise InputError(f"There is no parameter called {name!r}. Use one of: {', '.join(NAMES)}.")
        low, high = BOUNDS[name]
        if not isinstance(value, Real) or not low - slack <= value <= high + slack:
            raise InputError(f"{name} is {value}, but must lie between {low:g} and {high:g}.")


def at_bound(parameters: Floats) -> Floats:
    low, high = np.array(list(BOUNDS.values())).T
    return ((parameters <= low + 1e-9) | (parameters >= high - 1e-9)).astype(float)


def _interval(estimate: float, draws: Floats) -> Interval:
    if not len(draws) or np.isnan(draws).mean() > 0.025:
        return Interval(float(estimate))
    low, high = np.nanquantile(draws, [0.025, 0.975]).tolist()
    return Interval(float(estimate), low, high)

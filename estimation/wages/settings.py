"""The choices behind a fit, checked once."""

from collections.abc import Mapping
from dataclasses import astuple, dataclass, field
from numbers import Real

import numpy as np

from wagerigidity.estimation.common import Floats, InputError, Integers, list_years
from wagerigidity.estimation.wages.earnings.months import month_weights
from wagerigidity.estimation.wages.parameters import (
    COMMON,
    ERROR_NAMES,
    INFLATION,
    RANGES,
    RIGIDITY_NAMES,
    SPREAD,
    ErrorModel,
    check_range,
)
from wagerigidity.estimation.wages.sample.histograms import UNDATED, Histograms

METHODS = ("default", "paper", "uncorrected")
YEARLY_NAMES = RIGIDITY_NAMES[COMMON:]

ByYear = float | Mapping[int, float]
"""One value for every year, or a value by year."""


@dataclass(frozen=True)
class Settings:
    """The arguments of `fit`, which describes them."""

    inflation: ByYear | None = None
    method: str = "default"
    error: ErrorModel | None = None
    locks: Mapping[str, ByYear] = field(default_factory=dict)
    inflation_band: float = 0.01
    max_inflation_spread: float = 0.01
    month_weights: tuple[float, ...] | None = None
    breaks: tuple[int, ...] | str = ()
    switchers: str | None = None
    """For robustness checks: a set of switchers in place of the whole table."""

    def __post_init__(self) -> None:
        if self.month_weights is not None:
            object.__setattr__(self, "month_weights", month_weights(self.month_weights))
        if isinstance(self.breaks, str) and self.breaks != "search":
            raise InputError(f"Breaks are the first years of new sub-periods, or 'search', not {self.breaks[:30]!r}.")
        if self.method not in METHODS:
            raise InputError(f"There is no method {self.method!r}. Use one of: {', '.join(METHODS)}.")
        if not 0 <= self.inflation_band <= 0.2:
            raise InputError("The band round expected inflation must lie between 0 and 0.2 (20 points).")
        check_range("inflation_spread", self.max_inflation_spread)
        for name, value in self.locks.items():
            if isinstance(value, Mapping) and name not in YEARLY_NAMES:
                raise InputError(f"Only {', '.join(YEARLY_NAMES)} can be locked by year. Give {name} one value.")
            for number in value.values() if isinstance(value, Mapping) else [value]:
                check_range(name, number)
        if self.method == "uncorrected" and self.error_locks:
            raise InputError("The method 'uncorrected' has no error model. Drop the error values or change method.")

    @property
    def error_locks(self) -> dict[str, float]:
        """The error parameters that are given rather than estimated."""
        given = dict(zip(ERROR_NAMES, astuple(self.error))) if self.error else {}
        return given | {k: v for k, v in self.locks.items() if k in ERROR_NAMES and not isinstance(v, Mapping)}

    def log_inflation(self, years: tuple[int, ...]) -> Floats | None:
        """The supplied rate in each year, in log points."""
        if self.inflation is None:
            return None
        rates = self.inflation if isinstance(self.inflation, Mapping) else dict.fromkeys(years, self.inflation)
        if missing := [year for year in years if year not in rates]:
            if missing == [UNDATED]:
                raise InputError("These changes have no year, so give one inflation rate rather than a series.")
            raise InputError(f"Inflation is missing for {list_years(missing)}. Give a rate for each year of changes.")
        for year in years:
            if not isinstance(rates[year], Real) or not -0.09 <= rates[year] <= 0.6:
                raise InputError(
                    f"Inflation of {100 * rates[year]:g}% is outside the model's range of -9% to 60%. "
                    "The library takes fractions (0.025); the command line and the page take percent (2.5)."
                )
        return np.log1p([float(rates[year]) for year in years])

    def periods(self, years: tuple[int, ...]) -> Integers | None:
        """The number of each year's sub-period; None if they are to be searched for."""
        if isinstance(self.breaks, str):
            return None
        if bad := [year for year in self.breaks if year not in years[1:]]:
            raise InputError(
                f"A sub-period cannot begin in {bad[0]}. Choose from: {list_years(years[1:]) or 'no years'}."
            )
        return np.cumsum([year in self.breaks for year in years])

    def rigidity_bounds(self, observed: Histograms) -> tuple[Floats, Floats]:
        """The lowest and highest value of each rigidity parameter in each year. A lock makes them equal."""
        low, high = (
            np.tile([RANGES[name][end] for name in RIGIDITY_NAMES], (len(observed.years), 1)) for end in (0, 1)
        )
        high[:, SPREAD] = self.max_inflation_spread
        rates = self.log_inflation(observed.years)
        if rates is None:
            band = np.array([np.zeros(len(low)), np.maximum(0.05, observed.medians() + 0.02)])
        else:
            band = np.array([rates - self.inflation_band, rates + self.inflation_band])
        low[:, INFLATION], high[:, INFLATION] = np.clip(band, *RANGES["expected_inflation"])
        for column, name in enumerate(RIGIDITY_NAMES):
            lock = self.locks.get(name, {})
            for year, value in (lock if isinstance(lock, Mapping) else dict.fromkeys(observed.years, lock)).items():
                if year not in observed.years:
                    raise InputError(
                        f"{name} is locked in {year}, but the changes are for {list_years(observed.years)}."
                    )
                low[observed.years.index(year), column] = high[observed.years.index(year), column] = value
        return low, high


def parse_breaks(text: str) -> tuple[int, ...] | str:
    """Years as typed, or any other text for `Settings` to judge."""
    parts = text.replace(",", " ").split()
    return tuple(map(int, parts)) if all(part.isdecimal() for part in parts) else text.strip().lower()


def forecast_inflation(rates: Mapping[int, float]) -> dict[int, float]:
    """Each year's inflation as forecast from the year before, by one regression over the whole series."""
    years = [year for year in sorted(rates) if year - 1 in rates]
    before = [rates[year - 1] for year in years]
    if len(years) < 8 or np.ptp(before) == 0:
        raise InputError(
            "Forecasting inflation needs at least 9 consecutive years with differing rates. "
            "Give a longer series, or use the rates as they are."
        )
    slope, intercept = np.polyfit(before, [rates[year] for year in years], 1)
    return {year + 1: float(intercept + slope * rate) for year, rate in sorted(rates.items())}

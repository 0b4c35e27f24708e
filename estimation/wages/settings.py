"""The choices behind a fit, checked once."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from numbers import Real

import numpy as np

from wagerigidity.estimation.common import UNDATED, ByYear, Floats, InputError, Integers, list_years
from wagerigidity.estimation.wages.earnings.months import month_weights
from wagerigidity.estimation.wages.error.model import ERROR_NAMES, ERROR_PARAMETERS, ErrorModel, error_values
from wagerigidity.estimation.wages.parameters import Bounds, Parameters
from wagerigidity.estimation.wages.rigidity.families import PAPER_FAMILY
from wagerigidity.estimation.wages.rigidity.heaps import HEAP_SIZE, HEAPS
from wagerigidity.estimation.wages.rigidity.model import WageSetting, wage_setting
from wagerigidity.estimation.wages.sample.histograms import Histograms

INFLATION_RANGE = (-0.09, 0.6)
METHODS = ("default", "paper", "uncorrected")


@dataclass(frozen=True, kw_only=True)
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
    family: str = PAPER_FAMILY
    unreviewed: str = "none"
    heaps: str = "keep"
    drop_round_wages: bool = False
    bias_correction: bool = False
    switchers: str | None = None
    """For robustness checks: a set of switchers in place of the whole table."""

    def __post_init__(self) -> None:
        if self.month_weights is not None:
            object.__setattr__(self, "month_weights", month_weights(self.month_weights))
        if isinstance(self.breaks, str) and self.breaks != "search":
            raise InputError(f"Breaks are the first years of new sub-periods, or 'search', not {self.breaks[:30]!r}.")
        if self.method not in METHODS:
            raise InputError(f"There is no method {self.method!r}. Use one of: {', '.join(METHODS)}.")
        if self.heaps not in HEAPS:
            raise InputError(f"There is no way {str(self.heaps)[:30]!r} to read heaps. Use one of: {', '.join(HEAPS)}.")
        if self.month_weights and (self.sets_heaps_aside or self.bias_correction):
            raise InputError("Heaps and the correction for bias apply to wage rates, not annual earnings. Drop them.")
        if self.bias_correction and self.method != "default":
            raise InputError("The correction for bias belongs to the default method. Drop it, or change method.")
        if not 0 <= self.inflation_band <= 0.2:
            raise InputError("The band round expected inflation must lie between 0 and 0.2 (20 points).")
        self.parameters["inflation_spread"].check(self.max_inflation_spread)
        for name, lock in self.locks.items():
            self._check_lock(name, lock)
        if self.method == "uncorrected" and self.error_locks:
            raise InputError("The method 'uncorrected' has no error model. Drop the error values or change method.")

    def _check_lock(self, name: str, lock: ByYear) -> None:
        self.model.refuse_if_of_another_family(name)
        parameter = self.parameters[name]
        if not isinstance(lock, Mapping):
            parameter.check(lock)
            return
        if not parameter.yearly:
            yearly = ", ".join(each.name for each in self.parameters if each.yearly)
            raise InputError(f"Only {yearly} can be locked by year. Give {name} one value.")
        for value in lock.values():
            parameter.check(value)

    @property
    def model(self) -> WageSetting:
        return wage_setting(self.family, self.unreviewed)

    @property
    def parameters(self) -> Parameters:
        """All that can be locked or moved: the error's, the model's, and the size of any heaps set aside."""
        return ERROR_PARAMETERS + self.model.parameters + Parameters([HEAP_SIZE] if self.sets_heaps_aside else [])

    @property
    def model_name(self) -> str:
        """For the one model that these settings choose, as against the verdict."""
        as_in_the_paper = self.model is wage_setting(PAPER_FAMILY, "none") and not self.sets_heaps_aside
        is_usual = as_in_the_paper and not (self.drop_round_wages or self.bias_correction)
        return "the paper's model" if is_usual else "your model"

    @property
    def sets_heaps_aside(self) -> bool:
        return self.heaps != "keep"

    @property
    def heap_size(self) -> float:
        size = self.locks.get("heap_size", HEAP_SIZE.default)
        assert not isinstance(size, Mapping)
        return size

    @property
    def as_printed(self) -> bool:
        return self.method == "paper"

    @property
    def error_locks(self) -> dict[str, float]:
        """The error parameters that are given rather than estimated."""
        locks = error_values(self.error) if self.error else {}
        for name, lock in self.locks.items():
            if name in ERROR_NAMES and not isinstance(lock, Mapping):
                locks[name] = lock
        return locks

    def log_inflation(self, observed: Histograms) -> Floats | None:
        """The supplied inflation over each year's changes, in log points.

        Over a longer span the yearly rates are compounded. A year within it that has no rate takes that of its end.
        A rate of NaN is one that is not known.
        """
        if self.inflation is None:
            return None
        years = observed.years
        rates = _by_year(self.inflation, years)
        missing = [year for year in years if year not in rates]
        if missing == [UNDATED]:
            raise InputError("These changes have no year, so give one inflation rate rather than a series.")
        if missing:
            raise InputError(f"Inflation is missing for {list_years(missing)}. Give a rate for each year of changes.")
        lowest, highest = INFLATION_RANGE
        for year in years:
            if not isinstance(rates[year], Real) or rates[year] < lowest or rates[year] > highest:
                raise InputError(
                    f"Inflation of {100 * rates[year]:g}% is outside the model's range of -9% to 60%. "
                    "The library takes fractions (0.025); the command line and the page take percent (2.5)."
                )
        within_span = [[rates.get(year - back, rates[year]) for back in range(observed.span)] for year in years]
        return np.log1p(np.array(within_span, float)).sum(1)

    def periods(self, years: tuple[int, ...]) -> Integers | None:
        """The number of each year's sub-period; None if they are to be searched for."""
        if isinstance(self.breaks, str):
            return None
        for year in self.breaks:
            if year not in years[1:]:
                choices = list_years(years[1:]) or "no years"
                raise InputError(f"A sub-period cannot begin in {year}. Choose from: {choices}.")
        return np.cumsum([year in self.breaks for year in years])

    def bounds(self, observed: Histograms, parameters: Parameters | None = None) -> Bounds:
        """By year, the declared bounds of these parameters (or the model's) as narrowed by the settings."""
        parameters = parameters or self.model.parameters
        low, high = parameters.bounds(len(observed.years))
        high[:, parameters.column("inflation_spread")] = self.max_inflation_spread
        inflation = parameters.column("expected_inflation")
        low[:, inflation], high[:, inflation] = self._inflation_band(observed)

        for name, lock in {**self.locks, **self.error_locks}.items():
            if name not in parameters:
                continue
            for year, value in _by_year(lock, observed.years).items():
                if year not in observed.years:
                    years = list_years(observed.years)
                    raise InputError(f"{name} is locked in {year}, but the changes are for {years}.")
                place = (observed.years.index(year), parameters.column(name))
                low[place] = high[place] = value
        return Bounds(low, high)

    def _inflation_band(self, observed: Histograms) -> Bounds:
        rates = self.log_inflation(observed)
        if rates is None:
            rates = np.full(len(observed.years), np.nan)
        is_unknown = np.isnan(rates)
        low = np.where(is_unknown, 0, rates - self.inflation_band)
        high = np.where(is_unknown, np.maximum(0.05, observed.medians() + 0.02), rates + self.inflation_band)
        declared = self.parameters["expected_inflation"].bounds
        return Bounds(np.clip(low, *declared), np.clip(high, *declared))


def _by_year(value: ByYear, years: tuple[int, ...]) -> Mapping[int, float]:
    return value if isinstance(value, Mapping) else dict.fromkeys(years, value)


def parse_breaks(text: str) -> tuple[int, ...] | str:
    """Years as typed, or any other text for `Settings` to judge."""
    parts = text.replace(",", " ").split()
    if all(part.isdecimal() for part in parts):
        return tuple(int(part) for part in parts)
    return text.strip().lower()

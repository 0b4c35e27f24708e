"""The inflation that wage setters could have expected, from the rates that they had seen."""

from collections.abc import Mapping

import numpy as np

from wagerigidity.estimation.common import InputError

_YEARS_REMEMBERED = 30
_FEWEST_PAIRS = 8
_RUNAWAY = 0.4
"""Years of higher inflation would decide the whole regression, and say little about calmer ones."""


def expected_inflation(rates: Mapping[int, float], year: int) -> float:
    """A regression of each rate on the one before (Dickens et al. 2006, footnote 9), over the years up to `year`.

    It is last year's rate where there are too few calm years for that, and NaN if last year's is not known.
    """
    if year - 1 not in rates:
        return np.nan
    last_year = rates[year - 1]
    calm = {past: rate for past, rate in rates.items() if abs(rate) < _RUNAWAY}
    years = [past for past in range(year - _YEARS_REMEMBERED, year) if past in calm and past - 1 in calm]
    before = [calm[past - 1] for past in years]
    if len(years) < _FEWEST_PAIRS or year - 1 not in calm or np.ptp(before) == 0:
        return last_year
    slope, intercept = np.polyfit(before, [calm[past] for past in years], 1)
    return float(intercept + slope * last_year)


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

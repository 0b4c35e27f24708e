"""Expected inflation for a dataset, from the built-in series of its country."""

from collections.abc import Mapping
from dataclasses import replace
from math import isnan, nan

from wagerigidity.data.countries.names import country_name, country_names
from wagerigidity.data.countries.series import credit, inflation_of, inflation_rates
from wagerigidity.estimation import warnings
from wagerigidity.estimation.common import UNDATED, Argument, ByYear, InputError, list_years
from wagerigidity.estimation.countries.expectations import expected_inflation
from wagerigidity.estimation.wages.sample.dataset import Dataset
from wagerigidity.estimation.wages.settings import INFLATION_RANGE


def with_country(dataset: Dataset, country: str, given: ByYear | None = None) -> Dataset:
    """The dataset with a rate for each year: the one `given`, or else its own, or else the country's, or else NaN."""
    years = dataset.data.years
    known = (dataset.inflation or {}) if given is None else given
    if isinstance(known, Mapping) and UNDATED in known:
        known = known[UNDATED]
    if not isinstance(known, Mapping):
        return replace(dataset, inflation=dict.fromkeys(years, known))
    wanted = [year for year in years if isnan(known.get(year, nan))]
    if not wanted:
        return replace(dataset, inflation=known)

    name = country_name(country)
    if name not in country_names().values():
        raise InputError(f"{country[:40]!r} is not known as a country. Give its English name, or its ISO code.")
    if wanted == [UNDATED]:
        text = f"These changes have no year, so the inflation of {name} cannot be looked up. Give the year."
        notice = warnings.COUNTRY_INFLATION.notice(text).with_remedy(Argument("years"))
        return replace(dataset, notices=(*dataset.notices, notice))

    # A change over several years needs a rate for each of them.
    needed = sorted({year - back for year in wanted for back in range(dataset.span)} - _years_with_rates(known))
    series = inflation_of(name)
    actual = inflation_rates(name)
    lowest, highest = INFLATION_RANGE
    forecasts = {year: round(expected_inflation(actual, year), 5) for year in needed}
    found = {year: rate for year, rate in forecasts.items() if lowest <= rate <= highest}

    sentences = []
    if found:
        used = series[(series["year"] + 1).isin(list(found))]
        sentences.append(f"Expected inflation in {name} is forecast from the year before: {credit(used)}.")
    if lacking := [year for year in wanted if year not in found]:
        covers = f"covers {list_years(sorted(actual))}" if actual else "is empty"
        sentences.append(
            f"The built-in series for {name} {covers}, and gives no usable rate for {list_years(lacking)}. Supply "
            "those years."
        )
    notice = warnings.COUNTRY_INFLATION.notice(" ".join(sentences))
    if lacking:
        notice = notice.with_remedy(Argument("inflation"))
    rates = {**known, **dict.fromkeys(lacking, nan), **found}
    return replace(
        dataset,
        inflation=rates if _years_with_rates(rates) else None,
        notices=(*dataset.notices, notice),
    )


def _years_with_rates(rates: Mapping[int, float]) -> set[int]:
    return {year for year, rate in rates.items() if not isnan(rate)}

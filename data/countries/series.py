"""The built-in inflation, unemployment and productivity growth by country and year, all in percent."""

from functools import cache

import pandas as pd

from wagerigidity.data.countries.published import bundled
from wagerigidity.estimation.common import list_years

SOURCES = {
    "world-bank": "consumer prices (World Bank)",
    "bls-cpi": "consumer prices (US Bureau of Labor Statistics)",
    "ons-cpi": "consumer prices (UK Office for National Statistics)",
    "deflator": "the household consumption deflator, which is not a consumer price index (national accounts)",
    "imf": "unemployment (IMF)",
    "bls-unemployment": "unemployment (US Bureau of Labor Statistics)",
    "ons-unemployment": "unemployment (UK Office for National Statistics)",
    "eurostat": "unemployment (European labour force surveys)",
    "penn": "output per hour (Penn World Table)",
    "bls-productivity": "nonfarm output per hour (US Bureau of Labor Statistics)",
}


def all_series() -> pd.DataFrame:
    """A row for each `country`, `measure` and `year`, with its `value` and the key of its `source`."""
    return bundled("country-series")


def inflation_of(country: str) -> pd.DataFrame:
    rows = all_series()
    return rows[(rows["country"] == country) & (rows["measure"] == "inflation")]


@cache
def countries_with_inflation() -> list[str]:
    return sorted(all_series().query("measure == 'inflation'")["country"].unique())


def credit(rows: pd.DataFrame) -> str:
    """Each source of these rows with its years, so that no series is spliced to another in silence."""
    by_source = rows.groupby("source", sort=False)["year"]
    return "; ".join(f"{SOURCES[str(source)]} for {list_years(sorted(set(years)))}" for source, years in by_source)


def inflation_rates(country: str) -> dict[int, float]:
    """As fractions, by year."""
    series = inflation_of(country)
    return dict(zip(series["year"], series["value"] / 100))

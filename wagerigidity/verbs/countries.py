"""Published and own results, joined to institutions and macro series."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import pandas as pd

from wagerigidity.data.countries.names import country_name
from wagerigidity.data.countries.points import OwnTables, compare
from wagerigidity.data.countries.series import all_series, credit
from wagerigidity.data.countries.tables import MACRO, read_country_table
from wagerigidity.data.tables.formats import Source
from wagerigidity.data.wages.examples import load_example
from wagerigidity.estimation import warnings
from wagerigidity.estimation.common import list_names
from wagerigidity.estimation.countries.consequences import find_consequences
from wagerigidity.estimation.notices import Notice
from wagerigidity.reporting.wages.country_table import dataset_years
from wagerigidity.results.others import Comparison, Consequences
from wagerigidity.verbs.wages import fit

US_EXAMPLES = ("psid", "nls-women")


def compare_countries(
    *tables: Source,
    corrected: bool = False,
    institutions: str | None = None,
    leave_out: Iterable[str] = (),
    use_own: bool = False,
) -> Comparison:
    """The 16 countries' published rigidity, and any results in `tables`, against labour-market institutions.

    Args:
        tables: own results or institutions by country or country-year (see docs/files.md).
        corrected: error-corrected values, of which few are published, in place of the simple measures.
        institutions: "study", "latest" or "own". The default is "own" if the tables hold any.
        leave_out: countries or own datasets to keep out of the statistics.
        use_own: count own results in the statistics.
    """
    everyone = compare(OwnTables([read_country_table(table) for table in tables]), corrected, source=institutions)
    left_out = [name if name in everyone.points.index else country_name(name) for name in leave_out]
    return Comparison.of(everyone.counting(left_out, use_own))


def estimate_consequences(*tables: Source) -> Consequences:
    """The regressions of Dickens et al. (2006) on dataset-years; docs/method-countries.md lists them.

    `tables` hold results by dataset-year, and any institutions by country-year. Inflation, unemployment and
    productivity are built in, unless the tables have them. If they hold no results, the two US examples are used.
    """
    read = [read_country_table(table) for table in tables]
    if not any(len(table.results) for table in read):
        for example in map(load_example, US_EXAMPLES):
            results = dataset_years(fit(example), name=example.name, country="US")
            read.append(read_country_table(results))
    return consequences_of(OwnTables(read))


def consequences_of(tables: OwnTables) -> Consequences:
    """`estimate_consequences` for tables already read."""
    results = tables.results
    given = tables.context.dropna(subset="year")

    # A series that the user brings replaces that country's built-in one whole, so that the two are never spliced.
    replaced = given.melt("country", list(given.filter(MACRO)), var_name="measure").dropna()
    series = all_series()
    is_replaced = series.set_index(["country", "measure"]).index.isin(list(zip(replaced.country, replaced.measure)))
    built_in = series[~is_replaced & series["country"].isin(results["country"])]
    by_year = built_in.astype({"year": float}).pivot_table("value", ["country", "year"], "measure")
    country_years = given.set_index(["country", "year"]).combine_first(by_year).reset_index()

    dated = [table for table in tables.each if table.context["year"].notna().any()]
    institutions = list(dict.fromkeys(name for table in dated for name in table.institutions))
    found = find_consequences(results, country_years, institutions)
    found = replace(found, notices=(*found.notices, *_about_series(found.data, built_in)))
    return Consequences.of(found)


def _about_series(data: pd.DataFrame, built_in: pd.DataFrame) -> Iterator[Notice]:
    used = built_in.merge(data[["country", "year"]].drop_duplicates().astype({"year": int}))
    if used.empty:
        return
    gaps = {name: data["country"][data[name].isna()] for name in MACRO if name in data}
    lacking = ", ".join(
        f"{len(rows)} lack {name} ({list_names(list(rows.unique()))})" for name, rows in gaps.items() if len(rows)
    )
    about_gaps = f" Of the dataset-years, {lacking}; supply them in a table by country and year." if lacking else ""
    yield warnings.BUILT_IN_SERIES.notice(credit(used), about_gaps)

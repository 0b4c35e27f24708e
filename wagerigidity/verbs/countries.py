"""Published and own results, joined to institutions and macro series."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache, reduce

import numpy as np
import pandas as pd

from wagerigidity.data.countries.published import (
    INSTITUTIONS,
    Institution,
    bundled,
    institution_rows,
    published_rigidity,
    study_years,
)
from wagerigidity.data.countries.tables import MACRO, CountryTable, country_name, read_country_table
from wagerigidity.data.tables.names import list_names
from wagerigidity.data.tables.opening import Source
from wagerigidity.data.wages.examples import load_example
from wagerigidity.estimation.common import InputError, Mask
from wagerigidity.estimation.countries.comparison import Comparison
from wagerigidity.estimation.countries.consequences import Consequences, find_consequences
from wagerigidity.estimation.wages.checks.verdicts.result import Verdicts
from wagerigidity.estimation.wages.output.as_tables import verdicts_by_year
from wagerigidity.estimation.wages.result import Fit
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
    read = [read_country_table(table) for table in tables]
    return compare(read, corrected=corrected, source=institutions, leave_out=leave_out, use_own=use_own)


def compare(
    tables: Sequence[CountryTable], corrected: bool, source: str | None, leave_out: Iterable[str], use_own: bool
) -> Comparison:
    """`compare_countries` for tables already read. `source` is where the institutions come from."""
    warnings = [note for table in tables for note in table.notes]

    # A point for each published country, and for each own dataset that has this kind of measure.
    results = _own_results(tables)
    own = _own_points(results, corrected)
    lacking = own[["nominal", "real"]].isna().all(axis=1)
    if lacking.any():
        kind = "error-corrected" if corrected else "simple"
        warnings.append(f"Not shown, having no {kind} values: {list_names(list(own.index[lacking]))}.")
    published = published_rigidity(corrected)
    points = pd.concat([published.assign(country=published.index, own=False), own[~lacking]])
    points = points.astype({"own": bool, "nominal": float, "real": float})
    points["used"] = ~_left_out(points, leave_out) & (~points["own"] | use_own)

    own_names = list(dict.fromkeys(name for table in tables for name in table.institutions))
    if not source:
        source = "own" if own_names else "study"
    if source == "own" and own_names:
        institutions = _own_institutions(points, results, _context(tables), own_names)
        labels = {name: name for name in own_names}
    elif source in INSTITUTIONS:
        institutions = _published_institutions(points, INSTITUTIONS[source])
        labels = {name: institution.label for name, institution in INSTITUTIONS[source].items()}
    else:
        raise InputError("Choose the institutions 'study' or 'latest', or 'own' with a table that holds some.")
    return Comparison(points=points, institutions=institutions, labels=labels, corrected=corrected, warnings=warnings)


def _own_points(results: pd.DataFrame, corrected: bool) -> pd.DataFrame:
    """Each dataset's n and r: its pooled verdicts if it has any, and else the averages over its years."""
    by_dataset = results.groupby("dataset", sort=False)
    measures = ["overall_nominal", "overall_real"] if corrected else ["simple_nominal", "simple_real"]
    means = by_dataset[measures].mean().set_axis(["nominal", "real"], axis=1)
    return means.assign(country=by_dataset["country"].first(), own=True)


def _left_out(points: pd.DataFrame, names: Iterable[str]) -> Mask:
    dropped = [name if name in points.index else country_name(name) for name in names]
    unknown = [name for name in dropped if name not in points.index]
    if unknown:
        raise InputError(f"Cannot leave out {list_names(unknown)}. The choices are: {', '.join(points.index)}.")
    return points.index.isin(dropped)


def _published_institutions(points: pd.DataFrame, chosen: Mapping[str, Institution]) -> pd.DataFrame:
    country = points["country"]
    values = pd.DataFrame(
        {name: country.map(institution_rows(institution)["value"]) for name, institution in chosen.items()}
    )
    # Swiss contracts reopen talks when prices rise, which is not indexation; the paper leaves them out too.
    values.loc[country == "Switzerland", "indexation"] = np.nan
    return values


def _own_institutions(
    points: pd.DataFrame, results: pd.DataFrame, context: pd.DataFrame, names: list[str]
) -> pd.DataFrame:
    """Each point's institutions over the years of its wage data. A value without a year holds for all."""
    own_years = {str(dataset): list(rows["year"].dropna()) for dataset, rows in results.groupby("dataset", sort=False)}
    years = study_years() | own_years

    def mean(point: str, country: str) -> "pd.Series[float]":
        rows = context[context["country"] == country]
        if years[point]:
            rows = rows[rows["year"].isna() | rows["year"].isin(years[point])]
        return rows[names].mean()

    return pd.DataFrame([mean(str(point), country) for point, country in points["country"].items()], points.index)


@cache
def _us_series() -> CountryTable:
    return read_country_table(bundled("us-annual"))


def _own_results(tables: Sequence[CountryTable]) -> pd.DataFrame:
    results = pd.concat([table.results for table in (_us_series(), *tables)], ignore_index=True)
    return results.drop_duplicates(["dataset", "year"], keep="last")


def _context(tables: Sequence[CountryTable]) -> pd.DataFrame:
    """Where tables overlap, the later one's values count."""
    frames = [table.context.set_index(["country", "year"]) for table in reversed(tables)]
    return reduce(pd.DataFrame.combine_first, frames).reset_index()


def estimate_consequences(*tables: Source) -> Consequences:
    """Dispersion, the unemployment effect, the sand regression, and rigidity on institutions over time.

    `tables` hold results by dataset-year, and inflation, unemployment, productivity and institutions by country-year.
    US macro series are built in. If the tables hold no results, the two US examples are used.
    """
    read = [read_country_table(table) for table in tables]
    if not any(len(table.results) for table in read):
        for example in map(load_example, US_EXAMPLES):
            results = dataset_years(fit(example), name=example.name, country="US")
            read.append(read_country_table(results))
    return consequences_of(read)


def consequences_of(tables: Sequence[CountryTable]) -> Consequences:
    """`estimate_consequences` for tables already read."""
    # A US series that the user brings replaces the bundled one whole, so that two sources are never spliced.
    us = _us_series()
    replaced = [name for table in tables for name in _us_series_in(table)]
    us = replace(us, context=us.context.drop(columns=replaced))
    country_years = _context([us, *tables]).dropna(subset="year")

    dated = [table for table in tables if table.context["year"].notna().any()]
    institutions = list(dict.fromkeys(name for table in dated for name in table.institutions))
    return find_consequences(_own_results(tables), country_years, institutions)


def _us_series_in(table: CountryTable) -> list[str]:
    rows = table.context[table.context["country"] == "US"]
    return [name for name in MACRO if name in rows and rows[name].any()]


def dataset_years(result: Fit, name: str, country: str, verdicts: Verdicts | None = None) -> pd.DataFrame:
    """A fit as a table of own results, led by any `verdicts`.

    The one model's n and r are left out if error was neither corrected nor ruled out.
    """
    table = result.table()[["nominal", "real", "nominal_impact", "real_impact", "notional_sd"]]
    if any(note.brief == "not corrected" for note in result.notes):
        table = table.drop(columns=["nominal", "real"])
    if verdicts is not None:
        table = verdicts_by_year(verdicts).join(table)
    simple = result.simple()[["nominal", "real_2007", "median", "standard_deviation"]]
    if result.observed.span > 1:
        # Growth over several years cannot stand beside a year's inflation.
        name = name if "-year changes" in name else f"{name} ({result.observed.span}-year changes)"
        table = table.drop(columns=["nominal_impact", "real_impact", "notional_sd"])
        simple = simple.drop(columns=["median", "standard_deviation"])
    yearly = table.join(simple.add_prefix("simple_")).reset_index().assign(fit="yearly")
    pooled = {"nominal": result.nominal.estimate, "real": result.real.estimate, "fit": "pooled"}
    both = pd.concat([yearly, pd.DataFrame([pooled]).filter(list(yearly))], ignore_index=True)
    return both.assign(country=country, dataset=name)

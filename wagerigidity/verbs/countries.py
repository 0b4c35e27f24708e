"""Published and own results, joined to institutions and macro series."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import reduce

import numpy as np
import pandas as pd

from wagerigidity.data.countries.names import country_name
from wagerigidity.data.countries.published import (
    INSTITUTIONS,
    Institution,
    institution_rows,
    published_rigidity,
    study_years,
)
from wagerigidity.data.countries.series import all_series, credit
from wagerigidity.data.countries.tables import MACRO, CountryTable, empty_table, read_country_table, spans_several_years
from wagerigidity.data.tables.names import list_names
from wagerigidity.data.tables.opening import Source
from wagerigidity.data.wages.examples import load_example
from wagerigidity.estimation.common import InputError, Mask
from wagerigidity.estimation.countries.consequences import find_consequences
from wagerigidity.results.base import parts_of
from wagerigidity.results.countries import Comparison, Consequences
from wagerigidity.verbs.country_table import dataset_years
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
    results = own_results(tables)
    own = _own_points(results, corrected)
    lacking = own[["nominal", "real"]].isna().all(axis=1)
    if lacking.any():
        kind = "error-corrected" if corrected else "simple"
        warnings.append(f"Not shown, having no {kind} values: {list_names(list(own.index[lacking]))}.")
    published = published_rigidity(corrected)
    points = pd.concat([published.assign(country=published.index, own=False), own[~lacking]])
    if own.empty:
        points = points[["nominal", "real", "country", "own"]]
    points = points.astype({"own": bool, "nominal": float, "real": float})
    is_yearly = np.array([not spans_several_years(name) for name in points.index])
    points["used"] = ~_left_out(points, leave_out) & (~points["own"] | use_own) & is_yearly
    if not is_yearly.all():
        names = list_names(list(points.index[~is_yearly]))
        warnings.append(f"Not comparable with yearly changes, and so in no correlation: {names}.")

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
    unplaced = points.index[points["own"] & institutions.isna().all(axis=1)]
    if len(unplaced):
        warnings.append(f"In no scatter, having no institutions: {list_names(list(unplaced))}. Add a table of them.")
    return Comparison(
        points=points, institutions=institutions, labels=labels, corrected=corrected, warnings=warnings, source=source
    )


def _own_points(results: pd.DataFrame, corrected: bool) -> pd.DataFrame:
    """Each dataset's n and r: its pooled verdicts if it has any, and else the averages over its years."""
    by_dataset = results.groupby("dataset", sort=False)
    measures = ["overall_nominal", "overall_real"] if corrected else ["simple_nominal", "simple_real"]
    means = by_dataset[measures].mean().set_axis(["nominal", "real"], axis=1)
    if corrected:
        ends = [f"{name}_{end}" for name in ("nominal", "real") for end in ("low", "high")]
        means[ends] = by_dataset[[f"pooled_verdict_{end}" for end in ends]].mean().to_numpy()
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


def own_results(tables: Sequence[CountryTable]) -> pd.DataFrame:
    """The tables' dataset-years together. Where they overlap, the later table counts."""
    results = pd.concat([table.results for table in (empty_table(), *tables)], ignore_index=True)
    return results.drop_duplicates(["dataset", "year"], keep="last")


def _context(tables: Sequence[CountryTable]) -> pd.DataFrame:
    """Where tables overlap, the later one's values count."""
    frames = [table.context.set_index(["country", "year"]) for table in reversed(tables)]
    return reduce(pd.DataFrame.combine_first, frames).reset_index()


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
    return consequences_of(read)


def consequences_of(tables: Sequence[CountryTable]) -> Consequences:
    """`estimate_consequences` for tables already read."""
    results = own_results(tables)
    given = _context([empty_table(), *tables]).dropna(subset="year")

    # A series that the user brings replaces that country's built-in one whole, so that the two are never spliced.
    replaced = given.melt("country", list(given.filter(MACRO)), var_name="measure").dropna()
    series = all_series()
    is_replaced = series.set_index(["country", "measure"]).index.isin(list(zip(replaced.country, replaced.measure)))
    built_in = series[~is_replaced & series["country"].isin(results["country"])]
    by_year = built_in.astype({"year": float}).pivot_table("value", ["country", "year"], "measure")
    country_years = given.set_index(["country", "year"]).combine_first(by_year).reset_index()

    dated = [table for table in tables if table.context["year"].notna().any()]
    institutions = list(dict.fromkeys(name for table in dated for name in table.institutions))
    found = find_consequences(results, country_years, institutions)
    found = replace(found, warnings=[*found.warnings, *_about_series(found.data, built_in)])
    return Consequences(**parts_of(found))


def _about_series(data: pd.DataFrame, built_in: pd.DataFrame) -> Iterator[str]:
    used = built_in.merge(data[["country", "year"]].drop_duplicates().astype({"year": int}))
    if used.empty:
        return
    gaps = {name: data["country"][data[name].isna()] for name in MACRO if name in data}
    lacking = ", ".join(
        f"{len(rows)} lack {name} ({list_names(list(rows.unique()))})" for name, rows in gaps.items() if len(rows)
    )
    yield f"Built-in series were used: {credit(used)}." + (
        f" Of the dataset-years, {lacking}; supply them in a table by country and year." if lacking else ""
    )

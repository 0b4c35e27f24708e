"""Published and own results, joined to institutions and macro series."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cache, reduce
from typing import Any

import numpy as np
import pandas as pd

from wagerigidity.data.countries.published import (
    INSTITUTIONS,
    bundled,
    institution_rows,
    published_rigidity,
    study_years,
)
from wagerigidity.data.countries.tables import MACRO, CountryTable, country_name, read_country_table
from wagerigidity.data.tables.names import list_names
from wagerigidity.data.tables.opening import Source
from wagerigidity.data.wages.examples import load_example
from wagerigidity.estimation.common import InputError, records
from wagerigidity.estimation.countries.association import Association, associate
from wagerigidity.estimation.countries.consequences import Consequences, find_consequences
from wagerigidity.estimation.wages.result import Fit
from wagerigidity.verbs.wages import fit

US_EXAMPLES = ("psid", "nls-women")


@dataclass(frozen=True, eq=False)
class Comparison:
    """n and r of one kind, simple or error-corrected, against institutions.

    `points` has a row for each published country and each own dataset: `country`, `own`, `used` (in the statistics),
    `nominal` and `real`. `institutions` has the same rows.
    """

    points: pd.DataFrame
    institutions: pd.DataFrame
    labels: Mapping[str, str]
    corrected: bool
    warnings: list[str]

    def association(self, measure: str, institution: str) -> Association:
        used = self.points["used"]
        return associate(
            self.institutions.loc[used, institution].to_numpy(float), self.points.loc[used, measure].to_numpy(float)
        )

    @property
    def correlations(self) -> pd.DataFrame:
        """Pearson's and Spearman's with p-values, and Pearson's lowest and highest when one point is left out."""
        pairs = [(measure, institution) for institution in self.labels for measure in ("nominal", "real")]
        return pd.DataFrame([{"measure": m, "institution": i} | asdict(self.association(m, i)) for m, i in pairs])

    def summary(self) -> str:
        kind = (
            "Error-corrected estimates (Dickens et al. 2006)"
            if self.corrected
            else "Simple measures (Dickens et al. 2007)"
        )
        points = self.points.sort_values("nominal", ascending=False)[["nominal", "real", "own", "used"]]
        tables = (
            t.to_string(index=t is points, float_format="{:.3f}".format, na_rep="-")
            for t in (points, self.correlations)
        )
        return "\n\n".join([kind, *tables, *(f"Warning: {text}" for text in self.warnings)])

    def to_dict(self) -> dict[str, Any]:
        return {
            "kind": "corrected" if self.corrected else "simple",
            "correlations": records(self.correlations),
            "countries": records(self.points.reset_index(names="name")),
            "warnings": self.warnings,
        }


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
    return compare([read_country_table(table) for table in tables], corrected, institutions, leave_out, use_own)


def compare(
    tables: Sequence[CountryTable], corrected: bool, source: str | None, leave_out: Iterable[str], use_own: bool
) -> Comparison:
    results, warnings = _own_results(tables), [note for table in tables for note in table.notes]
    by_dataset = results.groupby("dataset", sort=False)
    own = by_dataset[["nominal", "real"] if corrected else ["simple_nominal", "simple_real"]].mean()
    own = own.set_axis(["nominal", "real"], axis=1).assign(country=by_dataset["country"].first(), own=True)
    if (lacking := own[["nominal", "real"]].isna().all(axis=1)).any():
        kind = "error-corrected" if corrected else "simple"
        warnings.append(f"Not shown, having no {kind} values: {list_names(list(own.index[lacking]))}.")
    published = published_rigidity(corrected)
    points = pd.concat([published.assign(country=published.index, own=False), own[~lacking]]).astype(
        {"own": bool, "nominal": float, "real": float}
    )
    dropped = [name if name in points.index else country_name(name) for name in leave_out]
    if unknown := [name for name in dropped if name not in points.index]:
        raise InputError(f"Cannot leave out {list_names(unknown)}. The choices are: {', '.join(points.index)}.")
    points["used"] = ~points.index.isin(dropped) & (~points["own"] | use_own)

    names = list(dict.fromkeys(name for table in tables for name in table.institutions))
    source = source or ("own" if names else "study")
    if source == "own" and names:
        years = study_years() | {str(name): list(rows["year"].dropna()) for name, rows in by_dataset}
        values, labels = _averaged(points, _context(tables), years, names), {name: name for name in names}
    elif source in INSTITUTIONS:
        chosen = INSTITUTIONS[source]
        values = pd.DataFrame({name: points["country"].map(institution_rows(i)["value"]) for name, i in chosen.items()})
        # Swiss contracts reopen talks when prices rise, which is not indexation; the paper leaves them out too.
        values.loc[points["country"] == "Switzerland", "indexation"] = np.nan
        labels = {name: institution.label for name, institution in chosen.items()}
    else:
        raise InputError("Choose the institutions 'study' or 'latest', or 'own' with a table that holds some.")
    return Comparison(points, values, labels, corrected, warnings)


def _averaged(
    points: pd.DataFrame, context: pd.DataFrame, years: Mapping[str, list[int]], names: list[str]
) -> pd.DataFrame:
    """Each point's institutions over the years of its wage data. A value without a year holds for all."""

    def mean(point: str, country: str) -> "pd.Series[float]":
        rows = context[context["country"] == country]
        return rows.loc[rows["year"].isna() | rows["year"].isin(years[point] or rows["year"]), names].mean()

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
        datasets = map(load_example, US_EXAMPLES)
        read += [read_country_table(dataset_years(fit(dataset), dataset.name, "US")) for dataset in datasets]
    return consequences_of(read)


def consequences_of(tables: Sequence[CountryTable]) -> Consequences:
    # A US series that the user brings replaces the bundled one whole, so that two sources are never spliced.
    given = [
        name
        for table in tables
        for name in MACRO
        if table.context.query("country == 'US'").get(name, pd.Series()).any()
    ]
    us = _us_series()
    context = _context([replace(us, context=us.context.drop(columns=given)), *tables]).dropna(subset="year")
    names = [name for table in tables if table.context["year"].notna().any() for name in table.institutions]
    return find_consequences(_own_results(tables), context, list(dict.fromkeys(names)))


def dataset_years(result: Fit, name: str, country: str) -> pd.DataFrame:
    """A fit as a table of own results. Model estimates are left out if error was neither corrected nor ruled out."""
    table = result.table()[["nominal", "real", "nominal_impact", "real_impact", "notional_sd"]]
    if any(note.brief == "not corrected" for note in result.notes):
        table = table.drop(columns=["nominal", "real"])
    simple = result.simple()[["nominal", "real_2007", "median", "standard_deviation"]]
    return table.join(simple.add_prefix("simple_")).reset_index().assign(country=country, dataset=name, fit="yearly")

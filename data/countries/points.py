"""The published countries and the user's own results as points, each with its institutions."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np
import pandas as pd

from wagerigidity.data.countries.published import (
    INSTITUTIONS,
    Institution,
    institution_rows,
    published_rigidity,
    study_years,
)
from wagerigidity.data.countries.tables import CountryTable, empty_table
from wagerigidity.estimation import warnings
from wagerigidity.estimation.common import InputError, list_names
from wagerigidity.estimation.countries.comparison import Comparison


@dataclass(frozen=True)
class OwnTables:
    """The user's tables together. Where they overlap, the later one counts."""

    each: Sequence[CountryTable] = ()

    @cached_property
    def results(self) -> pd.DataFrame:
        results = pd.concat([table.results for table in (empty_table(), *self.each)], ignore_index=True)
        return results.drop_duplicates(["dataset", "year"], keep="last")

    @cached_property
    def context(self) -> pd.DataFrame:
        frames = [table.context.set_index(["country", "year"]) for table in (*reversed(self.each), empty_table())]
        return reduce(pd.DataFrame.combine_first, frames).reset_index()

    @property
    def institutions(self) -> list[str]:
        return list(dict.fromkeys(name for table in self.each for name in table.institutions))


def compare(tables: OwnTables, corrected: bool, source: str | None) -> Comparison:
    """With the published countries alone in the statistics. `source` is where the institutions come from."""
    notices = [notice for table in tables.each for notice in table.notices]

    def not_compared(why: str, names: pd.Index, remedy: str = "") -> None:
        if len(names):
            notices.append(warnings.NOT_COMPARED.notice(f"{why}: {list_names(list(names))}.{remedy}"))

    # A point for each published country, and for each own dataset that has this kind of measure.
    results = tables.results
    own = _own_points(results, corrected)
    lacking = own[["nominal", "real"]].isna().all(axis=1)
    not_compared(f"Not shown, having no {'error-corrected' if corrected else 'simple'} values", own.index[lacking])
    published = published_rigidity(corrected)
    points = pd.concat([published.assign(country=published.index, own=False), own[~lacking]])
    if own.empty:
        points = points[["nominal", "real", "country", "own"]]
    points = points.astype({"own": bool, "nominal": float, "real": float})
    points["used"] = ~points["own"]
    marks = results.groupby("dataset")[["simulated", "span"]].max().reindex(points.index)
    marks = marks.astype(float).fillna({"simulated": 0, "span": 1})
    not_compared("Not comparable with yearly changes, and so in no correlation", points.index[marks["span"] > 1])

    source = source or ("own" if tables.institutions else "study")
    if source == "own" and tables.institutions:
        institutions = _own_institutions(points, tables)
        labels = {name: name for name in tables.institutions}
    elif source in INSTITUTIONS:
        institutions = _published_institutions(points, INSTITUTIONS[source])
        labels = {name: institution.label for name, institution in INSTITUTIONS[source].items()}
    else:
        raise InputError("Choose the institutions 'study' or 'latest', or 'own' with a table that holds some.")
    unplaced = points.index[points["own"] & institutions.isna().all(axis=1)]
    not_compared("In no scatter, having no institutions", unplaced, " Add a table of them.")

    return Comparison(
        points=points,
        institutions=institutions,
        labels=labels,
        corrected=corrected,
        source=source,
        marks=marks,
        notices=tuple(notices),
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


def _published_institutions(points: pd.DataFrame, chosen: Mapping[str, Institution]) -> pd.DataFrame:
    country = points["country"]
    values = pd.DataFrame(
        {name: country.map(institution_rows(institution)["value"]) for name, institution in chosen.items()}
    )
    # Swiss contracts reopen talks when prices rise, which is not indexation; the paper leaves them out too.
    values.loc[country == "Switzerland", "indexation"] = np.nan
    return values


def _own_institutions(points: pd.DataFrame, tables: OwnTables) -> pd.DataFrame:
    """Each point's institutions over the years of its wage data. A value without a year holds for all."""
    by_dataset = tables.results.groupby("dataset", sort=False)
    own_years = {str(dataset): list(rows["year"].dropna()) for dataset, rows in by_dataset}
    years = study_years() | own_years

    def mean(point: str, country: str) -> "pd.Series[float]":
        rows = tables.context[tables.context["country"] == country]
        if years[point]:
            rows = rows[rows["year"].isna() | rows["year"].isin(years[point])]
        return rows[tables.institutions].mean()

    return pd.DataFrame([mean(str(point), country) for point, country in points["country"].items()], points.index)

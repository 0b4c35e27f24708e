"""What rigidity and inflation go with over time and across datasets, after Dickens et al. (2006)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from wagerigidity.estimation import warnings
from wagerigidity.estimation.common import Floats, InputError
from wagerigidity.estimation.countries.characteristics import CHARACTERISTICS
from wagerigidity.estimation.countries.regression import FEWEST_CLUSTERS, regress
from wagerigidity.estimation.countries.smoothing import with_smoothed
from wagerigidity.estimation.countries.specifications import OIL_SHOCKS, RIGIDITY, Specification, specifications
from wagerigidity.estimation.notices import Notice
from wagerigidity.estimation.wages.sample.histograms import standard_edges

SHAPES = ("normal", "weibull")
_IMPACTS = ("impact", "nominal_impact", "real_impact")
_SMOOTHED = [f"smoothed_{name}" for name in ("nominal", "real", *_IMPACTS)]
_MEASURES = [*RIGIDITY, "model_nominal", "model_real", *_IMPACTS, "notional_sd", "standard_deviation", "median"]
_SHORTFALLS = ["cut_shortfall", "real_shortfall"]
_COLUMNS = [
    "analysis",
    "outcome",
    "term",
    "year_effects",
    "estimate",
    "standard_error",
    "low",
    "high",
    "p_value",
    "count",
    "clustered_by",
    "within_r2",
    "problem",
]


@dataclass(frozen=True, eq=False, repr=False)
class Consequences:
    """Regressions on a collection of dataset-years, with every variable but the institutions in percent.

    `table` has a row for each coefficient, under the `analysis` that docs/method-countries.md names. Where there is no
    estimate, `problem` says why. `data` holds the dataset-years. `residuals` has a row for each cell of the histograms:
    the observed share less that of a normal and of a Weibull, averaged over the dataset-years (Figure A-2).
    """

    data: pd.DataFrame
    table: pd.DataFrame
    residuals: pd.DataFrame
    simulated: bool
    """Whether any of the dataset-years is."""
    notices: tuple[Notice, ...]


def find_consequences(
    dataset_years: pd.DataFrame, country_years: pd.DataFrame, institutions: Sequence[str]
) -> Consequences:
    """`dataset_years` holds rigidity measures as fractions; `country_years` macro series in percent, and
    institutions.
    """
    wanted = ["country", "dataset", "year", *_MEASURES, *_SHORTFALLS, *CHARACTERISTICS]
    data = with_smoothed(dataset_years.reindex(columns=wanted).dropna(subset="year")).drop(columns=_SHORTFALLS)
    data[[*_MEASURES, *_SMOOTHED]] *= 100
    data["autocovariance"] *= 100**2
    for year in OIL_SHOCKS:
        data[f"oil_{year}"] = (data["year"] == year).astype(float)

    # An institution may bear the name of a measure that these datasets lack.
    data = data.drop(columns=[name for name in institutions if name in data])
    data = data.merge(_with_expectations(country_years), on=["country", "year"], how="left")
    rows = [row for specification in specifications(data, institutions) for row in _estimate(data, specification)]
    table = pd.DataFrame(rows, columns=_COLUMNS)
    dated = dataset_years.reindex(columns=["year", "simulated"]).dropna()
    return Consequences(
        data,
        table,
        residuals=_mean_residuals(dataset_years),
        simulated=bool(dated["simulated"].any()),
        notices=tuple(_cautions(data, table)),
    )


def _estimate(data: pd.DataFrame, specification: Specification) -> list[dict[str, Any]]:
    """The table's rows for one regression."""
    about = {
        "analysis": specification.analysis,
        "outcome": specification.outcome,
        "year_effects": "year" in specification.effects,
    }
    try:
        found = regress(data, specification.outcome, specification.regressors, specification.effects)
    except InputError as problem:
        return [about | {"term": term, "problem": problem.text} for term in specification.reported]

    about |= {"count": found.count, "clustered_by": found.clustered_by, "within_r2": found.within_r2}
    rows = []
    for term, coefficient_in in specification.reported.items():
        coefficient = coefficient_in(found)
        numbers = {"standard_error": coefficient.standard_error, "p_value": coefficient.p_value}
        rows.append(about | {"term": term} | numbers | vars(coefficient.interval))
    return rows


def _mean_residuals(dataset_years: pd.DataFrame) -> pd.DataFrame:
    """Each dataset-year that has residuals holds an array of them, on the paper's cells."""
    names = [f"{shape}_residuals" for shape in SHAPES]
    known = dataset_years.reindex(columns=names).dropna()
    if known.empty:
        return pd.DataFrame(columns=["lower", "upper", *SHAPES, "count"])
    edges = standard_edges()
    means = {shape: np.mean(known[name].tolist(), axis=0) for shape, name in zip(SHAPES, names)}
    return pd.DataFrame({"lower": edges[:-1], "upper": edges[1:], **means, "count": len(known)})


def _with_expectations(country_years: pd.DataFrame) -> pd.DataFrame:
    """Equation 2 expects last year's inflation; the sand regression, the mean of the three years before."""
    table = country_years.reindex(columns=list(dict.fromkeys([*country_years, "inflation", "productivity"])))
    inflation = table.set_index(["country", "year"])["inflation"]

    def lagged(years: int) -> Floats:
        return inflation.reindex(list(zip(table["country"], table["year"] - years))).to_numpy(float)

    last_year = lagged(1)
    table["inflation_change"] = table["inflation"] - last_year
    table["expected_inflation"] = (last_year + lagged(2) + lagged(3)) / 3
    table["surprise"] = table["inflation"] - table["expected_inflation"]
    for name in ("expected_inflation", "surprise", "productivity"):
        table[f"{name}_squared"] = table[name] ** 2
    return table


def _cautions(data: pd.DataFrame, table: pd.DataFrame) -> Iterator[Notice]:
    estimated = table[table["problem"].isna()]
    if len(data) < 60:
        yield warnings.FEW_DATASET_YEARS.notice(count=len(data))
    if estimated["clustered_by"].isna().any():
        yield warnings.UNCLUSTERED.notice(fewest=FEWEST_CLUSTERS)
    if (estimated["clustered_by"] == "dataset").any():
        yield warnings.FEW_COUNTRIES.notice()

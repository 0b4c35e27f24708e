"""What rigidity and inflation go with over time: Figure 1 and Tables 3 and 4 of Dickens et al. (2006)."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from wagerigidity.estimation.common import Floats, InputError, records
from wagerigidity.estimation.countries.regression import FEWEST_CLUSTERS, Coefficient, Regression, regress

SAND = (
    "expected_inflation",
    "expected_inflation_squared",
    "surprise",
    "surprise_squared",
    "productivity",
    "productivity_squared",
)
_IN_PERCENT = ["nominal", "real", "impact", "notional_sd", "standard_deviation", "median"]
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


@dataclass(frozen=True, eq=False)
class Consequences:
    """Regressions on a collection of dataset-years, with every variable but the institutions in percent.

    `table` has a row for each coefficient. Its `analysis` is "dispersion", "unemployment", "sand" or "institutions".
    Where there is no estimate, `problem` says why. `data` holds the dataset-years.
    """

    data: pd.DataFrame
    table: pd.DataFrame
    warnings: list[str]

    def summary(self) -> str:
        shown = self.table.drop(columns=["low", "high", "within_r2"]).fillna({"problem": "", "clustered_by": ""})
        text = shown.to_string(index=False, float_format="{:.3f}".format, na_rep="-")
        return "\n".join([text, *(f"\nWarning: {warning}" for warning in self.warnings)])

    def to_dict(self) -> dict[str, Any]:
        return {"regressions": records(self.table), "warnings": self.warnings}


@dataclass(frozen=True)
class _Specification:
    analysis: str
    outcome: str
    regressors: Sequence[str]
    effects: Sequence[str]
    unemployment_effect: Callable[[Regression], Coefficient] | None = None
    """If given, how to find b/a, which is then reported in place of the coefficients."""


def find_consequences(
    dataset_years: pd.DataFrame, country_years: pd.DataFrame, institutions: Sequence[str]
) -> Consequences:
    """`dataset_years` holds rigidity measures as fractions; `country_years` macro series in percent, and
    institutions.
    """
    data = dataset_years.reindex(columns=["country", "dataset", "year", *_IN_PERCENT]).dropna(subset="year")
    data[_IN_PERCENT] *= 100
    data = data.merge(_with_expectations(country_years), on=["country", "year"], how="left")
    rows = [row for specification in _specifications(institutions) for row in _estimate(data, specification)]
    table = pd.DataFrame(rows, columns=_COLUMNS)
    return Consequences(data, table, _warnings(data, table))


def _specifications(institutions: Sequence[str]) -> Iterator[_Specification]:
    yield _Specification("dispersion", outcome="standard_deviation", regressors=["median"], effects=["dataset"])

    # In equation 3, b/a is the coefficient on the wage impact of rigidity.
    without_and_with_years = (["dataset"], ["dataset", "year"])
    for effects in without_and_with_years:
        yield _Specification(
            "unemployment",
            outcome="unemployment",
            regressors=["impact"],
            effects=effects,
            unemployment_effect=lambda found: found["impact"],
        )
    # In equation 2, the Phillips curve, b is the coefficient on the impact and -a that on unemployment.
    for effects in without_and_with_years:
        yield _Specification(
            "unemployment",
            outcome="inflation_change",
            regressors=["impact", "unemployment"],
            effects=effects,
            unemployment_effect=lambda found: found.ratio("impact", "unemployment", sign=-1),
        )

    yield _Specification("sand", outcome="notional_sd", regressors=SAND, effects=["dataset"])
    for institution in institutions:
        for measure in ("nominal", "real"):
            yield _Specification("institutions", outcome=measure, regressors=[institution], effects=["country", "year"])


def _estimate(data: pd.DataFrame, specification: _Specification) -> list[dict[str, Any]]:
    """The table's rows for one regression."""
    unemployment_effect = specification.unemployment_effect
    terms = ["b/a"] if unemployment_effect else specification.regressors
    about = {
        "analysis": specification.analysis,
        "outcome": specification.outcome,
        "year_effects": "year" in specification.effects,
    }
    try:
        found = regress(data, specification.outcome, specification.regressors, specification.effects)
    except InputError as problem:
        return [about | {"term": term, "problem": str(problem)} for term in terms]

    about |= {"count": found.count, "clustered_by": found.clustered_by, "within_r2": found.within_r2}
    rows = []
    for term in terms:
        coefficient = unemployment_effect(found) if unemployment_effect else found[term]
        numbers = {"standard_error": coefficient.standard_error, "p_value": coefficient.p_value}
        rows.append(about | {"term": term} | numbers | vars(coefficient.interval))
    return rows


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


def _warnings(data: pd.DataFrame, table: pd.DataFrame) -> list[str]:
    warnings = []
    estimated = table[table["problem"].isna()]
    if len(data) < 60:
        warnings.append(
            f"{len(data)} dataset-years can show very little: the paper has 360. Read these regressions as a "
            "demonstration of the method, not as evidence."
        )
    if estimated["clustered_by"].isna().any():
        warnings.append(
            f"With fewer than {FEWEST_CLUSTERS} countries or datasets, standard errors cannot be clustered. They allow "
            "for unequal variances but not for persistence over time, so they are probably too small."
        )
    if (estimated["clustered_by"] == "dataset").any():
        warnings.append(
            "With few countries, standard errors are clustered by dataset and ignore what a country's datasets share."
        )
    return warnings

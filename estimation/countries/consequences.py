"""What rigidity and inflation go with over time: Figure 1 and Tables 3 and 4 of Dickens et al. (2006)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from wagerigidity.estimation.common import InputError, records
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


def find_consequences(
    dataset_years: pd.DataFrame, country_years: pd.DataFrame, institutions: Sequence[str]
) -> Consequences:
    """`dataset_years` holds rigidity measures as fractions; `country_years` macro series in percent, and
    institutions.
    """
    data = dataset_years.reindex(columns=["country", "dataset", "year", *_IN_PERCENT]).dropna(subset="year")
    data[_IN_PERCENT] *= 100
    data = data.merge(_with_expectations(country_years), on=["country", "year"], how="left")
    rows: list[dict[str, Any]] = []

    def run(
        analysis: str,
        outcome: str,
        regressors: Sequence[str],
        effects: Sequence[str],
        terms: dict[str, Callable[[Regression], Coefficient]] | None = None,
    ) -> None:
        about = {"analysis": analysis, "outcome": outcome, "year_effects": "year" in effects}
        try:
            found = regress(data, outcome, regressors, effects)
        except InputError as problem:
            rows.extend(about | {"term": term, "problem": str(problem)} for term in terms or regressors)
            return
        about |= {"count": found.count, "clustered_by": found.clustered_by, "within_r2": found.within_r2}
        for term in terms or regressors:
            value = terms[term](found) if terms else found[term]
            numbers = {"standard_error": value.standard_error, "p_value": value.p_value} | vars(value.interval)
            rows.append(about | {"term": term} | numbers)

    run("dispersion", "standard_deviation", ["median"], ["dataset"])
    for effects in (["dataset"], ["dataset", "year"]):
        run("unemployment", "unemployment", ["impact"], effects, {"b/a": lambda found: found["impact"]})
    for effects in (["dataset"], ["dataset", "year"]):
        ratio = {"b/a": lambda found: found.ratio("impact", "unemployment", sign=-1)}
        run("unemployment", "inflation_change", ["impact", "unemployment"], effects, ratio)
    run("sand", "notional_sd", SAND, ["dataset"])
    for institution in institutions:
        for measure in ("nominal", "real"):
            run("institutions", measure, [institution], ["country", "year"])
    table = pd.DataFrame(rows, columns=_COLUMNS)
    return Consequences(data, table, _warnings(data, table))


def _with_expectations(country_years: pd.DataFrame) -> pd.DataFrame:
    """Equation 2 expects last year's inflation; the sand regression, the mean of the three years before."""
    table = country_years.reindex(columns=list(dict.fromkeys([*country_years, "inflation", "productivity"])))
    inflation = table.set_index(["country", "year"])["inflation"]
    lags = [inflation.reindex(list(zip(table["country"], table["year"] - lag))).to_numpy(float) for lag in (1, 2, 3)]
    table["inflation_change"] = table["inflation"] - lags[0]
    table["expected_inflation"] = sum(lags) / 3
    table["surprise"] = table["inflation"] - table["expected_inflation"]
    return table.assign(**{f"{name}_squared": table[name] ** 2 for name in SAND[::2]})


def _warnings(data: pd.DataFrame, table: pd.DataFrame) -> list[str]:
    warnings, estimated = [], table[table["problem"].isna()]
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

"""A fit as rows of the table that the Countries page and `wagerigidity countries` read."""

from dataclasses import replace
from math import nan

import numpy as np
import pandas as pd

from wagerigidity.estimation import warnings
from wagerigidity.estimation.common import UNDATED, Floats
from wagerigidity.estimation.notices import briefs_of, kinds_of, most_serious_first
from wagerigidity.estimation.wages.diagnostics.goodness_of_fit import fit_upper_tail
from wagerigidity.estimation.wages.result import WageFit
from wagerigidity.estimation.wages.sample.histograms import standard_edges
from wagerigidity.estimation.wages.verdicts.result import Verdicts
from wagerigidity.reporting.wages.tables import by_year, verdicts_by_year

_HARMLESS = (warnings.SIMULATED, warnings.COUNTRY_INFLATION)
_OF_ONE_YEAR = ["nominal_impact", "real_impact", "notional_sd", "centre", "expected_inflation", "shape"]


def dataset_years(result: WageFit, name: str, country: str, verdicts: Verdicts | None = None) -> pd.DataFrame:
    """A row for each year, led by any `verdicts`, and one for the pooled fit, with its cautions.

    The one model's n and r are left out if error was neither corrected nor ruled out.
    """
    table = by_year(result).filter(["nominal", "real", *_OF_ONE_YEAR])
    if warnings.UNCORRECTED in kinds_of(result.notices):
        table = table.drop(columns=["nominal", "real"])
    rates = result.settings.log_inflation(result.observed)
    if rates is None or np.isnan(rates).any():
        # A rate that was searched for may be any bump in the histogram.
        table["expected_inflation"] = nan if rates is None else table["expected_inflation"].mask(np.isnan(rates))
    if verdicts is not None:
        table = verdicts_by_year(verdicts).join(table)
    simple = result.simple_measures.observed[["nominal", "real_2007", "median", "standard_deviation"]]
    if result.observed.span > 1:
        # Growth over several years cannot stand beside a year's inflation.
        table = table.drop(columns=_OF_ONE_YEAR, errors="ignore")
        simple = simple.drop(columns=["median", "standard_deviation"])
    else:
        table = table.assign(**_shortfalls(result), **_residuals(result))
    yearly = table.join(simple.add_prefix("simple_")).reset_index()
    yearly = yearly.assign(
        year=yearly["year"].where(yearly["year"] != UNDATED),
        autocovariance=result.autocovariance,
        annual_earnings=int(bool(result.settings.month_weights)),
        span=result.observed.span,
        simulated=int(result.dataset.simulated),
        fit="yearly",
    )
    pooled = {"nominal": result.nominal.estimate, "real": result.real.estimate, "fit": "pooled"}
    both = pd.concat([yearly, pd.DataFrame([pooled]).filter(list(yearly))], ignore_index=True)
    notices = [
        notice
        for notice in most_serious_first(result.notices)
        if notice.concerns(None) and notice.kind not in _HARMLESS
    ]
    both["cautions"] = np.where(both["fit"] == "pooled", "; ".join(briefs_of(notices)), "")
    labels = pd.DataFrame({"country": country, "dataset": replace(result.dataset, name=name).label}, both.index)
    return labels.join(both.astype({"year": "Int64"}))


def _shortfalls(result: WageFit) -> dict[str, list[float]]:
    """How far each year's notional changes fall short of zero and of expected inflation: the impacts of n or r at 1."""
    model = result.model
    flexible = model.without_rigidity(result.rigidity.yearly.table)

    def with_full(name: str) -> Floats:
        table = flexible.copy()
        table[:, model.parameters.column(name)] = 1
        return table

    return {
        "cut_shortfall": model.impacts(with_full("nominal")).nominal.tolist(),
        "real_shortfall": model.impacts(with_full("real")).real.tolist(),
    }


def _residuals(result: WageFit) -> dict[str, list[str]]:
    """Observed shares less those of each shape, as text. Only wage rates on the paper's cells can be averaged."""
    cells = result.observed
    if not np.array_equal(cells.edges[1:-1], standard_edges()[1:-1]):
        return {}
    columns: dict[str, list[str]] = {"normal_residuals": [], "weibull_residuals": []}
    for shares, size in zip(cells.shares, cells.effective):
        fits = fit_upper_tail(cells, shares, size)
        for texts, predicted in zip(columns.values(), (fits.normal, fits.weibull)):
            residuals = shares - predicted / predicted.sum()
            texts.append(f"[{' '.join(f'{value:.5f}' for value in residuals)}]")
    return columns

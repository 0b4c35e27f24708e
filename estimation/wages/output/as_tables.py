"""A fit's estimates as data frames."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from wagerigidity.estimation.common import Interval
from wagerigidity.estimation.wages.checks.simple import simple_measures
from wagerigidity.estimation.wages.checks.verdicts.result import Verdicts
from wagerigidity.estimation.wages.result import Estimates


def by_year(fit: Estimates, pooled: bool = False) -> pd.DataFrame:
    observed = fit.observed
    rigidity = fit.rigidity.pooled if pooled else fit.rigidity.yearly
    sources = [None if pooled else year for year in fit.years]
    columns: dict[str, Any] = {
        "count": np.rint(observed.counts).astype(int) if observed.sized else observed.known_counts,
        "observed_zero_share": observed.zero_shares(observed.shares),
        "corrected_zero_share": observed.zero_shares(fit.corrected),
        "corrected_zero_share_se": observed.zero_shares(fit.corrected_errors),
    }
    for name in fit.model.parameters.names:
        if name in rigidity.intervals:
            columns |= interval_columns(name, [fit.interval(name, source) for source in sources])
        else:
            columns[name] = rigidity.by_year(name)

    impacts = fit.model.impacts(rigidity.table)
    columns["notional_sd"] = fit.model.notional_sd(rigidity.table)
    columns["nominal_impact"] = impacts.nominal
    columns["real_impact"] = impacts.real
    columns["error_scale"] = fit.error_fit.errors.later if fit.error_fit else np.nan
    columns["error_scale_se"] = fit.error_fit.scale_standard_errors if fit.error_fit else np.nan
    columns["fit_p_value"] = [fit.test(source).p_value for source in sources]
    return pd.DataFrame(columns, index=pd.Index(fit.years, name="year"))


def by_period(fit: Estimates) -> pd.DataFrame:
    years = pd.Series(fit.years).groupby(fit.rigidity.period)
    columns: dict[str, Any] = {"first": years.min(), "last": years.max()}
    for name, intervals in fit.rigidity.by_period.intervals.items():
        columns |= interval_columns(name, intervals)
    return pd.DataFrame(columns)


def simple(fit: Estimates, corrected: bool = False) -> pd.DataFrame:
    if fit.measured:
        return fit.measured.simple[corrected].copy()
    inflation = fit.settings.log_inflation(fit.observed)
    rates = np.full(len(fit.years), np.nan) if inflation is None else inflation
    shares = fit.corrected if corrected else fit.observed.shares
    measures = [asdict(simple_measures(fit.observed, row, rate)) for row, rate in zip(shares, rates)]
    return pd.DataFrame(measures, index=pd.Index(fit.years, name="year"))


def interval_columns(name: str, intervals: Sequence[Interval]) -> dict[str, list[float]]:
    return {
        name: [interval.estimate for interval in intervals],
        f"{name}_low": [interval.low for interval in intervals],
        f"{name}_high": [interval.high for interval in intervals],
    }


def verdicts_by_year(verdicts: Verdicts, pooled: bool = False) -> pd.DataFrame:
    """Each year's verdicts, or the pooled ones in every row. An estimate whose status is unknown is left empty."""
    rows = []
    for year in verdicts.years:
        row: dict[str, float | str] = {}
        for name, verdict in verdicts.of(None if pooled else year).items():
            row[f"verdict_{name}"] = verdict.known_estimate
            row[f"verdict_{name}_low"] = verdict.low
            row[f"verdict_{name}_high"] = verdict.high
            row[f"verdict_{name}_status"] = str(verdict.status)
        for name in ("nominal", "real"):
            row[f"pooled_verdict_{name}"] = verdicts[name].known_estimate
            row[f"pooled_verdict_{name}_low"] = verdicts[name].low
            row[f"pooled_verdict_{name}_high"] = verdicts[name].high
        rows.append(row)
    return pd.DataFrame(rows, index=pd.Index(list(verdicts.years), name="year"))

"""A fit's estimates as data frames."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from wagerigidity.estimation.common import InputError, Interval
from wagerigidity.estimation.wages.result import WageFit
from wagerigidity.estimation.wages.robustness.estimators import other_estimates
from wagerigidity.estimation.wages.verdicts.difference import verdict_difference
from wagerigidity.estimation.wages.verdicts.result import Verdict, Verdicts


def by_year(fit: WageFit, pooled: bool = False) -> pd.DataFrame:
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


def by_period(fit: WageFit) -> pd.DataFrame:
    periods = fit.years_by_period
    columns: dict[str, Any] = {"first": [years[0] for years in periods], "last": [years[-1] for years in periods]}
    for name, intervals in fit.rigidity.by_period.intervals.items():
        columns |= interval_columns(name, intervals)
    return pd.DataFrame(columns)


def interval_columns(name: str, intervals: Sequence[Interval]) -> dict[str, list[float]]:
    return {
        name: [interval.estimate for interval in intervals],
        f"{name}_low": [interval.low for interval in intervals],
        f"{name}_high": [interval.high for interval in intervals],
    }


def verdict_columns(verdicts: Mapping[str, Verdict]) -> dict[str, float | str]:
    row: dict[str, float | str] = {}
    for name, verdict in verdicts.items():
        row[f"verdict_{name}"] = verdict.known_estimate
        row[f"verdict_{name}_low"] = verdict.low
        row[f"verdict_{name}_high"] = verdict.high
        row[f"verdict_{name}_status"] = str(verdict.status)
    return row


def verdicts_by_year(verdicts: Verdicts, pooled: bool = False) -> pd.DataFrame:
    """Each year's verdicts, or the pooled ones in every row. An estimate whose status is unknown is left empty."""
    rows = []
    for year in verdicts.years:
        row = verdict_columns(verdicts.of(None if pooled else year))
        for name in ("nominal", "real"):
            row[f"pooled_verdict_{name}"] = verdicts[name].known_estimate
            row[f"pooled_verdict_{name}_low"] = verdicts[name].low
            row[f"pooled_verdict_{name}_high"] = verdicts[name].high
        rows.append(row)
    return pd.DataFrame(rows, index=pd.Index(list(verdicts.years), name="year"))


def verdicts_compared(fit: WageFit, other: WageFit) -> pd.DataFrame:
    if other.observed.span != fit.observed.span:
        raise InputError("These changes are over different numbers of years. Read both with the same span.")
    rows = {
        name: {
            "this": verdict.in_brief,
            "other": other.verdicts[name].in_brief,
            **vars(verdict_difference(verdict, other.verdicts[name])),
        }
        for name, verdict in fit.verdicts.items()
    }
    table = pd.DataFrame.from_dict(rows, orient="index").rename_axis("measure")
    return table.rename(columns={"estimate": "difference"})


def checks(fit: WageFit) -> dict[str, pd.DataFrame]:
    """By name, if they were asked for."""
    if fit.robustness is None:
        return {}
    return {"alternatives": other_estimates(fit, corrected=True), "robustness": fit.robustness}

"""Pooled n and r when one choice at a time is made differently."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from wagerigidity.estimation.common import InputError, Interval, Progress, no_progress, records
from wagerigidity.estimation.wages.error.switchers import SWITCHER_SETS
from wagerigidity.estimation.wages.fit import fit_wages
from wagerigidity.estimation.wages.parameters import ERROR_NAMES, YearlyErrors
from wagerigidity.estimation.wages.result import Fit
from wagerigidity.estimation.wages.rigidity.fit import Estimator
from wagerigidity.estimation.wages.rigidity.likelihood import Likelihood
from wagerigidity.estimation.wages.sample.histograms import INCOME_TRIM
from wagerigidity.estimation.wages.sample.moments import Moments
from wagerigidity.estimation.wages.settings import Settings

_TRIMS = ((-0.20, 0.40), (-0.50, 0.75), INCOME_TRIM)


def check_robustness(result: Fit, progress: Progress = no_progress) -> pd.DataFrame:
    """n and r with 95% intervals across methods, switchers, trimming limits, the inflation band and month weights.

    `misfit` is chi-square per degree of freedom, near 1 if the model is right. A row that cannot be computed has a
    `problem`.
    """
    rows = [_row("As shown", "your settings", result.nominal, result.real, result)]
    variants = list(_variants(result))
    for done, (topic, label, settings) in enumerate(variants):
        progress(done / len(variants), f"{topic}: {label}")
        try:
            other = fit_wages(result.data, settings, by_year=False)
            rows.append(_row(topic, label, other.nominal, other.real, other))
        except InputError as problem:
            rows.append({"topic": topic, "choice": label, "problem": str(problem)})
    if isinstance(result.data, Moments) and not result.settings.month_weights:
        rows += [_trimmed(result, result.data, trim) for trim in _TRIMS]
        others = records(result.alternatives().query("year.isna()"))
        for estimator, label in (("symmetry", "symmetry"), ("kahn", "constant shape (Kahn)")):
            found = [row for row in others if row["estimator"] == estimator]
            nominal, real = (Interval(*np.array([row[k] for k in ("estimate", "low", "high")], float)) for row in found)
            rows.append(_row("Counterfactual", label, nominal, real) | {"problem": found[1]["problem"]})
    columns = [f"{name}{end}" for name in ("nominal", "real") for end in ("", "_low", "_high")]
    return pd.DataFrame(rows, columns=["topic", "choice", *columns, "misfit", "problem"])


def _row(topic: str, choice: str, nominal: Interval, real: Interval, fit: Fit | None = None) -> dict[str, Any]:
    row: dict[str, Any] = {"topic": topic, "choice": choice}
    for name, interval in (("nominal", nominal), ("real", real)):
        row |= {name: interval.estimate, f"{name}_low": interval.low, f"{name}_high": interval.high}
    return row | ({"misfit": fit.test(None).statistic / fit.test(None).df} if fit and fit.test(None).df > 0 else {})


def _variants(result: Fit) -> Iterator[tuple[str, str, Settings]]:
    base = replace(result.settings, breaks=())
    weights, estimated = base.month_weights, bool(result.error_fit and result.error_fit.estimated)
    if weights:
        january = weights[0]
        others = np.array(weights[1:]) / (1 - january) if january < 1 else np.full(11, 1 / 11)
        for share in (min(january + 0.1, 1), max(january - 0.1, 0)):
            if share != january:
                yield (
                    "Month weights",
                    f"January {share:.0%}",
                    replace(base, month_weights=(share, *(others * (1 - share)))),
                )
        yield "Month weights", "all months alike", replace(base, month_weights=(1,) * 12)
        yield "Month weights", "all in January", replace(base, month_weights=(1,) + (0,) * 11)
    if result.error_fit or base.method == "uncorrected":
        free = {name: value for name, value in base.locks.items() if name not in ERROR_NAMES}
        methods = {"default": "default", "uncorrected": "no error correction"} | (
            {"paper": "as printed"} if estimated and not weights else {}
        )
        for method, label in methods.items():
            if method != base.method:
                yield "Method", label, replace(base, method=method, error=None, locks=free)
    for name in SWITCHER_SETS if estimated and not weights else ():
        yield "Switchers", f"{name}, not the table", replace(base, method="default", switchers=name)
    if base.inflation is not None:
        for band in (0.0, 0.025):
            yield "Inflation band", f"±{100 * band:g} points", replace(base, inflation_band=band)
    yield "Inflation spread", "up to 2 points", replace(base, max_inflation_spread=0.02)


def _trimmed(result: Fit, moments: Moments, trim: tuple[float, float]) -> dict[str, Any]:
    """The rigidity model refitted to changes within other limits. The error stays as estimated."""
    observed, noise = moments.within(trim)
    errors = result.error_fit.errors if result.error_fit else YearlyErrors.constant(None, len(observed.years))
    low, high = result.settings.rigidity_bounds(observed)
    estimator = Estimator(Likelihood(observed, errors, result.error_fit), low, high, noise, no_progress)
    pooled = estimator.pooled_and_yearly(by_year=False)[0]
    misfit = {"misfit": pooled.tests[0].statistic / max(pooled.tests[0].df, 1)}
    return _row("Trimming", f"{100 * trim[0]:.0f} to {100 * trim[1]:.0f}", pooled.nominal[0], pooled.real[0]) | misfit

"""Pooled n and r when one choice at a time is made differently."""

from collections.abc import Iterator, Mapping
from dataclasses import astuple, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from wagerigidity.estimation.chi_square import ChiSquare
from wagerigidity.estimation.common import InputError, Interval, Progress, no_progress, records
from wagerigidity.estimation.wages.error.model import ERROR_NAMES, ErrorModel
from wagerigidity.estimation.wages.error.switchers import SWITCHER_SETS
from wagerigidity.estimation.wages.fit import fit_wages
from wagerigidity.estimation.wages.result import WageFit
from wagerigidity.estimation.wages.rigidity.fit import estimate_rigidity
from wagerigidity.estimation.wages.rigidity.likelihood import WageLikelihood
from wagerigidity.estimation.wages.rigidity.search import Problem
from wagerigidity.estimation.wages.robustness.estimators import other_estimates
from wagerigidity.estimation.wages.sample.histograms import INCOME_TRIM
from wagerigidity.estimation.wages.sample.moments import Moments
from wagerigidity.estimation.wages.settings import Settings

COUNTERFACTUAL = "Counterfactual"
"""The topic of the rows that come from other estimators. Saved analyses know them by it, so it is fixed."""
_TRIMS = ((-0.20, 0.40), (-0.50, 0.75), INCOME_TRIM)
_COUNTERFACTUALS = {"symmetry": "symmetry", "kahn": "constant shape (Kahn)"}
_INTERVALS = ["nominal", "nominal_low", "nominal_high", "real", "real_low", "real_high"]
_COLUMNS = ["topic", "choice", *_INTERVALS]

_Row = dict[str, Any]


class _Variant(NamedTuple):
    topic: str
    choice: str
    settings: Settings


def robustness_table(result: WageFit, progress: Progress) -> pd.DataFrame:
    rows = [_row("As shown", "your settings", result.nominal, result.real, result.test(None))]
    variants = list(_variants(result))
    for done, variant in enumerate(variants):
        progress(done / len(variants), f"{variant.topic}: {variant.choice}")
        rows.append(_refitted(result, variant))
    moments = result.pay.moments
    if moments is not None and not result.settings.month_weights:
        rows += [_trimmed(result, moments, trim) for trim in _TRIMS]
        rows += _counterfactuals(result)
    return pd.DataFrame(rows, columns=[*_COLUMNS, "misfit", "problem"])


def under_errors(fit: WageFit, errors: Mapping[str, ErrorModel | None], progress: Progress) -> pd.DataFrame:
    """Pooled n and r under each of these error processes, for data that cannot reveal their own."""
    locks = {name: lock for name, lock in fit.settings.locks.items() if name not in ERROR_NAMES}
    rows = []
    for done, (label, error) in enumerate(errors.items()):
        progress(done / len(errors), "Trying the surveys' errors")
        settings = replace(fit.settings, method="default", error=error, locks=locks, breaks=())
        other = fit_wages(fit.dataset, settings, by_year=False)
        misreported = (1 - error.share_error_free) * error.probability if error else 0.0
        rows.append([label, misreported, *astuple(other.nominal), *astuple(other.real)])
    return pd.DataFrame(rows, columns=["error", "misreported", *_INTERVALS])


def _row(topic: str, choice: str, nominal: Interval, real: Interval, test: ChiSquare | None = None) -> _Row:
    row: _Row = dict(zip(_COLUMNS, (topic, choice, *astuple(nominal), *astuple(real))))
    if test and test.df > 0:
        row["misfit"] = test.statistic / test.df
    return row


def _refitted(result: WageFit, variant: _Variant) -> _Row:
    try:
        other = fit_wages(result.dataset, variant.settings, by_year=False)
    except InputError as problem:
        return {"topic": variant.topic, "choice": variant.choice, "problem": problem.text}
    return _row(variant.topic, variant.choice, other.nominal, other.real, other.test(None))


def _variants(result: WageFit) -> Iterator[_Variant]:
    base = replace(result.settings, breaks=())
    from_pairs_of_changes = bool(result.error_fit and result.error_fit.distance)
    if base.month_weights:
        for choice, weights in _other_months(base.month_weights).items():
            yield _Variant("Month weights", choice, replace(base, month_weights=weights))

    if result.error_fit or base.method == "uncorrected":
        methods = {"default": "default", "uncorrected": "no error correction"}
        if from_pairs_of_changes:
            methods["paper"] = "as printed"
        rigidity_locks = {name: value for name, value in base.locks.items() if name not in ERROR_NAMES}
        for method, choice in methods.items():
            if method != base.method:
                yield _Variant("Method", choice, replace(base, method=method, error=None, locks=rigidity_locks))
    if from_pairs_of_changes:
        for name in SWITCHER_SETS:
            yield _Variant("Switchers", f"{name}, not the table", replace(base, method="default", switchers=name))

    if base.inflation is not None:
        for band in (0.0, 0.025):
            yield _Variant("Inflation band", f"±{100 * band:g} points", replace(base, inflation_band=band))
    yield _Variant("Inflation spread", "up to 2 points", replace(base, max_inflation_spread=0.02))


def _other_months(weights: tuple[float, ...]) -> dict[str, tuple[float, ...]]:
    january = weights[0]
    later_months = np.array(weights[1:]) / (1 - january) if january < 1 else np.full(11, 1 / 11)
    choices = {}
    for share in (min(january + 0.1, 1), max(january - 0.1, 0)):
        if share != january:
            choices[f"January {share:.0%}"] = (share, *(later_months * (1 - share)))
    choices["all months alike"] = (1,) * 12
    choices["all in January"] = (1,) + (0,) * 11
    return choices


def _trimmed(result: WageFit, moments: Moments, trim: tuple[float, float]) -> _Row:
    """The rigidity model refitted to changes within other limits. The error stays as estimated."""
    observed, share_deviations = moments.sample_within(trim)
    problem = Problem(
        likelihood=WageLikelihood(result.model, observed, result.correction.errors, result.error_fit),
        bounds=result.settings.bounds(observed),
        share_deviations=share_deviations,
        progress=no_progress,
    )
    pooled = estimate_rigidity(problem, period=np.zeros(len(observed.years), np.int64), by_year=False).pooled
    choice = f"{100 * trim[0]:.0f} to {100 * trim[1]:.0f}"
    return _row("Trimming", choice, pooled.nominal[0], pooled.real[0], pooled.tests[0])


def _counterfactuals(result: WageFit) -> Iterator[_Row]:
    pooled = records(other_estimates(result, corrected=True).query("year.isna()"))
    for estimator, choice in _COUNTERFACTUALS.items():
        found = {row["measure"]: row for row in pooled if row["estimator"] == estimator}
        row = _row(COUNTERFACTUAL, choice, _interval(found["nominal"]), _interval(found["real"]))
        yield row | {"problem": found["real"]["problem"]}


def _interval(row: _Row) -> Interval:
    return Interval(*np.array([row["estimate"], row["low"], row["high"]], float))

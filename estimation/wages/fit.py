"""The whole estimation: moments or histograms in, a `Fit` out."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from wagerigidity.estimation.common import Floats, InputError, Note, Progress, list_years, no_progress
from wagerigidity.estimation.wages.checks import cautions
from wagerigidity.estimation.wages.earnings import fitting as income
from wagerigidity.estimation.wages.earnings.likelihood import IncomeLikelihood
from wagerigidity.estimation.wages.error.correction import correct
from wagerigidity.estimation.wages.error.fit import ErrorFit, error_detected, estimate_error, given_error, paired_rows
from wagerigidity.estimation.wages.error.noise import corrected_deviations, multinomial_deviations
from wagerigidity.estimation.wages.parameters import ERROR_NAMES, YearlyErrors
from wagerigidity.estimation.wages.result import Fit
from wagerigidity.estimation.wages.rigidity.fit import Estimator
from wagerigidity.estimation.wages.rigidity.likelihood import Forward, Likelihood
from wagerigidity.estimation.wages.sample.histograms import Histograms
from wagerigidity.estimation.wages.sample.moments import Moments
from wagerigidity.estimation.wages.sample.panel import LEDGER
from wagerigidity.estimation.wages.settings import Settings

FEWEST_CHANGES = 30


def fit_wages(
    data: Moments | Histograms, settings: Settings, progress: Progress = no_progress, by_year: bool = True
) -> Fit:
    """Correct for measurement error, then fit the rigidity model. Without `by_year` only the pooled part is of use."""
    progress(0.0, "Starting")
    data, notes = usable_years(data)
    moments, weights = data if isinstance(data, Moments) else None, settings.month_weights
    observed = data.histograms(weights is not None) if isinstance(data, Moments) else data
    paper = settings.method == "paper"
    if paper and (moments is None or weights):
        raise InputError("The method 'paper' needs a panel of wage rates. Use the default method for these data.")
    low, high = settings.rigidity_bounds(observed)
    periods = settings.periods(observed.years)

    error, variance, why_not = _error_step(moments, len(observed.years), settings, progress)
    errors = error.errors if error else YearlyErrors.constant(None, len(observed.years))
    likelihood: Forward
    if weights is None:
        likelihood = Likelihood(observed.untrimmed() if paper else observed, errors, error)
    else:
        locks = settings.error_locks
        likelihood = (
            income.with_estimated_errors(observed, weights, variance, locks)
            if variance
            else income.with_known_errors(observed, weights, errors)
        )
        low, high = (
            np.column_stack([own, np.tile(more, (len(own), 1))])
            for own, more in zip((low, high), income.shared_bounds(likelihood, locks))
        )
    noise = moments.share_deviations(weights is not None) if moments else None
    estimator = Estimator(likelihood, low, high, noise, progress)
    if isinstance(likelihood, IncomeLikelihood) and weights and variance:
        income.allow_for_trimming(likelihood, weights, estimator.first_fit())
    pooled, yearly = estimator.pooled_and_yearly(by_year)
    period = estimator.find_periods(pooled) if periods is None else periods

    check = None
    if isinstance(likelihood, IncomeLikelihood) and moments and weights and variance:
        error = income.fitted_error(likelihood, pooled, settings.error_locks)
        errors, check = error.errors, income.moment_check(moments, likelihood, weights, pooled.table, error.errors)
    corrected = correct(observed, errors, paper=paper)
    noise = multinomial_deviations(observed) if noise is None else noise
    spread = noise, corrected_deviations(observed, corrected, errors, noise, error, paper)
    fit = Fit(
        settings,
        data,
        observed,
        error,
        corrected,
        spread,
        pooled,
        yearly,
        period,
        estimator.by_period(period, pooled),
        check,
    )
    if not by_year:
        return fit
    return replace(
        fit, notes=(*notes, *why_not, *cautions.about_data(data, weights is not None), *cautions.about_fit(fit))
    )


def usable_years(data: Moments | Histograms) -> tuple[Moments | Histograms, list[Note]]:
    rows = np.flatnonzero(data.counts >= FEWEST_CHANGES).tolist()
    if not rows:
        raise InputError(
            f"No year has the {FEWEST_CHANGES} wage changes a fit needs; there are {data.counts.sum():,.0f} in all. "
            + (where_rows_went(data.ledger) if data.ledger else "Give counts, or the sample size.")
        )
    if len(rows) == len(data.years):
        return data, []
    left_out = list_years(year for row, year in enumerate(data.years) if row not in rows)
    text = f"Left out for having fewer than {FEWEST_CHANGES} wage changes: {left_out}."
    return data.select(rows), [Note("few_changes", ("data",), "years left out", text)]


def where_rows_went(ledger: Mapping[str, int]) -> str:
    counts = "; ".join(f"{LEDGER[name].lower()}: {count:,}" for name, count in ledger.items() if count)
    return f"A change needs one worker's wages in two consecutive years ({counts})."


def _error_step(
    moments: Moments | None, years: int, settings: Settings, progress: Progress
) -> tuple[ErrorFit | None, tuple[float, Floats] | None, list[Note]]:
    """The error process, or for earnings just its variance, or the reason why there is neither."""
    locks = settings.error_locks

    def none(reason: str, brief: str = "not corrected") -> tuple[None, None, list[Note]]:
        return None, None, [cautions.uncorrected(reason, brief)]

    if settings.method == "uncorrected":
        return none("Measurement error was not corrected for, as asked.")
    if locks.get("share_error_free") == 1 or locks.get("error_probability") == 0:
        return none("Measurement error is set to zero.")
    if moments is None or not len(paired_rows(moments)) or len(locks) == len(ERROR_NAMES):
        if locks:
            return given_error(locks, years), None, []
        reason = "A histogram alone" if moments is None else "A panel with no workers seen three years running"
        return none(
            f"{reason} cannot reveal measurement error, so none is corrected for. Set the error parameters yourself."
        )
    if settings.month_weights:
        if variance := income.detected_variance(moments, settings.month_weights):
            return None, variance, []
        return none(
            "No measurement error was detected: changes persist as much as these month weights imply.",
            "no error detected",
        )
    if not locks and not error_detected(moments):
        return none(
            "No measurement error was detected: wage changes do not reverse the next year more than chance allows.",
            "no error detected",
        )
    return estimate_error(moments, locks, settings.method == "paper", progress, settings.switchers), None, []

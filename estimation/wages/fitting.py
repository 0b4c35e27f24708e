"""The whole estimation: moments or histograms in, a `Fit` out."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from wagerigidity.estimation.common import Floats, InputError, Note, Progress, list_years, no_progress
from wagerigidity.estimation.wages import cautions
from wagerigidity.estimation.wages.correction import correct, correction_matrices
from wagerigidity.estimation.wages.error_fit import ErrorFit, error_detected, estimate_error, given_error, paired_rows
from wagerigidity.estimation.wages.histograms import Histograms
from wagerigidity.estimation.wages.moments import GROUPS, Moments
from wagerigidity.estimation.wages.panel import LEDGER
from wagerigidity.estimation.wages.parameters import ERROR_NAMES, YearlyErrors
from wagerigidity.estimation.wages.result import Fit
from wagerigidity.estimation.wages.rigidity_fit import Noise, estimate_rigidity
from wagerigidity.estimation.wages.rigidity_model import Likelihood
from wagerigidity.estimation.wages.settings import Settings

FEWEST_CHANGES = 30


def fit_wages(
    data: Moments | Histograms, settings: Settings, progress: Progress = no_progress, intervals: bool = True
) -> Fit:
    """Correct for measurement error, then fit the rigidity model."""
    progress(0.0, "Starting")
    data, notes = usable_years(data)
    moments = data if isinstance(data, Moments) else None
    observed = data.histograms() if isinstance(data, Moments) else data
    paper = settings.method == "paper"
    if paper and moments is None:
        raise InputError("The method 'paper' needs a panel. For a histogram use the default method.")
    low, high = settings.rigidity_bounds(observed)

    error, why_not = _error_step(moments, len(observed.years), settings, progress)
    errors = error.errors if error else YearlyErrors.constant(None, len(observed.years))
    noise = Noise(moments.share_deviations(), error) if moments else None
    likelihood = Likelihood(observed.untrimmed() if paper else observed, errors)
    pooled, yearly = estimate_rigidity(likelihood, low, high, noise, progress, intervals)
    corrected = correct(observed, errors, paper=paper)
    standard_errors = _corrected_errors(observed, corrected, errors, noise, paper)
    fit = Fit(settings, observed, error, corrected, standard_errors, pooled, yearly)
    return replace(fit, notes=(*notes, *why_not, *cautions.about_data(data), *cautions.about_fit(fit)))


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
) -> tuple[ErrorFit | None, list[Note]]:
    """The error process, or the reason why there is none."""
    locks = settings.error_locks
    if settings.method == "uncorrected":
        return None, [cautions.uncorrected("Measurement error was not corrected for, as asked.", "not corrected")]
    if locks.get("share_error_free") == 1 or locks.get("error_probability") == 0:
        return None, [cautions.uncorrected("Measurement error is set to zero.", "not corrected")]
    if moments is None or not len(paired_rows(moments)) or len(locks) == len(ERROR_NAMES):
        if locks:
            return given_error(locks, years), []
        reason = "A histogram alone" if moments is None else "A panel with no workers seen three years running"
        text = f"{reason} cannot reveal measurement error, so none is corrected for. Set the error parameters yourself."
        return None, [cautions.uncorrected(text, "not corrected")]
    if not locks and not error_detected(moments):
        text = "No measurement error was detected: wage changes do not reverse the next year more than chance allows."
        return None, [cautions.uncorrected(text, "no error detected")]
    return estimate_error(moments, locks, settings.method == "paper", progress), []


def _corrected_errors(
    observed: Histograms, corrected: Floats, errors: YearlyErrors, noise: Noise | None, paper: bool
) -> Floats:
    """Standard errors of the inverted histogram. Where the floor at zero binds, they overstate."""

    def seen(changed: YearlyErrors) -> Floats:
        return (correction_matrices(observed, changed, paper) @ corrected[..., None])[..., 0]

    if noise is None:
        # The multinomial's covariance, as outer products of one row for each cell.
        cells = np.eye(observed.shares.shape[1])[:, None]
        moved = (cells - observed.shares) * np.sqrt(observed.shares / observed.effective[:, None]).T[..., None]
    else:
        moved = noise.shares
    kept = seen(errors).sum(1, keepdims=True)
    if noise is not None and noise.error is not None:
        through_error = noise.error.propagate(seen) / kept
        moved = np.pad(moved, ((0, len(through_error) - GROUPS), (0, 0), (0, 0))) - through_error
    change = (np.linalg.pinv(correction_matrices(observed, errors, paper)) @ moved.transpose(1, 2, 0)) * kept[..., None]
    return np.linalg.norm(change - corrected[..., None] * change.sum(1, keepdims=True), axis=2)

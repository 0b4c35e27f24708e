"""The whole estimation: quarterly series in, a `MacroFit` out."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from wagerigidity.estimation.common import Floats, InputError, Note, Progress, no_progress
from wagerigidity.estimation.macro.distance import Distance, profile_over, resample, wald
from wagerigidity.estimation.macro.model import BOUNDS, EXPLAINED, NAMES
from wagerigidity.estimation.macro.result import MacroFit, at_bound, check_parameters
from wagerigidity.estimation.macro.var import Var, fit_var, lags_by_aic, largest_root
from wagerigidity.estimation.macro.variables import MOST_LAGS, Construction, untrended, window
from wagerigidity.estimation.optimiser import Solutions

RESAMPLES = 500
_GRIDS = np.array([(0.8, 0.9999), (0, 0.6), (0, 0.6), (0, 5), (-3, 2), (0.002, 0.15), (0.005, 0.3)])


def fit_dynamics(
    series: pd.DataFrame, choices: Construction, locks: Mapping[str, float], progress: Progress = no_progress
) -> MacroFit:
    check_parameters(locks)
    progress(0.1, "Fitting the VAR")
    var, quarters = sample_var(series, choices)
    low, high = np.array([(locks[name],) * 2 if name in locks else BOUNDS[name] for name in NAMES], float).T
    distance = Distance(var.companion[None], var.standard_errors[EXPLAINED])
    minima = distance.local_minima(low, high)
    estimate = minima.best().x[0]
    if minima.deviance.min() > 1e29:
        raise InputError("The model has no unique stable solution at the locked values. Unlock some, or change them.")

    progress(0.3, "Resampling")
    draws, explosive = stable_draws(var)
    resampled = resample(draws, var, estimate, low, high)
    progress(0.7, "Profiling the distance")
    spans = np.minimum(_GRIDS[:, 0], estimate), np.maximum(_GRIDS[:, 1], estimate)
    grids = np.sort(np.column_stack([np.linspace(*spans, 16).T, estimate]))
    least = profile_over(distance, estimate, grids, low, high)
    profiles = pd.DataFrame(
        {"parameter": np.repeat(NAMES, grids.shape[1]), "value": grids.ravel(), "distance": least.ravel()}
    )
    fit = MacroFit(
        choices, locks, quarters, var, estimate, resampled, wald(var, estimate, low < high, draws, resampled), profiles
    )
    return replace(fit, notes=tuple(_cautions(fit, minima, explosive)))


def sample_var(series: pd.DataFrame, choices: Construction) -> tuple[Var, pd.Index]:
    """The VAR, and the quarters of its sample. An explosive one is refused, since it has no trend."""
    table, lags = untrended(series, choices), choices.lags
    if isinstance(lags, str):
        sample = window(table, choices, 1)
        lags = lags_by_aic(
            sample.to_numpy(float), int(np.clip((len(sample) - 16) // (2 * table.shape[1]), 1, MOST_LAGS))
        )
    sample = window(table, choices, lags)
    var = fit_var(sample.to_numpy(float), lags)
    if (root := float(largest_root(var.companion))) >= 1:
        raise InputError(
            f"The VAR for {sample.index[lags]} to {sample.index[-1]} is explosive (largest root {root:.3f}), so it "
            "has no trend and the model no solution. End the sample before extreme quarters such as 2020Q2, or "
            "lengthen it."
        )
    return var, sample.index[lags:]


def stable_draws(var: Var) -> tuple[Floats, float]:
    """Draws of the VAR that are not explosive, always the same ones, and the share that were."""
    draws = var.draw(np.random.default_rng(0), 3 * RESAMPLES)
    stable = largest_root(draws) < 1
    if stable.sum() < RESAMPLES / 5:
        raise InputError(
            "The VAR is all but explosive, so no intervals can be drawn. Lengthen the sample or use fewer lags."
        )
    return draws[stable][:RESAMPLES], float(1 - stable.mean())


def _cautions(fit: MacroFit, minima: Solutions, explosive: float) -> Iterator[Note]:
    for name, value, bound in zip(NAMES, fit.estimate, at_bound(fit.estimate)):
        if bound and name not in fit.locks:
            text = (
                f"{name} is at its bound of {value:g}: the data would take it further. Read its interval as one-sided, "
                "or lock it at a value you believe and see what moves."
            )
            yield Note("bound", (name,), "at a bound", text)
    for name, factor in (("zeta", "prices"), ("gamma", "wages")):
        if (interval := fit.parameters[name]).high > 8 * interval.low:
            text = (
                f"The data hardly pin down {name} ({interval.low:.3f} to {interval.high:.3f}), nor so the duration "
                f"of {factor}. Its profile shows how flat the distance is."
            )
            yield Note("loose", (name, factor), "not pinned down", text)
    if fit.wald.test.p_value < 0.05:
        text = (
            f"The data reject the model's restrictions at 5% ({fit.wald.test}). Treat it as an approximation, or "
            "try another sample."
        )
        yield Note("rejected", ("fit",), "model rejected", text)
    rivals = (
        minima.converged
        & (minima.deviance < 1.1 * minima.deviance.min())
        & (np.abs(minima.x - fit.estimate) > 0.1 * np.ptp(_GRIDS, axis=1)).any(1)
    )
    if rivals.any():
        other = ", ".join(f"{name} {value:.3g}" for name, value in zip(NAMES, minima.x[rivals][0]))
        yield Note(
            "rival",
            ("fit",),
            "two near-equal minima",
            f"Quite different values fit almost as well: {other}. Lock a parameter to choose between them.",
        )
    if not minima.best().converged[0]:
        yield Note(
            "unsettled", ("fit",), "search unsettled", "The search did not settle. Lock gamma and estimate again."
        )
    if explosive > 0.1:
        text = (
            f"{explosive:.0%} of resampled VARs were explosive and left out, so the intervals may be too narrow. A "
            "longer sample helps."
        )
        yield Note("explosive_draws", ("fit",), "VAR nearly explosive", text)
    if (wages := fit.durations()["wages"]).estimate != wages.estimate:
        yield Note("no_duration", ("wages",), "undefined", UNDEFINED_DURATION)


UNDEFINED_DURATION = (
    "The wage duration is undefined, because these preferences make 1 + θχ zero or negative. Raise sigma or the "
    "wage markup."
)

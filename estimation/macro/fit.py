"""The whole estimation: quarterly series in, a `MacroFit` out."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from wagerigidity.estimation.common import Floats, InputError, Progress, no_progress
from wagerigidity.estimation.macro.diagnostics import cautions
from wagerigidity.estimation.macro.distance import NO_SOLUTION, Distance, profile_over, resample
from wagerigidity.estimation.macro.model import BOUNDS, EXPLAINED, NAMES, USUAL_RANGES
from wagerigidity.estimation.macro.restrictions import wald
from wagerigidity.estimation.macro.result import MacroFit, check_parameters
from wagerigidity.estimation.macro.scenarios import Levels
from wagerigidity.estimation.macro.var import Var, fit_var, lags_by_aic, largest_root
from wagerigidity.estimation.macro.variables import MOST_LAGS, Construction, available_span, untrended, window

RESAMPLES = 500
_PROFILE_POINTS = 16


class Draws(NamedTuple):
    companions: Floats
    share_explosive: float
    """The share of all draws that were left out."""


def fit_dynamics(
    series: pd.DataFrame, choices: Construction, locks: Mapping[str, float], progress: Progress = no_progress
) -> MacroFit:
    """Sbordone's (2006) two steps, and then the uncertainty of their result."""
    check_parameters(locks)

    # Step 1: the unrestricted VAR (eq. 22 and 23).
    progress(0.1, "Fitting the VAR")
    variables = untrended(series, choices)
    lags = _lag_order(variables, choices)
    sample = window(variables, choices, lags)
    var = _stable_var(sample, lags)

    # Step 2: the parameters at which the model forecasts most like the VAR (eq. 42). Equal bounds hold a lock.
    low = np.array([locks.get(name, lowest) for name, (lowest, _) in BOUNDS.items()], float)
    high = np.array([locks.get(name, highest) for name, (_, highest) in BOUNDS.items()], float)
    distance = Distance(var.companion[None], var.standard_errors[EXPLAINED])
    minima = distance.local_minima(low, high)
    if minima.deviance.min() >= NO_SOLUTION:
        raise InputError("The model has no unique stable solution at the locked values. Unlock some, or change them.")
    estimate = minima.best().x[0]

    progress(0.3, "Resampling")
    draws = stable_draws(var)
    resampled = resample(draws.companions, var, estimate, low, high)

    progress(0.7, "Profiling the distance")
    profiles = _profiles(distance, estimate, low, high)

    fit = MacroFit(
        choices=choices,
        locks=locks,
        quarters=sample.index[lags:],
        available=available_span(variables, lags),
        levels=_levels(variables, sample),
        companions=draws.companions,
        var=var,
        estimate=estimate,
        draws=resampled,
        wald=wald(var, estimate, free=low < high, draws=draws.companions, resampled=resampled),
        profiles=profiles,
    )
    return replace(fit, notices=tuple(cautions(fit, minima, draws.share_explosive)))


def _stable_var(sample: pd.DataFrame, lags: int) -> Var:
    """An explosive one is refused, since it has no trend."""
    var = fit_var(sample.to_numpy(float), lags)
    root = float(largest_root(var.companion))
    if root >= 1:
        raise InputError(
            f"The VAR for {sample.index[lags]} to {sample.index[-1]} is explosive (largest root {root:.3f}), so it "
            "has no trend and the model no solution. End the sample before extreme quarters such as 2020Q2, or "
            "lengthen it."
        )
    return var


def _levels(variables: pd.DataFrame, sample: pd.DataFrame) -> Levels:
    """What `window` took out of the `variables` is a mean or a straight line, so its first two quarters give it."""
    removed = variables.loc[sample.index[:2]] - sample.iloc[:2]
    first = removed.iloc[0]
    share_slope = removed["s"].iloc[1] - first["s"]
    quarters_on = np.arange(len(variables)) - variables.index.get_indexer(sample.index[:1])[0]
    history = {
        "inflation": variables["pi"],
        "wage_growth": variables["s"].diff() + variables["pi"] + variables["dq"],
        "labour_share": variables["s"] - first["s"] - share_slope * quarters_on,
    }
    means = np.array([first["pi"], first["pi"] + first["dq"] + share_slope, 0])
    return Levels(means, history=pd.DataFrame(history))


def _lag_order(variables: pd.DataFrame, choices: Construction) -> int:
    """The order chosen, or else the best by AIC among those that the sample is long enough for."""
    if not isinstance(choices.lags, str):
        return choices.lags
    sample = window(variables, choices, lags=1)
    affordable = (len(sample) - 16) // (2 * variables.shape[1])
    return lags_by_aic(sample.to_numpy(float), most=int(np.clip(affordable, 1, MOST_LAGS)))


def stable_draws(var: Var) -> Draws:
    """Draws of the VAR that are not explosive, always the same ones."""
    companions = var.draw(np.random.default_rng(0), 3 * RESAMPLES)
    stable = largest_root(companions) < 1
    if stable.sum() < RESAMPLES / 5:
        raise InputError(
            "The VAR is all but explosive, so no intervals can be drawn. Lengthen the sample or use fewer lags."
        )
    return Draws(companions[stable][:RESAMPLES], share_explosive=float(1 - stable.mean()))


def _profiles(distance: Distance, estimate: Floats, low: Floats, high: Floats) -> pd.DataFrame:
    """The least distance along each parameter's usual range, stretched to take in the estimate."""
    first = np.minimum(USUAL_RANGES[:, 0], estimate)
    last = np.maximum(USUAL_RANGES[:, 1], estimate)
    evenly_spaced = np.linspace(first, last, _PROFILE_POINTS).T
    grids = np.sort(np.column_stack([evenly_spaced, estimate]))
    least = profile_over(distance, estimate, grids, low, high)
    return pd.DataFrame(
        {"parameter": np.repeat(NAMES, grids.shape[1]), "value": grids.ravel(), "distance": least.ravel()}
    )

"""What a reader of the wage and price estimates should be warned of."""

from collections.abc import Iterator

import numpy as np

from wagerigidity.estimation.common import Note
from wagerigidity.estimation.macro.durations import UNDEFINED_DURATION
from wagerigidity.estimation.macro.model import NAMES, TITLES, USUAL_RANGES
from wagerigidity.estimation.macro.result import MacroFit, at_bound
from wagerigidity.estimation.optimiser import Solutions


def cautions(fit: MacroFit, minima: Solutions, share_explosive: float) -> Iterator[Note]:
    yield from _parameters_at_bounds(fit)
    yield from _loose_slopes(fit)
    if fit.wald.test.p_value < 0.05:
        text = (
            f"The data reject the model's restrictions at 5% ({fit.wald.test}). Treat it as an approximation, or "
            "try another sample."
        )
        yield Note("rejected", about=("fit",), brief="model rejected", text=text)
    yield from _doubts_about_search(fit, minima)
    if share_explosive > 0.1:
        text = (
            f"{share_explosive:.0%} of resampled VARs were explosive and left out, so the intervals may be too "
            "narrow. A longer sample helps."
        )
        yield Note("explosive_draws", about=("fit",), brief="VAR nearly explosive", text=text)
    if np.isnan(fit.durations()["wages"].estimate):
        yield Note("no_duration", about=("wages",), brief="undefined", text=UNDEFINED_DURATION)


def _within_sentence(name: str) -> str:
    return TITLES[name][0].lower() + TITLES[name][1:]


def _parameters_at_bounds(fit: MacroFit) -> Iterator[Note]:
    for name, value, is_at_bound in zip(NAMES, fit.estimate, at_bound(fit.estimate)):
        if is_at_bound and name not in fit.locks:
            text = (
                f"{TITLES[name]} is at its bound of {value:g}: the data would take it further. Read its interval as "
                f"one-sided, or lock it at a value you believe (--lock {name}=VALUE) and see what moves."
            )
            yield Note("bound", about=(name,), brief="at a bound", text=text)


def _loose_slopes(fit: MacroFit) -> Iterator[Note]:
    for name, duration in (("zeta", "prices"), ("gamma", "wages")):
        interval = fit.parameters[name]
        if interval.high > 8 * interval.low:
            text = (
                f"The data hardly pin down {_within_sentence(name)} ({interval.low:.3f} to {interval.high:.3f}), nor "
                f"so how long {duration} last. Many values fit almost equally well."
            )
            yield Note("loose", about=(name, duration), brief="not pinned down", text=text)


def _doubts_about_search(fit: MacroFit, minima: Solutions) -> Iterator[Note]:
    almost_as_good = minima.deviance < 1.1 * minima.deviance.min()
    far_away = (np.abs(minima.x - fit.estimate) > 0.1 * np.ptp(USUAL_RANGES, axis=1)).any(1)
    rivals = minima.x[minima.converged & almost_as_good & far_away]
    if len(rivals):
        values = ", ".join(f"{_within_sentence(name)} {value:.3g}" for name, value in zip(NAMES, rivals[0]))
        text = f"Quite different values fit almost as well: {values}. Lock a parameter to choose between them."
        yield Note("rival", about=("fit",), brief="two near-equal minima", text=text)
    if not minima.best().converged[0]:
        text = "The search did not settle. Lock wage flexibility γ (--lock gamma=VALUE) and estimate again."
        yield Note("unsettled", about=("fit",), brief="search unsettled", text=text)

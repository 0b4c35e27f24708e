"""What a reader of the wage and price estimates should be warned of."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from wagerigidity.estimation import warnings
from wagerigidity.estimation.common import Argument
from wagerigidity.estimation.macro.durations import UNDEFINED_DURATION
from wagerigidity.estimation.macro.model import NAMES, TITLES, USUAL_RANGES
from wagerigidity.estimation.macro.result import MacroFit, at_bound
from wagerigidity.estimation.notices import Notice
from wagerigidity.estimation.optimiser import Solutions


def cautions(fit: MacroFit, minima: Solutions, share_explosive: float) -> Iterator[Notice]:
    yield from _parameters_at_bounds(fit)
    yield from _loose_slopes(fit)
    if fit.wald.test.p_value < 0.05:
        yield warnings.RESTRICTIONS_REJECTED.notice(test=fit.wald.test)
    yield from _doubts_about_search(fit, minima)
    if share_explosive > 0.1:
        yield warnings.EXPLOSIVE_DRAWS.notice(share=share_explosive)
    if np.isnan(fit.durations()["wages"].estimate):
        yield replace(warnings.NO_DURATION.notice(UNDEFINED_DURATION), parameters=("wages",))


def _within_sentence(name: str) -> str:
    return TITLES[name][0].lower() + TITLES[name][1:]


def _parameters_at_bounds(fit: MacroFit) -> Iterator[Notice]:
    for name, value, is_at_bound in zip(NAMES, fit.estimate, at_bound(fit.estimate)):
        if is_at_bound and name not in fit.locks:
            notice = warnings.PARAMETER_BOUND.notice(title=TITLES[name], value=value)
            yield replace(notice, parameters=(name,), remedy=(Argument("locks", key=name),))


def _loose_slopes(fit: MacroFit) -> Iterator[Notice]:
    for name, duration in (("zeta", "prices"), ("gamma", "wages")):
        interval = fit.parameters[name]
        if interval.high > 8 * interval.low:
            notice = warnings.SLOPE_LOOSE.notice(slope=_within_sentence(name), interval=interval, what=duration)
            yield replace(notice, parameters=(name, duration))


def _doubts_about_search(fit: MacroFit, minima: Solutions) -> Iterator[Notice]:
    almost_as_good = minima.deviance < 1.1 * minima.deviance.min()
    far_away = (np.abs(minima.x - fit.estimate) > 0.1 * np.ptp(USUAL_RANGES, axis=1)).any(1)
    rivals = minima.x[minima.converged & almost_as_good & far_away]
    if len(rivals):
        values = ", ".join(f"{_within_sentence(name)} {value:.3g}" for name, value in zip(NAMES, rivals[0]))
        yield warnings.RIVAL_MINIMUM.notice(values=values)
    if not minima.best().converged[0]:
        yield warnings.DISTANCE_UNSETTLED.notice()

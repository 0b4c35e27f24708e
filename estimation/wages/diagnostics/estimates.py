"""What a fit's data cannot tell."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from wagerigidity.estimation import warnings
from wagerigidity.estimation.common import list_years
from wagerigidity.estimation.notices import Kind, Notice
from wagerigidity.estimation.wages.error.model import ERROR_PARAMETERS
from wagerigidity.estimation.wages.error.paired_years import autocorrelation
from wagerigidity.estimation.wages.result import WageFit
from wagerigidity.estimation.wages.sample.dataset import Dataset
from wagerigidity.estimation.wages.settings import Settings

_Condition = Callable[[int | None], bool]
"""Whether something holds of one year's own fit, or with None of the pooled fit."""


def about_dataset(dataset: Dataset, settings: Settings) -> Iterator[Notice]:
    """What the reading found, less the doubts that fall away when the data are fitted as annual earnings."""
    if dataset.simulated:
        yield warnings.SIMULATED.notice("")
    settled = (warnings.EARNINGS, warnings.OUTLIERS) if settings.month_weights else ()
    yield from (notice for notice in dataset.notices if notice.kind not in settled)


def about_fit(fit: WageFit) -> Iterator[Notice]:
    yield from _about_the_sample(fit)
    yield from _about_kind_of_pay(fit)
    yield from _about_error(fit)
    yield from _about_inflation(fit)
    yield from _about_cuts(fit)
    yield from _about_measure(fit, "nominal", loose=warnings.NOMINAL_LOOSE, at_limit=warnings.NOMINAL_BOUND)
    yield from _about_measure(fit, "real", loose=warnings.REAL_LOOSE, at_limit=warnings.REAL_BOUND)
    yield from _about_bounds(fit)
    yield from _where(fit, warnings.REJECTED, lambda year: fit.test(year).rejected)
    yield from _where(fit, warnings.UNTESTABLE, lambda year: fit.observed.sized and fit.test(year).df <= 0)
    yield from _where(fit, warnings.UNSETTLED, lambda year: not fit.converged(year))
    yield from _about_breaks(fit)


def _about_the_sample(fit: WageFit) -> Iterator[Notice]:
    if fit.observed.span > 1:
        yield warnings.SPAN.notice(span=fit.observed.span)
    if not fit.observed.sized:
        yield warnings.NO_SIZE.notice()


def _about_kind_of_pay(fit: WageFit) -> Iterator[Notice]:
    """Earnings are seldom the same two years running. So are flexible wages, but they pass the error step."""
    observed = fit.observed
    freezes = np.average(observed.zero_shares(observed.shares), weights=observed.counts)
    cuts = np.average(observed.shares[:, observed.edges[1:] < 0].sum(1), weights=observed.counts)
    if fit.settings.month_weights or not (freezes < 0.015 and cuts > 0.03):
        return
    if _changes_are_unlike_wage_rates(fit):
        yield warnings.LIKE_EARNINGS.notice(freezes=freezes, cuts=cuts)


def _changes_are_unlike_wage_rates(fit: WageFit) -> bool:
    error = fit.error_fit
    if error and error.test and not fit.settings.as_printed:
        return error.test.rejected or error.clean_share.high < 0.35
    if fit.pay.moments is not None and fit.pay.can_reveal_error and error is None:
        # Earnings mix two years' raises, so one change foretells the next.
        return autocorrelation(fit.pay.moments) > 0.08
    return fit.test(None).misfit > 3


def _about_error(fit: WageFit) -> Iterator[Notice]:
    error = fit.error_fit
    if error is None:
        return
    if not error.estimated:
        yield warnings.ERROR_GIVEN.notice()
    elif error.distance:
        paired = {fit.years[row] for row in error.distance.years.first}
        borrowed = np.array([not paired & {year - fit.observed.span, year} for year in fit.years])
        yield from warnings.ERROR_BORROWED.in_years(fit.years, borrowed)
    if fit.pay.moments is not None and not fit.settings.month_weights:
        yield from warnings.BEYOND_THE_GRID.in_years(fit.years, fit.observed.shares[:, -1] > 0.1)

    if error.at_bound:
        yield warnings.ERROR_BOUND.notice(names=", ".join(ERROR_PARAMETERS[name].label for name in error.at_bound))
    clean = error.clean_share
    if clean.high - clean.low > 0.3:
        yield warnings.ERROR_LOOSE.notice(low=clean.low, high=clean.high)
    if error.test and error.test.rejected:
        yield warnings.ERROR_REJECTED.notice(test=error.test)
    if not error.converged:
        yield warnings.ERROR_UNSETTLED.notice()
    if negative := int(np.count_nonzero(fit.corrected < 0)):
        yield warnings.NEGATIVE_SHARES.notice(count=negative)


def _about_inflation(fit: WageFit) -> Iterator[Notice]:
    rates = fit.settings.log_inflation(fit.observed)
    is_unknown = np.full(len(fit.years), True) if rates is None else np.isnan(rates)
    if "expected_inflation" not in fit.settings.locks:
        yield from warnings.NO_INFLATION.in_years(fit.years, is_unknown)
    estimated = fit.rigidity.pooled.by_year("expected_inflation")
    expected = estimated if rates is None else np.where(is_unknown, estimated, rates)
    yield from warnings.INFLATION_ABOVE_MEDIAN.in_years(fit.years, expected > fit.observed.medians())
    yield from warnings.INFLATION_NEAR_ZERO.in_years(fit.years, expected < 0.0195)


def _about_cuts(fit: WageFit) -> Iterator[Notice]:
    cuts = fit.corrected[:, fit.observed.edges[1:] <= 0].sum(1)
    yield from warnings.NO_CUTS.in_years(fit.years, (cuts < 0.005) | (cuts * fit.observed.counts < 5))


def _about_measure(fit: WageFit, name: str, loose: Kind, at_limit: Kind) -> Iterator[Notice]:
    yield from _where(fit, loose, lambda year: fit.interval(name, year).high - fit.interval(name, year).low > 0.5)
    yield from _where(fit, at_limit, lambda year: _at_bound(fit, year, name))


def _about_bounds(fit: WageFit) -> Iterator[Notice]:
    def some_real(year: int | None) -> bool:
        return fit.interval("real", year).estimate > 0.02

    def spread_at_cap(year: int | None) -> bool:
        return some_real(year) and _at_bound(fit, year, "inflation_spread", upper_only=True)

    def inflation_at_edge(year: int | None) -> bool:
        return some_real(year) and _at_bound(fit, year, "expected_inflation")

    def notional_at_limit(year: int | None) -> bool:
        return any(_at_bound(fit, year, parameter.name) for parameter in fit.model.family.parameters)

    yield from _where(fit, warnings.SPREAD_CAP, spread_at_cap)
    yield from _where(fit, warnings.INFLATION_BOUND, inflation_at_edge)
    yield from _where(fit, warnings.NOTIONAL_BOUND, notional_at_limit)


def _about_breaks(fit: WageFit) -> Iterator[Notice]:
    if not fit.rigidity.period.any():
        return
    found = fit.rigidity.by_period
    periods = [
        f"{years[0]}–{years[-1]}: n {nominal.estimate:.0%}, r {real.estimate:.0%}"
        for years, nominal, real in zip(fit.years_by_period, found.nominal, found.real)
    ]
    yield replace(warnings.BREAKS.notice(periods="; ".join(periods)), years=())


def _at_bound(fit: WageFit, year: int | None, name: str, upper_only: bool = False) -> bool:
    """Whether a free parameter touches its bound, in any of the years shown."""
    place = (fit.rows(year), fit.model.parameters.column(name))
    value = fit.fit_of(year).table[place]
    low = fit.pay.bounds.low[place]
    high = fit.pay.bounds.high[place]
    touching = value >= high - 1e-9
    if not upper_only:
        touching |= value <= low + 1e-9
    return bool(np.any(touching & (low < high)))


def _where(fit: WageFit, kind: Kind, holds: _Condition) -> Iterator[Notice]:
    """A notice on the fits of which something holds."""
    years = tuple(year for year in fit.years if holds(year))
    pooled = bool(holds(None))
    places = []
    if pooled:
        places.append("in the pooled fit")
    if years:
        places.append(f"in {list_years(years)}")
    if places:
        when = " " + " and ".join(places) if len(fit.years) > 1 else ""
        yield replace(kind.notice(when=when), years=years, pooled=pooled)

"""Step 2: the rigidity model fitted pooled, year by year and by sub-period."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wagerigidity.estimation.common import Floats, Integers
from wagerigidity.estimation.optimiser import Solutions
from wagerigidity.estimation.wages.rigidity.breaks import find_periods
from wagerigidity.estimation.wages.rigidity.intervals import Intervals, RigidityFit, with_intervals
from wagerigidity.estimation.wages.rigidity.optimum import fits_badly, search_each_year_widely, search_pooled_widely
from wagerigidity.estimation.wages.rigidity.search import Problem, Search, Stage
from wagerigidity.estimation.wages.rigidity.starts import starting_tables, thinned

_FIRST_FIT = Stage(0.3, "Allowing for trimming")
_EACH_YEAR = Stage(0.5, "Fitting each year")
_POOLING = Stage(0.6, "Fitting the years together")
_SUB_PERIODS = Stage(0.85, "Fitting the sub-periods")


@dataclass(frozen=True, eq=False)
class RigidityFits:
    pooled: RigidityFit
    yearly: RigidityFit
    period: Integers
    """The number of each year's sub-period."""
    by_period: RigidityFit


class _PooledAndYearly(NamedTuple):
    pooled: RigidityFit
    yearly: RigidityFit


def estimate_rigidity(problem: Problem, period: Integers | None, by_year: bool = True) -> RigidityFits:
    """With `period` as None, breaks are searched for. Without `by_year`, the pooled fit stands in for the yearly."""
    if problem.likelihood.years_are_separable:
        pooled, yearly = _fit_separable_years(problem, by_year)
    else:
        pooled, yearly = _fit_linked_years(problem, by_year)
    if period is None:
        period = find_periods(problem, pooled.table)
    by_period = _fit_periods(problem, period, pooled)
    if not problem.likelihood.observed.sized:
        pooled, yearly, by_period = (fit.without_inference() for fit in (pooled, yearly, by_period))
    return RigidityFits(pooled=pooled, yearly=yearly, period=period, by_period=by_period)


def first_fit(problem: Problem) -> Floats:
    """The pooled table of parameters from one middling start, without intervals."""
    search = problem.pooled(_FIRST_FIT)
    start = starting_tables(problem)[2]
    return search.table(search.solve([start]).x)


def _fit_separable_years(problem: Problem, by_year: bool) -> _PooledAndYearly:
    """Years that can be fitted alone give the pooled fit its starts, and the pooled fit gives them another."""
    starts = starting_tables(problem)
    each_year = problem.each_year(_EACH_YEAR)
    alone = each_year.solve(starts)
    if fits_badly(each_year, alone):
        alone = search_each_year_widely(each_year, alone)
    if problem.year_count == 1:
        only = with_intervals(each_year, alone, Intervals.PROFILED_ACROSS_BAND)
        return _PooledAndYearly(pooled=only, yearly=only)

    together = problem.pooled(_POOLING)
    found = _search_pooled(together, each_year, best_alone=alone.best().x, starts=starts)
    if fits_badly(together, found):
        found = search_pooled_widely(together, each_year, found, alone=alone.best().x)
    pooled = with_intervals(together, found, Intervals.PROFILED_ACROSS_BAND)
    if not by_year:
        return _PooledAndYearly(pooled=pooled, yearly=pooled)
    alone += each_year.solve([pooled.table])
    return _PooledAndYearly(pooled, yearly=with_intervals(each_year, alone, Intervals.PROFILED_ACROSS_BAND))


def _search_pooled(together: Search, each_year: Search, best_alone: Floats, starts: list[Floats]) -> Solutions:
    found = together.solve([best_alone, *thinned(starts, about=4)])

    # With the common parameters held, each year can look for a better basin on its own.
    best_so_far = together.table(found.best().x)
    common = together.parameters.common
    columns = together.parameters.columns(common)
    again = np.array([best_so_far, best_alone, *starts])
    again[..., columns] = best_so_far[:, columns]
    improved = each_year.solve(list(again), hold=common).best().x
    return found + together.solve([improved])


def _fit_linked_years(problem: Problem, by_year: bool) -> _PooledAndYearly:
    """Where a histogram depends on two years' parameters, the yearly estimates come from one joint fit."""
    together = problem.pooled(_POOLING)
    found = together.solve(thinned(starting_tables(problem), about=3))
    pooled = with_intervals(together, found, Intervals.PROFILED)
    if not by_year:
        return _PooledAndYearly(pooled=pooled, yearly=pooled)
    return _PooledAndYearly(pooled, yearly=_fit_periods(problem, np.arange(problem.year_count), pooled))


def _fit_periods(problem: Problem, period: Integers, pooled: RigidityFit) -> RigidityFit:
    """One fit in which n and r differ between the numbered periods, and all else is as in the pooled fit."""
    if not period.any():
        return pooled
    search = problem.by_period(period, _SUB_PERIODS)
    # Profiling every period of linked years would take minutes.
    how = Intervals.PROFILED_ACROSS_BAND if problem.likelihood.years_are_separable else Intervals.LINEARISED
    return with_intervals(search, search.solve([pooled.table]), how)

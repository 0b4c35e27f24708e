"""From the optima of a search to estimates with 95% intervals for the measures of rigidity."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from enum import Enum, auto

import numpy as np
from scipy.special import chdtri

from wagerigidity.estimation.chi_square import UNTESTED, ChiSquare
from wagerigidity.estimation.common import NORMAL_95, Floats, Integers, Interval, Mask
from wagerigidity.estimation.optimiser import Solutions, minimise
from wagerigidity.estimation.profile_likelihood import Limits, profile
from wagerigidity.estimation.wages.parameters import Parameters
from wagerigidity.estimation.wages.rigidity.precision import Precision
from wagerigidity.estimation.wages.rigidity.search import Search
from wagerigidity.estimation.wages.sample.critical_values import CRITICAL

_MOST_PROFILES = 3
_LOW = 0
"""The place of an interval's lower end along the last axis of the ends."""


class Intervals(Enum):
    """How to find intervals, from the fastest way to the most thorough."""

    LINEARISED = auto()
    PROFILED = auto()
    PROFILED_ACROSS_BAND = auto()
    """Each point of the profile is also sought from both ends of the band of expected inflation."""


@dataclass(frozen=True, eq=False)
class RigidityFit:
    """A table of parameters by year. The rest has an entry for each period: all years, each, or sub-periods."""

    parameters: Parameters
    table: Floats
    intervals: Mapping[str, tuple[Interval, ...]]
    tests: tuple[ChiSquare, ...]
    converged: tuple[bool, ...]
    first_year_deviations: Floats
    """Rows whose outer products sum to the covariance of the first row of the table."""

    def by_year(self, name: str) -> Floats:
        return self.table[:, self.parameters.column(name)]

    def without_inference(self) -> "RigidityFit":
        """The estimates alone, for shares whose sample size is unknown."""
        intervals = {name: tuple(Interval(each.estimate) for each in found) for name, found in self.intervals.items()}
        return replace(self, intervals=intervals, tests=(UNTESTED,) * len(self.tests))

    @property
    def nominal(self) -> tuple[Interval, ...]:
        return self.intervals["nominal"]

    @property
    def real(self) -> tuple[Interval, ...]:
        return self.intervals["real"]


@dataclass(frozen=True, eq=False)
class _Optimum:
    """The best point of each fit, with its uncertainty. Arrays run over fits, measures and sub-periods."""

    best: Solutions
    precisions: list[Precision]
    design_effect: Floats
    standard_error: Floats

    @classmethod
    def among(cls, search: Search, found: Solutions) -> "_Optimum":
        best = found.best()
        precisions = [Precision(search, fit, x) for fit, x in enumerate(best.x)]
        positions = search.measure_positions()
        contrasts = np.eye(search.size)[positions.ravel()]
        shape = (search.fit_count, *positions.shape)
        return cls(
            best=best,
            precisions=precisions,
            design_effect=np.reshape([precision.design_effect(contrasts) for precision in precisions], shape),
            standard_error=np.reshape([precision.standard_error(contrasts) for precision in precisions], shape),
        )


def with_intervals(search: Search, found: Solutions, how: Intervals) -> RigidityFit:
    """The best of the optima `found`. A profile that comes upon a better one starts again from there."""
    optimum = _Optimum.among(search, found)
    limits = _limits(search, optimum)
    ends = optimum.best.x[limits.problem, limits.column] + limits.side * limits.guess

    more_starts = search.at_band_ends if how is Intervals.PROFILED_ACROSS_BAND else None
    to_profile = np.ones(search.fit_count, bool)
    most_attempts = 0 if how is Intervals.LINEARISED else _MOST_PROFILES
    for attempt in range(most_attempts):
        wanted = to_profile[limits.problem]
        profiled = profile(search.quadratic, found, limits.select(wanted), search.low, search.high, more_starts)
        ends[wanted] = profiled.ends
        best_visited = profiled.visited.best()
        to_profile = best_visited.deviance < optimum.best.deviance - 0.05
        if not to_profile.any() or attempt == most_attempts - 1:
            break
        fits = np.flatnonzero(to_profile)
        found += minimise(search.quadratic, fits, best_visited.x[fits], search.low[fits], search.high[fits])
        optimum = _Optimum.among(search, found)
        limits = _limits(search, optimum)

    ends = np.clip(ends, 0, 1).reshape(*optimum.design_effect.shape, 2)
    _extend_to_zero(search, optimum, ends)
    return _collect(search, optimum, ends)


def _limits(search: Search, optimum: _Optimum) -> Limits:
    """Both ends of the interval of every measure, in every sub-period of every fit."""
    critical = NORMAL_95 if search.problem.share_deviations is None else CRITICAL
    fit, measure, period, end = np.indices((*optimum.design_effect.shape, 2)).reshape(4, -1)
    return Limits(
        problem=fit,
        column=search.measure_positions()[measure, period],
        side=np.where(end == _LOW, -1, 1),
        rise=critical**2 * optimum.design_effect[fit, measure, period],
        guess=critical * optimum.standard_error[fit, measure, period],
    )


def _extend_to_zero(search: Search, optimum: _Optimum, ends: Floats) -> None:
    """Start an interval at zero where a measure that other parameters need may be absent."""
    for measure, name in enumerate(search.parameters.measures):
        dependants = [parameter.name for parameter in search.parameters if parameter.needs == name]
        if not dependants:
            continue
        for period, years in enumerate(search.periods()):
            fits = np.flatnonzero(ends[:, measure, period, _LOW] > 0)
            if len(fits):
                design_effect = optimum.design_effect[fits, measure, period]
                absent = _may_be_absent(search, optimum.best, fits, years, name, dependants, design_effect)
                ends[fits[absent], measure, period, _LOW] = 0


def _may_be_absent(
    search: Search,
    best: Solutions,
    fits: Integers,
    years: Integers,
    measure: str,
    dependants: list[str],
    design_effect: Floats,
) -> Mask:
    """For each of these fits, whether a measure of zero in these years cannot be rejected.

    At r = 0 the mean and spread of expected inflation drop out of the model. Elsewhere they are free to chase noise,
    so the test counts them among its degrees of freedom; a plain profile finds false real rigidity half the time.
    """
    low = search.low[fits]
    high = search.high[fits]
    free = low < high
    position = search.positions_of(measure)[years[0]]
    dropping_out = np.unique(np.concatenate([search.positions_of(name)[years] for name in dependants]))
    degrees_of_freedom = 1 + free[:, dropping_out].sum(1)

    low[:, position] = high[:, position] = 0
    without = minimise(search.quadratic, fits, best.x[fits], low, high, tolerance=0.05)
    rise = without.deviance - best.deviance[fits]
    return free[:, position] & (rise < design_effect * chdtri(degrees_of_freedom, 0.05))


def _collect(search: Search, optimum: _Optimum, ends: Floats) -> RigidityFit:
    best = optimum.best
    periods = search.periods()
    estimates = best.x[:, search.measure_positions()]
    intervals = {}
    for measure, name in enumerate(search.parameters.measures):
        rows = np.column_stack([estimates[:, measure].ravel(), ends[:, measure].reshape(-1, 2)])
        intervals[name] = tuple(Interval(*row) for row in rows.tolist())
    return RigidityFit(
        parameters=search.parameters,
        table=search.table(best.x),
        intervals=intervals,
        tests=tuple(search.test(fit, x, years) for fit, x in enumerate(best.x) for years in periods),
        converged=tuple(np.repeat(best.converged, len(periods)).tolist()),
        first_year_deviations=optimum.precisions[0].deviations()[:, search.positions[0]],
    )

"""Every model, fitted to one specification of the data: pooled, and to each year."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from wagerigidity.estimation.chi_square import ChiSquare
from wagerigidity.estimation.common import Floats, Progress
from wagerigidity.estimation.optimiser import Solutions
from wagerigidity.estimation.wages.error.adjustments import allowing_for_misfit
from wagerigidity.estimation.wages.rigidity.families import FAMILIES
from wagerigidity.estimation.wages.rigidity.model import wage_setting
from wagerigidity.estimation.wages.rigidity.precision import Precision
from wagerigidity.estimation.wages.rigidity.search import BRISK, Problem, Search, Stage
from wagerigidity.estimation.wages.rigidity.starts import starting_tables
from wagerigidity.estimation.wages.verdicts.result import MEASURES
from wagerigidity.estimation.wages.verdicts.specifications import DataSpecification, Doubt

_STAGE = Stage(0.0, "")
_UNREVIEWED = {"none": "", "constant": ", some unreviewed", "by-year": ", unreviewed by year"}
_DISTINCT = 0.05
"""Optima of one model count separately if their n or r differ by this much."""


class Model(NamedTuple):
    family: str
    unreviewed: str = "none"

    @property
    def all_reviewed(self) -> bool:
        return self.unreviewed == "none"

    @property
    def parameter_kinds(self) -> int:
        """How many kinds of parameter it has, however many years each takes."""
        return len(wage_setting(self.family, self.unreviewed).parameters)

    @property
    def label(self) -> str:
        return FAMILIES[self.family].title + _UNREVIEWED[self.unreviewed]


@dataclass(frozen=True, eq=False)
class SpecificationFit:
    """One optimum of one model under one specification. Its arrays have an entry for n, r and the cuts prevented."""

    year: int | None
    model: Model
    specification: str
    """Its label."""
    doubt: Doubt
    deviance: float
    test: ChiSquare
    parameter_count: int
    estimates: Floats
    standard_errors: Floats

    @property
    def real(self) -> float:
        return float(self.estimates[MEASURES.index("real")])


@dataclass(frozen=True, eq=False)
class ModelFit:
    """One model's pooled fit under one specification, from which its yearly fits begin."""

    specification: DataSpecification
    model: Model
    problem: Problem
    starts: list[Floats]
    table: Floats
    optima: list[SpecificationFit]

    @property
    def best(self) -> SpecificationFit:
        return self.optima[0]


def fit_pooled(
    specification: DataSpecification, model: Model, progress: Progress, simpler: ModelFit | None = None
) -> ModelFit:
    """`simpler` is a fit of the same family from which a model with unreviewed wages can start."""
    pay = specification.pay.under(replace(specification.pay.settings, family=model.family, unreviewed=model.unreviewed))
    error = allowing_for_misfit(specification.error) if specification.error else None
    problem = pay.problem(pay.likelihood(specification.errors, error), progress)
    starts = _starts(problem, simpler)
    search = problem.pooled(_STAGE)
    found = search.solve(starts, effort=BRISK)
    optima = [_fit_at(search, found, row, specification, model) for row in _distinct_optima(search, found)]
    table = search.table(found.best().x)
    return ModelFit(
        specification=specification, model=model, problem=problem, starts=starts, table=table, optima=optima
    )


def fit_each_year(pooled: ModelFit, progress: Progress) -> list[SpecificationFit]:
    problem = replace(pooled.problem, progress=progress)
    if not problem.likelihood.years_are_separable:
        return list(_linked_years(pooled, problem))
    search = problem.each_year(_STAGE)
    found = search.solve([pooled.table, *pooled.starts], effort=BRISK)
    years = problem.likelihood.observed.years
    return [
        _fit_at(search, found, row, pooled.specification, pooled.model, year=years[found.problem[row]])
        for row in _distinct_optima(search, found)
    ]


def _linked_years(pooled: ModelFit, problem: Problem) -> Iterator[SpecificationFit]:
    """For earnings, the yearly measures come from one joint fit, whose misfit they share."""
    search = problem.by_period(np.arange(problem.year_count), _STAGE)
    found = search.solve([pooled.table], effort=BRISK)
    joint = _fit_at(search, found, 0, pooled.specification, pooled.model)
    precision = Precision(search, 0, found.x[0])
    for period, year in enumerate(problem.likelihood.observed.years):
        estimates, contrasts = _measures(search, 0, found.x[0], period)
        yield replace(joint, year=year, estimates=estimates, standard_errors=precision.standard_error(contrasts))


def _starts(problem: Problem, simpler: ModelFit | None) -> list[Floats]:
    """A few of the usual starts. Unreviewed wages also start from none, and from making most of the freezes."""
    usual = starting_tables(problem)
    parameters = problem.likelihood.parameters
    if "unreviewed" not in parameters:
        # They come in pairs, with little and with much real rigidity, so every third alternates between the two.
        return [usual[1], usual[2], *usual[5::3]]

    observed = problem.likelihood.observed
    most_freezes = 0.8 * np.nan_to_num(observed.zero_shares(observed.shares))
    middling = dict(zip(parameters.names, usual[len(usual) // 2].T))
    known = middling
    if simpler and simpler.problem.likelihood.observed.years == observed.years:
        known = dict(zip(simpler.problem.likelihood.parameters.names, simpler.table.T))
    starts: list[Mapping[str, float | Floats]] = [
        {**known, "unreviewed": 0.0},
        {**known, "unreviewed": most_freezes, "nominal": 0.2},
        {**middling, "unreviewed": most_freezes, "real": 0.1},
    ]
    return [np.clip(parameters.table(values, problem.year_count), *problem.bounds) for values in starts]


def _distinct_optima(search: Search, found: Solutions) -> Iterator[int]:
    """The rows of each fit's best optimum, and of any other that is not far worse and tells another story."""
    measures = found.x[:, search.measure_positions()[:, 0]]
    for fit, lowest in enumerate(found.best().deviance):
        rows = np.flatnonzero((found.problem == fit) & (found.deviance < 1.3 * lowest + 10))
        kept: list[int] = []
        for row in rows[np.argsort(found.deviance[rows])].tolist():
            if all(np.abs(measures[row] - measures[other]).max() > _DISTINCT for other in kept):
                kept.append(row)
        yield from kept


def _fit_at(
    search: Search, found: Solutions, row: int, specification: DataSpecification, model: Model, year: int | None = None
) -> SpecificationFit:
    fit = found.problem[row]
    x = found.x[row]
    estimates, contrasts = _measures(search, fit, x, period=0)
    return SpecificationFit(
        year=year,
        model=model,
        specification=specification.label,
        doubt=specification.doubt,
        deviance=float(found.deviance[row]),
        test=search.test(fit, x),
        parameter_count=search.free_count(fit),
        estimates=estimates,
        standard_errors=Precision(search, fit, x).standard_error(contrasts),
    )


class _Measures(NamedTuple):
    estimates: Floats
    contrasts: Floats
    """Each measure's slope in the vector of parameters."""


def _measures(search: Search, fit: int, x: Floats, period: int) -> _Measures:
    rows = search.periods()[period]
    nominal = search.positions_of("nominal")[rows[0]]
    real = search.positions_of("real")[rows[0]]
    counts = search.likelihood.observed.counts[search.years[fit][rows]]
    prevented = np.average(search.likelihood.model.cuts_prevented(search.table(x[None])[rows]), weights=counts)

    # Cuts prevented are about 1 - (1 - n)(1 - r).
    unit = np.eye(search.size)
    by_both = (1 - x[real]) * unit[nominal] + (1 - x[nominal]) * unit[real]
    return _Measures(
        estimates=np.array([x[nominal], x[real], prevented]), contrasts=np.array([unit[nominal], unit[real], by_both])
    )

"""The search for years in which rigidity changed."""

from typing import NamedTuple

import numpy as np
from scipy.special import chdtri

from wagerigidity.estimation.common import Floats, Integers
from wagerigidity.estimation.optimiser import Solutions
from wagerigidity.estimation.wages.rigidity.precision import Precision
from wagerigidity.estimation.wages.rigidity.search import Problem, Search, Stage

_SEARCHING = Stage(0.8, "Searching for breaks")


class _Break(NamedTuple):
    """A fit with one more sub-period, which begins in this row."""

    row: int
    period: Integers
    search: Search
    found: Solutions


def find_periods(problem: Problem, pooled_table: Floats) -> Integers:
    """The number of each year's sub-period. The best break is added for as long as one is significant."""
    period = np.zeros(problem.year_count, np.int64)
    table = pooled_table
    deviance = problem.pooled(_SEARCHING).solve([table]).deviance[0]
    candidates = list(range(1, problem.year_count))
    while candidates:
        tried = (_fit_break(problem, period, row, table) for row in candidates)
        best = min(tried, key=lambda each: each.found.deviance[0])
        if not _is_significant(best, deviance, places_tried=len(candidates)):
            break
        period = best.period
        table = best.search.table(best.found.x)
        deviance = best.found.deviance[0]
        candidates.remove(best.row)
    return period


def _fit_break(problem: Problem, period: Integers, row: int, start: Floats) -> _Break:
    split = period + (np.arange(len(period)) >= row)
    search = problem.by_period(split, _SEARCHING)
    return _Break(row=row, period=split, search=search, found=search.solve([start]))


def _is_significant(best: _Break, deviance_before: float, places_tried: int) -> bool:
    """Test the fall in deviance at 5% divided by the places tried, allowing for the design effect and any misfit."""
    search = best.search
    x = best.found.x[0]

    # Each contrast is a measure after the break less the same measure before it.
    measures = search.parameters.measures
    positions = search.positions[:, search.parameters.columns(measures)]
    unit = np.eye(search.size)
    contrasts = unit[positions[best.row]] - unit[positions[best.row - 1]]
    design_effect = Precision(search, 0, x).design_effect(contrasts).max()

    misfit = max(search.test(0, x).misfit, 1)
    fall = (deviance_before - best.found.deviance[0]) / design_effect / misfit
    return bool(fall >= chdtri(len(measures), 0.05 / places_tried))

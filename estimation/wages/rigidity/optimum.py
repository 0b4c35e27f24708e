"""A wider search, for data that the model fits badly.

There the likelihood has many optima: the cusp of the notional density, or the pile at expected inflation, can settle
on any heap. So the search starts again from scattered points and from variations on the best, until that stops paying.
"""

from collections.abc import Callable

import numpy as np

from wagerigidity.estimation.common import Floats
from wagerigidity.estimation.optimiser import Solutions
from wagerigidity.estimation.wages.parameters import Varies
from wagerigidity.estimation.wages.rigidity.search import BRISK, ROUGH, Problem, Search

_MOST_ROUNDS = 8
_IDLE_ROUNDS = 2


def fits_badly(search: Search, found: Solutions) -> bool:
    return any(search.test(fit, x).far_off for fit, x in enumerate(found.best().x))


def search_each_year_widely(each_year: Search, found: Solutions) -> Solutions:
    scatter = _Scatter(each_year.problem)

    def another_round(best: Floats) -> Solutions:
        starts = [*scatter.anywhere(8), *scatter.near(best, 12)]
        rough = each_year.solve(starts, effort=ROUGH)
        return _polished(each_year, each_year.table(rough.best().x))

    found += each_year.solve(list(scatter.anywhere(24)), effort=ROUGH)
    return _until_idle(each_year, found, another_round)


def search_pooled_widely(together: Search, each_year: Search, found: Solutions, alone: Floats) -> Solutions:
    """With the common parameters held at several anchors, each year looks for its own best basin. Then all are freed.

    `alone` is the table of the years' own best fits.
    """
    scatter = _Scatter(together.problem)
    common = together.parameters.common
    columns = together.parameters.columns(common)

    def from_anchors(anchors: Floats, starts: Floats) -> Solutions:
        tables = np.repeat(starts[None], len(anchors), axis=0)
        tables[..., columns] = anchors[:, None, None, columns]
        held = each_year.solve(list(np.concatenate(tables)), hold=common, effort=ROUGH)
        best_start = held.deviance.reshape(tables.shape[:3]).argmin(1)
        assembled = np.take_along_axis(held.x.reshape(tables.shape), best_start[:, None, :, None], axis=1)[:, 0]
        return together.solve(list(assembled), effort=BRISK)

    def another_round(best: Floats) -> Solutions:
        anchors = np.vstack([best[0], scatter.near(best, 3)[:, 0]])
        freed = from_anchors(anchors, np.array([best, alone, *scatter.near(best, 5), *scatter.anywhere(2)]))
        return _polished(together, together.table(freed.best().x))

    # The first anchors are some years' own values, and r across its range.
    best = together.table(found.best().x)
    across_real = np.repeat(best[:1], 5, axis=0)
    across_real[:, together.parameters.column("real")] = np.linspace(0.03, 0.95, 5)
    anchors = np.vstack([across_real, alone[:: 1 + len(alone) // 6]])
    found += from_anchors(anchors, np.array([best, alone, *scatter.anywhere(6)]))
    return _until_idle(together, found, another_round)


def _until_idle(search: Search, found: Solutions, another_round: Callable[[Floats], Solutions]) -> Solutions:
    idle = 0
    for _ in range(_MOST_ROUNDS):
        before = found.best()
        found += another_round(search.table(before.x))
        gained = before.deviance - found.best().deviance > 0.5
        idle = 0 if gained.any() else idle + 1
        if idle == _IDLE_ROUNDS:
            break
    return found


def _polished(search: Search, table: Floats) -> Solutions:
    """A cusp on a cell's edge is a kink in the likelihood, where steps stall. Holding the centre lets the rest move."""
    held = search.solve([table], hold=["centre"])
    return held + search.solve([search.table(held.x)])


class _Scatter:
    """Tables of parameters drawn at random within their bounds, the same on every run."""

    def __init__(self, problem: Problem) -> None:
        self._rng = np.random.default_rng(0)
        self._bounds = problem.bounds
        parameters = problem.likelihood.parameters
        self._in_logs = np.array([parameter.varies is Varies.BY_YEAR for parameter in parameters])

        # The centre lies among the changes, and the scale is not far wider than they are.
        observed = problem.likelihood.observed
        lowest = observed.quantiles(0.05)
        highest = observed.quantiles(0.93)
        self._low = problem.bounds.low.copy()
        self._high = problem.bounds.high.copy()
        self._low[:, parameters.column("centre")] = np.maximum(lowest, observed.medians() - 0.04) - 0.01
        self._high[:, parameters.column("centre")] = np.minimum(highest, observed.medians() + 0.04) + 0.01
        self._high[:, parameters.column("scale")] = np.maximum(highest - lowest, 0.03)

    def anywhere(self, count: int) -> Floats:
        # Optima often lie on a bound, so the draws overshoot a little and are clipped.
        place = self._rng.uniform(-0.05, 1.05, (count, *self._low.shape))
        tables = self._low + place * (self._high - self._low)
        ratio = self._high[:, self._in_logs] / self._low[:, self._in_logs]
        tables[..., self._in_logs] = self._low[:, self._in_logs] * ratio ** place[..., self._in_logs]
        return np.clip(tables, *self._bounds)

    def near(self, table: Floats, count: int) -> Floats:
        """The same table with about a third of its entries drawn anew."""
        redrawn = self._rng.random((count, *table.shape)) < 0.35
        return np.where(redrawn, self.anywhere(count), table)

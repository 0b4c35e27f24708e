"""From workers' wage changes to their sums by group of workers and year."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wagerigidity.estimation.common import Floats, Integers, Mask
from wagerigidity.estimation.wages.sample.histograms import INCOME_EDGES, INCOME_TRIM, ZERO, standard_edges
from wagerigidity.estimation.wages.sample.moments import (
    CELLS,
    CLASS_EDGES,
    CLASSES,
    FINE_EDGES,
    GROUPS,
    POWERS,
    Details,
    Moments,
    Sums,
)
from wagerigidity.estimation.wages.sample.worker_keys import Keys

_GRAIN = 2.0**30
"""Terms are rounded to multiples of its inverse, whose sums do not depend on their order. Shards then merge exactly."""


@dataclass(frozen=True, eq=False)
class Changes:
    """Log wage changes in order of worker and year. The year and the wage are those that a change ends on."""

    worker: Keys
    year: NDArray[np.int16]
    change: Floats
    wage: Floats
    began_round: Mask
    weight: Floats | None


def sum_up(changes: Changes, ledger: Mapping[str, int], trim: tuple[float, float], span: int) -> Moments:
    grid = _Grid(changes, span)
    edges = standard_edges(trim)
    wages = (changes.change >= trim[0]) & (changes.change <= trim[1])
    incomes = (changes.change >= INCOME_TRIM[0]) & (changes.change <= INCOME_TRIM[1])

    everyone = grid.tally(wages)
    began_round = grid.tally(wages, changes.began_round)
    sums = Sums(**_wage_sums(everyone, edges), **_income_sums(grid.tally(incomes)))
    after_round = Sums(**_wage_sums(began_round, edges), **_income_sums(grid.tally(incomes, changes.began_round)))
    details = Details(
        fine_cells=_fine_cells(everyone.changes),
        fine_cells_after_round=_fine_cells(began_round.changes),
        whole_points=_whole_points(everyone.changes),
        two_apart=_two_apart(grid.pairs(wages, apart=2)),
        after_round=after_round,
    )
    two_digits = int(np.count_nonzero(_on_grid(changes.wage, step=0.1) & wages))
    return Moments(tuple(grid.years.tolist()), sums, ledger, trim, round_wages=two_digits, details=details, span=span)


def is_round(wages: Floats) -> Mask:
    """Whether a wage is one that people round to, such as 12.25, 425, 1,300 or 45,000."""
    return _on_grid(wages, step=0.025)


@dataclass(frozen=True, eq=False)
class _Items:
    """Changes, or pairs of them, to be added up by group of workers and year."""

    place: Integers
    """The number of each one's group and year."""
    years: int
    weight: Floats | None
    this: Floats
    following: Floats
    """For a pair, the later change, whose weight it takes."""

    def total(self, values: Floats | Mask | None = None, column: Integers | None = None, columns: int = 1) -> Floats:
        """Of the weights, or of the weighted values, and in each column if there are several."""
        if self.weight is not None:
            values = self.weight if values is None else self.weight * values
        return self._add(values, self.place if column is None else self.place * columns + column, columns)

    def total_of_product(self, one: Floats, other: Floats | float = 1.0) -> Floats:
        scaled = one * other
        scaled *= _GRAIN
        return self.total(np.rint(scaled, out=scaled)) / _GRAIN

    def sizes(self) -> Floats:
        """Their number, and the sum of their squared weights."""
        count = self._add(None, self.place)
        return np.dstack([count, count if self.weight is None else self.total(self.weight)])

    def products(self) -> Floats:
        """Weighted sums over pairs of this change, the following one, and their product."""
        terms = ((self.this, 1.0), (self.following, 1.0), (self.this, self.following))
        return np.dstack([self.total_of_product(*factors) for factors in terms])

    def _add(self, values: Floats | Mask | None, index: Integers, columns: int = 1) -> Floats:
        sums = np.bincount(index, values, minlength=GROUPS * self.years * columns)
        return sums.astype(float, copy=False).reshape(GROUPS, self.years, columns)


class _Tally(NamedTuple):
    changes: _Items
    pairs: _Items


class _Grid:
    """Where each change falls among the groups of workers and the years."""

    def __init__(self, changes: Changes, span: int) -> None:
        self._changes = changes
        self._span = span
        self.years = np.flatnonzero(np.bincount(changes.year))
        row_of_year = np.searchsorted(self.years, np.arange(self.years.max(initial=0) + 1))
        group = (changes.worker % np.uint64(GROUPS)).view(np.int64)
        self._place = group * len(self.years) + row_of_year.take(changes.year)

    def tally(self, kept: Mask, chosen: Mask | None = None) -> _Tally:
        """Of the changes `kept`. Where only some of them are `chosen`, so are the pairs that those begin."""
        rows = np.flatnonzero(kept if chosen is None else kept & chosen)
        return _Tally(changes=self._items(rows, apart=0), pairs=self.pairs(kept, apart=1, chosen=chosen))

    def pairs(self, kept: Mask, apart: int, chosen: Mask | None = None) -> _Items:
        """Each change with the same worker's change so many spans on, if both and any between them are kept."""
        worker = self._changes.worker
        year = self._changes.year
        begins = (worker[apart:] == worker[:-apart]) & (year[apart:] - year[:-apart] == apart * self._span)
        for step in range(apart + 1):
            begins &= kept[step : step + len(begins)]
        return self._items(np.flatnonzero(begins if chosen is None else begins & chosen[:-apart]), apart)

    def _items(self, rows: Integers, apart: int) -> _Items:
        this = self._changes.change.take(rows)
        weight = self._changes.weight
        return _Items(
            place=self._place.take(rows),
            years=len(self.years),
            weight=None if weight is None else weight[apart:].take(rows),
            this=this,
            following=self._changes.change[apart:].take(rows) if apart else this,
        )


def _wage_sums(tally: _Tally, edges: Floats) -> dict[str, Floats]:
    changes, pairs = tally
    class_of_cell = np.searchsorted(CLASS_EDGES, edges[:-1], side="right")
    this_class = class_of_cell.take(_cell(pairs.this, edges))
    following_class = class_of_cell.take(_cell(pairs.following, edges))
    table = pairs.total(column=this_class * CLASSES + following_class, columns=CLASSES**2)
    return {
        "cells": changes.total(column=_cell(changes.this, edges), columns=CELLS),
        "sizes": changes.sizes(),
        "pair_classes": table.reshape(*table.shape[:2], CLASSES, CLASSES),
        "pair_sizes": pairs.sizes(),
        "pair_products": pairs.products(),
    }


def _income_sums(tally: _Tally) -> dict[str, Floats]:
    changes, pairs = tally
    this = _powers(pairs.this)
    following = _powers(pairs.following)
    own_powers = [changes.total_of_product(changes.this), changes.total_of_product(changes.this, changes.this)]
    return {
        "income_cells": changes.total(column=_cell(changes.this, INCOME_EDGES), columns=len(INCOME_EDGES) - 1),
        "income_sizes": np.dstack([changes.sizes(), pairs.sizes()[..., :1]]),
        "income_powers": np.dstack(own_powers),
        "income_pairs": np.dstack([pairs.total_of_product(this[i], following[j]) for i, j in POWERS]),
    }


def _fine_cells(changes: _Items) -> Floats:
    count = len(FINE_EDGES) - 1
    cell = np.floor(1000 * changes.this).astype(np.int64) - round(1000 * FINE_EDGES[0])
    counted = (cell >= 0) & (cell < count) & (np.abs(changes.this) >= ZERO)
    return changes.total(counted, column=np.clip(cell, 0, count - 1), columns=count).sum(0)


def _whole_points(changes: _Items) -> Floats:
    points = 100 * changes.this
    is_whole = (np.abs(points - np.rint(points)) < 3e-4) & (np.abs(changes.this) >= ZERO)
    return changes.total(is_whole).sum((0, 2))


def _two_apart(pairs: _Items) -> Floats:
    return np.dstack([pairs.total(), pairs.products()])


def _powers(values: Floats) -> list[Floats]:
    """From 0 to 4."""
    return [np.ones(len(values)), *accumulate([values] * 4, np.multiply)]


def _cell(change: Floats, edges: Floats) -> Integers:
    """The cell of each change on a grid of whole points with a zero cell. Arithmetic is quicker than searching."""
    zero = np.searchsorted(edges, 0) - 1
    points = np.floor(100 * change)
    points += change >= 0
    points *= np.abs(change) >= ZERO
    return np.clip(points + zero, 0, len(edges) - 2).astype(np.int64)


def _on_grid(wages: Floats, step: float) -> Mask:
    """Whether a wage, once its decimal point is moved to follow its first digit, is a multiple of `step`."""
    steps = wages * np.exp(-np.log(10) * np.floor(np.log10(wages))) / step
    return np.abs(steps - np.rint(steps)) < 1e-5

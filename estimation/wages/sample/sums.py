"""From workers' wage changes to their sums by group of workers and year."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from wagerigidity.estimation.common import Floats, Integers
from wagerigidity.estimation.wages.sample.histograms import INCOME_EDGES, INCOME_TRIM, ZERO, standard_edges
from wagerigidity.estimation.wages.sample.moments import CELLS, CLASS_EDGES, CLASSES, GROUPS, POWERS, Moments, Sums
from wagerigidity.estimation.wages.sample.worker_keys import Keys


@dataclass(frozen=True, eq=False)
class Changes:
    """Log wage changes in order of worker and year. The year and the wage are those that a change ends on."""

    worker: Keys
    year: NDArray[np.int16]
    change: Floats
    wage: Floats
    weight: Floats

    def within(self, limits: tuple[float, float]) -> "Changes":
        kept = (self.change >= limits[0]) & (self.change <= limits[1])
        return Changes(**{name: values[kept] for name, values in vars(self).items()})


def sum_up(changes: Changes, ledger: Mapping[str, int], trim: tuple[float, float]) -> Moments:
    years = np.flatnonzero(np.bincount(changes.year))
    wages = changes.within(trim)
    sums = Sums(
        **_wage_sums(_Tally(wages, years), standard_edges(trim)),
        **_income_sums(_Tally(changes.within(INCOME_TRIM), years)),
    )
    return Moments(tuple(years.tolist()), sums, ledger, trim, round_wages=_count_round(wages.wage))


class _Tally:
    """Adds up values by group of workers, year and, if asked, column. A pair takes the weight of its second change."""

    def __init__(self, changes: Changes, years: Integers) -> None:
        self.change = changes.change
        self.weight = changes.weight
        self.first = np.flatnonzero((np.diff(changes.worker) == 0) & (np.diff(changes.year) == 1))
        """The changes that begin a pair."""
        self.pair_weight = changes.weight[self.first + 1]

        self._year_count = len(years)
        row_of_year = np.searchsorted(years, np.arange(years.max(initial=0) + 1))
        group = (changes.worker % np.uint64(GROUPS)).astype(np.int64)
        self._place = group * len(years) + row_of_year[changes.year]
        self._pair_place = self._place[self.first]

    def over_changes(self, values: Floats | None, column: Integers | None = None, columns: int = 1) -> Floats:
        """Without `values`, it counts."""
        return self._add(self._place, values, column, columns)

    def over_pairs(self, values: Floats | None, column: Integers | None = None, columns: int = 1) -> Floats:
        return self._add(self._pair_place, values, column, columns)

    def sizes(self) -> Floats:
        return np.dstack([self.over_changes(None), self.over_changes(self.weight**2)])

    def _add(self, place: Integers, values: Floats | None, column: Integers | None, columns: int) -> Floats:
        index = place if column is None else place * columns + column
        sums = np.bincount(index, values, minlength=GROUPS * self._year_count * columns)
        return sums.astype(float).reshape(GROUPS, self._year_count, columns)


def _wage_sums(tally: _Tally, edges: Floats) -> dict[str, Floats]:
    cell = _cell(tally.change, edges)
    change_class = np.searchsorted(CLASS_EDGES, edges[:-1], side="right")[cell]
    both_classes = change_class[tally.first] * CLASSES + change_class[tally.first + 1]
    table = tally.over_pairs(tally.pair_weight, both_classes, CLASSES**2)
    this = tally.change[tally.first]
    following = tally.change[tally.first + 1]
    products = [tally.over_pairs(tally.pair_weight * _addable(each)) for each in (this, following, this * following)]
    return {
        "cells": tally.over_changes(tally.weight, cell, CELLS),
        "sizes": tally.sizes(),
        "pair_classes": table.reshape(*table.shape[:2], CLASSES, CLASSES),
        "pair_sizes": np.dstack([tally.over_pairs(None), tally.over_pairs(tally.pair_weight**2)]),
        "pair_products": np.dstack(products),
    }


def _income_sums(tally: _Tally) -> dict[str, Floats]:
    this = _powers(tally.change[tally.first])
    following = _powers(tally.change[tally.first + 1])
    own_powers = [tally.over_changes(tally.weight * _addable(tally.change**power)) for power in (1, 2)]
    products = [tally.over_pairs(tally.pair_weight * _addable(this[i] * following[j])) for i, j in POWERS]
    return {
        "income_cells": tally.over_changes(tally.weight, _cell(tally.change, INCOME_EDGES), len(INCOME_EDGES) - 1),
        "income_sizes": np.dstack([tally.sizes(), tally.over_pairs(None)]),
        "income_powers": np.dstack(own_powers),
        "income_pairs": np.dstack(products),
    }


def _powers(values: Floats) -> Floats:
    """Rows of the powers from 0 to 4."""
    return np.cumprod([np.ones(len(values)), values, values, values, values], axis=0)


def _cell(change: Floats, edges: Floats) -> Integers:
    """The cell of each change on a grid of whole points with a zero cell. Arithmetic is quicker than searching."""
    zero = np.searchsorted(edges, 0) - 1
    cell = np.floor(100 * change).astype(np.int64) + zero + (change >= 0)
    return np.where(np.abs(change) < ZERO, zero, np.clip(cell, 0, len(edges) - 2))


def _addable(values: Floats) -> Floats:
    """Round to multiples of 2⁻³⁰, whose sums do not depend on their order. Shards then merge to the last bit."""
    return np.rint(values * 2.0**30) / 2.0**30


def _count_round(wages: Floats) -> int:
    """How many have at most two significant digits."""
    two_digits = wages * np.exp(np.log(10) * (1 - np.floor(np.log10(wages))))
    return int(np.count_nonzero(np.abs(two_digits - np.rint(two_digits)) < 1e-5))

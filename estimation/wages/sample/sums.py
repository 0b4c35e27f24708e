"""From workers' wage changes to their sums by group of workers and year."""

from collections.abc import Mapping
from dataclasses import dataclass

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


@dataclass(frozen=True, eq=False)
class Changes:
    """Log wage changes in order of worker and year. The year and the wage are those that a change ends on."""

    worker: Keys
    group: Integers
    year: NDArray[np.int16]
    change: Floats
    wage: Floats
    began_round: Mask
    weight: Floats

    def within(self, limits: tuple[float, float]) -> "Changes":
        kept = (self.change >= limits[0]) & (self.change <= limits[1])
        return Changes(**{name: values[kept] for name, values in vars(self).items()})


def sum_up(changes: Changes, ledger: Mapping[str, int], trim: tuple[float, float], span: int) -> Moments:
    years = np.flatnonzero(np.bincount(changes.year))
    edges = standard_edges(trim)
    wages = changes.within(trim)
    incomes = changes.within(INCOME_TRIM)

    everyone = _Tally(wages, years, span)
    began_round = _Tally(wages, years, span, chosen=wages.began_round)
    sums = Sums(**_wage_sums(everyone, edges), **_income_sums(_Tally(incomes, years, span)))
    after_round = Sums(
        **_wage_sums(began_round, edges),
        **_income_sums(_Tally(incomes, years, span, chosen=incomes.began_round)),
    )
    details = Details(
        fine_cells=_fine_cells(everyone),
        fine_cells_after_round=_fine_cells(began_round),
        whole_points=_whole_points(everyone),
        two_apart=_two_apart(_Tally(wages, years, span, apart=2)),
        after_round=after_round,
    )
    two_digits = int(np.count_nonzero(_on_grid(wages.wage, step=0.1)))
    return Moments(tuple(years.tolist()), sums, ledger, trim, round_wages=two_digits, details=details, span=span)


def is_round(wages: Floats) -> Mask:
    """Whether a wage is one that people round to, such as 12.25, 425, 1,300 or 45,000."""
    return _on_grid(wages, step=0.025)


class _Tally:
    """Adds up values by group of workers, year and, if asked, column.

    A pair is a change (`this`) with the same worker's change some spans on (`following`), whose weight it takes. Where
    only some changes are `chosen`, so are the pairs that they begin.
    """

    def __init__(
        self, changes: Changes, years: Integers, span: int, chosen: Mask | None = None, apart: int = 1
    ) -> None:
        same_worker = changes.worker[apart:] == changes.worker[:-apart]
        begins_pair = same_worker & (changes.year[apart:] - changes.year[:-apart] == apart * span)
        rows = slice(None) if chosen is None else np.flatnonzero(chosen)
        first = np.flatnonzero(begins_pair if chosen is None else begins_pair & chosen[:-apart])
        self.change = changes.change[rows]
        self.weight = changes.weight[rows]
        self.this = changes.change[first]
        self.following = changes.change[first + apart]
        self.pair_weight = changes.weight[first + apart]

        self._year_count = len(years)
        row_of_year = np.searchsorted(years, np.arange(years.max(initial=0) + 1))
        self._place = changes.group[rows] * len(years) + row_of_year[changes.year[rows]]
        self._pair_place = changes.group[first] * len(years) + row_of_year[changes.year[first]]

    def over_changes(self, values: Floats | None, column: Integers | None = None, columns: int = 1) -> Floats:
        """Without `values`, it counts."""
        return self._add(self._place, values, column, columns)

    def over_pairs(self, values: Floats | None, column: Integers | None = None, columns: int = 1) -> Floats:
        return self._add(self._pair_place, values, column, columns)

    def sizes(self) -> Floats:
        return np.dstack([self.over_changes(None), self.over_changes(self.weight**2)])

    def products(self) -> Floats:
        """Weighted sums over pairs of this change, the following one, and their product."""
        terms = (self.this, self.following, self.this * self.following)
        return np.dstack([self.over_pairs(self.pair_weight * _addable(term)) for term in terms])

    def _add(self, place: Integers, values: Floats | None, column: Integers | None, columns: int) -> Floats:
        index = place if column is None else place * columns + column
        sums = np.bincount(index, values, minlength=GROUPS * self._year_count * columns)
        return sums.astype(float).reshape(GROUPS, self._year_count, columns)


def _wage_sums(tally: _Tally, edges: Floats) -> dict[str, Floats]:
    class_of_cell = np.searchsorted(CLASS_EDGES, edges[:-1], side="right")
    both_classes = class_of_cell[_cell(tally.this, edges)] * CLASSES + class_of_cell[_cell(tally.following, edges)]
    table = tally.over_pairs(tally.pair_weight, both_classes, CLASSES**2)
    return {
        "cells": tally.over_changes(tally.weight, _cell(tally.change, edges), CELLS),
        "sizes": tally.sizes(),
        "pair_classes": table.reshape(*table.shape[:2], CLASSES, CLASSES),
        "pair_sizes": np.dstack([tally.over_pairs(None), tally.over_pairs(tally.pair_weight**2)]),
        "pair_products": tally.products(),
    }


def _income_sums(tally: _Tally) -> dict[str, Floats]:
    this = _powers(tally.this)
    following = _powers(tally.following)
    own_powers = [tally.over_changes(tally.weight * _addable(tally.change**power)) for power in (1, 2)]
    products = [tally.over_pairs(tally.pair_weight * _addable(this[i] * following[j])) for i, j in POWERS]
    return {
        "income_cells": tally.over_changes(tally.weight, _cell(tally.change, INCOME_EDGES), len(INCOME_EDGES) - 1),
        "income_sizes": np.dstack([tally.sizes(), tally.over_pairs(None)]),
        "income_powers": np.dstack(own_powers),
        "income_pairs": np.dstack(products),
    }


def _fine_cells(tally: _Tally) -> Floats:
    count = len(FINE_EDGES) - 1
    cell = np.floor(1000 * tally.change).astype(np.int64) - round(1000 * FINE_EDGES[0])
    counted = (cell >= 0) & (cell < count) & (np.abs(tally.change) >= ZERO)
    return tally.over_changes(tally.weight * counted, np.clip(cell, 0, count - 1), count).sum(0)


def _whole_points(tally: _Tally) -> Floats:
    points = 100 * tally.change
    is_whole = (np.abs(points - np.rint(points)) < 3e-4) & (np.abs(tally.change) >= ZERO)
    return tally.over_changes(tally.weight * is_whole).sum((0, 2))


def _two_apart(tally: _Tally) -> Floats:
    return np.dstack([tally.over_pairs(tally.pair_weight), tally.products()])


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


def _on_grid(wages: Floats, step: float) -> Mask:
    """Whether a wage, once its decimal point is moved to follow its first digit, is a multiple of `step`."""
    steps = wages * np.exp(-np.log(10) * np.floor(np.log10(wages))) / step
    return np.abs(steps - np.rint(steps)) < 1e-5

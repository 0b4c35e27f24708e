"""Sums that stand in for a worker panel: enough to estimate everything, with no individual rows."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from wagerigidity.estimation.common import Argument, Floats, InputError, Integers, Mask
from wagerigidity.estimation.wages.sample.histograms import INCOME_EDGES, TRIM, ZERO, Histograms, standard_edges

GROUPS = 50
"""Workers fall into this many groups by a hash of their id. Leaving out one group at a time gives standard errors."""

REMAKE = "Make the moments file again from the panel, with this release."

CELLS = 76
ZERO_CELL = 25
CLASS_EDGES = np.array([-0.10, -0.05, -0.02, -0.01, -ZERO, ZERO, 0.01, 0.02, 0.04, 0.06, 0.10, 0.15])
"""Consecutive changes are cross-tabulated in the classes these edges make, so a switcher may use any of them."""
CLASSES = len(CLASS_EDGES) + 1
FINE_EDGES = np.arange(-200, 401) / 1000
"""Cells of a tenth of a point, in which heaps show."""
POWERS = tuple((this, following) for this in range(4) for following in range(5 - this))
"""The powers of this change and of the next whose products are summed, for the six moments of annual earnings."""
SIGNED = ("pair_products", "income_powers", "income_pairs", "two_apart")
"""The sums that may be negative."""


@dataclass(frozen=True, eq=False)
class Sums:
    """Weighted sums by group of workers and year. A pair is the year's change with the same worker's next one."""

    cells: Floats
    """Weight in each cell of the standard grid."""
    sizes: Floats
    """Number of changes, and the sum of their squared weights."""
    pair_classes: Floats
    """Weight of pairs in each class of this change (rows) and of the next (columns)."""
    pair_sizes: Floats
    """Number of pairs, and the sum of their squared weights."""
    pair_products: Floats
    """Weighted sums over pairs of this change, the next change, and their product."""
    income_cells: Floats
    """Weight in each cell of the wider grid for annual earnings. The sums below are within its limits too."""
    income_sizes: Floats
    """Number of changes, the sum of their squared weights, and the number of pairs."""
    income_powers: Floats
    """Weighted sums of the change and of its square."""
    income_pairs: Floats
    """Weighted sums over pairs of each product in `POWERS`."""

    @staticmethod
    def shapes(years: int) -> dict[str, tuple[int, ...]]:
        for_each_group_and_year = {
            "cells": (CELLS,),
            "sizes": (2,),
            "pair_classes": (CLASSES, CLASSES),
            "pair_sizes": (2,),
            "pair_products": (3,),
            "income_cells": (len(INCOME_EDGES) - 1,),
            "income_sizes": (3,),
            "income_powers": (2,),
            "income_pairs": (len(POWERS),),
        }
        return {name: (GROUPS, years, *shape) for name, shape in for_each_group_and_year.items()}

    def arrays(self) -> dict[str, Floats]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def total(self) -> "Sums":
        """Sums over the groups, so without the group axis."""
        return Sums(**{name: values.sum(0) for name, values in self.arrays().items()})

    def __add__(self, other: "Sums") -> "Sums":
        return Sums(**{name: values + getattr(other, name) for name, values in self.arrays().items()})

    def without(self, part: "Sums") -> "Sums":
        """The sums of the changes that are not in this part."""
        rest = {name: values - getattr(part, name) for name, values in self.arrays().items()}
        return Sums(**{name: values if name in SIGNED else np.maximum(values, 0) for name, values in rest.items()})

    def for_years(self, held: tuple[int, ...], wanted: tuple[int, ...], span: int) -> "Sums":
        """Rearranged from the years `held` to those `wanted`, with only the pairs that lie within them."""
        sums = Sums(**{name: _for_years(values, 1, held, wanted) for name, values in self.arrays().items()})
        unpaired = [year + span not in wanted for year in wanted]
        income_pair_counts = sums.income_sizes[..., 2]
        for values in (sums.pair_classes, sums.pair_sizes, sums.pair_products, sums.income_pairs, income_pair_counts):
            values[:, unpaired] = 0
        return sums


@dataclass(frozen=True, eq=False)
class Details:
    """Further sums, which show whether wages behave as the model assumes."""

    fine_cells: Floats
    """By year: the weight of non-zero changes in each cell between the `FINE_EDGES`."""
    fine_cells_after_round: Floats
    """The part of that from changes that begin at a round wage."""
    whole_points: Floats
    """By year: the weight of non-zero changes that are exact multiples of 0.01, as differences of rounded logs are."""
    two_apart: Floats
    """By group and year, over changes with another two years on: the weight, and weighted sums of each and of both."""
    after_round: Sums
    """The part of the panel's sums that comes from changes, or pairs of them, that begin at a round wage."""

    @staticmethod
    def shapes(years: int) -> dict[str, tuple[int, ...]]:
        fine = (years, len(FINE_EDGES) - 1)
        return {
            "fine_cells": fine,
            "fine_cells_after_round": fine,
            "whole_points": (years,),
            "two_apart": (GROUPS, years, 4),
        }

    def __add__(self, other: "Details") -> "Details":
        return Details(**{name: values + getattr(other, name) for name, values in vars(self).items()})

    def for_years(self, held: tuple[int, ...], wanted: tuple[int, ...], span: int) -> "Details":
        two_apart = _for_years(self.two_apart, 1, held, wanted)
        two_apart[:, [year + span not in wanted or year + 2 * span not in wanted for year in wanted]] = 0
        return Details(
            fine_cells=_for_years(self.fine_cells, 0, held, wanted),
            fine_cells_after_round=_for_years(self.fine_cells_after_round, 0, held, wanted),
            whole_points=_for_years(self.whole_points, 0, held, wanted),
            two_apart=two_apart,
            after_round=self.after_round.for_years(held, wanted, span),
        )


def _for_years(values: Floats, axis: int, held: tuple[int, ...], wanted: tuple[int, ...]) -> Floats:
    """A copy with the years along this axis rearranged. Years that are not held get zeros."""
    by_year = np.moveaxis(values, axis, 0)
    padded = np.concatenate([by_year, np.zeros((1, *by_year.shape[1:]))])
    rows = [held.index(year) if year in held else len(held) for year in wanted]
    return np.ascontiguousarray(np.moveaxis(padded[rows], 0, axis))


class Sample(NamedTuple):
    """Histograms, with each group of workers' influence on their shares where a panel gives that."""

    observed: Histograms
    share_deviations: Floats | None


@dataclass(frozen=True, eq=False)
class Moments:
    """A panel reduced to sums. Those of disjoint sets of workers add with `+`.

    `ledger` counts the panel's rows by what became of each. `round_wages` counts the kept changes whose later wage
    has at most two significant digits. Moments from a file of version 1 have no `details`. A change is over `span`
    years, and the one that it pairs with ends that much later.
    """

    years: tuple[int, ...]
    sums: Sums
    ledger: Mapping[str, int]
    trim: tuple[float, float] = TRIM
    round_wages: int = 0
    details: Details | None = None
    span: int = 1

    def __add__(self, other: "Moments") -> "Moments":
        if self.trim != other.trim:
            raise InputError(
                f"These moments were trimmed differently ({self.trim} and {other.trim}). "
                "Make both with the same limits before merging them."
            )
        if self.span != other.span:
            raise InputError(
                f"These moments hold changes over different spans ({self.span} and {other.span} years). "
                "Before merging them, make both with the same span.",
                Argument("span"),
            )
        years = tuple(sorted({*self.years, *other.years}))
        ours = self._for_years(years)
        theirs = other._for_years(years)
        ledger = Counter(self.ledger)
        ledger.update(other.ledger)
        return Moments(
            years=years,
            sums=ours.sums + theirs.sums,
            ledger=dict(ledger),
            trim=self.trim,
            round_wages=self.round_wages + other.round_wages,
            details=ours.details + theirs.details if ours.details and theirs.details else None,
            span=self.span,
        )

    @cached_property
    def total(self) -> Sums:
        return self.sums.total()

    def leave_one_out(self) -> Iterator[Sums]:
        """The total without each group of workers in turn."""
        totals = self.total.arrays()
        for group in range(GROUPS):
            yield Sums(**{name: totals[name] - values[group] for name, values in self.sums.arrays().items()})

    @property
    def counts(self) -> Integers:
        """Wage changes in each year."""
        return self.total.sizes[:, 0].astype(np.int64)

    def histograms(self) -> Histograms:
        """On the standard grid."""
        return self._histograms(standard_edges(self.trim), self.total.cells, self.total.sizes, dict(self.ledger))

    def income_histograms(self) -> Histograms:
        """On the wider grid for annual earnings, which keeps some changes that the ledger counts as outliers."""
        ledger = dict(self.ledger)
        regained = int(self.total.income_sizes[:, 0].sum() - self.counts.sum())
        ledger["outlier"] -= regained
        ledger["kept"] += regained
        return self._histograms(INCOME_EDGES, self.total.income_cells, self.total.income_sizes, ledger)

    def _histograms(self, edges: Floats, cells: Floats, sizes: Floats, ledger: Mapping[str, int]) -> Histograms:
        weight = cells.sum(1)
        return Histograms(
            years=self.years,
            edges=edges,
            shares=cells / np.maximum(weight, 1e-300)[:, None],
            counts=sizes[:, 0],
            effective=weight**2 / np.maximum(sizes[:, 1], 1e-300),
            ledger=ledger,
            span=self.span,
        )

    def sample(self) -> Sample:
        return Sample(self.histograms(), _share_deviations(self.sums.cells))

    def income_sample(self) -> Sample:
        return Sample(self.income_histograms(), _share_deviations(self.sums.income_cells))

    def sample_within(self, trim: tuple[float, float]) -> Sample:
        """Under other trimming limits, which must be whole points within the widest."""
        wide = self.income_histograms()
        first, last = np.searchsorted(INCOME_EDGES, trim)
        kept = wide.shares[:, first:last].sum(1)
        narrow = Histograms(
            years=self.years,
            edges=INCOME_EDGES[first : last + 1],
            shares=wide.shares[:, first:last] / kept[:, None],
            counts=wide.counts * kept,
            effective=wide.effective * kept,
            span=self.span,
        )
        return Sample(narrow, _share_deviations(self.sums.income_cells[..., first:last]))

    def select(self, rows: list[int]) -> "Moments":
        """Only these years, and only the pairs that lie within them."""
        return self._for_years(tuple(self.years[row] for row in rows))

    def of_groups(self, chosen: Mask) -> "Moments":
        """Only the workers in these groups."""
        arrays = {name: values.copy() for name, values in self.sums.arrays().items()}
        for values in arrays.values():
            values[~chosen] = 0
        return replace(self, sums=Sums(**arrays), details=None)

    def without_round_wages(self) -> "Moments":
        """Only the changes that begin at a wage that is not round. The later wage plays no part in the choice."""
        if self.details is None:
            raise InputError(f"Round wages cannot be told apart in these moments. {REMAKE}")
        after_round = self.details.after_round
        details = replace(
            self.details,
            fine_cells=np.maximum(self.details.fine_cells - self.details.fine_cells_after_round, 0),
            fine_cells_after_round=np.zeros_like(self.details.fine_cells),
            after_round=after_round.without(after_round),
        )
        return replace(self, sums=self.sums.without(after_round), round_wages=0, details=details)

    def _for_years(self, years: tuple[int, ...]) -> "Moments":
        if years == self.years:
            return self
        details = self.details.for_years(self.years, years, self.span) if self.details else None
        return replace(self, years=years, sums=self.sums.for_years(self.years, years, self.span), details=details)


def _share_deviations(cells: Floats) -> Floats:
    """Each group's influence on the share in each year and cell."""
    rest = cells.sum(0) - cells
    return jackknife_deviations(rest / rest.sum(2, keepdims=True))


def jackknife_deviations(replicates: Floats) -> Floats:
    """Rescale leave-one-group-out values so that their outer products sum to the covariance of the statistic."""
    return (replicates - replicates.mean(0)) * np.sqrt((GROUPS - 1) / GROUPS)


def standard_error(replicates: Floats) -> Floats:
    """Of a statistic, from its values without each group in turn."""
    return np.linalg.norm(jackknife_deviations(replicates), axis=0)

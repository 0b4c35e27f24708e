"""Histograms of log wage changes, and the standard grid of cells."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from wagerigidity.estimation.common import UNDATED, Floats, InputError, list_years

ZERO = 0.00017
"""Changes this close to zero are freezes; the margin absorbs rounding."""

TRIM = (-0.35, 0.60)
HIGHEST_TRIM = 1.5
INCOME_TRIM = (-0.85, 1.0)
OPEN_END = 0.11
"""The width given to an open-ended cell where one is needed, as on the standard grid."""

STAND_IN_SIZE = 10_000
"""The size at which shares are fitted when their own is unknown. It sets how closely a model must fit to count."""


def check_trim(trim: tuple[float, float]) -> None:
    low, high = trim
    if not (-1.0 <= low <= -0.25 and 0.5 <= high <= HIGHEST_TRIM):
        raise InputError(
            f"The trimming limits must lie between -1 and -0.25, and between 0.5 and {HIGHEST_TRIM}, in log change."
        )


def one_point_edges(low: int, high: int) -> Floats:
    """Edges at whole log points from `low` to `high`, with the zero cell in place of the edge at zero."""
    return np.concatenate([np.arange(low, 0) / 100, [-ZERO, ZERO], np.arange(1, high + 1) / 100])


def standard_edges(trim: tuple[float, float] = TRIM) -> Floats:
    """The paper's 76 cells. The two end cells reach to the trimming limits."""
    return np.concatenate([[trim[0]], one_point_edges(-24, 49), [trim[1]]])


INCOME_EDGES = one_point_edges(-85, 100)
"""The paper's 186 cells for annual earnings."""


class CellBounds(NamedTuple):
    """Each cell's finite lower and upper bound. The zero cell is the point 0."""

    lower: Floats
    upper: Floats


@dataclass(frozen=True, eq=False)
class Histograms:
    """One histogram a year on common cells.

    `edges` are log changes. An infinite end is open; a finite one means changes beyond it were dropped. `shares` has
    a row a year. `counts` are sample sizes, and `effective` the same after Kish's allowance for unequal weights.
    With `joined`, the cells on either side of the zero cell were counted as one, so only their sum is data.
    A change is over `span` years, and is dated by the last. Unless `sized`, the counts are only a stand-in.
    """

    years: tuple[int, ...]
    edges: Floats
    shares: Floats
    counts: Floats
    effective: Floats
    joined: bool = False
    ledger: Mapping[str, int] = field(default_factory=dict)
    span: int = 1
    sized: bool = True

    def __post_init__(self) -> None:
        if self.shares.shape != (len(self.years), len(self.edges) - 1) or np.any(np.diff(self.edges) <= 0):
            raise InputError("A histogram needs rising edges, and one share for each cell in each year.")

    @classmethod
    def empty(cls, edges: Floats) -> "Histograms":
        """Cells without data, on which to show a model."""
        return cls((UNDATED,), edges, shares=np.zeros((1, len(edges) - 1)), counts=np.ones(1), effective=np.ones(1))

    @property
    def known_counts(self) -> Floats:
        """The sample sizes to report, NaN if they are unknown."""
        return self.counts if self.sized else np.full(len(self.years), np.nan)

    def size_in_words(self, of: str = "wage") -> str:
        changes = f"{of} changes" if self.span == 1 else f"{of} changes over {self.span} years"
        return f"{self.counts.sum():,.0f} {changes}" if self.sized else f"shares of {changes} (sample size unknown)"

    @property
    def when(self) -> str:
        """Words to follow those for the size: " in 1977–1982", or none without years."""
        return "" if self.years in ((), (UNDATED,)) else f" in {list_years(self.years)}"

    @property
    def zero_cell(self) -> int | None:
        """The index of the cell that holds only freezes, if there is one."""
        cell = int(np.searchsorted(self.edges, 0.0, side="right")) - 1
        inside = 0 <= cell < len(self.edges) - 1
        return cell if inside and self.edges[cell + 1] - self.edges[cell] < 0.0021 else None

    @property
    def bounds(self) -> CellBounds:
        lower = self.edges[:-1].copy()
        upper = self.edges[1:].copy()
        if np.isinf(lower[0]):
            lower[0] = upper[0] - OPEN_END
        if np.isinf(upper[-1]):
            upper[-1] = lower[-1] + OPEN_END
        if (zero := self.zero_cell) is not None:
            lower[zero] = upper[zero] = 0.0
        return CellBounds(lower, upper)

    @property
    def middles(self) -> Floats:
        return np.mean(self.bounds, axis=0)

    def zero_shares(self, shares: Floats) -> Floats:
        """The zero cell of each row of `shares`; NaN without such a cell."""
        zero = self.zero_cell
        return np.full(shares.shape[:-1], np.nan) if zero is None else shares[..., zero]

    def cut_shares(self, shares: Floats) -> Floats:
        """The cells below zero in each row of `shares`; NaN if cuts share a cell with other changes."""
        below = self.edges[1:] <= 0
        is_mixed = self.zero_cell is None and 0 not in self.edges
        return np.full(shares.shape[:-1], np.nan) if is_mixed else shares[..., below].sum(-1)

    def as_counted(self, values: Floats, axis: int = -1) -> Floats:
        """`values` by cell, with the cells that were counted together added up."""
        zero = self.zero_cell
        if not self.joined or zero is None:
            return values
        merged = np.moveaxis(values, axis, 0).copy()
        merged[zero - 1] += merged[zero + 1]
        return np.moveaxis(np.delete(merged, zero + 1, axis=0), 0, axis)

    def select(self, rows: list[int]) -> "Histograms":
        years = tuple(self.years[row] for row in rows)
        return replace(
            self, years=years, shares=self.shares[rows], counts=self.counts[rows], effective=self.effective[rows]
        )

    def untrimmed(self) -> "Histograms":
        """The same shares with open end cells, as if no change had been dropped."""
        return replace(self, edges=np.concatenate([[-np.inf], self.edges[1:-1], [np.inf]]))

    def quantile(self, shares: Floats, level: float) -> float:
        """A quantile of one histogram, taking changes to be uniform within cells."""
        lower, upper = self.bounds
        below = np.cumsum(shares)
        wanted = level * below[-1]
        cell = int(np.argmax(below >= wanted))
        overshoot = (below[cell] - wanted) / shares[cell]
        return float(upper[cell] - overshoot * (upper[cell] - lower[cell]))

    def quantiles(self, level: float) -> Floats:
        return np.array([self.quantile(row, level) for row in self.shares])

    def medians(self) -> Floats:
        return self.quantiles(0.5)

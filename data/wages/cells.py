"""From the bins that a file lists to cells that all its histograms share, with a cell for freezes."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple, NoReturn

import numpy as np

from wagerigidity.data import limits
from wagerigidity.data.tables.column import Column
from wagerigidity.data.tables.doubts import Doubts
from wagerigidity.estimation.common import Argument, Floats, InputError, Integers
from wagerigidity.estimation.wages.sample.histograms import ZERO

_FEWEST_BINS = 5


@dataclass(frozen=True)
class Bins:
    """One histogram: each bin's bounds in log points and its count, in order, and apart from them the freezes."""

    lower: Floats
    upper: Floats
    counts: Floats
    freezes: float | None


class Cells(NamedTuple):
    edges: Floats
    counts: Floats
    """A row for each histogram."""
    bin_spans_zero: bool = False
    """Whether the cells on either side of the freezes are one bin in the file."""


def ordered_bins(column: Column, rows: Integers, lower: Floats, upper: Floats, counts: Floats, doubts: Doubts) -> Bins:
    """One histogram's bins, which are in these `rows` of the `column` that messages name."""
    limits.check(len(rows), limits.CELLS, "bins in a histogram", "Use wider bins, or name the year or group column.")

    # The zero cell is centred on zero, and reaches at most 0.1% to each side.
    zero = (np.abs(lower) <= 0.00101) & (np.abs(upper) <= 0.00101) & (np.abs(lower + upper) < 2e-6)
    backwards = rows[~zero & (lower >= upper)]
    if len(backwards):
        column.fail(backwards[0], "starts a bin that does not end above it. Only the zero cell may have equal bounds.")
    if zero.sum() > 1:
        _refuse_overlap(column, rows[zero])

    # The other bins go in order, and those that touch the zero cell are taken to reach zero.
    order = np.flatnonzero(~zero)[np.argsort(lower[~zero], kind="stable")]
    margin = upper[zero].max(initial=0) + 2e-6
    low = np.where(np.abs(lower[order]) <= margin, 0, lower[order])
    high = np.where(np.abs(upper[order]) <= margin, 0, upper[order])
    overlaps = np.flatnonzero(low[1:] < high[:-1] - 1e-6)
    if len(overlaps):
        _refuse_overlap(column, rows[order[overlaps[0] :]])

    _close_slivers(low, high)
    gaps = np.count_nonzero(low[1:] > high[:-1])
    if gaps > max(2, 0.6 * len(low)):
        raise InputError(
            "Most bins stop short of the next, as in '1 to 2', '3 to 4'. Give bounds that meet, such as 0.5 to 2.5."
        )
    if gaps:
        doubts.add("Some ranges have no bin, and were taken to be empty. Check that no row is missing.")
    freezes = float(counts[zero][0]) if zero.any() else None
    return Bins(lower=low, upper=high, counts=counts[order], freezes=freezes)


def common_cells(histograms: Sequence[Bins], doubts: Doubts) -> Cells:
    """Cells whose edges split no histogram's bins."""
    edges = _common_edges(histograms, doubts)
    counts = np.array([_counts_between(edges, bins) for bins in histograms])
    if edges[0] == 0:
        doubts.add("No bin lies below zero, which was taken to mean that nobody had a cut.")
        edges = np.insert(edges, 0, -np.inf)
        counts = np.insert(counts, 0, 0, axis=1)

    freezes = [bins.freezes for bins in histograms]
    if all(count is None for count in freezes):
        return _with_freezes_in_a_bin(edges, counts, doubts)
    if None in freezes:
        doubts.add("Some years or groups have no zero cell, which was taken to mean that they had no freezes.")
    return _with_zero_cell(edges, counts, [count or 0 for count in freezes], doubts)


def _refuse_overlap(column: Column, rows: Integers) -> NoReturn:
    """The first two of `rows` overlap."""
    one, other = column.rows[rows[:2]]
    raise InputError(
        f"The bins in rows {one:,} and {other:,} overlap. Give each bin once a year, and "
        "leave a bound empty only at an open end. If there are several groups, choose their column.",
        Argument("by"),
    )


def _close_slivers(low: Floats, high: Floats) -> None:
    """Bins written 1 to 1.9, 2 to 2.9 are made to meet, in place. A wider gap is an empty bin, and stays."""
    width = high - low
    narrower_neighbour = np.minimum(width[1:], width[:-1])
    is_sliver = low[1:] - high[:-1] < 0.26 * np.minimum(narrower_neighbour, 0.05)
    for before in np.flatnonzero(is_sliver):
        bound = _meeting_point(high[before], low[before + 1])
        high[before] = bound
        low[before + 1] = bound


def _meeting_point(end: float, start: float) -> float:
    """Zero if the gap reaches it, and otherwise the rounder of the two bounds."""
    if end < 0 < start or 0 in (end, start):
        return 0

    def distance_from_half_percent(bound: float) -> float:
        half_percents = np.expm1(bound) * 200
        return round(abs(half_percents - round(half_percents)), 4)

    return min(end, start, key=distance_from_half_percent)


def _common_edges(histograms: Sequence[Bins], doubts: Doubts) -> Floats:
    bounds = reduce(np.union1d, [side for bins in histograms for side in (bins.lower, bins.upper)])
    limits.check(len(bounds), 5 * limits.CELLS, "different bounds", "Use the same bins in every year.")
    splits_a_bin = np.zeros(len(bounds), bool)
    for bins in histograms:
        splits_a_bin |= ((bins.lower[:, None] < bounds) & (bounds < bins.upper[:, None])).any(0)
    if splits_a_bin.any():
        doubts.add("The bins differ between years or groups, so they were joined to the bounds that all share.")
    edges = bounds[~splits_a_bin]
    if len(edges) <= _FEWEST_BINS or not edges[0] <= 0 < edges[-1]:
        raise InputError(
            f"A histogram needs at least {_FEWEST_BINS} bins, common to all years and reaching from zero or below to "
            "above it. Add the missing bins, and check the unit."
        )
    return edges


def _counts_between(edges: Floats, bins: Bins) -> Floats:
    cell_of_bin = np.searchsorted(edges, bins.lower, side="right") - 1
    return np.asarray(np.bincount(cell_of_bin, weights=bins.counts, minlength=len(edges) - 1))


def _with_freezes_in_a_bin(edges: Floats, counts: Floats, doubts: Doubts) -> Cells:
    """Where two bins meet at zero, the edge moves just enough to put zero inside the taller."""
    at = int(np.searchsorted(edges, 0))
    if edges[at] == 0:
        height_below = counts[:, at - 1].sum() / -edges[at - 1]
        height_above = counts[:, at].sum() / edges[at + 1]
        freezes_below = height_below > height_above
        edges[at] = ZERO if freezes_below else -ZERO
        side = "ends" if freezes_below else "starts"
        doubts.add(f"Freezes were taken to be in the bin that {side} at zero, the taller one.")
    return Cells(edges, counts)


def _with_zero_cell(edges: Floats, counts: Floats, freezes: list[float], doubts: Doubts) -> Cells:
    at = int(np.searchsorted(edges, 0))
    bin_spans_zero = bool(edges[at] != 0)
    if bin_spans_zero:
        # Its count is shared out by the width on each side, of which at most 10 points count.
        width_below = min(-edges[at - 1], 0.1)
        width_above = min(edges[at], 0.1)
        share_below = width_below / (width_below + width_above)
        counts = np.insert(counts, at, counts[:, at - 1] * (1 - share_below), axis=1)
        counts[:, at - 1] *= share_below
        doubts.add("One bin spans the zero cell. Charts show it split in two; the fit uses only its total.")
    return Cells(
        edges=np.concatenate([edges[edges < 0], [-ZERO, ZERO], edges[edges > 0]]),
        counts=np.insert(counts, at, freezes, axis=1),
        bin_spans_zero=bin_spans_zero,
    )

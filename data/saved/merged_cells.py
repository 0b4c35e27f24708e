"""Which cells to merge so that none, and no difference of them, rests on few workers. See docs/secure-room.md."""

from collections.abc import Callable, Mapping
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from wagerigidity.data.saved.headcount import Headcount
from wagerigidity.estimation.common import UNDATED, Argument, InputError
from wagerigidity.estimation.wages.pay import Pay
from wagerigidity.estimation.wages.sample.histograms import Histograms

Edges = list[int]
"""The edges that are kept, by their places among a histogram's own. The two ends are always among them."""
_IsLargeEnough = Callable[[int, int], bool]
"""Whether the cells between two edges may be released as one."""

_FEWEST_CELLS = 3


class Merges(NamedTuple):
    whole: Edges
    groups: dict[str, Edges]
    """A group that cannot be released is missing."""


def find_merges(whole: Pay, groups: Mapping[str, Pay], min_cell: int) -> Merges:
    """Groups are taken from the largest. Each keeps only edges that all before it kept, and only cells in which it and
    the workers not yet released both have enough. So no subtraction isolates fewer.
    """
    observed = whole.observed
    everyone = Headcount.of(whole)
    edges = _merged(_all_edges(observed), observed, partial(_has_enough, everyone, min_cell))
    if len(edges) <= _FEWEST_CELLS:
        raise _too_few(observed, min_cell)
    merges = Merges(whole=edges, groups={})

    on_same_cells = {label: pay for label, pay in groups.items() if np.array_equal(pay.observed.edges, observed.edges)}
    unreleased = {label: Headcount.of(pay) for label, pay in on_same_cells.items()}
    left = everyone.total(observed.years)
    for label in sorted(unreleased, key=lambda label: -unreleased[label].size.sum()):
        group = unreleased[label]
        left_after = left - group.total(observed.years)
        rest = _Rest(
            parts=[part for other, part in unreleased.items() if other != label],
            years=tuple(year for year, count in zip(observed.years, left_after) if year in group.years and count > 0.5),
        )
        own_edges = _merged(edges, observed, partial(_both_have_enough, group, rest, min_cell))
        if len(own_edges) > _FEWEST_CELLS:
            merges.groups[label] = edges = own_edges
            left = left_after
            del unreleased[label]
    return merges


class _Rest(NamedTuple):
    """The workers that remain when the groups released so far are taken from the whole."""

    parts: list[Headcount]
    """Those of them who are in a group with a fit. Any others are not counted, which errs on the safe side."""
    years: tuple[int, ...]
    """In which anyone remains."""


def _has_enough(sample: Headcount, min_cell: int, first: int, last: int) -> bool:
    return bool(np.all(sample.least(sample.years, slice(first, last)) >= min_cell))


def _both_have_enough(group: Headcount, rest: _Rest, min_cell: int, first: int, last: int) -> bool:
    if not _has_enough(group, min_cell, first, last):
        return False
    remaining = np.zeros(len(rest.years))
    for part in rest.parts:
        remaining += part.least(rest.years, slice(first, last))
    return bool(np.all(remaining >= min_cell))


def _all_edges(observed: Histograms) -> Edges:
    """But for those within a bin that was counted as one."""
    zero = observed.zero_cell
    within_a_bin = (zero, zero + 1) if observed.joined and zero is not None else ()
    return [edge for edge in range(len(observed.edges)) if edge not in within_a_bin]


def _merged(edges: Edges, observed: Histograms, is_large_enough: _IsLargeEnough) -> Edges:
    """Cuts, freezes and raises are kept apart as far as each has enough. Empty if all together have too few."""
    zero = observed.zero_cell
    choices = [] if zero is None else [[zero, zero + 1], [zero + 1], [zero]]
    for divides in (*choices, []):
        stretches = list(pairwise(sorted({edges[0], *divides, edges[-1]})))
        if set(divides) <= set(edges) and all(is_large_enough(*stretch) for stretch in stretches):
            inner = [edge for first, last in stretches for edge in _within(edges, first, last, is_large_enough)]
            return [*inner, edges[-1]]
    return []


def _within(edges: Edges, first: int, last: int, is_large_enough: _IsLargeEnough) -> Edges:
    """The lower edge of each merged cell. A cell ends as soon as both it and what follows it have enough."""
    kept = [first]
    for edge in edges:
        if first < edge < last and is_large_enough(kept[-1], edge) and is_large_enough(edge, last):
            kept.append(edge)
    return kept


def _too_few(observed: Histograms, min_cell: int) -> InputError:
    smallest = observed.years[int(observed.counts.argmin())]
    text = f"These data are too few, or too alike, for {_FEWEST_CELLS} cells of {min_cell} workers"
    if smallest == UNDATED or len(observed.years) == 1:
        return InputError(f"{text}. Use a larger sample.")
    return InputError(f"{text} in every year. Leave out the smallest years, such as {smallest}.", Argument("where"))

"""Statistics of consecutive changes: switchers (eq. 4) and the autocovariance.

A switcher (L, U) is a worker with one change below L and the other above U. Errors make them, because an error
raises one change and lowers the next.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wagerigidity.estimation.common import Floats, Integers
from wagerigidity.estimation.wages.sample.histograms import ZERO
from wagerigidity.estimation.wages.sample.moments import CLASS_EDGES, CLASSES, Sums


class Switcher(NamedTuple):
    """L and U."""

    below: float
    above: float


PAPER_SWITCHERS = (Switcher(below=-ZERO, above=ZERO), Switcher(below=0.01, above=0.01))
_FURTHER_SWITCHERS = (
    Switcher(below=-0.05, above=0.10),
    Switcher(below=-0.02, above=0.06),
    Switcher(below=0.04, above=0.04),
    Switcher(below=-0.10, above=0.15),
    Switcher(below=ZERO, above=ZERO),
)
SWITCHER_SETS = {"two": PAPER_SWITCHERS, "seven": (*PAPER_SWITCHERS, *_FURTHER_SWITCHERS)}
FREEZES = int(np.searchsorted(CLASS_EDGES, 0.0))
"""The class of freezes. Cuts lie below it and raises above."""


@dataclass(frozen=True)
class Pairs:
    """For each pair of years, observed or predicted: the shares in each two classes, and the autocovariance."""

    table: Floats
    autocovariance: Floats

    @classmethod
    def observed(cls, total: Sums, first: Integers) -> "Pairs":
        weight = total.pair_classes[first].sum((1, 2))
        this, following, product = total.pair_products[first].T / weight
        size = effective_pairs(total, first)
        return cls(
            table=total.pair_classes[first] / weight[:, None, None],
            autocovariance=(product - this * following) * size / np.maximum(size - 1, 1),
        )

    @classmethod
    def predicted(cls, products: Floats) -> "Pairs":
        """From the expected products of `class_features`, given that both changes survive trimming."""
        scaled = products / products[:, :-1, :-1].sum((1, 2), keepdims=True)
        mean_of_this = scaled[:, -1, :-1].sum(1)
        mean_of_next = scaled[:, :-1, -1].sum(1)
        return cls(table=scaled[:, :-1, :-1], autocovariance=scaled[:, -1, -1] - mean_of_this * mean_of_next)

    def switchers(self, masks: Floats) -> Floats:
        return np.tensordot(self.table, masks, ((1, 2), (1, 2)))

    def excess(self, masks: Floats) -> Floats:
        """The share under each mask beyond what independent changes would give."""
        independent = self.table.sum(2)[:, :, None] * self.table.sum(1)[:, None, :]
        return np.tensordot(self.table - independent, masks, ((1, 2), (1, 2)))


def effective_pairs(total: Sums, first: Integers) -> Floats:
    """The number of pairs after Kish's allowance for unequal weights."""
    return total.pair_classes[first].sum((1, 2)) ** 2 / total.pair_sizes[first, 1]


def switcher_masks(switchers: Sequence[Switcher]) -> Floats:
    """For each switcher, which two classes make one."""
    lower = np.concatenate([[-np.inf], CLASS_EDGES])
    upper = np.concatenate([CLASS_EDGES, [np.inf]])
    down_up = np.array([np.outer(upper <= below, lower >= above) for below, above in switchers], dtype=float)
    return down_up + down_up.transpose(0, 2, 1)


def table_masks() -> Floats:
    """A mask for each cell of the table, so that every switcher is a sum of them. The margins imply the freezes'."""
    others = np.delete(np.eye(CLASSES), FREEZES, axis=0)
    return np.einsum("ai,bj->abij", others, others).reshape(-1, CLASSES, CLASSES)


def class_features(edges: Floats) -> Floats:
    """By cell: an indicator of each class, then the change itself (zero in an open cell)."""
    kind = np.searchsorted(CLASS_EDGES, edges[:-1], side="right")
    middle = np.nan_to_num((edges[1:] + edges[:-1]) / 2, posinf=0, neginf=0)
    return np.vstack([np.eye(CLASSES)[kind].T, middle])

"""Heaps: many workers with just the same change. They are found in fine cells, and set aside before the fit."""

from dataclasses import replace

import numpy as np
from scipy.ndimage import median_filter

from wagerigidity.estimation.common import Floats, InputError, Integers
from wagerigidity.estimation.wages.error.integrals import Cells, error_matrices
from wagerigidity.estimation.wages.error.model import YearlyErrors
from wagerigidity.estimation.wages.error.result import ErrorFit
from wagerigidity.estimation.wages.parameters import Parameter, Range
from wagerigidity.estimation.wages.rigidity.likelihood import WageLikelihood, as_shares
from wagerigidity.estimation.wages.rigidity.model import WageSetting
from wagerigidity.estimation.wages.sample.histograms import Histograms
from wagerigidity.estimation.wages.sample.moments import FINE_EDGES, REMAKE, Moments

HEAPS = {
    "keep": "Left as they are",
    "settlements": "Settlements, outside the model",
    "spread": "Nearby raises, rounded or indexed",
}
"""How to read heaps."""
HEAP_SIZE = Parameter(
    name="heap_size",
    label="size of the heaps",
    hint="How much of the excess found in them is set aside.",
    bounds=Range(0.0, 1.0),
    default=1.0,
)

_NEIGHBOURHOOD = 15
_REACH = 0.0125
"""A raise is rounded to a heap from at most this far."""
_MOST_OF_CHANGES = 0.97


def find_heaps(moments: Moments) -> Floats:
    """By year and fine cell, the share of workers in excess of the cells round about, where that is beyond chance."""
    if moments.details is None:
        raise InputError(f"Heaps cannot be seen in these moments. {REMAKE}")
    size = moments.histograms().effective[:, None]
    workers = size * moments.details.fine_cells / moments.total.cells.sum(1, keepdims=True)
    usual = median_filter(workers, size=(1, _NEIGHBOURHOOD), mode="nearest")
    is_heap = workers > 2 * usual + 5 * np.sqrt(usual + 1)
    return np.where(is_heap, workers - usual, 0) / size


class HeapedLikelihood(WageLikelihood):
    """Of the histograms without their heaps: dropped as settlements, or spread back over the changes near them."""

    def __init__(
        self,
        model: WageSetting,
        observed: Histograms,
        errors: YearlyErrors,
        error_fit: ErrorFit | None,
        heaps: Floats,
        spread: bool,
    ) -> None:
        # Only changes without error show in a heap. The errors scatter the rest of its workers.
        true_heaps = heaps / max(errors.clean_share, 0.05)
        room = _MOST_OF_CHANGES * (1 - observed.zero_shares(observed.shares))
        true_heaps *= np.minimum(room / np.maximum(true_heaps.sum(1), 1e-12), 1)[:, None]

        moved = true_heaps - _spread_out(true_heaps) if spread else true_heaps
        fine = Cells.between(FINE_EDGES[:-1], FINE_EDGES[1:])
        self._true_excess = moved @ np.diff(fine.cdf(observed.edges), axis=0).T
        self._seen_excess = (error_matrices(errors, fine, observed.edges) @ moved[..., None])[..., 0]

        rest = np.maximum(observed.shares - self._seen_excess, 0)
        kept = np.minimum(rest.sum(1), 1)
        without_heaps = replace(
            observed,
            shares=rest / rest.sum(1, keepdims=True),
            counts=observed.counts * kept,
            effective=observed.effective * kept,
        )
        super().__init__(model, without_heaps, errors, error_fit)

    def with_heaps(self, shares: Floats, rows: Integers, seen: bool) -> Floats:
        excess = (self._seen_excess if seen else self._true_excess)[rows]
        return as_shares(shares * (1 - excess.sum(1, keepdims=True)) + excess)


def _spread_out(heaps: Floats) -> Floats:
    """Each heap evenly over the fine cells within reach, on its own side of zero."""
    middles = (FINE_EDGES[1:] + FINE_EDGES[:-1]) / 2
    within_reach = np.abs(middles[:, None] - middles) < _REACH
    reached = within_reach & (middles[:, None] * middles > 0)
    return heaps @ (reached / reached.sum(1, keepdims=True))

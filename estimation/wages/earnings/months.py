"""When in the year wages change, and how that turns two wage changes into one income change (eq. 25 to 34)."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from scipy import sparse

from wagerigidity.estimation.common import Floats, InputError, Integers
from wagerigidity.estimation.wages.error.integrals import Cells

BEFORE = np.arange(12) / 12
"""x: the share of the year that has passed before a change on the first of each month."""
AFTER = 1 - BEFORE


def month_weights(weights: Sequence[float]) -> tuple[float, ...]:
    """Twelve weights scaled to sum to 1."""
    values = np.array(weights, float)
    if values.shape != (12,) or not np.isfinite(values).all() or values.min() < 0 or not values.any():
        raise InputError(
            "Month weights are 12 numbers, January to December, none negative: the share of wage changes made in each."
        )
    return tuple((values / values.sum()).tolist())


def previous_rows(years: Sequence[int]) -> Integers:
    """The row of the year before each year; a year with none before it stands in for itself."""
    return np.arange(len(years)) - np.append(False, np.diff(years) == 1)


@lru_cache(maxsize=8)
def mixing(wages: Cells, edges: tuple[float, ...], weights: tuple[float, ...]) -> sparse.csr_array:
    """Ψ: the share of income changes between each two edges, with a column for last year's cell by this year's.

    Within a pair of cells the income change is a sum of two uniform variables. Unlike eq. 34, this holds for the
    zero cell and for unequal widths.
    """
    total = sparse.csr_array((len(edges) - 1, len(wages.lower) ** 2))
    for before, weight in zip(BEFORE, weights):
        if weight:
            total += _in_one_month(wages, np.array(edges), before, weight)
    return total


def _in_one_month(wages: Cells, edges: Floats, before: float, weight: float) -> sparse.csr_array:
    """One term of eq. 27, for the workers whose wage changes after this share of the year."""
    lower = np.array(wages.lower)
    after = 1 - before
    least = np.add.outer(before * lower, after * lower).reshape(-1, 1)
    short = np.minimum.outer(before * wages.width, after * wages.width).reshape(-1, 1)
    long = np.maximum.outer(before * wages.width, after * wages.width).reshape(-1, 1)

    # Only the few edges within reach of each pair of cells matter.
    first = np.searchsorted(edges, least, side="right") - 1
    last = np.searchsorted(edges, least + short + long, side="right") - 1
    within_reach = np.clip(first + np.arange((last - first).max() + 2), 0, len(edges) - 1)
    below = _sum_of_uniforms(np.clip(edges[within_reach] - least, -9, 9), short, long)
    shares = weight * np.diff(below)

    pair, place = np.nonzero(shares > 1e-14)
    return sparse.csr_array((shares[pair, place], (within_reach[pair, place], pair)), (len(edges) - 1, len(least)))


def _sum_of_uniforms(z: Floats, short: Floats, long: Floats) -> Floats:
    """The CDF of U(0, short) + U(0, long). Either width may be zero."""
    corner = 2 * np.maximum(short * long, 1e-30)
    cases = [z <= 0, z >= short + long, z < short, z > long]
    values = [0.0, 1.0, z**2 / corner, 1 - (short + long - z) ** 2 / corner]
    return np.select(cases, values, (z - short / 2) / np.maximum(long, 1e-30))

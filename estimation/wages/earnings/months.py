"""When in the year wages change, and how that turns two wage changes into one income change (eq. 25 to 34)."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from scipy import sparse

from wagerigidity.estimation.common import Floats, InputError, Integers
from wagerigidity.estimation.wages.error.integrals import Cells

BEFORE = np.arange(12) / 12
"""x: the share of the year that has passed before a change on the first of each month."""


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
    lower, width, bounds = np.array(wages.lower), np.subtract(wages.upper, wages.lower), np.array(edges)
    total = sparse.csr_array((len(edges) - 1, len(lower) ** 2))
    for x, weight in zip(BEFORE, weights):
        if not weight:
            continue
        start = np.add.outer(x * lower, (1 - x) * lower).reshape(-1, 1)
        short, long = (pick.outer(x * width, (1 - x) * width).reshape(-1, 1) for pick in (np.minimum, np.maximum))
        first, last = (np.searchsorted(bounds, end, side="right") - 1 for end in (start, start + short + long))
        touched = np.clip(first + np.arange((last - first).max() + 2), 0, len(edges) - 1)
        shares = weight * np.diff(_sum_of_uniforms(np.clip(bounds[touched] - start, -9, 9), short, long))
        column, place = np.nonzero(shares > 1e-14)
        total += sparse.csr_array((shares[column, place], (touched[column, place], column)), shape=total.shape)
    return total


def _sum_of_uniforms(z: Floats, short: Floats, long: Floats) -> Floats:
    """The CDF of U(0, short) + U(0, long). Either width may be zero."""
    corner = 2 * np.maximum(short * long, 1e-30)
    cases = [z <= 0, z >= short + long, z < short, z > long]
    values = [0.0, 1.0, z**2 / corner, 1 - (short + long - z) ** 2 / corner]
    return np.select(cases, values, (z - short / 2) / np.maximum(long, 1e-30))

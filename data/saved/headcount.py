"""How many workers, at the least, stand behind a run of cells. Weighted data do not say exactly."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from wagerigidity.estimation.common import Floats
from wagerigidity.estimation.wages.pay import Pay

_ROUNDING = 1e-6


@dataclass(frozen=True, eq=False, kw_only=True)
class Headcount:
    """Arrays run over groups of workers, then years, then cells. A histogram has one group."""

    years: tuple[int, ...]
    weights: Floats
    size: Floats
    """The number of changes. Within a year, each is another worker's."""
    squares: Floats
    """The sum of their squared weights."""
    from_panel: bool

    @classmethod
    def of(cls, pay: Pay) -> Self:
        observed = pay.observed
        if pay.moments is None:
            weights = (observed.shares * observed.counts[:, None])[None]
            size = observed.counts[None]
            squares = size**2 / observed.effective
        else:
            sums = pay.moments.sums
            weights = sums.income_cells if pay.settings.month_weights else sums.cells
            sizes = sums.income_sizes if pay.settings.month_weights else sums.sizes
            size = sizes[..., 0]
            squares = sizes[..., 1]
        return cls(years=observed.years, weights=weights, size=size, squares=squares, from_panel=bool(pay.moments))

    def total(self, years: tuple[int, ...]) -> Floats:
        """The changes in each of these years."""
        return self._in(years, self.size.sum(0))

    def least(self, years: tuple[int, ...], cells: slice) -> Floats:
        """In each of these years, a number that neither the workers in these cells nor their weighted count is below.

        Without weights it is exact.
        """
        weight = self.weights[..., cells].sum(2)
        cell_by_cell = self._least_by_cell[..., cells].sum(2)
        together = self._least_with(weight[..., None])[..., 0]
        workers = np.maximum(cell_by_cell, together).sum(0)
        weighted_count = self.size.sum(0) * weight.sum(0) / self.weights.sum((0, 2))
        return self._in(years, np.minimum(workers, weighted_count + _ROUNDING))

    @cached_property
    def _least_by_cell(self) -> Floats:
        return self._least_with(self.weights)

    def _least_with(self, weight: Floats) -> Floats:
        """The fewest workers of a group who could have this much weight between them.

        By the Cauchy-Schwarz inequality, m of n weights sum to at most m × mean + √(m (n - m) × variance). This is
        the smaller root of that, as a quadratic in m.
        """
        size = np.maximum(self.size, 1)[..., None]
        total = self.weights.sum(2, keepdims=True)
        spread = np.maximum(self.squares[..., None] - total**2 / size, 0)
        discriminant = spread * (spread + 4 * weight * np.maximum(total - weight, 0) / size)
        root = 2 * weight**2 / np.maximum(2 * weight * total / size + spread + np.sqrt(discriminant), 1e-300)

        # A panel's workers are whole. A histogram's shares may have been rounded up.
        return np.ceil(root - _ROUNDING) if self.from_panel else np.floor(root + 1e-3)

    def _in(self, years: tuple[int, ...], values: Floats) -> Floats:
        by_year = dict(zip(self.years, values))
        return np.array([by_year.get(year, 0.0) for year in years])

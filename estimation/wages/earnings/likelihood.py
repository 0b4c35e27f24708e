"""The likelihood of income histograms: the rigidity model, mixed over two years and passed through the errors."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
from scipy import sparse

from wagerigidity.estimation.common import Floats, Integers
from wagerigidity.estimation.wages.earnings.months import mixing, previous_rows
from wagerigidity.estimation.wages.earnings.six_moments import error_moment
from wagerigidity.estimation.wages.error.correction import correction_matrices
from wagerigidity.estimation.wages.error.integrals import Cells
from wagerigidity.estimation.wages.parameters import CENTRE, INFLATION, RANGES, RIGIDITY_NAMES, YearlyErrors
from wagerigidity.estimation.wages.rigidity.likelihood import Forward, TrueChanges
from wagerigidity.estimation.wages.sample.histograms import Histograms

_WIDTH = len(RIGIDITY_NAMES)
_WAGE_EDGES = np.r_[-120:-24:4, 50:131:4] / 100

ErrorsAt = Callable[[Floats, float], YearlyErrors]
"""From (share error-free, probability, shape) and the error variance to one year's error process."""


def errors_with_variance(x: Floats, variance: float) -> YearlyErrors:
    """The scale is the one at which the errors that survive trimming have this variance."""
    p, c, shape = x.tolist()
    wanted = variance / max((1 - p) * c, 1e-9)
    scale = np.sqrt(wanted / error_moment(2, shape, np.ones(1), trimmed=False))
    for _ in range(4):
        scale = np.clip(scale * np.sqrt(wanted / error_moment(2, shape, scale)), *RANGES["error_scale"])
    return YearlyErrors(p, c, shape, scale, scale)


class IncomeLikelihood(Forward):
    """A year's parameters are the rigidity model's nine, then four that all years share.

    Those are the share error-free, the error's probability and shape, and how much higher wage growth was in a year
    before the data begin, which is otherwise taken to be like the first.
    """

    shared_shape = True

    def __init__(
        self,
        observed: Histograms,
        weights: tuple[float, ...],
        errors_at: ErrorsAt,
        variance: float = 0.0,
        variance_deviations: Floats | None = None,
    ) -> None:
        super().__init__(observed)
        self.wages = TrueChanges(_WAGE_EDGES)
        self._weights, self.errors_at = weights, errors_at
        self.variance, self.variance_deviations = variance, variance_deviations
        self._previous = previous_rows(observed.years)

    def local(self, table: Floats) -> Floats:
        return np.column_stack([table[self._previous, :_WIDTH], table])

    def wage_shares(self, local: Floats, rows: Integers) -> list[tuple[Floats, Floats]]:
        """Last year's and this year's wage changes by cell, with their derivatives."""
        earlier = local[:, :_WIDTH].copy()
        earlier[:, [CENTRE, INFLATION]] += (local[:, -1] * (self._previous[rows] == rows))[:, None]
        found = []
        for parameters in (earlier, local[:, _WIDTH : 2 * _WIDTH]):
            moving, slopes = self.wages.moving_shares(parameters)
            found.append((np.column_stack([moving, 1 - moving.sum(1)]), np.dstack([slopes, -slopes.sum(2)])))
        return found

    def _mixed(self, local: Floats, rows: Integers) -> Floats:
        """True income changes by cell (first row), and their derivatives in all but the error parameters."""
        (before, before_slopes), (now, now_slopes) = self.wage_shares(local, rows)
        over_now, over_before = _halves(self.wages.cells, tuple(self.observed.edges.tolist()), self._weights)
        given_now = (over_now @ now.T).T.reshape(len(local), before.shape[1], -1)
        given_before = (over_before @ before.T).T.reshape(given_now.shape)
        earlier = before_slopes @ given_now
        drift = (earlier[:, CENTRE] + earlier[:, INFLATION]) * (self._previous[rows] == rows)[:, None]
        return np.hstack([before[:, None] @ given_now, earlier, now_slopes @ given_before, drift[:, None]])

    def without_error(self, local: Floats, rows: Integers) -> Floats:
        return self._mixed(local, rows)[:, 0]

    def _matrix(self, x: Floats, variance: float) -> Floats:
        return correction_matrices(self.observed, self.errors_at(x, variance), paper=False)[0]

    def _seen(self, local: Floats, rows: Integers) -> Floats:
        true = self._mixed(local, rows)
        seen = np.zeros((len(local), 1 + local.shape[1], true.shape[2]))
        processes, which = np.unique(local[:, -4:-1], axis=0, return_inverse=True)
        for number, x in enumerate(processes):
            chosen, matrix = np.flatnonzero(which == number), self._matrix(x, self.variance)
            through = true[chosen] @ matrix.T
            seen[chosen, :-4], seen[chosen, -1] = through[:, :-1], through[:, -1]
            for place, step in enumerate(1e-6 * np.eye(3) if self.variance else ()):
                seen[chosen, place - 4] = (
                    true[chosen, 0] @ self._matrix(x + step, self.variance).T - through[:, 0]
                ) / 1e-6
        return seen

    def first_step(self, local: Floats, rows: Integers) -> Floats | None:
        if self.variance_deviations is None:
            return None
        true = self.without_error(local, rows)
        base, moved = (true @ self._matrix(local[0, -4:-1], self.variance * factor).T for factor in (1, 1 + 1e-6))
        slope = (moved / moved.sum(1, keepdims=True) - base / base.sum(1, keepdims=True)) / (1e-6 * self.variance)
        return self.variance_deviations[:, None, None] * slope


@lru_cache(maxsize=8)
def _halves(wages: Cells, edges: tuple[float, ...], weights: tuple[float, ...]) -> list[sparse.csr_array]:
    """Ψ arranged to be multiplied by this year's shares, and by last year's."""
    psi, size, cells = mixing(wages, edges, weights).tocoo(), len(wages.lower), len(edges) - 1
    before, now = np.divmod(psi.col, size)
    return [
        sparse.csr_array((psi.data, (kept * cells + psi.row, summed)), (size * cells, size))
        for kept, summed in ((before, now), (now, before))
    ]

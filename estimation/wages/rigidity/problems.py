"""Fits of the rigidity model in which each parameter is shared by some years: all, a sub-period, or one."""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from wagerigidity.estimation.common import ChiSquare, Floats, Integers
from wagerigidity.estimation.optimiser import Solutions, minimise
from wagerigidity.estimation.wages.checks.goodness import pearson
from wagerigidity.estimation.wages.error.noise import less_first_step
from wagerigidity.estimation.wages.parameters import CENTRE, INFLATION, NOMINAL, REAL, SCALE, SHAPE
from wagerigidity.estimation.wages.rigidity.likelihood import Forward


class Problems:
    """One or more fits of like form, each with its parameters in one vector.

    `years[i]` are the rows of the histograms that problem i fits. `slots` places a table of parameters, a row for each
    of those years, in the vector. `low` and `high` are such tables for all the years.
    """

    def __init__(
        self, likelihood: Forward, years: Integers, slots: Integers, low: Floats, high: Floats, tick: Callable[[], None]
    ) -> None:
        self.likelihood, self.years, self.slots, self._tick = likelihood, years, slots, tick
        self.size = int(slots.max()) + 1
        self.low, self.high = self.pack(low[years]), self.pack(high[years])
        self.index = index = likelihood.local(slots)
        self._to_vector = _scatter(index.ravel(), self.size)
        self._to_matrix = _scatter((index[:, :, None] * self.size + index[:, None]).ravel(), self.size**2)

    @classmethod
    def each_year(cls, likelihood: Forward, low: Floats, high: Floats, tick: Callable[[], None]) -> "Problems":
        return cls(likelihood, np.arange(len(low))[:, None], np.arange(low.shape[1])[None], low, high, tick)

    @classmethod
    def together(
        cls, likelihood: Forward, period: Integers, low: Floats, high: Floats, tick: Callable[[], None]
    ) -> "Problems":
        """All years in one fit, with n and r the same within each `period`."""
        years, groups = np.arange(len(low)), np.zeros(low.shape, np.int64)
        groups[:, [NOMINAL, REAL]] = period[:, None]
        groups[:, [INFLATION, CENTRE, *([] if likelihood.shared_shape else [SCALE, SHAPE])]] = years[:, None]
        slots = np.unique(groups + len(years) * np.arange(low.shape[1]), return_inverse=True)[1].reshape(low.shape)
        return cls(likelihood, years[None], slots, low, high, tick)

    def pack(self, tables: Floats) -> Floats:
        """A vector from each table. Years that share a parameter give it their median."""
        return np.column_stack([np.median(tables[:, self.slots == slot], axis=1) for slot in range(self.size)])

    def table(self, x: Floats) -> Floats:
        return x[:, self.slots].reshape(-1, self.slots.shape[1])

    def targets(self) -> Integers:
        """Where each period's n (first row) and r lie in the vector."""
        return np.array([np.unique(self.slots[:, column]) for column in (NOMINAL, REAL)])

    def terms(self, x: Floats, problem: Integers) -> tuple[Floats, Floats, Floats]:
        self._tick()
        local = x[:, self.index].reshape(-1, self.index.shape[1])
        by_year = self.likelihood.terms(local, self.years[problem].ravel())
        deviance, score, information = (values.reshape(len(x), -1) for values in by_year)
        return deviance.sum(1), score @ self._to_vector, (information @ self._to_matrix).reshape(len(x), self.size, -1)

    def solve(self, starts: Floats, held: int = 0) -> Solutions:
        """From each table of starts. The first `held` parameters stay where they start."""
        x = np.vstack([self.pack(start[self.years]) for start in starts])
        problem = np.tile(np.arange(len(self.years)), len(starts))
        low, high = self.low[problem], self.high[problem]
        low[:, :held] = high[:, :held] = x[:, :held]
        return minimise(self.terms, problem, x, low, high)

    def test(self, problem: int, x: Floats, rows: Integers | slice = slice(None)) -> ChiSquare:
        """Pearson's test over some of a problem's years, which bear their share of its parameters."""
        likelihood, years = self.likelihood, self.years[problem][rows]
        predicted, _ = likelihood.derivatives(x[self.index][rows], years)
        free = np.sum(self.low[problem] < self.high[problem]) * len(years) / self.years.shape[1]
        return pearson(likelihood.shares[years], predicted, likelihood.observed.effective[years], round(free))

    def band_ends(self, x: Floats, problem: Integers) -> list[Floats]:
        """The same points with expected inflation near each end of its band, where other basins lie."""
        moved = np.isin(np.arange(self.size), self.slots[:, INFLATION])
        low, high = self.low[problem], self.high[problem]
        return [np.where(moved, low + place * (high - low), x) for place in (0.1, 0.9)]


class Precision:
    """Linearised uncertainty at one problem's optimum. Parameters at a bound count as known, except n and r.

    `deviations` are each group of workers' influence on the estimates, with the error step redone for each; None
    for a histogram, which has no groups.
    """

    def __init__(self, problems: Problems, problem: int, x: Floats, share_deviations: Floats | None) -> None:
        low, high, rows = problems.low[problem], problems.high[problem], problems.years[problem]
        self._information = problems.terms(x[None], np.array([problem]))[2][0]
        free = (low < high) & (((low < x) & (x < high)) | np.isin(np.arange(len(x)), problems.targets()))
        self._prior = np.where(free, 1 / np.maximum(high - low, 1e-9), 0)
        self._inverse, block = np.zeros_like(self._information), np.ix_(free, free)
        self._inverse[block] = np.linalg.inv((self._information + np.diag(self._prior**2))[block])
        self.deviations: Floats | None = None
        if share_deviations is not None:
            likelihood, index = problems.likelihood, problems.index
            surprise = less_first_step(share_deviations[:, rows], likelihood.first_step(x[index], rows))
            predicted, jacobian = likelihood.derivatives(x[index], rows)
            scores = np.einsum(
                "tpk,gtk->gtp", jacobian, surprise * likelihood.observed.effective[rows, None] / predicted
            )
            self.deviations = scores.reshape(len(scores), -1) @ self._inverse[index.ravel()]

    def design_effect(self, contrasts: Floats) -> Floats:
        """For each row: the variance across groups of workers over the variance the likelihood claims, at least 1.

        It covers weights, repeated workers and the estimated error.
        """
        if self.deviations is None:
            return np.ones(len(contrasts))
        response = contrasts @ self._inverse
        claimed = np.sum(response @ self._information * response, axis=1)
        return np.maximum(np.sum((self.deviations @ contrasts.T) ** 2, axis=0) / (claimed + 1e-30), 1)

    def standard_error(self, contrasts: Floats) -> Floats:
        return np.sqrt(np.sum(contrasts @ self._inverse * contrasts, axis=1) * self.design_effect(contrasts))

    def unidentified(self) -> Floats:
        """Further deviations, for what the data leave open within the parameters' ranges."""
        return self._prior[:, None] * self._inverse / np.sqrt(12)


def _scatter(targets: Integers, size: int) -> sparse.csr_array:
    return sparse.csr_array((np.ones(len(targets)), (np.arange(len(targets)), targets)), shape=(len(targets), size))

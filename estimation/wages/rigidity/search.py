"""The search for the best parameters, when each is shared by some years: all, a sub-period, or one."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse

from wagerigidity.estimation.chi_square import ChiSquare
from wagerigidity.estimation.common import Floats, Integers, Progress
from wagerigidity.estimation.optimiser import Quadratic, Solutions, minimise
from wagerigidity.estimation.wages.diagnostics.goodness_of_fit import pearson
from wagerigidity.estimation.wages.parameters import Bounds
from wagerigidity.estimation.wages.rigidity.likelihood import Likelihood


class Effort(NamedTuple):
    """When a search stops: at steps that gain less deviance than this, or after this many."""

    tolerance: float
    most_steps: int


THOROUGH = Effort(tolerance=1e-3, most_steps=200)
BRISK = Effort(tolerance=0.03, most_steps=60)
ROUGH = Effort(tolerance=0.3, most_steps=40)
"""For points that only need to show their basin."""


class Stage(NamedTuple):
    """What to report as progress during a search."""

    share_done: float
    step: str


@dataclass(frozen=True, eq=False)
class Problem:
    """All that step 2 needs. `bounds` are tables with a row for each year."""

    likelihood: Likelihood
    bounds: Bounds
    share_deviations: Floats | None
    """Each group of workers' influence on the observed shares; None for a histogram, which has no groups."""
    progress: Progress

    @property
    def year_count(self) -> int:
        return len(self.bounds.low)

    def each_year(self, stage: Stage) -> "Search":
        """A fit for each year, with nothing shared."""
        years = np.arange(self.year_count)[:, None]
        positions = np.arange(len(self.likelihood.parameters))[None]
        return Search(self, years, positions, stage)

    def pooled(self, stage: Stage) -> "Search":
        return self.by_period(np.zeros(self.year_count, np.int64), stage)

    def by_period(self, period: Integers, stage: Stage) -> "Search":
        """All years in one fit, with the measures of rigidity the same within each numbered `period`."""
        parameters = self.likelihood.parameters
        years = np.arange(self.year_count)

        # Years with the same number in a column share that parameter.
        sharing = np.zeros(self.bounds.low.shape, np.int64)
        sharing[:, parameters.columns(parameters.measures)] = period[:, None]
        sharing[:, parameters.columns(parameters.that_vary(*self.likelihood.yearly_kinds))] = years[:, None]

        # Number the distinct parameters, column by column.
        labels = sharing + self.year_count * np.arange(len(parameters))
        _, positions = np.unique(labels, return_inverse=True)
        return Search(self, years[None], positions.reshape(sharing.shape), stage)


class Search:
    """One or more fits of like form, each with its parameters flattened into one vector.

    `years[i]` are the rows of the histograms that fit i covers. `positions` is a table with a row for each of those,
    which gives every parameter's place in the vector.
    """

    def __init__(self, problem: Problem, years: Integers, positions: Integers, stage: Stage) -> None:
        self.problem = problem
        self.likelihood = problem.likelihood
        self.parameters = problem.likelihood.parameters
        self.years = years
        self.positions = positions
        self.size = int(positions.max()) + 1
        self._stage = stage
        self._shared_positions = np.flatnonzero(np.bincount(positions.ravel()) > 1)
        self.low = self.flatten(problem.bounds.low[years])
        self.high = self.flatten(problem.bounds.high[years])

        # Maps that add each year's score and information into those of the whole vector.
        self.argument_positions = self.likelihood.arguments(positions)
        pairs = self.argument_positions[:, :, None] * self.size + self.argument_positions[:, None]
        self._add_scores = _adding_matrix(self.argument_positions.ravel(), self.size)
        self._add_information = _adding_matrix(pairs.ravel(), self.size**2)

    @property
    def fit_count(self) -> int:
        return len(self.years)

    def free_count(self, fit: int) -> int:
        """How many of a fit's parameters are estimated rather than locked."""
        return int(np.sum(self.low[fit] < self.high[fit]))

    def flatten(self, tables: Floats) -> Floats:
        """A vector from each table. Years that share a parameter give it their median."""
        vectors = np.empty((len(tables), self.size))
        vectors[:, self.positions] = tables
        for position in self._shared_positions:
            vectors[:, position] = np.median(tables[:, self.positions == position], axis=1)
        return vectors

    def table(self, x: Floats) -> Floats:
        """The table of all years, from one vector for each fit."""
        return x[:, self.positions].reshape(-1, len(self.parameters))

    def positions_of(self, name: str) -> Integers:
        """A parameter's place in the vector, for each year of a fit."""
        return self.positions[:, self.parameters.column(name)]

    def measure_positions(self) -> Integers:
        """The places of the measures of rigidity: a row for each measure, and a column for each sub-period."""
        return np.array([np.unique(self.positions_of(name)) for name in self.parameters.measures])

    def periods(self) -> list[Integers]:
        """Which of a fit's years lie in each sub-period."""
        by_year = self.positions_of(self.parameters.measures[0])
        return [np.flatnonzero(by_year == position) for position in np.unique(by_year)]

    def quadratic(self, x: Floats, fit: Integers) -> Quadratic:
        """The objective of each row of `x`, as the sum over the years of its `fit`."""
        self.problem.progress(*self._stage)
        arguments = x[:, self.argument_positions].reshape(-1, self.argument_positions.shape[1])
        by_year = self.likelihood.quadratic(arguments, self.years[fit].ravel())
        if self.argument_positions.shape == (1, self.size):
            return by_year
        information = self._add_information @ by_year.information.reshape(len(x), -1).T
        return Quadratic(
            deviance=by_year.deviance.reshape(len(x), -1).sum(1),
            score=(self._add_scores @ by_year.score.reshape(len(x), -1).T).T,
            information=information.T.reshape(len(x), self.size, self.size),
        )

    def solve(self, starts: Sequence[Floats], hold: Sequence[str] = (), effort: Effort = THOROUGH) -> Solutions:
        """Every fit from each table of `starts`. The parameters named in `hold` stay where they start."""
        x = np.vstack([self.flatten(start[self.years]) for start in starts])
        fit = np.tile(np.arange(self.fit_count), len(starts))
        low = self.low[fit]
        high = self.high[fit]
        held = self.positions[:, self.parameters.columns(hold)].ravel()
        low[:, held] = high[:, held] = x[:, held]
        return minimise(self.quadratic, fit, x, low, high, effort.tolerance, effort.most_steps)

    def test(self, fit: int, x: Floats, rows: Integers | slice = slice(None)) -> ChiSquare:
        """Pearson's test over some of a fit's years, which bear their share of its parameters."""
        years = self.years[fit][rows]
        predicted = self.likelihood.predict_with_slopes(x[self.argument_positions][rows], years).shares
        return pearson(
            shares=self.likelihood.shares[years],
            predicted=predicted,
            size=self.likelihood.observed.effective[years],
            fitted=round(self.free_count(fit) * len(years) / self.years.shape[1]),
        )

    def at_band_ends(self, x: Floats, fit: Integers) -> list[Floats]:
        """The same points with expected inflation near each end of its band, where other basins lie."""
        is_inflation = np.isin(np.arange(self.size), self.positions_of("expected_inflation"))
        band = self.high[fit] - self.low[fit]
        return [np.where(is_inflation, self.low[fit] + place * band, x) for place in (0.1, 0.9)]


def _adding_matrix(positions: Integers, size: int) -> sparse.csc_array:
    """The matrix that adds each element of a vector into its position in another."""
    elements = np.arange(len(positions))
    return sparse.csc_array((np.ones(len(positions)), (positions, elements)), shape=(size, len(positions)))

"""Estimating the rigidity model, year by year and pooled, with profile intervals for n and r."""

from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import sparse
from scipy.special import chdtri, ndtri

from wagerigidity.estimation.common import ChiSquare, Floats, Integers, Interval, Mask, Progress
from wagerigidity.estimation.optimiser import Limits, Solutions, minimise, profile
from wagerigidity.estimation.wages.error_fit import CRITICAL, ErrorFit
from wagerigidity.estimation.wages.goodness import pearson
from wagerigidity.estimation.wages.moments import GROUPS
from wagerigidity.estimation.wages.parameters import (
    CENTRE,
    COMMON,
    INFLATION,
    NOMINAL,
    REAL,
    RIGIDITY_NAMES,
    SCALE,
    SPREAD,
    RigidityModel,
)
from wagerigidity.estimation.wages.rigidity_model import Likelihood

_WIDTH = len(RIGIDITY_NAMES)


@dataclass(frozen=True, eq=False)
class RigidityFit:
    """Parameters by year, with intervals and tests of fit: one for each year, or a single one if pooled."""

    parameters: Floats
    nominal: tuple[Interval, ...]
    real: tuple[Interval, ...]
    tests: tuple[ChiSquare, ...]
    converged: tuple[bool, ...]


@dataclass(frozen=True, eq=False)
class Noise:
    """Sampling noise in a panel: how leaving out each group of workers moves the observed shares and the errors."""

    shares: Floats
    error: ErrorFit | None


class _Problems:
    """Fits of one layout. `years[i]` are problem i's years; `index` places each year's parameters in its vector."""

    def __init__(
        self,
        likelihood: Likelihood,
        years: Integers,
        low: Floats,
        high: Floats,
        progress: Progress,
        stage: tuple[float, str],
    ) -> None:
        self.likelihood, self.years = likelihood, years
        self._tick = partial(progress, *stage)
        count = years.shape[1]
        own = COMMON + np.arange(count * (_WIDTH - COMMON)).reshape(count, -1)
        self.index = np.column_stack([np.tile(np.arange(COMMON), (count, 1)), own])
        self.size = int(self.index.max()) + 1
        self.low, self.high = self.pack(low[years]), self.pack(high[years])
        self._to_vector = _scatter(self.index.ravel(), self.size)
        self._to_matrix = _scatter((self.index[:, :, None] * self.size + self.index[:, None]).ravel(), self.size**2)

    def pack(self, by_year: Floats) -> Floats:
        """Vectors from parameters by year. Those held in common take their median."""
        return np.column_stack([np.median(by_year[..., :COMMON], 1), by_year[..., COMMON:].reshape(len(by_year), -1)])

    def terms(self, x: Floats, problem: Integers) -> tuple[Floats, Floats, Floats]:
        self._tick()
        by_year = self.likelihood.terms(x[:, self.index].reshape(-1, _WIDTH), self.years[problem].ravel())
        deviance, score, information = (values.reshape(len(x), -1) for values in by_year)
        return deviance.sum(1), score @ self._to_vector, (information @ self._to_matrix).reshape(len(x), self.size, -1)

    def solve(self, starts: Floats, held: int = 0) -> Solutions:
        """From each set of starts, given by year. The first `held` parameters stay where they start."""
        x = np.vstack([self.pack(start[self.years]) for start in starts])
        problem = np.tile(np.arange(len(self.years)), len(starts))
        low, high = self.low[problem], self.high[problem]
        low[:, :held] = high[:, :held] = x[:, :held]
        return minimise(self.terms, problem, x, low, high)

    def by_year(self, x: Floats) -> Floats:
        return x[:, self.index].reshape(-1, _WIDTH)

    def test(self, problem: int, x: Floats) -> ChiSquare:
        likelihood, rows = self.likelihood, self.years[problem]
        predicted, _ = likelihood.derivatives(self.by_year(x[None]), rows)
        free = int(np.sum(self.low[problem] < self.high[problem]))
        return pearson(likelihood.shares[rows], predicted, likelihood.observed.effective[rows], free)

    def band_ends(self, x: Floats, problem: Integers) -> list[Floats]:
        """The same points with expected inflation near each end of its band, where other basins lie."""
        moved = np.isin(np.arange(self.size), self.index[:, INFLATION])
        low, high = self.low[problem], self.high[problem]
        return [np.where(moved, low + place * (high - low), x) for place in (0.1, 0.9)]


def estimate_rigidity(
    likelihood: Likelihood, low: Floats, high: Floats, noise: Noise | None, progress: Progress, intervals: bool = True
) -> tuple[RigidityFit, RigidityFit]:
    """The pooled fit and the year-by-year fits, within bounds given by year."""
    rows = np.arange(len(low))
    yearly = _Problems(likelihood, rows[:, None], low, high, progress, (0.5, "Fitting each year"))
    starts = _starts(likelihood, low, high)
    separate = yearly.solve(starts)
    if len(rows) == 1:
        only = _finish(yearly, separate, noise, intervals)
        return only, only

    pooled = _Problems(likelihood, rows[None], low, high, progress, (0.7, "Fitting the years together"))
    together = pooled.solve(np.array([separate.best().x, *starts[:: max(len(starts) // 4, 1)]]))
    # With the common parameters held, each year can look for a better basin on its own.
    shared = pooled.by_year(together.best().x)
    again = np.array([shared, separate.best().x, *starts])
    again[..., :COMMON] = shared[:, :COMMON]
    together += pooled.solve(yearly.solve(again, held=COMMON).best().x[None])
    pooled_fit = _finish(pooled, together, noise, intervals)

    yearly = _Problems(likelihood, rows[:, None], low, high, progress, (0.85, "Finding each year's intervals"))
    return pooled_fit, _finish(yearly, separate + yearly.solve(pooled_fit.parameters[None]), noise, intervals)


def _starts(likelihood: Likelihood, low: Floats, high: Floats) -> Floats:
    """Sets of starts by year: expected inflation across its band, with little and with much real rigidity."""
    observed = likelihood.observed
    median, upper = np.array([[observed.quantile(row, q) for q in (0.5, 0.85)] for row in observed.shares]).T
    base = np.tile(RigidityModel(nominal=0.4, shape=1.0).to_vector(), (len(low), 1))
    base[:, SCALE] = np.maximum((upper - median) / 1.2, 0.01)
    band = high[:, INFLATION] - low[:, INFLATION]
    places = int(np.clip(np.ceil(band.max() / 0.0125), 3, 8))
    starts = []
    for place in (np.arange(places) + 0.5) / places:
        for real, shift in ((0.1, 0.0012), (0.55, -0.0063)):
            start = base.copy()
            start[:, INFLATION], start[:, REAL], start[:, CENTRE] = (
                low[:, INFLATION] + place * band,
                real,
                median + shift,
            )
            starts.append(np.clip(start, low, high))
    return np.array(starts)


def _finish(problems: _Problems, found: Solutions, noise: Noise | None, intervals: bool) -> RigidityFit:
    """Profile n and r. A profile that comes upon a better optimum starts again from there."""
    count = len(problems.years)
    problem, column, side = (a.ravel() for a in np.meshgrid(range(count), [NOMINAL, REAL], [-1, 1], indexing="ij"))
    ends = np.full(len(problem), np.nan)
    best, stale = found.best(), np.full(count, intervals)
    for attempt in range(3):
        if not stale.any():
            break
        error, effect = np.array([_precision(problems, i, best.x[i], noise) for i in range(count)]).transpose(1, 0, 2)
        critical = CRITICAL if noise else float(ndtri(0.975))
        rise, guess = (critical**2 * effect)[problem, column], (critical * error)[problem, column]
        wanted = stale[problem]
        limits = Limits(*(values[wanted] for values in (problem, column, side, rise, guess)))
        ends[wanted], visited = profile(problems.terms, found, limits, problems.low, problems.high, problems.band_ends)
        better = visited.best()
        stale = (better.deviance < best.deviance - 0.05) & (attempt < 2)
        if stale.any():
            rows = np.flatnonzero(stale)
            found += minimise(problems.terms, rows, better.x[rows], problems.low[rows], problems.high[rows])
            best = found.best()
    ends = np.clip(ends, 0, 1).reshape(count, 2, 2)
    if intervals:
        ends[_may_lack_real_rigidity(problems, best, effect[:, REAL]), REAL, 0] = 0
    nominal, real = (
        tuple(Interval(float(x[k]), *end[k].tolist()) for x, end in zip(best.x, ends)) for k in (NOMINAL, REAL)
    )
    tests = tuple(problems.test(i, x) for i, x in enumerate(best.x))
    return RigidityFit(problems.by_year(best.x), nominal, real, tests, tuple(best.converged.tolist()))


def _may_lack_real_rigidity(problems: _Problems, best: Solutions, design_effect: Floats) -> Mask:
    """Whether r = 0 cannot be rejected.

    There the mean and spread of expected inflation drop out of the model. Elsewhere they are free to chase noise, so
    the test counts them among its degrees of freedom; a plain profile finds false real rigidity half the time.
    """
    low, high = problems.low.copy(), problems.high.copy()
    free = low < high
    low[:, REAL] = high[:, REAL] = 0
    without = minimise(problems.terms, best.problem, best.x, low, high)
    df = 1 + free[:, [SPREAD, *problems.index[:, INFLATION]]].sum(1)
    return free[:, REAL] & (without.deviance - best.deviance < design_effect * chdtri(df, 0.05))


def _precision(problems: _Problems, problem: int, x: Floats, noise: Noise | None) -> tuple[Floats, Floats]:
    """For n and r: the linearised standard error, and the design effect that the profile's threshold is scaled by.

    The design effect is the variance across groups of workers, with the error step redone for each, over the variance
    the likelihood claims. It covers weights, repeated workers and the estimated error, and is never below 1.
    """
    low, high, rows = problems.low[problem], problems.high[problem], problems.years[problem]
    information = problems.terms(x[None], np.array([problem]))[2][0]
    free = (low < high) & (((low < x) & (x < high)) | np.isin(np.arange(len(x)), [NOMINAL, REAL]))
    inverse = np.zeros_like(information)
    block = np.ix_(free, free)
    inverse[block] = np.linalg.inv(information[block] + np.diag(1 / (high - low)[free] ** 2))
    response = inverse[:, [NOMINAL, REAL]]
    effect = np.ones(2)
    if noise is not None:
        likelihood, parameters = problems.likelihood, problems.by_year(x[None])
        surprise = noise.shares[:, rows]
        if noise.error is not None:
            moved = noise.error.select(rows.tolist()).propagate(lambda errors: likelihood.predict(parameters, errors))
            surprise = np.pad(surprise, ((0, len(moved) - GROUPS), (0, 0), (0, 0))) - moved
        predicted, jacobian = likelihood.derivatives(parameters, rows)
        scores = np.einsum("tpk,gtk->gtp", jacobian, surprise * likelihood.observed.effective[rows, None] / predicted)
        variance = np.sum((scores.reshape(len(scores), -1) @ response[problems.index.ravel()]) ** 2, axis=0)
        effect = np.maximum(variance / (np.diag(response.T @ information @ response) + 1e-30), 1)
    return np.sqrt(np.diag(inverse)[[NOMINAL, REAL]] * effect), effect


def _scatter(targets: Integers, size: int) -> sparse.csr_array:
    return sparse.csr_array((np.ones(len(targets)), (np.arange(len(targets)), targets)), shape=(len(targets), size))

"""Estimating the rigidity model, pooled, year by year and by sub-period, with profile intervals for n and r."""

from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.special import chdtri, ndtri

from wagerigidity.estimation.common import ChiSquare, Floats, Integers, Interval, Mask, Progress
from wagerigidity.estimation.optimiser import Limits, Solutions, minimise, profile
from wagerigidity.estimation.wages.error.fit import CRITICAL
from wagerigidity.estimation.wages.parameters import (
    CENTRE,
    COMMON,
    INFLATION,
    REAL,
    RIGIDITY_NAMES,
    SCALE,
    SPREAD,
    RigidityModel,
)
from wagerigidity.estimation.wages.rigidity.likelihood import Forward
from wagerigidity.estimation.wages.rigidity.problems import Precision, Problems

_WIDTH = len(RIGIDITY_NAMES)


@dataclass(frozen=True, eq=False)
class RigidityFit:
    """A table of parameters by year, with intervals and a test of fit for each period: all years, each, or sub-periods.

    `shared` are any parameters beyond the rigidity model's own, which a fit of earnings has.
    """

    table: Floats
    nominal: tuple[Interval, ...]
    real: tuple[Interval, ...]
    tests: tuple[ChiSquare, ...]
    converged: tuple[bool, ...]
    shared_deviations: Floats

    @property
    def parameters(self) -> Floats:
        return self.table[:, :_WIDTH]

    @property
    def shared(self) -> Floats:
        return self.table[0, _WIDTH:]


@dataclass(frozen=True, eq=False)
class Estimator:
    """`low` and `high` bound the table of parameters. `share_deviations` is the sampling noise of a panel's
    histograms.
    """

    likelihood: Forward
    low: Floats
    high: Floats
    share_deviations: Floats | None
    progress: Progress

    def pooled_and_yearly(self, by_year: bool = True) -> tuple[RigidityFit, RigidityFit]:
        """Without `by_year`, the pooled fit stands in for the yearly ones, which saves their intervals."""
        pooled, starts = (
            self._together(np.zeros(len(self.low), np.int64), 0.6, "Fitting the years together"),
            self._starts(),
        )
        if self.likelihood.shared_shape:
            pooled_fit = self._finish(pooled, pooled.solve(starts[:: max(len(starts) // 3, 1)]), variants=False)
            return pooled_fit, self.by_period(np.arange(len(self.low)), pooled_fit) if by_year else pooled_fit

        yearly = Problems.each_year(
            self.likelihood, self.low, self.high, partial(self.progress, 0.5, "Fitting each year")
        )
        separate = yearly.solve(starts)
        if len(self.low) == 1:
            return (only := self._finish(yearly, separate)), only
        together = pooled.solve(np.array([separate.best().x, *starts[:: max(len(starts) // 4, 1)]]))
        # With the common parameters held, each year can look for a better basin on its own.
        shared = pooled.table(together.best().x)
        again = np.array([shared, separate.best().x, *starts])
        again[..., :COMMON] = shared[:, :COMMON]
        pooled_fit = self._finish(pooled, together + pooled.solve(yearly.solve(again, held=COMMON).best().x[None]))
        return pooled_fit, self._finish(
            yearly, separate + yearly.solve(pooled_fit.table[None])
        ) if by_year else pooled_fit

    def first_fit(self) -> Floats:
        """The pooled table of parameters from one start, without intervals."""
        pooled = self._together(np.zeros(len(self.low), np.int64), 0.3, "Allowing for trimming")
        return pooled.table(pooled.solve(self._starts()[2:3]).x)

    def by_period(self, period: Integers, pooled: RigidityFit) -> RigidityFit:
        """One fit in which n and r differ between the numbered periods, and all else is as in the pooled fit."""
        if not period.any():
            return pooled
        problems = self._together(period, 0.85, "Fitting the sub-periods")
        found = problems.solve(pooled.table[None])
        # Profiling every period of an earnings fit would take minutes.
        return self._finish(problems, found, profiled=not self.likelihood.shared_shape)

    def find_periods(self, pooled: RigidityFit) -> Integers:
        """Add the break that most improves the fit, for as long as one is significant.

        The fall in deviance is divided by the design effect and by any excess misfit per cell, and compared with
        chi-square on 2 degrees of freedom at 5% divided by the number of places tried.
        """
        period, table, places = np.zeros(len(self.low), np.int64), pooled.table, list(range(1, len(self.low)))
        current = self._together(period, 0.8, "Searching for breaks").solve(table[None]).deviance[0]
        while places:
            tried = [
                self._together(period + (np.arange(len(period)) >= place), 0.8, "Searching for breaks")
                for place in places
            ]
            found = [problems.solve(table[None]) for problems in tried]
            best = int(np.argmin([solution.deviance[0] for solution in found]))
            problems, x, place = tried[best], found[best].x, places[best]
            unit = np.eye(problems.size)
            contrasts = unit[problems.slots[place, :2]] - unit[problems.slots[place - 1, :2]]
            effect, test = (
                Precision(problems, 0, x[0], self.share_deviations).design_effect(contrasts).max(),
                problems.test(0, x[0]),
            )
            if (current - found[best].deviance[0]) / effect / max(test.statistic / max(test.df, 1), 1) < chdtri(
                2, 0.05 / len(places)
            ):
                break
            period, table, current = (
                period + (np.arange(len(period)) >= place),
                problems.table(x),
                found[best].deviance[0],
            )
            places.remove(place)
        return period

    def _together(self, period: Integers, share: float, step: str) -> Problems:
        return Problems.together(self.likelihood, period, self.low, self.high, partial(self.progress, share, step))

    def _starts(self) -> Floats:
        """Tables of starts: expected inflation across its band, with little and with much real rigidity."""
        observed, low, high = self.likelihood.observed, self.low, self.high
        median, upper = np.array([[observed.quantile(row, q) for q in (0.5, 0.85)] for row in observed.shares]).T
        base = np.tile(
            [*RigidityModel(nominal=0.4, shape=1.0).to_vector(), 0.3, 0.3, 0.9, 0][: low.shape[1]], (len(low), 1)
        )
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

    def _finish(
        self, problems: Problems, found: Solutions, profiled: bool = True, variants: bool = True
    ) -> RigidityFit:
        """Find the intervals. A profile that comes upon a better optimum starts again from there."""
        count, targets = len(problems.years), problems.targets()
        shape, contrasts = (count, *targets.shape, 2), np.eye(problems.size)[targets.ravel()]
        problem, target, side = (
            a.ravel() for a in np.meshgrid(range(count), range(targets.size), [-1, 1], indexing="ij")
        )
        column, critical = targets.ravel()[target], float(ndtri(0.975)) if self.share_deviations is None else CRITICAL
        best, stale, ends = found.best(), np.ones(count, bool), np.zeros(len(problem))
        for attempt in range(3):
            precisions = [Precision(problems, i, best.x[i], self.share_deviations) for i in range(count)]
            effect = np.array([precision.design_effect(contrasts) for precision in precisions])
            margin = (
                critical * np.array([precision.standard_error(contrasts) for precision in precisions])[problem, target]
            )
            if not profiled:
                ends = best.x[problem, column] + side * margin
                break
            wanted, rise = stale[problem], critical**2 * effect[problem, target]
            limits = Limits(*(values[wanted] for values in (problem, column, side, rise, margin)))
            starts = problems.band_ends if variants else lambda x, _: []
            ends[wanted], visited = profile(problems.terms, found, limits, problems.low, problems.high, starts)
            stale = (visited.best().deviance < best.deviance - 0.05) & (attempt < 2)
            if not len(rows := np.flatnonzero(stale)):
                break
            found += minimise(problems.terms, rows, visited.best().x[rows], problems.low[rows], problems.high[rows])
            best = found.best()

        ends = np.clip(ends, 0, 1).reshape(shape)
        periods = [np.flatnonzero(problems.slots[:, REAL] == slot) for slot in targets[REAL]]
        for place, rows in enumerate(periods):
            ends[
                _may_lack_real_rigidity(problems, best, rows, effect.reshape(shape[:3])[:, REAL, place]), REAL, place, 0
            ] = 0
        values = np.concatenate([best.x[:, targets, None], ends], axis=3)
        nominal, real = (tuple(Interval(*row) for row in values[:, k].reshape(-1, 3).tolist()) for k in range(2))
        tests = tuple(problems.test(i, x, rows) for i, x in enumerate(best.x) for rows in periods)
        spread = [part for part in (precisions[0].deviations, precisions[0].unidentified()) if part is not None]
        converged = tuple(np.repeat(best.converged, len(periods)).tolist())
        return RigidityFit(
            problems.table(best.x), nominal, real, tests, converged, np.vstack(spread)[:, problems.slots[0, _WIDTH:]]
        )


def _may_lack_real_rigidity(problems: Problems, best: Solutions, rows: Integers, design_effect: Floats) -> Mask:
    """Whether r = 0 cannot be rejected in these years.

    There the mean and spread of expected inflation drop out of the model. Elsewhere they are free to chase noise, so
    the test counts them among its degrees of freedom; a plain profile finds false real rigidity half the time.
    """
    low, high, real = problems.low.copy(), problems.high.copy(), problems.slots[rows[0], REAL]
    free = low < high
    low[:, real] = high[:, real] = 0
    without = minimise(problems.terms, best.problem, best.x, low, high, tolerance=0.05)
    df = 1 + free[:, [problems.slots[0, SPREAD], *problems.slots[rows, INFLATION]]].sum(1)
    return free[:, real] & (without.deviance - best.deviance < design_effect * chdtri(df, 0.05))

"""Estimating the error process by the mixed method of moments (eq. 3 to 13)."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
from scipy.optimize import least_squares
from scipy.special import stdtrit

from wagerigidity.estimation.common import ChiSquare, Floats, InputError, Integers, Interval, Mask, Progress
from wagerigidity.estimation.wages.error.objectives import DefaultObjective, Objective, PairedYears, PaperObjective
from wagerigidity.estimation.wages.error.switchers import Pairs
from wagerigidity.estimation.wages.parameters import ERROR_NAMES, LABELS, RANGES, ErrorModel, YearlyErrors
from wagerigidity.estimation.wages.sample.moments import GROUPS, Moments, jackknife_deviations

FEWEST_PAIRS = 30
CRITICAL = float(stdtrit(GROUPS - 1, 0.975))
DETECTION = float(stdtrit(GROUPS - 1, 0.99))
SEARCH_RANGES = RANGES | {"share_error_free": (0.0, 0.99), "error_probability": (0.01, 0.99)}


@dataclass(frozen=True, eq=False)
class ErrorFit:
    """The error process, estimated or given.

    The outer products of the rows of `deviations` sum to the covariance of `errors.to_vector()`. The first rows are
    the influence of each group of workers; the rest stand for what the data leave open within the parameters' ranges.
    """

    errors: YearlyErrors
    deviations: Floats
    test: ChiSquare | None = None
    at_bound: tuple[str, ...] = ()
    converged: bool = True
    objective: Objective | None = None
    """What was minimised, for wage rates."""
    estimated: bool = False

    @classmethod
    def given(cls, model: ErrorModel, years: int) -> "ErrorFit":
        return cls(YearlyErrors.constant(model, years), np.zeros((GROUPS, 3 + 2 * years)))

    @property
    def model(self) -> ErrorModel:
        """The process with its scale averaged over the years."""
        errors = self.errors
        return ErrorModel(errors.share_error_free, errors.probability, errors.shape, errors.typical_scale)

    @property
    def standard_errors(self) -> Floats:
        return np.linalg.norm(self.deviations, axis=0)

    @property
    def clean_share(self) -> Interval:
        """The share of changes free of error, which is what scales the zero spike."""
        p, c = self.errors.share_error_free, self.errors.probability
        margin = CRITICAL * float(np.linalg.norm(self.deviations[:, :2] @ [c * (2 - c), -2 * (1 - p) * (1 - c)]))
        estimate = self.errors.clean_share
        return Interval(estimate, max(estimate - margin, 0), min(estimate + margin, 1))

    def select(self, rows: list[int]) -> "ErrorFit":
        scales = np.add.outer([3, 3 + len(self.errors.later)], rows).ravel()
        return replace(self, errors=self.errors.select(rows), deviations=self.deviations[:, [0, 1, 2, *scales]])

    def propagate(self, by_year: Callable[[YearlyErrors], Floats]) -> Floats:
        """How a years × cells function of the errors moves with each row of `deviations`."""
        base, years = by_year(self.errors), len(self.errors.later)
        moved = np.zeros((len(self.deviations), *base.shape))
        # A year's row depends on that year's scales alone, so all years can take their step together.
        for columns in (slice(0, 1), slice(1, 2), slice(2, 3), slice(3, 3 + years), slice(3 + years, None)):
            if self.deviations[:, columns].any():
                vector = self.errors.to_vector()
                vector[columns] += 1e-6
                moved += self.deviations[:, columns, None] * (by_year(YearlyErrors.from_vector(vector)) - base) / 1e-6
        return moved


def paired_rows(moments: Moments) -> Integers:
    """The years with enough workers who also have a change in the next year."""
    return np.flatnonzero(moments.sums.pair_sizes[..., 0].sum(0) >= FEWEST_PAIRS)


def autocovariance(moments: Moments) -> tuple[float, float]:
    """The autocovariance of changes averaged over the years, and its standard error."""
    first, sums = paired_rows(moments), moments.sums
    weights = sums.pair_sizes[:, first, 0].sum(0)
    values = np.array(
        [
            np.average(Pairs.observed(sums.total(g), first).autocovariance, weights=weights)
            for g in (None, *range(GROUPS))
        ]
    )
    return float(values[0]), float(np.linalg.norm(jackknife_deviations(values[1:])))


def error_detected(moments: Moments) -> bool:
    """Whether changes reverse more than chance allows: a negative autocovariance, at the 1% level."""
    value, standard_error = autocovariance(moments)
    return value < min(-DETECTION * standard_error, -1e-8)


def given_error(locks: Mapping[str, float], years: int) -> ErrorFit:
    if missing := [LABELS[name] for name in ERROR_NAMES if name not in locks]:
        raise InputError(
            "Without workers who have two consecutive changes the error cannot be estimated. "
            f"Set all four error parameters or none; missing: {', '.join(missing)}."
        )
    return ErrorFit.given(ErrorModel(*(locks[name] for name in ERROR_NAMES)), years)


def estimate_error(
    moments: Moments, locks: Mapping[str, float], paper: bool, progress: Progress, switchers: str | None = None
) -> ErrorFit:
    """Minimise the method's distance over the parameters that are not locked."""
    years = PairedYears(moments, paired_rows(moments))
    names = [*ERROR_NAMES[:3], *["error_scale"] * len(years.first)]
    low, high = np.array([(locks[name],) * 2 if name in locks else SEARCH_RANGES[name] for name in names], float).T
    low[2:], high[2:] = np.log(low[2:]), np.log(high[2:])
    covariances = Pairs.observed(years.total, years.first).autocovariance
    typical = np.full(len(covariances), min(np.average(covariances, weights=years.size), -1e-5))
    starts = np.array([[p, c, np.log(a)] for p, c, a in product((0.1, 0.5, 0.85), (0.15, 0.5, 0.85), (0.7, 1.3))])
    starts = np.clip(starts, low[:3], high[:3])

    objective: Objective
    if paper:
        objective = PaperObjective(years, np.where(low == high, low, np.nan)[3:])
        low, high, names = low[:3], high[:3], names[:3]
    else:
        starts = np.clip([[*x, *years.log_scales(x, typical)] for x in starts], low, high)
        objective = DefaultObjective(years, starts[len(starts) // 2 - 1], switchers)

    def distance(x: Floats) -> float:
        progress(0.1, "Estimating the measurement error")
        return objective.distance(objective.errors(x, years.total))

    free = low < high
    ranked = sorted(np.unique(starts, axis=0), key=distance)
    found = [_minimise(objective, x, low, high, progress) for x in ranked[: 4 if paper else 1]]
    x, jacobian, converged = min(found, key=lambda solution: distance(solution[0]))
    for _ in range(0 if paper else 4):
        objective, before = DefaultObjective(years, x, switchers), x
        x, jacobian, converged = _minimise(objective, x, low, high, progress)
        if np.linalg.norm(jacobian @ (x - before)[free]) < 0.5:
            break
    deviations, test = _uncertainty(objective, moments, x, jacobian, free, (high - low)[free])
    near_bound = free & (np.minimum(x - low, high - x) < 2e-3)
    at_bound = tuple(dict.fromkeys(name for name, near in zip(names, near_bound) if near))
    return ErrorFit(objective.errors(x, years.total), deviations, test, at_bound, converged, objective, estimated=True)


def _minimise(
    objective: Objective, x: Floats, low: Floats, high: Floats, progress: Progress
) -> tuple[Floats, Floats, bool]:
    """The minimum, the Jacobian of the residuals there, and whether the search ended by converging."""
    free, x = low < high, x.copy()

    def residuals(values: Floats) -> Floats:
        progress(0.2, "Estimating the measurement error")
        x[free] = values
        return objective.residuals(x, objective.years.total)

    if not free.any():
        return x, np.zeros((len(residuals(x[free])), 0)), True
    found = least_squares(residuals, x[free], bounds=(low[free], high[free]), ftol=3e-5, xtol=1e-5, max_nfev=60)
    x[free] = found.x
    return x, found.jac, found.status > 0


def _uncertainty(
    objective: Objective, moments: Moments, x: Floats, jacobian: Floats, free: Mask, ranges: Floats
) -> tuple[Floats, ChiSquare]:
    """The sandwich of eq. 12 and 13 with derivatives taken by leaving out groups, and the over-identification test."""
    total = objective.years.total
    samples = [moments.sums.total(group) for group in range(GROUPS)]
    influence = jackknife_deviations(np.array([objective.residuals(x, sample) for sample in samples]))
    # A direction that the moments do not identify gets the variance of a uniform draw from its range, not zero.
    prior = np.diag(np.sqrt(12) / ranges)
    inverse = np.linalg.inv(jacobian.T @ jacobian + prior**2)
    steps = np.vstack([-influence @ jacobian, prior]) @ inverse

    base, deviations = objective.errors(x, total).to_vector(), []
    for step in steps:
        nudged = x.copy()
        nudged[free] += 1e-6 * step
        deviations.append((objective.errors(nudged, total).to_vector() - base) / 1e-6)
    combined = np.array(deviations)
    combined[:GROUPS] += jackknife_deviations(np.array([objective.errors(x, s).to_vector() for s in samples]))

    left_over = (influence + steps[:GROUPS] @ jacobian.T)[:, : objective.moment_count]
    test = _satterthwaite(objective.distance(objective.errors(x, total)), left_over)
    return combined, replace(test, df=min(test.df, max(objective.moment_count - len(ranges), 0)))


def _satterthwaite(distance: float, influence: Floats) -> ChiSquare:
    """The chi-square with the mean and variance that the distance has, whatever weights it was given."""
    products = influence @ influence.T
    mean = float(np.trace(products))
    cross = products[~np.eye(GROUPS, dtype=bool)]
    half_variance = float(cross.var()) * GROUPS**2
    if half_variance <= 0:
        return ChiSquare(distance, 0)
    return ChiSquare(distance * mean / half_variance, mean**2 / half_variance)

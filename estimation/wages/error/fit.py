"""Estimating the error process by the mixed method of moments (eq. 3 to 13)."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from wagerigidity.estimation.chi_square import ChiSquare
from wagerigidity.estimation.common import Floats, InputError, Mask, Progress
from wagerigidity.estimation.wages.error.default_distance import DefaultDistance
from wagerigidity.estimation.wages.error.distance import Distance, PaperDistance
from wagerigidity.estimation.wages.error.model import (
    ERROR_FORM,
    ERROR_NAMES,
    ERROR_PARAMETERS,
    ERROR_SCALE,
    FORM_SIZE,
    ErrorModel,
    YearlyErrors,
)
from wagerigidity.estimation.wages.error.paired_years import PairedYears, implied_log_scales
from wagerigidity.estimation.wages.error.result import ErrorFit
from wagerigidity.estimation.wages.error.switchers import Pairs
from wagerigidity.estimation.wages.sample.moments import GROUPS, Moments, jackknife_deviations

_STEP = "Estimating the measurement error"
_IN_LOGS = ("error_shape", "error_scale")
_FORM_STARTS = np.array(list(product((0.1, 0.5, 0.85), (0.15, 0.5, 0.85), np.log([0.7, 1.3]))))
_MOST_REWEIGHTINGS = 4
_NUDGE = 1e-6


@dataclass(frozen=True, eq=False)
class _Unknowns:
    """The name and the bounds of each element of x."""

    names: list[str]
    low: Floats
    high: Floats

    @classmethod
    def of(cls, scales: int, locks: Mapping[str, float]) -> "_Unknowns":
        parameters = [*ERROR_FORM, *[ERROR_SCALE] * scales]
        names = [parameter.name for parameter in parameters]
        bounds = np.array([parameter.bounds for parameter in parameters])
        for row, name in enumerate(names):
            if name in locks:
                bounds[row] = locks[name]
            if name in _IN_LOGS:
                bounds[row] = np.log(bounds[row])
        return cls(names, low=bounds[:, 0], high=bounds[:, 1])

    @property
    def free(self) -> Mask:
        return self.low < self.high

    def at_bound(self, x: Floats) -> tuple[str, ...]:
        near = self.free & (np.minimum(x - self.low, self.high - x) < 2e-3)
        return tuple(dict.fromkeys(name for name, is_near in zip(self.names, near) if is_near))


class _Minimum(NamedTuple):
    distance: Distance
    x: Floats
    jacobian: Floats
    """Of the residuals, in the free elements of x."""
    converged: bool


def given_error(locks: Mapping[str, float], years: int) -> ErrorFit:
    if missing := [parameter.label for parameter in ERROR_PARAMETERS if parameter.name not in locks]:
        raise InputError(
            "Without workers who have two consecutive changes the error cannot be estimated. "
            f"Set all four error parameters or none; missing: {', '.join(missing)}."
        )
    return ErrorFit.given(ErrorModel(*(locks[name] for name in ERROR_NAMES)), years)


def estimate_error(
    moments: Moments,
    locks: Mapping[str, float],
    progress: Progress,
    switchers: str | None = None,
    persistence: float = 0.0,
) -> ErrorFit:
    """The default method. Its weights come from the model, so it alternates between them and the estimate."""
    years = PairedYears(moments)
    unknowns = _Unknowns.of(scales=len(years.first), locks=locks)

    # Each start has the scales at which it gives the average autocovariance.
    autocovariance = Pairs.observed(years.total, years.first).autocovariance
    typical = np.full(len(autocovariance), min(np.average(autocovariance, weights=years.size), -1e-5))
    forms = np.clip(_FORM_STARTS, unknowns.low[:FORM_SIZE], unknowns.high[:FORM_SIZE])
    starts = np.clip([[*form, *implied_log_scales(form, typical)] for form in forms], unknowns.low, unknowns.high)

    middling = starts[len(starts) // 2 - 1]
    distance = DefaultDistance(years, middling, switchers, persistence)
    found = _minimise(distance, _ranked(distance, starts, progress)[0], unknowns, progress)
    for _ in range(_MOST_REWEIGHTINGS):
        before = found.x
        found = _minimise(DefaultDistance(years, before, switchers, persistence), before, unknowns, progress)
        moved_in_standard_errors = np.linalg.norm(found.jacobian @ (found.x - before)[unknowns.free])
        if moved_in_standard_errors < 0.5:
            break
    return _with_uncertainty(found, unknowns, moments)


def refit(error: ErrorFit, moments: Moments, locks: Mapping[str, float], progress: Progress) -> YearlyErrors:
    """The default method on part of the same workers, beginning at the estimate and without its uncertainty."""
    assert error.distance is not None
    years = PairedYears(moments, first=error.distance.years.first)
    unknowns = _Unknowns.of(scales=len(years.first), locks=locks)
    errors = error.errors
    in_logs = np.log([errors.shape, *errors.later[years.first]])
    x = np.clip(np.array([errors.share_error_free, errors.probability, *in_logs]), unknowns.low, unknowns.high)
    found = _minimise(DefaultDistance(years, x), x, unknowns, progress, tolerance=5e-4)
    return found.distance.errors(found.x, years.total)


def estimate_error_as_printed(moments: Moments, locks: Mapping[str, float], progress: Progress) -> ErrorFit:
    """The paper's method, whose distance has several minima."""
    distance = PaperDistance(PairedYears(moments), locks.get("error_scale"))
    unknowns = _Unknowns.of(scales=0, locks=locks)
    starts = _ranked(distance, np.clip(_FORM_STARTS, unknowns.low, unknowns.high), progress)
    minima = [_minimise(distance, start, unknowns, progress) for start in starts[:4]]
    best = min(minima, key=lambda found: _distance_at(distance, found.x))
    return _with_uncertainty(best, unknowns, moments)


def _distance_at(distance: Distance, x: Floats) -> float:
    return distance.at(distance.errors(x, distance.years.total))


def _ranked(distance: Distance, starts: Floats, progress: Progress) -> list[Floats]:
    """The distinct starts, nearest first."""

    def measure(x: Floats) -> float:
        progress(0.1, _STEP)
        return _distance_at(distance, x)

    return sorted(np.unique(starts, axis=0), key=measure)


def _minimise(
    distance: Distance, start: Floats, unknowns: _Unknowns, progress: Progress, tolerance: float = 3e-5
) -> _Minimum:
    free = unknowns.free

    def whole(values: Floats) -> Floats:
        x = start.copy()
        x[free] = values
        return x

    def residuals(values: Floats) -> Floats:
        progress(0.2, _STEP)
        return distance.residuals(whole(values), distance.years.total)

    def jacobian(values: Floats) -> Floats:
        x = whole(values)
        size = np.sqrt(np.finfo(float).eps) * np.maximum(np.abs(x), 1)
        return distance.jacobian(x, np.where(x + size > unknowns.high, -size, size), free)

    if not free.any():
        return _Minimum(distance, start, jacobian=np.zeros((len(residuals(start[free])), 0)), converged=True)
    bounds = (unknowns.low[free], unknowns.high[free])
    found = least_squares(residuals, start[free], jac=jacobian, bounds=bounds, ftol=tolerance, xtol=1e-5, max_nfev=60)
    return _Minimum(distance, whole(found.x), jacobian=found.jac, converged=found.status > 0)


def _with_uncertainty(found: _Minimum, unknowns: _Unknowns, moments: Moments) -> ErrorFit:
    """The sandwich of eq. 12 and 13, with each group's influence found by leaving it out."""
    distance, x, jacobian, converged = found
    errors = distance.errors(x, moments.total)
    free = unknowns.free

    # A direction that the moments do not identify gets the variance of a uniform draw from its range, not zero.
    prior = np.diag(np.sqrt(12) / (unknowns.high - unknowns.low)[free])
    on_residuals = jackknife_deviations(distance.leave_one_out(x, moments))
    on_x = np.vstack([-on_residuals @ jacobian, prior]) @ np.linalg.inv(jacobian.T @ jacobian + prior**2)

    # The errors move with x, and in the paper's method also with the sample itself (eq. 11).
    deviations = np.empty((len(on_x), len(errors.to_vector())))
    for row, step in enumerate(on_x):
        nudged = x.copy()
        nudged[free] += _NUDGE * step
        deviations[row] = (distance.errors(nudged, moments.total).to_vector() - errors.to_vector()) / _NUDGE
    in_each_sample = [distance.errors(x, sums).to_vector() for sums in moments.leave_one_out()]
    deviations[:GROUPS] += jackknife_deviations(np.array(in_each_sample))

    # What the estimate does not absorb is left to test the model.
    left_over = on_residuals + on_x[:GROUPS] @ jacobian.T
    test = _satterthwaite(distance.at(errors), left_over[:, : distance.moment_count])
    spare_moments = max(distance.moment_count - int(free.sum()), 0)
    return ErrorFit(
        errors=errors,
        deviations=deviations,
        test=ChiSquare(test.statistic, df=min(test.df, spare_moments)),
        at_bound=unknowns.at_bound(x),
        converged=converged,
        distance=distance,
        estimated=True,
    )


def _satterthwaite(distance: float, influence: Floats) -> ChiSquare:
    """The chi-square with the mean and variance that the distance has, whatever weights it was given."""
    products = influence @ influence.T
    mean = float(np.trace(products))
    between_groups = products[~np.eye(GROUPS, dtype=bool)]
    half_variance = float(between_groups.var()) * GROUPS**2
    if half_variance <= 0:
        return ChiSquare(distance, df=0)
    return ChiSquare(distance * mean / half_variance, df=mean**2 / half_variance)

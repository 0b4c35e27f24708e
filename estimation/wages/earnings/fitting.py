"""Fitting annual earnings. The error's variance comes from moments; its form is fitted with the rigidity."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from wagerigidity.estimation.common import Floats, Integers
from wagerigidity.estimation.wages.earnings.likelihood import IncomeLikelihood, errors_with_variance
from wagerigidity.estimation.wages.earnings.months import BEFORE, previous_rows
from wagerigidity.estimation.wages.earnings.six_moments import (
    SIX,
    error_moment,
    error_variance,
    observed_six,
    six_moments,
)
from wagerigidity.estimation.wages.error.correction import uniform_cells
from wagerigidity.estimation.wages.error.fit import CRITICAL, DETECTION, FEWEST_PAIRS, SEARCH_RANGES, ErrorFit
from wagerigidity.estimation.wages.error.integrals import PairIntegrals, error_matrices
from wagerigidity.estimation.wages.error.switchers import Pairs
from wagerigidity.estimation.wages.parameters import ERROR_NAMES, YearlyErrors
from wagerigidity.estimation.wages.rigidity.fit import RigidityFit
from wagerigidity.estimation.wages.sample.histograms import Histograms
from wagerigidity.estimation.wages.sample.moments import GROUPS, Moments, jackknife_deviations

_DRIFT = 0.05


def income_pairs(moments: Moments) -> Integers:
    return np.flatnonzero(moments.sums.income_sizes[..., 2].sum(0) >= FEWEST_PAIRS)


def detected_variance(moments: Moments, weights: tuple[float, ...]) -> tuple[float, Floats] | None:
    """The error variance and each group's influence on it; None unless it is above zero at the 1% level."""
    first, previous = income_pairs(moments), previous_rows(moments.years)
    values = [error_variance(moments.sums.total(g), first, previous, np.array(weights)) for g in (None, *range(GROUPS))]
    deviations = jackknife_deviations(np.array(values[1:]))
    return (values[0], deviations) if values[0] > max(DETECTION * np.linalg.norm(deviations), 1e-8) else None


def with_known_errors(observed: Histograms, weights: tuple[float, ...], errors: YearlyErrors) -> IncomeLikelihood:
    return IncomeLikelihood(observed, weights, lambda *_: errors.select([0]))


def with_estimated_errors(
    observed: Histograms, weights: tuple[float, ...], variance: tuple[float, Floats], locks: Mapping[str, float]
) -> IncomeLikelihood:
    def errors_at(x: Floats, size: float) -> YearlyErrors:
        found = errors_with_variance(x, size)
        scale = np.full(1, locks.get("error_scale", found.later[0]))
        return replace(found, earlier=scale, later=scale)

    return IncomeLikelihood(observed, weights, errors_at, *variance)


def allow_for_trimming(likelihood: IncomeLikelihood, weights: tuple[float, ...], table: Floats) -> None:
    """Rescale the error variance by what trimming does to its estimate at a first fit, `table`.

    Errors are trimmed together with the wage change and each other, which a simple cut-off on the error misses.
    """
    observed, rows = likelihood.observed, np.arange(len(table))
    errors = likelihood.errors_at(table[0, -4:-1], likelihood.variance)
    true = likelihood.without_error(likelihood.local(table), rows).mean(0)
    middle, cells = np.mean(observed.bounds, axis=0), uniform_cells(observed)
    seen = error_matrices(errors, cells, observed.edges)[0] @ true
    added = np.cov(middle, aweights=seen, ddof=0) - np.cov(middle, aweights=true, ddof=0)
    integrals = PairIntegrals(cells, observed.edges, np.array([np.ones(len(middle)), middle]))
    reversal = -Pairs.predicted(integrals(errors.select([0, 0]), np.array([true, true]), rows[:1])).autocovariance[0]
    x, y = BEFORE, 1 - BEFORE
    overlap = weights @ (x * y) / (weights @ (x * x + y * y))
    estimated = (overlap * added + reversal) / (2 * overlap + 1)
    likelihood.variance *= float(np.clip(likelihood.variance / estimated, 0.8, 1.25))


def shared_bounds(likelihood: IncomeLikelihood, locks: Mapping[str, float]) -> Floats:
    """Low and high for the four parameters that all years share. The error's are idle unless it is estimated."""
    error = [(locks[name],) * 2 if name in locks else SEARCH_RANGES[name] for name in ERROR_NAMES[:3]]
    return np.array([*(error if likelihood.variance else [(0.5, 0.5)] * 3), (-_DRIFT, _DRIFT)], float).T


def fitted_error(likelihood: IncomeLikelihood, fit: RigidityFit, locks: Mapping[str, float]) -> ErrorFit:
    """The error process at the pooled estimate, with the uncertainty of both its variance and its form."""
    x, years = fit.shared[:3], [0] * len(likelihood.observed.years)
    sizes = np.zeros(len(fit.shared_deviations))
    sizes[:GROUPS] = likelihood.variance_deviations

    def vector(step: Floats, size: float) -> Floats:
        return likelihood.errors_at(x + 1e-6 * step, likelihood.variance + 1e-6 * size).select(years).to_vector()

    base = vector(np.zeros(3), 0)
    deviations = np.array([vector(step[:3], size) - base for step, size in zip(fit.shared_deviations, sizes)]) / 1e-6
    at_bound = tuple(
        name
        for name, value in zip(ERROR_NAMES, base.tolist())
        if name not in locks and np.isclose(value, SEARCH_RANGES[name]).any()
    )
    return ErrorFit(YearlyErrors.from_vector(base), deviations, at_bound=at_bound, estimated=True)


def moment_check(
    moments: Moments, likelihood: IncomeLikelihood, weights: tuple[float, ...], table: Floats, errors: YearlyErrors
) -> pd.DataFrame:
    """The six moments averaged over the years: in the data, with a 95% margin, and as the fitted model implies."""
    first, rows = income_pairs(moments), np.arange(len(table))
    seen = np.array([observed_six(moments.sums.total(g), first).mean(0) for g in (None, *range(GROUPS))])
    before, now = (
        _cumulants(shares, likelihood) for shares, _ in likelihood.wage_shares(likelihood.local(table), rows)
    )
    second, fourth = (
        errors.probability * error_moment(order, errors.shape, errors.later[[0, 0, 0]]) for order in (2, 4)
    )
    implied = [
        six_moments(
            np.array(weights), np.array([before[t], now[t], now[t + 1]]), errors.share_error_free, second, fourth
        )
        for t in first
    ]
    margin = CRITICAL * np.linalg.norm(jackknife_deviations(seen[1:]), axis=0)
    return pd.DataFrame(
        {"observed": seen[0], "margin": margin, "implied": np.mean(implied, axis=0)}, pd.Index(SIX, name="moment")
    )


def _cumulants(shares: Floats, likelihood: IncomeLikelihood) -> Floats:
    middle = np.mean([likelihood.wages.cells.lower, likelihood.wages.cells.upper], axis=0)
    mean = shares @ middle
    second, third, fourth = (np.sum(shares * (middle - mean[:, None]) ** order, axis=1) for order in (2, 3, 4))
    return np.column_stack([mean, second, third, fourth - 3 * second**2])

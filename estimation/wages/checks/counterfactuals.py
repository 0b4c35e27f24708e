"""Rigidity without the Weibull: the three other counterfactuals that Dickens and Goette name in section II."""

from collections.abc import Callable
from functools import partial
from math import nan

import numpy as np
import pandas as pd

from wagerigidity.estimation.common import Floats, InputError, Integers
from wagerigidity.estimation.wages.checks.simple import partial_moments
from wagerigidity.estimation.wages.error.fit import CRITICAL
from wagerigidity.estimation.wages.sample.histograms import Histograms

_MENU = 0.02
"""Menu costs reach this far from zero."""
_PILE = 0.015
"""Real rigidity piles workers up to about this far from expected inflation."""
_KNOTS = np.array([-0.6, -0.3, -0.2, -0.15, -0.12, -0.09, -0.06, -0.04, -0.02, 0.0])


def other_estimates(
    cells: Histograms, shares: Floats, deviations: Floats, inflation: Floats | None, earnings: bool
) -> pd.DataFrame:
    """A row for each estimator, measure and year (missing for the pooled one), with a 95% interval or a `problem`.

    The outer products of `deviations` sum to the covariance of `shares`.
    """
    rates = np.full(len(shares), nan) if inflation is None else inflation
    rows: list[dict[str, object]] = []

    def add(estimator: str, measures: tuple[str, ...], year: int | None, compute: Callable[[Floats], Floats]) -> None:
        about = [{"estimator": estimator, "measure": measure, "year": year} for measure in measures]
        try:
            if earnings and estimator != "shape":
                raise InputError("Earnings mix two wage changes, so their histograms do not show rigidity directly.")
            values = compute(shares)
        except InputError as problem:
            rows.extend(row | {"problem": str(problem)} for row in about)
            return
        margins = (
            CRITICAL * np.linalg.norm([compute(shares + 0.2 * step) - values for step in deviations], axis=0) / 0.2
        )
        rows.extend(row | {"estimate": v, "low": v - m, "high": v + m} for row, v, m in zip(about, values, margins))

    medians = np.array([cells.quantile(row, 0.5) for row in shares])
    clear = np.flatnonzero(medians > np.maximum(rates + 0.005, 0.005))
    each_year = [(year, np.array([row])) for row, year in enumerate(cells.years) if len(shares) > 1]
    for year, chosen in [(None, np.arange(len(shares))), *each_year]:
        add(
            "symmetry",
            ("nominal", "real"),
            year,
            partial(_symmetry, cells, rates=rates, rows=np.intersect1d(chosen, clear)),
        )
        add("shape", ("mean_less_median", "skewness", "asymmetry"), year, partial(_shape, cells, rows=chosen))
    for measure in ("nominal", "real"):
        add("kahn", (measure,), None, partial(_kahn, cells, medians=medians, rates=rates, measure=measure))
    return pd.DataFrame(rows, columns=["estimator", "measure", "year", "estimate", "low", "high", "problem"]).astype(
        {"year": "Int64"}
    )


def _symmetry(cells: Histograms, shares: Floats, rates: Floats, rows: Integers) -> Floats:
    """The upper half mirrored in the median is the notional lower half.

    Half of those protected by real rigidity lie below mean expected inflation, which gives r. Cuts beyond the reach
    of menu costs survive both rigidities, which then gives n.
    """
    if np.isnan(rates).any():
        raise InputError("It needs the inflation rate.")
    if not len(rows):
        raise InputError("The median is not clearly above inflation and zero, so the upper half is distorted too.")
    sums, edges = np.zeros(4), cells.edges[1:-1]
    for row in rows:
        twice, end = 2 * cells.quantile(shares[row], 0.5), max(cells.edges[1], -0.24)
        below = np.cumsum(shares[row])[:-1]
        mirrored = 1 - np.interp(twice - edges, edges, below)
        # The ratio is known only at edges. Averaging it either side of the pile cancels the error of interpolating.
        ratio = np.interp(rates[row] + np.array([-0.005, 0.005]), edges, below / np.maximum(mirrored, 1e-9)).mean()
        at_risk = np.interp(rates[row], edges, mirrored)
        tails = (
            partial_moments(cells, shares[row], *pair)[0] for pair in ((end, -_MENU), (twice + _MENU, twice - end))
        )
        sums += cells.counts[row] * np.array([ratio * at_risk, at_risk, *tails])
    short, at_risk, cuts, mirrored_cuts = sums
    real = 2 * (1 - short / max(at_risk, 1e-9))
    if mirrored_cuts * (1 - real) < 1e-9 or (mirrored_cuts < 1e-3 * cells.counts[rows].sum()):
        raise InputError("By symmetry nobody was left to be cut, so n is undefined.")
    return np.array([1 - cuts / mirrored_cuts / (1 - real), real])


def _kahn(cells: Histograms, shares: Floats, medians: Floats, rates: Floats, measure: str) -> Floats:
    """After Kahn (1997): the notional distribution keeps its shape as its centre moves.

    A cell's log density is a curve in its distance from the median, plus a term for each rigidity that reaches it.
    Only cells below the median are used, leaving out zero and the pile at expected inflation.
    """
    if np.isnan(rates).any():
        raise InputError("It needs the inflation rate.")
    if np.ptp(medians) < 0.02:
        raise InputError("The median moves less than 2 points over the years, too little to tell rigidity from shape.")
    if measure == "real" and np.ptp(medians - rates) < 0.03:
        raise InputError("The median moves with inflation, so real rigidity cannot be told from shape.")
    lower, upper = cells.bounds
    middle, width = np.broadcast_arrays((lower + upper) / 2, upper - lower, shares)[:2]
    distance, protected = middle - medians[:, None], middle < rates[:, None]
    used = (
        (width > 0)
        & (width < 0.051)
        & (distance < -0.005)
        & (np.abs(middle - rates[:, None]) > _PILE)
        & (medians > rates)[:, None]
    )
    if np.ptp(medians - rates) < 0.03:
        used &= protected
    curve = [np.interp(distance[used], _KNOTS, unit) for unit in np.eye(len(_KNOTS))]
    zones = [np.abs(middle) < 0.01, (np.abs(middle) > 0.01) & (np.abs(middle) < _MENU), protected, middle < 0]
    design = np.column_stack([*curve, *(zone[used] for zone in zones)]).astype(float)
    place = -1 if measure == "nominal" else -2
    if not used.any() or np.linalg.matrix_rank(design) == np.linalg.matrix_rank(np.delete(design, place, axis=1)):
        raise InputError("No part of the distribution is seen both with and without this rigidity.")
    exposure = (cells.effective[:, None] * width)[used]
    counts, fitted = (
        (cells.effective[:, None] * shares)[used],
        np.maximum((cells.effective[:, None] * shares)[used], 0.5),
    )
    for _ in range(15):
        working, weight = np.log(fitted / exposure) + counts / fitted - 1, np.sqrt(fitted)
        coefficients = np.linalg.lstsq(design * weight[:, None], working * weight)[0]
        fitted = exposure * np.exp(np.clip(design @ coefficients, -12, 8))
    return 1 - np.exp(np.minimum(coefficients[[place]], 5))


def _shape(cells: Histograms, shares: Floats, rows: Integers) -> Floats:
    """Mean less median; skewness; and Lebow, Stockton and Wascher's share above twice the median less that below
    zero.
    """
    lower, upper = cells.bounds
    found = []
    for row in shares[rows]:
        median, (_, mean, square) = cells.quantile(row, 0.5), partial_moments(cells, row, -np.inf, np.inf)
        a, b = lower - mean, upper - mean
        skewness = row @ ((a + b) * (a * a + b * b) / 4) / max(square - mean**2, 1e-12) ** 1.5
        tails = partial_moments(cells, row, 2 * median, np.inf)[0] - partial_moments(cells, row, -np.inf, 0)[0]
        found.append([mean - median, skewness, tails])
    return np.average(found, axis=0, weights=cells.counts[rows])

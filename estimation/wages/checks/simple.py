"""The simple measures of Dickens et al. (2006, section IV, and 2007), from one histogram and no model."""

from dataclasses import dataclass
from math import nan

import numpy as np

from wagerigidity.estimation.common import Floats
from wagerigidity.estimation.wages.sample.histograms import Histograms


@dataclass(frozen=True)
class SimpleMeasures:
    """NaN marks what cannot be computed: n without a zero cell, and r without inflation or with it above the median."""

    nominal: float
    """Freezes as a share of freezes and cuts."""
    real_2006: float
    """Equation 1 of the 2006 paper, backed out of the gap between mean and median."""
    real_2007: float
    """2(u - l)/u. The published country values use this variant."""
    sweep_up: float
    """The share of freezes times the average cut."""
    upper_dispersion: float
    """The root mean squared distance from the median of the changes above it."""
    median: float
    standard_deviation: float


def simple_measures(cells: Histograms, shares: Floats, inflation: float = nan) -> SimpleMeasures:
    """Changes are taken to be uniform within each of the `cells`. `inflation` is in log points."""

    def part(low: float, high: float) -> Floats:
        return partial_moments(cells, shares, low, high)

    median, freezes = cells.quantile(shares, 0.5), float(cells.zero_shares(shares))
    cuts, cut_total, _ = part(-np.inf, 0)
    _, mean, square = part(-np.inf, np.inf)
    sweep_up = freezes * -cut_total / cuts if cuts > 0 else 0 * freezes

    real_2006 = real_2007 = nan
    if inflation <= median:
        below, below_total, _ = part(-np.inf, inflation)
        real_freezes = _ratio(mean - median - sweep_up, inflation - _ratio(below_total, below))
        real_2006 = _ratio(real_freezes, below + real_freezes / 2)
        mirrored = part(2 * median - inflation, np.inf)[0]
        real_2007 = _ratio(2 * (mirrored - below), mirrored)
    return SimpleMeasures(
        nominal=_ratio(freezes, freezes + cuts),
        real_2006=real_2006,
        real_2007=real_2007,
        sweep_up=float(sweep_up),
        upper_dispersion=upper_dispersion(cells, shares, median),
        median=median,
        standard_deviation=float(np.sqrt(max(square - mean**2, 0))),
    )


def upper_dispersion(cells: Histograms, shares: Floats, median: float) -> float:
    above, total, square = partial_moments(cells, shares, median, np.inf)
    return float(np.sqrt(_ratio(max(square - 2 * median * total + median**2 * above, 0), above)))


def partial_moments(cells: Histograms, shares: Floats, low: float, high: float) -> Floats:
    """The share of changes strictly between two limits, and the sums of those changes and of their squares."""
    lower, upper = cells.bounds
    a, b = np.clip(lower, low, high), np.clip(upper, low, high)
    inside = shares * np.where(
        upper > lower, (b - a) / np.maximum(upper - lower, 1e-12), (low < lower) & (lower < high)
    )
    return np.array([inside.sum(), inside @ (a + b) / 2, inside @ (a * a + a * b + b * b) / 3])


def _ratio(top: float, bottom: float) -> float:
    return float(top / bottom) if bottom > 0 else nan

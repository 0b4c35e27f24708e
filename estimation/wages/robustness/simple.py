"""The simple measures of Dickens et al. (2006, section IV, and 2007), from one histogram and no model."""

from dataclasses import asdict, dataclass
from math import nan
from typing import NamedTuple

import numpy as np
import pandas as pd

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


class Slice(NamedTuple):
    """The changes between two limits: their share, and their contributions to the mean and to the mean square."""

    share: float
    total: float
    total_square: float


def simple_measures(cells: Histograms, shares: Floats, inflation: float = nan) -> SimpleMeasures:
    """Changes are taken to be uniform within each of the `cells`. `inflation` is in log points."""
    median = cells.quantile(shares, 0.5)
    freezes = float(cells.zero_shares(shares))
    cuts = between(cells, shares, -np.inf, 0)
    everyone = between(cells, shares, -np.inf, np.inf)
    mean = everyone.total
    average_cut = -cuts.total / cuts.share if cuts.share > 0 else 0
    sweep_up = freezes * average_cut

    real_2006 = real_2007 = nan
    if inflation <= median:
        # Eq. 1 of the 2006 paper: what the sweep-up leaves of the gap between mean and median is from real freezes.
        below = between(cells, shares, -np.inf, inflation)
        real_freezes = _ratio(mean - median - sweep_up, inflation - _ratio(below.total, below.share))
        real_2006 = _ratio(real_freezes, below.share + real_freezes / 2)

        mirrored = between(cells, shares, 2 * median - inflation, np.inf)
        real_2007 = _ratio(2 * (mirrored.share - below.share), mirrored.share)
    return SimpleMeasures(
        nominal=_ratio(freezes, freezes + cuts.share),
        real_2006=real_2006,
        real_2007=real_2007,
        sweep_up=float(sweep_up),
        upper_dispersion=upper_dispersion(cells, shares, median),
        median=median,
        standard_deviation=float(np.sqrt(max(everyone.total_square - mean**2, 0))),
    )


def simple_by_year(cells: Histograms, shares: Floats, inflation: Floats | None) -> pd.DataFrame:
    rates = np.full(len(cells.years), np.nan) if inflation is None else inflation
    measures = [asdict(simple_measures(cells, row, rate)) for row, rate in zip(shares, rates)]
    return pd.DataFrame(measures, index=pd.Index(cells.years, name="year"))


def upper_dispersion(cells: Histograms, shares: Floats, median: float) -> float:
    above = between(cells, shares, median, np.inf)
    squared_distance = above.total_square - 2 * median * above.total + median**2 * above.share
    return float(np.sqrt(_ratio(max(squared_distance, 0), above.share)))


def between(cells: Histograms, shares: Floats, low: float, high: float) -> Slice:
    """The changes strictly between two limits."""
    lower, upper = cells.bounds
    start = np.clip(lower, low, high)
    end = np.clip(upper, low, high)
    part_of_cell = (end - start) / np.maximum(upper - lower, 1e-12)
    point_is_inside = (low < lower) & (lower < high)
    inside = shares * np.where(upper > lower, part_of_cell, point_is_inside)
    return Slice(
        share=inside.sum(),
        total=float(inside @ (start + end)) / 2,
        total_square=float(inside @ (start * start + start * end + end * end)) / 3,
    )


def _ratio(top: float, bottom: float) -> float:
    return float(top / bottom) if bottom > 0 else nan

"""The upper half, mirrored in the median, stands for the notional lower half."""

from typing import NamedTuple

import numpy as np

from wagerigidity.estimation.common import Floats, InputError
from wagerigidity.estimation.wages.robustness.estimators.base import MENU_REACH, Estimator, HeldFixed
from wagerigidity.estimation.wages.robustness.simple import between
from wagerigidity.estimation.wages.sample.histograms import Histograms


class _Tails(NamedTuple):
    """Shares of workers, each with its mirror image."""

    below_inflation: float
    mirrored_below_inflation: float
    deep_cuts: float
    mirrored_deep_cuts: float


def _estimate(fixed: HeldFixed, shares: Floats) -> Floats:
    """Half of those protected by real rigidity lie below mean expected inflation, which gives r.

    Cuts beyond the reach of menu costs survive both rigidities, which then gives n.
    """
    cells = fixed.cells
    is_clear = fixed.medians > np.maximum(fixed.inflation + 0.005, 0.005)
    rows = fixed.rows[is_clear[fixed.rows]]
    if not len(rows):
        raise InputError("The median is not clearly above inflation and zero, so the upper half is distorted too.")
    by_year = [_tails(cells, shares[row], fixed.inflation[row]) for row in rows]
    workers = _Tails(*cells.counts[rows] @ np.array(by_year))

    real = 2 * (1 - workers.below_inflation / max(workers.mirrored_below_inflation, 1e-9))
    left_to_cut = workers.mirrored_deep_cuts * (1 - real)
    if left_to_cut < 1e-9 or workers.mirrored_deep_cuts < 1e-3 * cells.counts[rows].sum():
        raise InputError("By symmetry nobody was left to be cut, so n is undefined.")
    return np.array([1 - workers.deep_cuts / left_to_cut, real])


def _tails(cells: Histograms, shares: Floats, inflation: float) -> _Tails:
    twice_median = 2 * cells.quantile(shares, 0.5)
    edges = cells.edges[1:-1]
    below = np.cumsum(shares)[:-1]
    mirrored = 1 - np.interp(twice_median - edges, edges, below)

    # The ratio is known only at edges. Averaging it either side of the pile cancels the error of interpolating.
    ratio = np.interp(inflation + np.array([-0.005, 0.005]), edges, below / np.maximum(mirrored, 1e-9)).mean()
    at_risk = float(np.interp(inflation, edges, mirrored))
    deepest = max(cells.edges[1], -0.24)
    return _Tails(
        below_inflation=ratio * at_risk,
        mirrored_below_inflation=at_risk,
        deep_cuts=between(cells, shares, deepest, -MENU_REACH).share,
        mirrored_deep_cuts=between(cells, shares, twice_median + MENU_REACH, twice_median - deepest).share,
    )


SYMMETRY = Estimator(
    name="symmetry",
    labels={"nominal": "n, by symmetry about the median", "real": "r, by symmetry about the median"},
    compute=_estimate,
)

"""Signs, in the spikes of a histogram, that the wages are not the nominal rates that the model is about."""

from collections.abc import Iterator

import numpy as np

from wagerigidity.estimation import warnings
from wagerigidity.estimation.common import Floats, Mask
from wagerigidity.estimation.notices import Notice
from wagerigidity.estimation.wages.diagnostics.panel import about_details
from wagerigidity.estimation.wages.sample.histograms import Histograms
from wagerigidity.estimation.wages.sample.moments import Moments


def about_wage_rates(data: Moments | Histograms) -> Iterator[Notice]:
    if isinstance(data, Moments):
        yield from about_details(data, earnings=False)
    yield from _about_the_spike(data.histograms() if isinstance(data, Moments) else data)


def _about_the_spike(observed: Histograms) -> Iterator[Notice]:
    zero = observed.zero_cell
    if zero is None:
        yield warnings.NO_ZERO_CELL.notice()
        return
    spikes = _spikes(observed, zero)
    no_freezes = _lacks_freezes(observed, zero)
    deflated = no_freezes & (spikes & (observed.bounds.upper < -0.005)).any(1)
    beside_zero = np.abs(observed.middles) < 0.0055
    far_above_zero_cell = observed.shares > 3 * observed.shares[:, [zero]]
    shifted = (spikes & beside_zero & far_above_zero_cell).any(1)

    yield from warnings.DEFLATED.in_years(observed.years, deflated)
    yield from warnings.SPIKE_BESIDE_ZERO.in_years(observed.years, shifted & ~deflated)
    if no_freezes.all() and not deflated.any():
        yield warnings.NO_SPIKE.notice()


def _lacks_freezes(observed: Histograms, zero: int) -> Mask:
    """By year. Without any freezes, the zero cell still catches its width's worth of ordinary changes."""
    width = np.diff(observed.edges)
    density = np.delete(observed.shares / width, zero, axis=1)
    ordinary: Floats = density[:, max(zero - 1, 0) : zero + 1].max(1) * width[zero]
    return observed.shares[:, zero] < np.maximum(3 * ordinary, 0.002) + 2 / observed.effective


def _spikes(observed: Histograms, zero: int) -> Mask:
    """Cells far denser than both their neighbours, leaving the zero cell aside."""
    others = np.delete(np.arange(len(observed.edges) - 1), zero)
    width = np.diff(observed.edges)[others]
    shares = observed.shares[:, others]
    density = shares / width
    own = shares[:, 1:-1]
    at_neighbours_density = np.maximum(density[:, :-2], density[:, 2:]) * width[1:-1]
    margin = np.maximum(4 * np.sqrt((at_neighbours_density + own) / observed.effective[:, None]), 0.01)
    spikes = np.zeros(observed.shares.shape, bool)
    spikes[:, others[1:-1]] = own > np.maximum(1.5 * at_neighbours_density, at_neighbours_density + margin)
    return spikes

"""Signs that the wages are not the nominal rates that the model is about."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from wagerigidity.estimation.common import Floats, Mask, Note, list_years
from wagerigidity.estimation.wages.checks.signs import about_details
from wagerigidity.estimation.wages.sample.histograms import UNDATED, Histograms
from wagerigidity.estimation.wages.sample.moments import Moments

BOTH = ("nominal", "real")
_USE_NOMINAL_WAGES = "Use nominal wages, as they were paid."


@dataclass(frozen=True, kw_only=True)
class Caution:
    """A note before it is known which years it concerns. They go where its text has {when}."""

    code: str
    about: tuple[str, ...]
    brief: str
    text: str

    def in_years(self, years: tuple[int, ...], flags: Mask) -> Iterator[Note]:
        """A note on the flagged years, which also concerns the pooled estimate that they enter."""
        flagged = tuple(year for year, flag in zip(years, flags) if flag)
        if flagged:
            when = "" if flagged == (UNDATED,) else f" in {list_years(flagged)}"
            yield Note(self.code, self.about, self.brief, self.text.format(when=when), flagged)


_DEFLATED = Caution(
    code="deflated",
    about=(*BOTH, "data"),
    brief="wages look deflated",
    text="The wages look deflated{when}: there is no spike at zero, but there is one among the cuts. "
    + _USE_NOMINAL_WAGES,
)
_SPIKE_BESIDE_ZERO = Caution(
    code="spike_beside_zero",
    about=("nominal", "data"),
    brief="spike beside zero",
    text="A spike sits just beside zero{when}. If those are freezes blurred by rounding, hours or deflating, they are "
    "not counted; use the wage rate as it was set.",
)
_NO_ZERO_CELL = Note(
    code="no_zero_cell",
    about=("nominal", "data"),
    brief="no zero cell",
    text="The histogram has no cell for exact zeros, so n rests on the missing cuts and on the bin round zero.",
)
_NO_SPIKE = Note(
    code="no_spike",
    about=("nominal", "data"),
    brief="no spike at zero: deflated?",
    text="There is no spike at zero. Wages that were deflated, converted, or derived from earnings lose it. "
    + _USE_NOMINAL_WAGES,
)


def not_corrected(reason: str, brief: str) -> Note:
    return Note("uncorrected", ("error", *BOTH), brief, reason)


def about_wage_rates(data: Moments | Histograms) -> Iterator[Note]:
    if isinstance(data, Moments):
        yield from about_details(data, earnings=False)
    yield from _about_the_spike(data.histograms() if isinstance(data, Moments) else data)


def _about_the_spike(observed: Histograms) -> Iterator[Note]:
    zero = observed.zero_cell
    if zero is None:
        yield _NO_ZERO_CELL
        return
    spikes = _spikes(observed, zero)
    no_freezes = _lacks_freezes(observed, zero)
    deflated = no_freezes & (spikes & (observed.bounds.upper < -0.005)).any(1)
    beside_zero = np.abs(observed.middles) < 0.0055
    far_above_zero_cell = observed.shares > 3 * observed.shares[:, [zero]]
    shifted = (spikes & beside_zero & far_above_zero_cell).any(1)

    yield from _DEFLATED.in_years(observed.years, deflated)
    yield from _SPIKE_BESIDE_ZERO.in_years(observed.years, shifted & ~deflated)
    if no_freezes.all() and not deflated.any():
        yield _NO_SPIKE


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

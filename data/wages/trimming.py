"""Advice on the trimming limits, when they drop much of a sample."""

from typing import NamedTuple

import numpy as np

from wagerigidity.estimation import warnings
from wagerigidity.estimation.common import Argument, list_years
from wagerigidity.estimation.notices import Notice
from wagerigidity.estimation.wages.sample.histograms import HIGHEST_TRIM, ZERO
from wagerigidity.estimation.wages.sample.panel import Untrimmed
from wagerigidity.estimation.wages.sample.usable import FEWEST_CHANGES

_MANY = 0.15
_MANY_AT_HIGH_INFLATION = 0.05
_HIGH_MEDIAN = 0.15
_NOISY = "The wages are very noisy, or are not for the same hours."
_REACHES = (0.6, 0.8, 1.0)
"""How far from the median the limits may be set. The usual ones reach 0.57 above a median of 3%."""


class Advice(NamedTuple):
    notices: tuple[Notice, ...] = ()
    limits: tuple[float, float] | None = None
    """Better ones, if there are any."""


def trimming_advice(untrimmed: Untrimmed, trim: tuple[float, float]) -> Advice:
    year, change = untrimmed
    years = np.flatnonzero(np.bincount(year) >= FEWEST_CHANGES).tolist()
    if not years:
        return Advice()
    dropped = _share_beyond(untrimmed, trim)
    medians = {each: float(np.median(change[year == each])) for each in years}

    # One year that jumps is a change of unit. Where all years rise fast, it is inflation.
    usual = float(np.median(list(medians.values())))
    jumps = [each for each, median in medians.items() if not -0.25 < median < min(usual + 0.45, HIGHEST_TRIM)]
    if jumps and dropped:
        when = "" if jumps == [0] else f" in {list_years(jumps)}"
        return _advice(dropped, f"Most wages jump{when}. Check for a change of currency or pay period.")

    is_high = usual > _HIGH_MEDIAN or max(medians.values()) > 2 * _HIGH_MEDIAN
    if dropped < (_MANY_AT_HIGH_INFLATION if is_high else _MANY):
        return Advice()
    moved = change[np.abs(change) > ZERO]
    limits = _limits_round(float(np.median(moved)), untrimmed)
    left = _share_beyond(untrimmed, limits)
    cause = _NOISY
    if is_high:
        highest = np.expm1(max(medians.values()))
        cause = f"The median change reaches {highest:.0%}, and the limits do not suit this inflation."
    if left > 0.8 * dropped:
        return _advice(dropped, _NOISY) if dropped >= _MANY else Advice()
    remedy = f"Set them round the median: {limits[0]:g} to {limits[1]:g} would drop {left:.0%}."
    return _advice(dropped, f"{cause} {remedy}", limits)


def _limits_round(median: float, untrimmed: Untrimmed) -> tuple[float, float]:
    """The narrowest that keep nearly all. They always take in freezes and the usual cuts."""
    for reach in _REACHES:
        low = np.clip(round(20 * (median - reach)) / 20, -1, -0.35)
        high = np.clip(round(20 * (median + reach)) / 20, 0.6, HIGHEST_TRIM)
        limits = (float(low), float(high))
        if _share_beyond(untrimmed, limits) < _MANY_AT_HIGH_INFLATION:
            break
    return limits


def _share_beyond(untrimmed: Untrimmed, trim: tuple[float, float]) -> float:
    return float(np.mean((untrimmed.change < trim[0]) | (untrimmed.change > trim[1])))


def _advice(dropped: float, text: str, limits: tuple[float, float] | None = None) -> Advice:
    notice = warnings.OUTLIERS.notice(share=dropped, advice=text)
    return Advice((notice.with_remedy(Argument("trim", limits)) if limits else notice,), limits)

"""Values that are not wages: logs, top codes and missing codes. Each repeat of a code looks like a wage freeze."""

from collections import Counter

import numpy as np
from numpy.typing import NDArray

from wagerigidity.estimation.common import Floats, Mask, list_years

Codes = dict[float, set[int] | None]
"""Each code, with the years in which it is one (None for all)."""

_NINES = [float("9" * digits + end) for digits in range(2, 10) for end in ("9", "8", "7", ".99", "9.9")] + [
    9999999999.0
]
_NEGATIVE = [-1.0, -2.0, -3.0, -7.0, -8.0, -9.0, -99.0, -999.0, -9999.0]


class CodeFinder:
    """Watches the wage column go by for values that repeat as no wage would."""

    def __init__(self) -> None:
        self._rows: Counter[int] = Counter()
        self._top: dict[int, tuple[float, int]] = {}
        self._usual: Counter[float] = Counter()

    def watch(self, year: NDArray[np.int16], wage: Floats) -> None:
        usual = _usual_code(wage)
        self._usual.update(dict(zip(*(part.tolist() for part in np.unique(usual[usual != 0], return_counts=True)))))
        # A missing code above the top code must not hide it.
        ordinary = np.where((usual >= 99.99) | ~np.isfinite(wage), -np.inf, wage)
        sizes = np.bincount(year)
        highest = np.full(len(sizes), -np.inf)
        np.maximum.at(highest, year, ordinary)
        at_top = np.bincount(year[ordinary == highest[year]], minlength=len(sizes))
        for each in np.flatnonzero(sizes).tolist():
            self._rows[each] += int(sizes[each])
            top, count = self._top.get(each, (-np.inf, 0))
            if highest[each] >= top:
                self._top[each] = (float(highest[each]), int(at_top[each]) + count * (highest[each] == top))

    def found(self) -> Codes:
        rows = self._rows.total()
        codes: Codes = {}
        for value, count in self._usual.items():
            # 998 may be a ceiling in early years and an ordinary wage in later ones; 999.99 is never a common wage.
            above = {year for year, (top, _) in self._top.items() if top < value}
            common = count >= max(5, 0.005 * rows)
            if above and value.is_integer() and len(above) < len(self._top):
                codes |= {value: above} if common else {}
            elif common or value <= -7 or len(above) == len(self._top):
                codes[value] = None
        for year, (top, count) in self._top.items():
            if top > -np.inf and count >= max(5, 0.002 * self._rows[year]) and count < self._rows[year]:
                codes[top] = (codes.get(top) or set()) | {year}
        return codes


def _usual_code(wage: Floats) -> Floats:
    """The customary code that each wage equals, or 0. Single precision decides, as files often hold no more."""
    known = np.sort(_NINES + _NEGATIVE)
    single, rough = wage.clip(-1e30, 1e30).astype(np.float32), known.astype(np.float32)
    place = np.minimum(np.searchsorted(rough, single), len(known) - 1)
    return np.where(rough[place] == single, known[place], 0)


def is_code(year: NDArray[np.int16], wage: Floats, codes: Codes) -> Mask:
    coded = np.zeros(len(wage), bool)
    for value, years in codes.items():
        same = np.abs(wage - value) <= 6e-8 * abs(value)
        coded |= same if years is None else same & np.isin(year, list(years))
    return coded


def describe(codes: Codes) -> str:
    named = [
        f"{value:.12g}" + (f" (in {list_years(years)})" if years else "") for value, years in sorted(codes.items())
    ]
    return ", ".join(named[:8]) + (f" and {len(named) - 8} more" if len(named) > 8 else "")


def look_like_logs(wages: Floats) -> bool:
    sample = wages[:: max(len(wages) // 10_000, 1)]
    if not len(sample := sample[np.isfinite(sample)]):
        return False
    low, high = np.quantile(sample, [0.05, 0.95])
    return bool(high < 14 and high < 2 * low)

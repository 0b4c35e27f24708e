"""Values that are not wages: logs, top codes and missing codes. Each repeat of a code looks like a wage freeze."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wagerigidity.estimation.common import Floats, Mask, list_years

Codes = dict[float, set[int] | None]
"""Each code, with the years in which it is one (None for all)."""

_NINES = [float("9" * digits + end) for digits in range(2, 10) for end in ("9", "8", "7", ".99", "9.9")]
_NINES += [9999999999.0]
_NEGATIVE = [-1.0, -2.0, -3.0, -7.0, -8.0, -9.0, -99.0, -999.0, -9999.0]
_SPELLINGS = {float(np.float32(code)): code for code in _NINES if np.float32(code) % 10}
_SPELLINGS |= {code: code for code in (*_NINES, *_NEGATIVE)}
"""Each code as it is, and as single precision holds it, unless that is a round number which could be a wage."""


class _Top(NamedTuple):
    """A year's highest wage, and how many rows have it."""

    wage: float = -np.inf
    rows: int = 0


class SortedCodes(NamedTuple):
    dropped: Codes
    left_in: Codes
    """Those to warn of."""


class CodeFinder:
    """Watches the wage column go by for values that repeat as no wage would."""

    def __init__(self) -> None:
        self._rows_by_year: Counter[int] = Counter()
        self._top_by_year: dict[int, _Top] = {}
        self._rows_by_code: Counter[float] = Counter()

    def watch(self, year: NDArray[np.int16], wage: Floats) -> None:
        usual = _usual_code(wage)
        codes, counts = np.unique(usual[usual != 0], return_counts=True)
        self._rows_by_code.update(dict(zip(codes.tolist(), counts.tolist())))

        # A missing code above the top code must not hide it.
        ordinary = np.where((usual >= 99.99) | ~np.isfinite(wage), -np.inf, wage)
        rows = np.bincount(year)
        highest = np.full(len(rows), -np.inf)
        np.maximum.at(highest, year, ordinary)
        rows_at_top = np.bincount(year[ordinary == highest[year]], minlength=len(rows))
        for each in np.flatnonzero(rows).tolist():
            self._rows_by_year[each] += int(rows[each])
            before = self._top_by_year.get(each, _Top())
            now = _Top(float(highest[each]), int(rows_at_top[each]))
            if now.wage > before.wage:
                self._top_by_year[each] = now
            elif now.wage == before.wage:
                self._top_by_year[each] = _Top(now.wage, before.rows + now.rows)

    def sorted_codes(self, drop: bool | Sequence[float], logs: bool) -> SortedCodes:
        """`drop` is True for all that were found, or else lists the values."""
        found = self._found()
        dropped = found if drop is True else dict.fromkeys(drop or ())
        # Negative codes in wage levels are dropped in any case, as not positive.
        left_in = {value: years for value, years in found.items() if value not in dropped and (logs or value > 0)}
        return SortedCodes(dropped, left_in)

    def _found(self) -> Codes:
        codes = self._customary_codes()
        # A top code is a year's highest wage, if many have it but not all.
        for year, top in self._top_by_year.items():
            rows = self._rows_by_year[year]
            if top.wage > -np.inf and max(5, 0.002 * rows) <= top.rows < rows:
                other_years = codes.get(top.wage) or set()
                codes[top.wage] = other_years | {year}
        return codes

    def _customary_codes(self) -> Codes:
        all_rows = self._rows_by_year.total()
        codes: Codes = {}
        for value, rows in self._rows_by_code.items():
            common = rows >= max(5, 0.005 * all_rows)
            years_on_top = {year for year, top in self._top_by_year.items() if top.wage < value}
            always_on_top = len(years_on_top) == len(self._top_by_year)
            # 998 may be a ceiling in early years and an ordinary wage in later ones; 999.99 is never a common wage.
            if years_on_top and not always_on_top and value.is_integer():
                if common:
                    codes[value] = years_on_top
            elif common or value <= -7 or always_on_top:
                codes[value] = None
        return codes


def _usual_code(wage: Floats) -> Floats:
    """The customary code that each wage equals, or 0."""
    usual = np.zeros(len(wage))
    # Codes are negative or begin with nines, which spares most wages the search.
    with np.errstate(all="ignore"):
        digits = np.log10(wage.astype(np.float32))
        rows = np.flatnonzero((wage < 0) | (np.abs(digits - np.rint(digits)) < 2e-3))
    spellings = np.array(sorted(_SPELLINGS))
    place = np.minimum(np.searchsorted(spellings, wage[rows]), len(spellings) - 1)
    codes = np.array([_SPELLINGS[spelling] for spelling in spellings.tolist()])
    usual[rows] = np.where(spellings[place] == wage[rows], codes[place], 0)
    return usual


def is_code(year: NDArray[np.int16], wage: Floats, codes: Codes) -> Mask:
    coded = np.zeros(len(wage), bool)
    for value, years in codes.items():
        with np.errstate(over="ignore"):
            same = (wage == value) | (wage == float(np.float32(value)))
        coded |= same if years is None else same & np.isin(year, list(years))
    return coded


def describe(codes: Codes) -> str:
    named = [
        f"{value:.12g}" + (f" (in {list_years(years)})" if years else "") for value, years in sorted(codes.items())
    ]
    return ", ".join(named[:8]) + (f" and {len(named) - 8} more" if len(named) > 8 else "")


def look_like_logs(wages: Floats) -> bool:
    sample = wages[:: max(len(wages) // 10_000, 1)]
    sample = sample[np.isfinite(sample)]
    if not len(sample):
        return False
    low, high = np.quantile(sample, [0.05, 0.95])
    return bool(high < 14 and high < 2 * low)

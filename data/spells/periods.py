"""The quarter or month of each row of a panel."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wagerigidity.data.macro.dates import day_comes_first, read_dates
from wagerigidity.data.tables.table import HEAD_ROWS, Chunk, Table

_IN_NAME = r"(?i)(?<!\d)((?:19|20)\d\d)(?:[-_ ]?(q[1-4])|[-_m](0[1-9]|1[0-2]))(?!\d)"


class Periods(NamedTuple):
    number: NDArray[np.int32]
    """Each row's number of quarters or months since the year 0, or -1 if missing."""
    per_year: int


class Months:
    """Reads a table's rows as months since the year 0, or -1 where missing. A quarter is its first month."""

    def __init__(self, table: Table, roles: Mapping[str, str]) -> None:
        self._role = next(role for role in ("month", "quarter", "date") if role in roles)
        name = roles[self._role]
        # Values as short as 3 or Q3 need the year beside them. Longer ones are dates.
        is_short = max(map(len, table.head([name])[name].unlabelled().head(HEAD_ROWS)), default=0) <= 4
        self._in_parts = self._role != "date" and "year" in roles and is_short
        self._day_first = not self._in_parts and day_comes_first(table.whole_column(name))
        self.columns = [name, roles["year"]] if self._in_parts else [name]

    def of(self, chunk: Chunk) -> NDArray[np.int32]:
        column = chunk[self.columns[0]]
        if not self._in_parts:
            dates = read_dates(column, self._day_first)
            return np.nan_to_num((12 * dates.year + dates.month - 1).to_numpy(float), nan=-1).astype(np.int32)
        year = chunk[self.columns[1]].years().astype(np.int32)
        part = column.unlabelled().each(self._number, np.int32)
        months_in_part = 3 if self._role == "quarter" else 1
        return np.where((year > 0) & (part > 0), 12 * year + (part - 1) * months_in_part, np.int32(-1))

    def _number(self, text: str) -> int:
        per_year = 4 if self._role == "quarter" else 12
        digits = text.lower().lstrip("qm").removesuffix(".0")
        if text and not (digits.isdecimal() and 1 <= int(digits) <= per_year):
            raise ValueError(f"is not a {self._role}. Number them from 1 to {per_year}.")
        return int(digits or 0)


def periods_of(months: NDArray[np.int32]) -> Periods:
    """One month in each quarter is a quarterly panel."""
    places_in_quarter = np.count_nonzero(np.bincount(months[months >= 0] % 3))
    return Periods(months // 3, per_year=4) if places_in_quarter == 1 else Periods(months, per_year=12)


def period_in_name(place: Sequence[str]) -> str | None:
    """From a file's name such as pay_2019q3.csv or pay-2019-07.csv."""
    found = re.search(_IN_NAME, place[-1]) if place else None
    return f"{found[1]}{found[2] or 'm' + found[3]}" if found else None

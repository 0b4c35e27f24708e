"""Dates in any usual spelling, and series of any frequency as quarters."""

import datetime
import re
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd

from wagerigidity.data.tables.column import Column
from wagerigidity.estimation.common import InputError

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_LOCAL = r"(\d{1,2})[/.-](\d{1,2})[/.-](\d{4})(?: .*)?"
_EXCEL_EPOCH = datetime.date(1899, 12, 30)


class _Date(NamedTuple):
    year: int
    month: int
    day: int = 1


def read_dates(column: Column, day_first: bool) -> pd.DatetimeIndex:
    """A quarter or month stands for its first day. Rows of FRED-QD and FRED-MD that hold codes are missing."""

    def date(text: str) -> np.datetime64:
        text = text.lower()
        if re.fullmatch("|factors|transform:?", text):
            return np.datetime64("NaT")
        year, month, day = _parse(text, day_first)
        try:
            return np.datetime64(f"{year:04}-{month:02}-{day:02}")
        except ValueError:
            raise ValueError("is not a date in the calendar. Correct it.") from None

    return pd.DatetimeIndex(column.each(date, "datetime64[D]"))


def _parse(text: str, day_first: bool) -> _Date:
    # 1952q1, 1952:1 or q1 1952
    for pattern in (r"(?P<year>\d{4})(?:\W?q|[:.])(?P<quarter>[1-4])", r"q(?P<quarter>[1-4])\W?(?P<year>\d{4})"):
        if found := re.fullmatch(pattern, text):
            return _Date(int(found["year"]), month=3 * int(found["quarter"]) - 2)
    # 1952-01-31 or 1952m1
    if found := re.fullmatch(r"(\d{4})[-/m](\d\d?)(?:[-/](\d\d?)(?:[ t].*)?)?", text):
        return _Date(int(found[1]), month=int(found[2]), day=int(found[3] or 1))
    # 31/01/1952 or 1/31/1952
    if found := re.fullmatch(_LOCAL, text):
        first, second, year = map(int, found.groups())
        return _Date(year, month=second, day=first) if day_first else _Date(year, month=first, day=second)
    # 31 jan 1952 or january 1952
    found = re.fullmatch(r"(?:(\d\d?)\W?)?([a-z]{3})[a-z]*\W?(\d{4})", text)
    if found and found[2] in _MONTHS:
        return _Date(int(found[3]), month=_MONTHS.index(found[2]) + 1, day=int(found[1] or 1))
    # 19520131 or 195201
    if found := re.fullmatch(r"((?:19|20)\d\d)(0[1-9]|1[0-2])([0-3]\d)?", text):
        return _Date(int(found[1]), month=int(found[2]), day=int(found[3] or 1))
    # 19024, a spreadsheet's count of days, from 1927 to 2063. 19521 could as well be a quarter, and is not taken.
    if found := re.fullmatch(r"([1-5]\d{4})(\.0+)?", text):
        date = _EXCEL_EPOCH + datetime.timedelta(days=int(found[1]))
        if not (re.fullmatch(r"(19|20)\d\d[1-4]", text) and 1 < date.day < 28):
            return _Date(date.year, month=date.month, day=date.day)
    raise ValueError("is not a date or a quarter. Write it like 1952Q1 or 1952-01-01; annual data cannot be used.")


def day_comes_first(chunks: Iterable[Column]) -> bool:
    """Throughout a column, a number above 12 is a day. So, failing that, is the number that never varies."""
    firsts = set()
    seconds = set()
    for column in chunks:
        for text in column.text().unique().to_pylist():
            if found := re.fullmatch(_LOCAL, text):
                firsts.add(int(found[1]))
                seconds.add(int(found[2]))
    if not firsts:
        return False
    if max(firsts) > 12:
        return True
    if max(seconds) > 12 or len(seconds) == 1:
        return False
    if len(firsts) == 1:
        return True
    raise InputError(f"The dates in {column.name!r} could have the day or the month first. Write them like 1952-01-31.")


def to_periods(series: "pd.Series[float]", name: str, monthly: bool) -> "pd.Series[float]":
    """The mean of each quarter that the series covers in full, or of each month."""
    series = series.dropna().sort_index()
    dates = pd.DatetimeIndex(series.index)
    if dates.has_duplicates:
        raise InputError(
            f"{name} has two values for {dates[dates.duplicated()][0]:%Y-%m-%d}. Give one country and one value a date."
        )
    # The usual number of days between values tells the series' frequency.
    spacing = np.median(np.diff(dates.to_numpy()) / np.timedelta64(1, "D")) if len(dates) > 1 else 91
    if spacing > 100:
        raise InputError(f"{name} is annual or has long gaps. Download it quarterly or monthly.")
    if monthly:
        if spacing > 45:
            raise InputError(f"{name} is quarterly, but the panel is monthly. Download it monthly.")
        return series.groupby(dates.to_period("M")).mean()
    quarters = dates.to_period("Q")
    grouped = series.groupby(quarters)
    if spacing > 20:
        values_a_quarter = 1 if spacing > 45 else 3
        return grouped.mean()[grouped.count() >= values_a_quarter]
    # Daily and weekly values must reach across the quarter, give or take holidays.
    days = pd.Series(dates, quarters).groupby(level=0)
    days_spanned = (days.max() - days.min()).dt.days
    return grouped.mean()[days_spanned >= 84 - spacing]

"""Dates in any usual spelling, and series of any frequency as quarters."""

import re

import numpy as np
import pandas as pd

from wagerigidity.data.tables.column import Column
from wagerigidity.estimation.common import InputError

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_LOCAL = r"(\d{1,2})[/.-](\d{1,2})[/.-](\d{4})(?: .*)?"


def read_dates(column: Column) -> pd.DatetimeIndex:
    """A quarter or month stands for its first day. Rows of FRED-QD and FRED-MD that hold codes are missing."""
    day_first = _day_first(column)

    def date(text: str) -> np.datetime64:
        text = text.lower()
        if re.fullmatch("|factors|transform:?", text):
            return np.datetime64("NaT")
        if found := re.fullmatch(r"(?P<y>\d{4})(?:\W?q|[:.])(?P<q>[1-4])", text) or re.fullmatch(
            r"q(?P<q>[1-4])\W?(?P<y>\d{4})", text
        ):
            parts = int(found["y"]), 3 * int(found["q"]) - 2, 1
        elif found := re.fullmatch(r"(\d{4})[-/m](\d\d?)(?:[-/](\d\d?)(?:[ t].*)?)?", text):
            parts = int(found[1]), int(found[2]), int(found[3] or 1)
        elif found := re.fullmatch(_LOCAL, text):
            parts = int(found[3]), int(found[1 + day_first]), int(found[2 - day_first])
        elif (found := re.fullmatch(r"(?:(\d\d?)\W?)?([a-z]{3})[a-z]*\W?(\d{4})", text)) and found[2] in _MONTHS:
            parts = int(found[3]), _MONTHS.index(found[2]) + 1, int(found[1] or 1)
        else:
            raise ValueError(
                "is not a date or a quarter. Write it like 1952Q1 or 1952-01-01; annual data cannot be used."
            )
        try:
            return np.datetime64("{:04}-{:02}-{:02}".format(*parts))
        except ValueError:
            raise ValueError("is not a date in the calendar. Correct it.") from None

    return pd.DatetimeIndex(column.each(date, "datetime64[D]"))


def _day_first(column: Column) -> bool:
    found = [match for text in column.text().unique().to_pylist() if (match := re.fullmatch(_LOCAL, text))]
    first, second = ({int(match[place]) for match in found} for place in (1, 2))
    if not found or max(first) > 12 or max(second) > 12 or len(first) == 1 or len(second) == 1:
        return bool(found) and (max(first) > 12 or (max(second) <= 12 and len(first) < len(second)))
    raise InputError(f"The dates in {column.name!r} could have the day or the month first. Write them like 1952-01-31.")


def to_periods(series: "pd.Series[float]", name: str, monthly: bool) -> "pd.Series[float]":
    """The mean of each quarter that the series covers in full, or of each month."""
    series = series.dropna().sort_index()
    dates = pd.DatetimeIndex(series.index)
    if dates.has_duplicates:
        raise InputError(
            f"{name} has two values for {dates[dates.duplicated()][0]:%Y-%m-%d}. Give one country and one value a date."
        )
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
        return grouped.mean()[grouped.count() >= (1 if spacing > 45 else 3)]
    days = pd.Series(dates, quarters).groupby(level=0)
    return grouped.mean()[(days.max() - days.min()).dt.days >= 84 - spacing]

"""The VAR's variables (eq. 44), from quarterly series."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from wagerigidity.estimation.common import InputError

VARIABLES = ("dq", "h", "cy", "pi", "s")
PRODUCTIVITY, HOURS, CONSUMPTION, INFLATION, SHARE = range(5)
PAPER_SAMPLE = (pd.Period("1952Q1"), pd.Period("2002Q1"))
MOST_LAGS = 6
LATEST = "latest"
"""As the end of a sample: the last quarter that the data have."""

RECIPES = {
    "dq": ("productivity",),
    "h": ("hours",),
    "cy": ("consumption", "output"),
    "pi": ("prices",),
    "s": ("compensation", "prices", "productivity"),
    "ffr": ("funds_rate",),
}
"""The series in levels that each variable is made from, unless it is given ready-made."""


@dataclass(frozen=True)
class Construction:
    """The arguments of `fit_macro` that decide what the VAR is fitted to."""

    start: str | None = None
    end: str | None = None
    lags: int | str = 3
    funds_rate: bool = False
    hours_per_head: bool = False
    detrend_ratios: bool = True

    def __post_init__(self) -> None:
        if self.lags != "aic" and self.lags not in range(1, MOST_LAGS + 1):
            raise InputError(f"The number of lags must be 1 to {MOST_LAGS}, or 'aic', not {self.lags!r}.")


class Span(NamedTuple):
    start: pd.Period
    end: pd.Period


def quarter(text: str) -> pd.Period:
    found = re.fullmatch(r"([12]\d{3})\W?[Qq]([1-4])", str(text).strip())
    if not found:
        raise InputError(f"{str(text)[:20]!r} is not a quarter. Write it like 1952Q1.")
    return pd.Period(f"{found[1]}Q{found[2]}")


def untrended(series: pd.DataFrame, choices: Construction) -> pd.DataFrame:
    """The variables in logs and quarterly rates, before means and trends are removed."""

    def log(name: str) -> "pd.Series[float]":
        bad = series[name] <= 0
        if bad.any():
            raise InputError(f"The series for {name} is not positive in {bad.idxmax()}. Give levels, not growth rates.")
        return series[name].transform("log")

    makers: dict[str, Callable[[], pd.Series[float]]] = {
        "dq": lambda: log("productivity").diff(),
        "h": lambda: log("hours"),
        "cy": lambda: log("consumption") - log("output"),
        "pi": lambda: log("prices").diff(),
        "s": lambda: log("compensation") - log("prices") - log("productivity"),
        "ffr": lambda: series["funds_rate"] / 400,
    }
    table = pd.DataFrame({name: series[name] if name in series else makers[name]() for name in variable_names(choices)})
    if choices.hours_per_head:
        table["h"] -= log("population")
    return table


def variable_names(choices: Construction) -> list[str]:
    return [*VARIABLES, "ffr"] if choices.funds_rate else list(VARIABLES)


def missing_series(series: pd.DataFrame, choices: Construction) -> list[str]:
    needed = [part for name in variable_names(choices) if name not in series for part in RECIPES[name]]
    if choices.hours_per_head:
        needed.append("population")
    return [name for name in dict.fromkeys(needed) if name not in series]


def window(table: pd.DataFrame, choices: Construction, lags: int) -> pd.DataFrame:
    """The sample and its `lags` initial quarters, with means and trends removed over just that span."""
    start, end = _sample_span(table, choices, lags)
    rows = table[(table.index >= start - lags) & (table.index <= end)]

    fewest = max(40, 2 * lags * table.shape[1] + 10)
    if len(rows) - lags < fewest:
        raise InputError(
            f"{start} to {end} is too short a sample: {max(len(rows) - lags, 0)} quarters, where {lags} lags need "
            f"{fewest}. Lengthen it, or use fewer lags."
        )
    gaps = rows.isna()
    if gaps.any(axis=None):
        name = str(gaps.any().idxmax())
        raise InputError(
            f"{name} (from {', '.join(RECIPES[name])}) is missing in {gaps[name].idxmax()}. Fill the gap or "
            "shorten the sample."
        )

    trended = ("h", "cy", "s") if choices.detrend_ratios else ("h",)
    time = np.arange(len(rows))

    def without_trend(column: "pd.Series[float]") -> "pd.Series[float]":
        degree = 1 if column.name in trended else 0
        return column - np.polyval(np.polyfit(time, column, degree), time)

    return rows.apply(without_trend)


def available_span(table: pd.DataFrame, lags: int) -> Span:
    """The longest sample that these variables allow."""
    complete = table.dropna().index
    if len(complete) <= lags:
        raise InputError("The series have no run of quarters in common. Check that the files cover the same years.")
    return Span(complete[0] + lags, complete[-1])


def _sample_span(table: pd.DataFrame, choices: Construction, lags: int) -> Span:
    """Without limits the sample is the paper's if the data reach round it, and otherwise all there is."""
    first, last = available_span(table, lags)
    if choices.start is None and choices.end is None:
        # The funds rate begins after the paper's sample does, so it has no say in this.
        earliest = table[list(VARIABLES)].dropna().index[0]
        paper_start, paper_end = PAPER_SAMPLE
        if earliest < paper_start and last >= paper_end:
            return Span(max(first, paper_start), paper_end)

    start = quarter(choices.start) if choices.start else first
    end = quarter(choices.end) if choices.end and choices.end != LATEST else last
    if start < first or end > last:
        raise InputError(f"With {lags} lags the data allow a sample from {first} to {last}. Choose one within that.")
    return Span(start, end)

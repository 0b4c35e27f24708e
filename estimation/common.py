"""Types that every model shares."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from math import isfinite, nan
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import chdtrc

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Mask = NDArray[np.bool_]

NORMAL_95 = 1.959963984540054
"""Standard errors from an estimate to each end of its 95% interval."""

Progress = Callable[[float, str], None]
"""Told the share of the work done and the current step. It may raise to stop the work."""


def no_progress(share: float, step: str) -> None:
    """The `Progress` for callers who do not watch."""


def part_of(progress: Progress, done: int, count: int) -> Progress:
    """For one of `count` like pieces of work, of which `done` are finished."""
    return lambda share, step: progress((done + share) / count, step)


class WageRigidityError(Exception):
    """The root of everything this library raises on purpose."""


class InputError(WageRigidityError, ValueError):
    """The data or a setting cannot be used. The message names the cause and the remedy."""


@contextmanager
def within_memory(remedy: str) -> Iterator[None]:
    try:
        yield
    except MemoryError:
        raise InputError(f"There is not enough memory for these data. {remedy}") from None


@dataclass(frozen=True)
class Interval:
    """An estimate with its 95% interval. What is undefined is NaN."""

    estimate: float
    low: float = nan
    high: float = nan

    def __str__(self) -> str:
        return f"{self.estimate:.3f}" + (f" [{self.low:.3f}, {self.high:.3f}]" if isfinite(self.low) else "")

    def _repr_html_(self) -> str:
        return f"<p>{self}</p>"

    def to_dict(self) -> dict[str, float | None]:
        return {"estimate": defined(self.estimate), "low": defined(self.low), "high": defined(self.high)}


@dataclass(frozen=True)
class Note:
    """A caution in plain words.

    `about` names the numbers it belongs beside: "nominal", "real", "error" or "data"; and "model" if it is
    about the one model fitted rather than the data. It concerns the
    single-year estimates of `years` (None for all), and the pooled estimate if `pooled`. `brief` is a few words.
    """

    code: str
    about: tuple[str, ...]
    brief: str
    text: str
    years: tuple[int, ...] | None = None
    pooled: bool = True

    def concerns(self, year: int | None) -> bool:
        """Whether it bears on this year's estimate, or with None on the pooled one."""
        return self.pooled if year is None else self.years is None or year in self.years


@dataclass(frozen=True)
class ChiSquare:
    """A test whose statistic is chi-square under the null. Without degrees of freedom its p-value is NaN."""

    statistic: float
    df: float

    @property
    def p_value(self) -> float:
        return float(chdtrc(self.df, self.statistic)) if self.df > 0 else nan

    @property
    def rejected(self) -> bool:
        """At the 0.1% level, which the International Wage Flexibility Project uses."""
        return self.p_value < 0.001

    @property
    def misfit(self) -> float:
        """The statistic per degree of freedom, near 1 if the model is right."""
        return self.statistic / max(self.df, 1)

    @property
    def far_off(self) -> bool:
        """Rejected, and by more than a large sample's eye for detail."""
        return self.rejected and self.misfit > 2

    def __str__(self) -> str:
        if not self.df > 0:
            return "not testable"
        p_value = "< 0.001" if self.rejected else f"= {self.p_value:.3f}"
        return f"chi-square {self.statistic:,.0f} on {self.df:,.0f} df, p {p_value}"

    def to_dict(self) -> dict[str, float | None]:
        return {"statistic": defined(self.statistic), "df": defined(self.df), "p_value": defined(self.p_value)}


UNTESTED = ChiSquare(statistic=nan, df=0)


def defined(value: float) -> float | None:
    """The value as JSON holds it: None for NaN or infinity."""
    return float(value) if isfinite(value) else None


def records(table: pd.DataFrame) -> list[dict[str, Any]]:
    """A table's rows as JSON holds them."""
    rows = table.astype(object).where(table.notna(), None).to_dict("records")
    return [{str(k): defined(v) if isinstance(v, float) else v for k, v in row.items()} for row in rows]


def list_years(years: Iterable[int]) -> str:
    """Years in words, with runs joined: "1977–1979, 1982"."""
    runs: list[list[int]] = []
    for year in sorted(years):
        if runs and year == runs[-1][-1] + 1:
            runs[-1].append(year)
        else:
            runs.append([year])
    return ", ".join(str(run[0]) if len(run) == 1 else f"{run[0]}–{run[-1]}" for run in runs)

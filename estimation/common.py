"""Types that every model shares."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from math import isfinite, nan
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Mask = NDArray[np.bool_]

UNDATED = 0
"""The year of a histogram that came without one."""

NORMAL_95 = 1.959963984540054
"""Standard errors from an estimate to each end of its 95% interval."""

ByYear = float | Mapping[int, float]
"""One value for every year, or a value by year."""

Progress = Callable[[float, str], None]
"""Told the share of the work done and the current step. It may raise to stop the work."""


def no_progress(share: float, step: str) -> None:
    """The `Progress` for callers who do not watch."""


def part_of(progress: Progress, done: int, count: int) -> Progress:
    """For one of `count` like pieces of work, of which `done` are finished."""
    return lambda share, step: progress((done + share) / count, step)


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


def list_names(names: Sequence[str]) -> str:
    return ", ".join(repr(name[:40]) for name in names[:15]) + (", …" if len(names) > 15 else "")

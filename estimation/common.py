"""Types that every model shares. The command line loads this before it knows its command, so it imports no pandas."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from math import isfinite, nan
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    import pandas as pd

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


ANY = "…"


class Argument(NamedTuple):
    """An argument of the library that would mend something, with its value where that is known."""

    name: str
    value: str | float | tuple[float, ...] | None = ANY
    key: str = ""
    """For an argument that is a mapping: the role or parameter."""

    def in_python(self) -> str:
        value = ANY if self.value == ANY else repr(self.value)
        return f"{self.name}={{{self.key!r}: {value}}}" if self.key else f"{self.name}={value}"


def column_for(role: str, name: str | None = ANY) -> Argument:
    """With None, the role is to be left empty."""
    return Argument("columns", name, key=role)


class Message:
    """Its `text` ends with what to do, in words that suit anyone. Its `remedy` has the arguments that do it."""

    text: str
    remedy: tuple[Argument, ...]

    def worded(self, name_of: Callable[[Argument], str]) -> str:
        """With the arguments as one interface calls them. It may have no name for some."""
        named = " or ".join(filter(None, map(name_of, self.remedy)))
        return f"{self.text.removesuffix('.')} ({named})." if named else self.text

    def __str__(self) -> str:
        return self.worded(Argument.in_python)


class WageRigidityError(Exception):
    """The root of everything this library raises on purpose."""


class InputError(Message, WageRigidityError, ValueError):
    """The data or a setting cannot be used. The message names the cause and the remedy."""

    def __init__(self, text: object = "", *remedy: Argument) -> None:
        super().__init__(text, *remedy)
        self.text = str(text)
        self.remedy = remedy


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


def defined(value: float) -> float | None:
    """The value as JSON holds it: None for NaN or infinity."""
    return float(value) if isfinite(value) else None


def records(table: "pd.DataFrame") -> list[dict[str, Any]]:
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

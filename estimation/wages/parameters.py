"""How a parameter is declared. Bounds, locks, intervals, sliders, flags and JSON all follow from the declarations."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from enum import IntEnum
from numbers import Real
from typing import NamedTuple

import numpy as np

from wagerigidity.estimation.common import Floats, InputError

Values = Mapping[str, Floats]
"""Parameters by name. Each is a column, with a row for each set of values, so it broadcasts against a row of cells."""


class Varies(IntEnum):
    """Which years share a parameter in a pooled fit. Tables list their columns in this order."""

    BY_PERIOD = 1
    """A measure of rigidity: the same within a sub-period, and given an interval."""
    NEVER = 2
    WITH_WAGE_GROWTH = 3
    """A place on the scale of wage changes, which is each year's own."""
    BY_YEAR = 4
    """A positive size or shape. It is each year's own for wage rates; annual earnings reveal only one for all years."""
    FREELY = 5
    """Each year's own, whatever the kind of pay."""


class Range(NamedTuple):
    low: float
    high: float


@dataclass(frozen=True, kw_only=True)
class Parameter:
    name: str
    label: str
    """Its name within a sentence."""
    title: str = ""
    """Its name above a slider, if that is not the label with a capital."""
    hint: str
    bounds: Range
    default: float
    """Its value in a simulation, unless another is given."""
    varies: Varies = Varies.NEVER
    in_percent: bool = True
    """Whether people read it times 100, as they do shares and log points."""
    usual: Range | None = None
    """The part of the bounds that a slider covers, if not all."""
    step: float = 0.005
    needs: str | None = None
    """A measure at whose zero this parameter drops out of the model."""

    def __post_init__(self) -> None:
        if not self.title:
            object.__setattr__(self, "title", self.label[0].upper() + self.label[1:])

    @property
    def yearly(self) -> bool:
        return self.varies in (Varies.WITH_WAGE_GROWTH, Varies.BY_YEAR, Varies.FREELY)

    def check(self, value: float) -> None:
        low, high = self.bounds
        if not isinstance(value, Real) or not low - 1e-12 <= value <= high + 1e-12:
            unit = f" (that is, {100 * low:g}% and {100 * high:g}%)" if self.in_percent else ""
            raise InputError(f"{self.name} is {value}, but must lie between {low:g} and {high:g}{unit}.")


class Bounds(NamedTuple):
    """The lowest and highest value of each parameter, in two arrays of one shape. A lock makes them equal."""

    low: Floats
    high: Floats


class Parameters:
    """The columns of a table of parameters. This is the one place where names become column numbers."""

    def __init__(self, parameters: Iterable[Parameter]) -> None:
        self._by_name = {parameter.name: parameter for parameter in parameters}
        self.names = tuple(self._by_name)
        self._columns = {name: column for column, name in enumerate(self.names)}

    def __iter__(self) -> Iterator[Parameter]:
        return iter(self._by_name.values())

    def __len__(self) -> int:
        return len(self.names)

    def __contains__(self, name: str) -> bool:
        return name in self._by_name

    def __add__(self, other: "Parameters") -> "Parameters":
        return Parameters([*self, *other])

    def __getitem__(self, name: str) -> Parameter:
        if name not in self._by_name:
            raise InputError(f"There is no parameter called {name!r}. Use one of: {', '.join(self.names)}.")
        return self._by_name[name]

    def column(self, name: str) -> int:
        return self._columns[name]

    def columns(self, names: Iterable[str]) -> list[int]:
        return [self._columns[name] for name in names]

    def that_vary(self, *ways: Varies) -> list[str]:
        return [parameter.name for parameter in self if parameter.varies in ways]

    @property
    def measures(self) -> list[str]:
        """The measures of rigidity, n and r."""
        return self.that_vary(Varies.BY_PERIOD)

    @property
    def common(self) -> list[str]:
        """Those that all years share in a pooled fit of wage rates."""
        return [parameter.name for parameter in self if not parameter.yearly]

    def defaults(self) -> dict[str, float]:
        return {parameter.name: parameter.default for parameter in self}

    def check(self, values: Mapping[str, float]) -> None:
        for name, value in values.items():
            self[name].check(value)

    def by_name(self, table: Floats) -> Values:
        return {name: table[:, column, None] for name, column in self._columns.items()}

    def table(self, values: Mapping[str, float | Floats], rows: int = 1) -> Floats:
        """Each value is one number, or one for each row."""
        table = np.empty((rows, len(self)))
        for name, column in self._columns.items():
            table[:, column] = values[name]
        return table

    def bounds(self, rows: int) -> Bounds:
        return Bounds(
            low=self.table({parameter.name: parameter.bounds.low for parameter in self}, rows),
            high=self.table({parameter.name: parameter.bounds.high for parameter in self}, rows),
        )

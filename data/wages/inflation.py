"""Inflation by year: typed in, from a file, or from a column of the wage data."""

import re
from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wagerigidity.data.tables.column import Column
from wagerigidity.data.tables.formats import Source, open_table
from wagerigidity.data.tables.names import Vocabulary
from wagerigidity.data.tables.numbers import Kind, NumberReader
from wagerigidity.data.tables.other_lines import Shape
from wagerigidity.estimation import warnings
from wagerigidity.estimation.common import Floats, InputError, Integers, column_for, list_names
from wagerigidity.estimation.notices import Notice

_VOCABULARY = Vocabulary(
    {
        "inflation": "~inflation, ~cpi, ~hicp, rate, value, percent, pi, ~index",
        "year": "~year, ~date, jahr, annee, time",
    }
)
_NUMBER = r"[-+]?(?:\d+(?:[.,]\d+)?|\.\d+)"


class Inflation(NamedTuple):
    rates: dict[int, float]
    """Fractions by year."""
    notices: list[Notice]
    """What the user should check."""


def parse_inflation(text: str) -> float | dict[int, float]:
    """Percent as typed, "2.5" or "2019: 1.8, 2020: 1.2", as fractions."""
    text = text.replace("−", "-").replace("%", "").strip()
    if re.fullmatch(_NUMBER, text):
        return from_percent(float(text.replace(",", ".")))
    pair = rf"(\d{{4}})\s*[:=\s]\s*({_NUMBER})(?![\d:=])"
    found = re.findall(pair, text)
    left_over = re.sub(pair, "", text).strip(",; \t\r\n")
    repeats_a_year = len(dict(found)) < len(found)
    if not found or left_over or repeats_a_year:
        raise InputError(
            f"Inflation {text[:40]!r} was not understood. Give one rate in percent (2.5), or each year once with its "
            "rate (2019: 1.8, 2020: 1.2)."
        )
    return {int(year): from_percent(float(rate.replace(",", "."))) for year, rate in found}


def from_percent(percent: float) -> float:
    """1.3 is 0.013, where plain division gives 0.013000000000000001."""
    return round(percent / 100, 14)


def format_inflation(rates: Mapping[int, float]) -> str:
    return ", ".join(f"{year}: {100 * rate:.6g}" for year, rate in sorted(rates.items()) if np.isfinite(rate))


def read_inflation(source: Source) -> Inflation:
    """A table of years with rates in percent, or with a price index."""
    table = open_table(source, _VOCABULARY.recognise)
    found = _VOCABULARY.candidates(table.columns)
    year_name = found.get("year", table.columns)[0]
    rate_names = found.get("inflation") or [name for name in table.columns if name != year_name]
    if len(rate_names) != 1 or rate_names == [year_name]:
        raise InputError(
            f"An inflation file needs the columns year and inflation; this has {list_names(table.columns)}."
        )
    columns = table.whole([year_name, *rate_names], Shape(places=[year_name], measures=rate_names))
    rates = columns[rate_names[0]]
    numbers = table.numbers()
    collector = InflationColumn()
    collector.watch(rates, numbers, columns[year_name].years(), numbers.read(rates, Kind.RATE))
    inflation = collector.rates()
    if not inflation.rates:
        raise InputError("The inflation file holds no rates. Give a rate in percent for each year.")
    # The doubts' remedies are left behind, since those arguments apply to the wage file.
    notices = [warnings.INFLATION_FILE.notice(notice.text) for notice in table.all_doubts()]
    return Inflation(inflation.rates, [*inflation.notices, *notices])


class InflationColumn:
    """Collects the one value that a column has in each year."""

    def __init__(self) -> None:
        self._name = ""
        self._values: dict[int, float] = {}
        self._is_percent = False

    def watch(self, column: Column, numbers: NumberReader, year: NDArray[np.int16], values: Floats) -> None:
        self._name = column.name
        self._is_percent |= column.is_fraction or column.name in numbers.in_percent
        if column.is_fraction and column.name not in numbers.in_percent:
            values = 100 * values
        for each in np.unique(year[np.isfinite(values)]).tolist():
            seen = values[(year == each) & np.isfinite(values)]
            first = self._values.setdefault(each, float(seen[0]))
            if not np.allclose(seen, first, rtol=1e-5):
                raise InputError(
                    f"The column {self._name!r} has several values for {each or 'one year'}. Give one inflation rate a "
                    "year, or leave the column out.",
                    column_for("inflation", None),
                )

    def rates(self) -> Inflation:
        """The values as rates, with a notice if their unit was a guess."""
        values = self._values
        as_percent = {year: from_percent(value) for year, value in values.items()}
        if not values or self._is_percent:
            return Inflation(as_percent, notices=[])

        name = self._name.lower()
        if re.search(r"(prev|preced|last).*100", name):
            rates = {year: ratio - 1 for year, ratio in as_percent.items()}
            return self._guessed(rates, "an index with the year before at 100")

        ordered = np.array([values[year] for year in sorted(values)])
        is_index = _moves_like_prices(ordered, np.diff(sorted(values))) or ("index" in name and ordered.min() > 0)
        if is_index and not re.search("infl|rate|change|growth|percent|%", name):
            if ordered.max() < 20 and "index" not in name:
                raise InputError(
                    f"The column {self._name!r} could be a price index or inflation rates. "
                    "Call it 'index' or 'inflation', or type the rates."
                )
            return self._guessed(_growth(values), "a price index, and inflation as its change from the year before")

        small = np.abs(ordered).max() < 0.35
        if small and not np.allclose(ordered, ordered.round(1)):
            return self._guessed(values, "fractions (0.02 is 2%); write a % sign if the rates really are that small")
        like_factors = np.all(np.abs(ordered - 1.08) < 0.12) and ordered.std() > 0
        if np.abs(ordered).max() < 1 or like_factors:
            how = "percent, though it could hold fractions or factors (1.02 for 2%); if so, convert it"
            return self._guessed(as_percent, how)
        return Inflation(as_percent, notices=[])

    def _guessed(self, rates: dict[int, float], how: str) -> Inflation:
        return Inflation(rates, [warnings.INFLATION_UNIT.notice(f"The column {self._name!r} was read as {how}.")])


def _growth(index: Mapping[int, float]) -> dict[int, float]:
    """Each year's rate. Between waves some years apart, prices are taken to rise evenly."""
    rates: dict[int, float] = {}
    for earlier, later in pairwise(sorted(index)):
        rate = (index[later] / index[earlier]) ** (1 / (later - earlier)) - 1
        rates |= dict.fromkeys(range(earlier + 1, later + 1), rate)
    return rates


def _moves_like_prices(values: Floats, years_apart: Integers) -> bool:
    """Whether each value lies between 4 log points below the one before and 24 above it, for each year."""
    if len(values) < 2 or values.min() <= 0:
        return False
    return bool(np.all(np.abs(np.diff(np.log(values)) / years_apart - 0.1) < 0.14))

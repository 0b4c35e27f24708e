"""Inflation by year: typed in, from a file, or from a column of the wage data."""

import re
from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from wagerigidity.data.tables.names import Vocabulary, list_names
from wagerigidity.data.tables.numbers import NumberReader
from wagerigidity.data.tables.opening import Source, open_table
from wagerigidity.data.wages.dataset import reading_note
from wagerigidity.estimation.common import Floats, InputError, Note

_VOCABULARY = Vocabulary(
    {
        "inflation": "~inflation, ~cpi, ~hicp, rate, value, percent, pi, ~index",
        "year": "~year, ~date, jahr, annee, time",
    }
)
_NUMBER = r"[-+]?(?:\d+(?:[.,]\d+)?|\.\d+)"


def parse_inflation(text: str) -> float | dict[int, float]:
    """Percent as typed, "2.5" or "2019: 1.8, 2020: 1.2", as fractions."""
    text = text.replace("−", "-").replace("%", "").strip()
    if re.fullmatch(_NUMBER, text):
        return float(text.replace(",", ".")) / 100
    pair = rf"(\d{{4}})\s*[:=\s]\s*({_NUMBER})(?![\d:=])"
    found = re.findall(pair, text)
    if not found or re.sub(pair, "", text).strip(",; \t\r\n") or len(dict(found)) < len(found):
        raise InputError(
            f"Inflation {text[:40]!r} was not understood. Give one rate in percent (2.5), or each year once with its "
            "rate (2019: 1.8, 2020: 1.2)."
        )
    return {int(year): float(rate.replace(",", ".")) / 100 for year, rate in found}


def format_inflation(rates: Mapping[int, float]) -> str:
    return ", ".join(f"{year}: {100 * rate:.6g}" for year, rate in sorted(rates.items()))


def read_inflation(source: Source) -> tuple[dict[int, float], list[Note]]:
    """A table of years with rates in percent, or with a price index."""
    table = open_table(source, _VOCABULARY.recognise)
    found = _VOCABULARY.candidates(table.columns)
    year = found.get("year", table.columns)[0]
    rates = found.get("inflation") or [name for name in table.columns if name != year]
    if len(rates) != 1 or rates == [year]:
        raise InputError(
            f"An inflation file needs the columns year and inflation; this has {list_names(table.columns)}."
        )
    columns, numbers = table.whole([year, rates[0]]), NumberReader(separator=table.separator)
    collector = InflationColumn(rates[0])
    collector.watch(columns[year].years(), numbers.read(columns[rates[0]]))
    by_year, notes = collector.rates(numbers)
    if not by_year:
        raise InputError("The inflation file holds no rates. Give a rate in percent for each year.")
    return by_year, notes


class InflationColumn:
    """Collects the one value that a column has in each year."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._values: dict[int, float] = {}

    def watch(self, year: NDArray[np.int16], values: Floats) -> None:
        for each in np.unique(year[np.isfinite(values)]).tolist():
            seen = values[(year == each) & np.isfinite(values)]
            if not np.allclose(seen, self._values.setdefault(each, float(seen[0])), rtol=1e-5):
                raise InputError(
                    f"The column {self._name!r} has several values for {each or 'one year'}. Give one inflation rate a "
                    "year, or leave the column out (--column inflation=)."
                )

    def rates(self, numbers: NumberReader) -> tuple[dict[int, float], list[Note]]:
        """Fractions by year, and a note if the unit was a guess."""
        values, name = self._values, self._name.lower()
        ordered = np.array([value for _, value in sorted(values.items())])
        rates, how = {year: value / 100 for year, value in values.items()}, None
        if not values or self._name in numbers.in_percent:
            return rates, []
        steady = len(ordered) > 1 and ordered.min() > 0 and np.all(np.abs(np.diff(np.log(ordered)) - 0.1) < 0.14)
        if re.search(r"(prev|preced|last).*100", name):
            rates, how = {year: rate - 1 for year, rate in rates.items()}, "an index with the year before at 100"
        elif steady and not re.search("infl|rate|change|growth|percent|%", name):
            if ordered.max() < 20 and "index" not in name:
                raise InputError(
                    f"The column {self._name!r} could be a price index or inflation rates. "
                    "Call it 'index' or 'inflation', or type the rates."
                )
            rates = {year: value / values[year - 1] - 1 for year, value in values.items() if year - 1 in values}
            how = "a price index, and inflation as its change from the year before"
        elif np.abs(ordered).max() < 0.35 and not np.allclose(ordered, ordered.round(1)):
            rates, how = values, "fractions (0.02 is 2%); write a % sign if the rates really are that small"
        elif np.abs(ordered).max() < 0.35 or (np.all(np.abs(ordered - 1.08) < 0.12) and ordered.std() > 0):
            how = "percent, though it could hold fractions or factors (1.02 for 2%); if so, convert it"
        text = f"The column {self._name!r} was read as {how}."
        return rates, [
            reading_note("inflation_unit", text, ("real", "data"), "check the inflation unit")
        ] if how else []

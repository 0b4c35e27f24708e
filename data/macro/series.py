"""Quarterly series from users' files, and the roles they play in the model."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

import pandas as pd
import pyarrow as pa

from wagerigidity.data.files import FILES
from wagerigidity.data.macro.dates import read_dates, to_periods
from wagerigidity.data.tables.column import Column
from wagerigidity.data.tables.names import Vocabulary, list_names
from wagerigidity.data.tables.numbers import NumberReader, is_number
from wagerigidity.data.tables.opening import Source, open_table
from wagerigidity.data.tables.table import Table
from wagerigidity.estimation.common import InputError
from wagerigidity.estimation.macro.variables import RECIPES

BUNDLED_SOURCE = (
    "US nonfarm business sector, 2022 vintage: Bureau of Labor Statistics, BEA and Federal Reserve, by way of FRED."
)
FRED_NAMES = {
    "productivity": "OPHNFB",
    "hours": "HOANBS",
    "consumption": "PCND, PCESV and PCECTPI",
    "output": "OUTNFB",
    "prices": "IPDNBS",
    "compensation": "COMPNFB",
    "funds_rate": "FEDFUNDS",
    "population": "CNP16OV",
}
_DATES = Vocabulary(
    {"date": "observation date, sasdate, time, period, time period, month, qdate, datum", "year": "", "quarter": "qtr"}
)


@dataclass(frozen=True, eq=False)
class MacroSeries:
    """Series by role and quarter, and what was assumed in finding them."""

    table: pd.DataFrame
    source: str
    notes: tuple[str, ...] = ()
    found: tuple[str, ...] = ()


class _Roles(NamedTuple):
    series: dict[str, "pd.Series[float]"]
    notes: list[str]


def read_series(source: Source, monthly: bool = False) -> pd.DataFrame:
    """Every numeric column of one file, by quarter or month, under its name in capitals."""
    if isinstance(source, pd.DataFrame) and isinstance(source.index, pd.PeriodIndex | pd.DatetimeIndex):
        source = source.rename_axis("date")
    table = open_table(source, _recognise_header)
    columns = table.whole(table.columns, most=200_000)
    roles = {role: names[0] for role, names in _DATES.candidates(table.columns).items()}
    date_column = _date_column(columns, roles)
    dates = read_dates(date_column)

    undated = [name for name in table.columns if name not in (date_column.name, *roles.values())]
    names = [name for name in undated if any(map(is_number, columns[name].text().to_pylist()))]
    if not names:
        raise InputError(
            f"The file needs dates in its first column and series beside them; it has {list_names(table.columns)}."
        )
    numbers = NumberReader(separator=table.separator).read_all(columns[name] for name in names)
    series = {}
    for name, values in zip(names, numbers):
        dated = pd.Series(values, dates)[dates.notna()]
        series[_series_name(table, name)] = to_periods(dated, name, monthly)
    return pd.DataFrame(series)


def _recognise_header(cells: Sequence[str]) -> int:
    """Series may have any name, so the name of a date column alone marks the header."""
    without_digits = [cell for cell in cells if not re.search(r"\d", cell)]
    return 2 if _DATES.recognise(without_digits) else 0


def _date_column(columns: dict[str, Column], roles: dict[str, str]) -> Column:
    """A year and a quarter joined, or else the column named as a date, or else the first."""
    if "year" in roles and "quarter" in roles:
        years = columns[roles["year"]].years()
        quarters = columns[roles["quarter"]]
        joined = [f"{year}q{quarter[-1:]}" for year, quarter in zip(years, quarters.text().to_pylist())]
        return replace(quarters, values=pa.array(joined))
    first = next(iter(columns))
    return columns[roles.get("date") or roles.get("quarter") or first]


def _series_name(table: Table, column: str) -> str:
    """FRED's old downloads call the column VALUE and name the series above it. ALFRED adds the vintage to the name."""
    above = re.search(r"Series ID:\s*(\w+)", table.preamble)
    name = above[1] if above and column.upper() == "VALUE" else column
    return re.sub(r"_\d{8}$", "", name).upper().replace(" ", "_")


@cache
def bundled_series() -> pd.DataFrame:
    return read_series(FILES / "us-quarterly.csv")


def assign_roles(files: Sequence[pd.DataFrame], with_bundled: bool = False) -> MacroSeries:
    """With no files, the bundled US series. `with_bundled` takes from them whatever the files lack."""
    columns = _all_columns(files)
    roles, notes = _roles(columns)
    if not files or with_bundled:
        bundled = _roles({str(name): series for name, series in bundled_series().items()}).series
        lacking = {role: series for role, series in bundled.items() if role not in roles}
        roles |= lacking
        if files and lacking:
            notes.append(f"Taken from the bundled US data: {', '.join(lacking)}.")
    table = pd.DataFrame(roles).sort_index()
    if len(table):
        table = table.reindex(pd.period_range(table.index[0], table.index[-1], freq="Q", name="quarter"))
    source = "Your files." if files else BUNDLED_SOURCE
    return MacroSeries(table, source=source, notes=tuple(notes), found=tuple(columns))


def _all_columns(files: Sequence[pd.DataFrame]) -> dict[str, "pd.Series[float]"]:
    columns: dict[str, pd.Series[float]] = {}
    for file in files:
        for label, column in file.items():
            name = str(label)
            series = column.dropna()
            if name in columns and not series.equals(columns[name]):
                raise InputError(f"{name} is in two files with different values. Keep one of them.")
            columns[name] = series
    return columns


def _roles(columns: dict[str, "pd.Series[float]"]) -> _Roles:
    # A series may go by FRED's name or by its role's.
    roles = {
        role: columns[name] for role, fred in FRED_NAMES.items() for name in (fred, role.upper()) if name in columns
    }
    notes = []

    def has(*names: str) -> bool:
        return all(name in columns for name in names)

    # What is missing may follow from other series.
    if "consumption" not in roles and has("PCND", "PCESV", "PCECTPI"):
        roles["consumption"] = (columns["PCND"] + columns["PCESV"]) / columns["PCECTPI"]
    elif "consumption" not in roles and has("PCNDX", "PCESVX"):
        roles["consumption"] = columns["PCNDX"] + columns["PCESVX"]
        notes.append(
            "Consumption is the sum of real nondurables and services (PCNDx, PCESVx), each with its own deflator."
        )
    if "compensation" not in roles and has("ULCNFB", "OPHNFB"):
        roles["compensation"] = columns["ULCNFB"] * columns["OPHNFB"]
        notes.append("Hourly compensation is unit labour cost times productivity (ULCNFB × OPHNFB).")
    if "prices" not in roles and has("IPDBS"):
        roles["prices"] = columns["IPDBS"]
        notes.append("Prices are the deflator of the whole business sector (IPDBS), for want of the nonfarm one.")
    if "productivity" not in roles and roles.keys() >= {"output", "hours"}:
        roles["productivity"] = roles["output"] / roles["hours"]

    # The VAR's own variables may come ready-made.
    for name in RECIPES:
        if has(name.upper()):
            roles[name] = columns[name.upper()]
            if roles[name].diff().std() > 0.08:
                roles[name] = roles[name] / 100
                notes.append(f"{name} was read as percent.")
    if "pi" in roles:
        notes.append(
            "Ready-made pi is taken to be a quarterly rate. If it is annualised, zeta is four times too large."
        )
    return _Roles(roles, notes)

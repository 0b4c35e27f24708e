"""Quarterly series from users' files, and the roles they play in the model."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

import pandas as pd
import pyarrow as pa

from wagerigidity.data.files import FILES
from wagerigidity.data.macro.dates import read_dates, to_periods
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


def read_series(source: Source, monthly: bool = False) -> pd.DataFrame:
    """Every numeric column of one file, by quarter or month, under its name in capitals."""
    if isinstance(source, pd.DataFrame) and isinstance(source.index, pd.PeriodIndex | pd.DatetimeIndex):
        source = source.rename_axis("date")
    table = open_table(
        source, lambda cells: 2 * min(_DATES.recognise([c for c in cells if not re.search(r"\d", c)]), 1)
    )
    roles = {role: names[0] for role, names in _DATES.candidates(table.columns).items()}
    read = table.whole(table.columns, most=200_000)
    when = read[roles.get("date") or roles.get("quarter") or table.columns[0]]
    if {"year", "quarter"} <= roles.keys():
        parts = zip(read[roles["year"]].years(), read[roles["quarter"]].text().to_pylist())
        when = replace(read[roles["quarter"]], values=pa.array([f"{year}q{part[-1:]}" for year, part in parts]))
    dates, numbers = read_dates(when), NumberReader(separator=table.separator)
    names = [
        name
        for name in table.columns
        if name not in (when.name, *roles.values()) and any(map(is_number, read[name].text().to_pylist()))
    ]
    if not names:
        raise InputError(
            f"The file needs dates in its first column and series beside them; it has {list_names(table.columns)}."
        )
    values = numbers.read_all(read[name] for name in names)
    return pd.DataFrame(
        {
            _series_name(table, name): to_periods(pd.Series(v, dates)[dates.notna()], name, monthly)
            for name, v in zip(names, values)
        }
    )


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
    columns: dict[str, pd.Series[float]] = {}
    for name, series in ((str(name), series.dropna()) for file in files for name, series in file.items()):
        if name in columns and not series.equals(columns[name]):
            raise InputError(f"{name} is in two files with different values. Keep one of them.")
        columns[name] = series
    roles, notes = _roles(columns)
    if not files or with_bundled:
        lacking = {
            role: series
            for role, series in _roles({str(name): series for name, series in bundled_series().items()})[0].items()
            if role not in roles
        }
        roles |= lacking
        notes += [f"Taken from the bundled US data: {', '.join(lacking)}."] if files and lacking else []
    table = pd.DataFrame(roles).sort_index()
    if len(table):
        table = table.reindex(pd.period_range(table.index[0], table.index[-1], freq="Q", name="quarter"))
    return MacroSeries(table, "Your files." if files else BUNDLED_SOURCE, tuple(notes), tuple(columns))


def _roles(columns: dict[str, "pd.Series[float]"]) -> tuple[dict[str, "pd.Series[float]"], list[str]]:
    roles = {
        role: columns[name] for role, fred in FRED_NAMES.items() for name in (fred, role.upper()) if name in columns
    }
    notes = []

    def has(*names: str) -> bool:
        return all(name in columns for name in names)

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
    for name in (name for name in RECIPES if has(name.upper())):
        percent = columns[name.upper()].diff().std() > 0.08
        roles[name] = columns[name.upper()] / (100 if percent else 1)
        notes += [f"{name} was read as percent."] * bool(percent)
    if "pi" in roles:
        notes.append(
            "Ready-made pi is taken to be a quarterly rate. If it is annualised, zeta is four times too large."
        )
    return roles, notes

"""Quarterly series from users' files, and the roles they play in the model."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

import pandas as pd
import pyarrow as pa

from wagerigidity.data.files import FILES
from wagerigidity.data.macro.dates import day_comes_first, read_dates, to_periods
from wagerigidity.data.macro.examples import USUAL_EXAMPLE, macro_example
from wagerigidity.data.tables.column import Column
from wagerigidity.data.tables.doubts import Doubts
from wagerigidity.data.tables.files import naming
from wagerigidity.data.tables.formats import Source, open_tables, recognised_sheets, with_filter
from wagerigidity.data.tables.header import Recognise
from wagerigidity.data.tables.names import Vocabulary, check_role, find_column, matching_column
from wagerigidity.data.tables.numbers import Kind, is_number
from wagerigidity.data.tables.options import AS_FOUND, Choice, TableOptions
from wagerigidity.data.tables.other_lines import Shape
from wagerigidity.data.tables.table import Table
from wagerigidity.estimation.common import InputError, list_names
from wagerigidity.estimation.macro.variables import RECIPES
from wagerigidity.estimation.notices import Notice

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
ROLES = ("date", "year", "quarter", *FRED_NAMES, *RECIPES)
_DATES = Vocabulary(
    {"date": "observation date, sasdate, time, period, time period, month, qdate, datum", "year": "", "quarter": "qtr"}
)


@dataclass(frozen=True, eq=False)
class MacroSeries:
    """Series by role and quarter, and what was assumed in finding them."""

    table: pd.DataFrame
    source: str
    notices: tuple[Notice, ...] = ()
    found: tuple[str, ...] = ()
    caveats: tuple[str, ...] = ()


class _Roles(NamedTuple):
    series: dict[str, "pd.Series[float]"]
    notices: Doubts


class SeriesFile(NamedTuple):
    table: pd.DataFrame
    """Every numeric column, by quarter or month, under its name in capitals."""
    notices: tuple[Notice, ...] = ()


def read_series(sources: Sequence[Source], options: TableOptions = AS_FOUND, monthly: bool = False) -> SeriesFile:
    """From every file, and every sheet that has dates. A series that is chosen for a role takes the role's name."""
    for role in options.columns:
        check_role(role, ROLES)
    sources = [_with_dates(source) if isinstance(source, pd.DataFrame) else source for source in sources]
    parts, passed_over = open_tables(sources, _recogniser(options), options, recognised_sheets)
    for choice in filter(None, options.columns.values()):
        find_column(list({name: None for part in parts for name in part.table.columns}), str(choice))

    notices = Doubts()
    if passed_over:
        notices.add(f"Passed over, as not being series: {list_names(passed_over)}.")
    series: dict[str, pd.Series[float]] = {}
    file_of: dict[str, str] = {}
    for part in parts:
        with naming(part.name):
            table = with_filter(part.table, options)
            found = _series_in(table, options.columns, monthly)
        notices += table.all_doubts()
        for name, values in found.items():
            if name not in series:
                series[name] = values
                file_of[name] = part.file_name
            elif file_of[name] == part.file_name and not values.equals(series[name]):
                notices.add(f"{name} is on several sheets, and was not taken from {part.name}.")
            elif not values.equals(series[name]):
                raise _in_two_files(name)
    return SeriesFile(pd.DataFrame(series), tuple(dict.fromkeys(notices)))


def _in_two_files(name: str) -> InputError:
    return InputError(f"{name} is in two files with different values. Keep one of them.")


def _with_dates(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.rename_axis("date") if isinstance(frame.index, pd.PeriodIndex | pd.DatetimeIndex) else frame


def _series_in(table: Table, choices: Mapping[str, Choice], monthly: bool) -> dict[str, "pd.Series[float]"]:
    chosen = {role: name for role, choice in choices.items() if (name := matching_column(table.columns, str(choice)))}
    roles = {role: names[0] for role, names in _DATES.candidates(table.columns).items() if role not in choices}
    roles |= {role: name for role, name in chosen.items() if role in _DATES.roles}
    of_dates = list(roles.values()) or table.columns[:1]
    undated = [name for name in table.columns if name not in of_dates]
    shape = Shape(places=of_dates, measures=undated)
    columns = table.whole(table.columns, shape, most=200_000)
    date_column = _date_column(columns, roles)
    dates = read_dates(date_column, day_comes_first([date_column]))

    names = [name for name in undated if any(map(is_number, columns[name].text().to_pylist()))]
    names = [name for name in names if name != date_column.name]
    if not names:
        raise InputError(
            f"The file needs dates in its first column and series beside them; it has {list_names(table.columns)}."
        )
    numbers = table.numbers()
    series = {}
    role_of = {name: role.upper() for role, name in chosen.items()}
    for name in names:
        values = numbers.read(columns[name], Kind.RATE) * (100 if columns[name].is_fraction else 1)
        dated = pd.Series(values, dates)[dates.notna()]
        series[role_of.get(name) or _series_name(table, name)] = to_periods(dated, name, monthly)
    return series


def _recogniser(options: TableOptions) -> Recognise:
    """Series may have any name, so the name of a date column alone marks the header."""

    def recognise(cells: Sequence[str]) -> int:
        without_digits = [cell for cell in cells if not re.search(r"\d", cell)]
        return 2 if _DATES.recognise(without_digits) or options.columns.get("date") in cells else 0

    return recognise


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
    """Without its unit or ALFRED's vintage. FRED's old downloads call the column VALUE, and name the series above."""
    above = re.search(r"Series ID:\s*(\w+)", table.preamble)
    name = above[1] if above and column.upper() == "VALUE" else column
    return re.sub(r"_\d{8}$", "", re.sub(r"(?<=.) \((?!\d+\)).*\)$", "", name)).upper().replace(" ", "_")


@cache
def bundled_series(example: str = USUAL_EXAMPLE) -> pd.DataFrame:
    return read_series([FILES / macro_example(example).file]).table


def assign_roles(files: Sequence[SeriesFile], with_bundled: bool = False, example: str = USUAL_EXAMPLE) -> MacroSeries:
    """With no files, the series of the `example`. `with_bundled` takes from them whatever the files lack."""
    about = macro_example(example)
    columns = _all_columns([file.table for file in files])
    roles, notices = _roles(columns)
    notices += [notice for file in files for notice in file.notices]
    if not files or with_bundled:
        bundled = _roles({str(name): series for name, series in bundled_series(example).items()}).series
        lacking = {role: series for role, series in bundled.items() if role not in roles}
        roles |= lacking
        if files and lacking:
            notices.add(f"Taken from the bundled {about.adjective} data: {', '.join(lacking)}.")
    table = pd.DataFrame(roles).sort_index()
    if len(table):
        table = table.reindex(pd.period_range(table.index[0], table.index[-1], freq="Q", name="quarter"))
    source = "Your files." if files else about.source
    caveats = about.caveats if with_bundled or not files else ()
    return MacroSeries(table, source=source, notices=tuple(notices), found=tuple(columns), caveats=caveats)


def _all_columns(files: Sequence[pd.DataFrame]) -> dict[str, "pd.Series[float]"]:
    columns: dict[str, pd.Series[float]] = {}
    for file in files:
        for label, column in file.items():
            name = str(label)
            series = column.dropna()
            if name in columns and not series.equals(columns[name]):
                raise _in_two_files(name)
            columns[name] = series
    return columns


def _roles(columns: dict[str, "pd.Series[float]"]) -> _Roles:
    # A series may go by FRED's name or by its role's.
    roles = {
        role: columns[name] for role, fred in FRED_NAMES.items() for name in (fred, role.upper()) if name in columns
    }
    notices = Doubts()

    def has(*names: str) -> bool:
        return all(name in columns for name in names)

    # What is missing may follow from other series.
    if "consumption" not in roles and has("PCND", "PCESV", "PCECTPI"):
        roles["consumption"] = (columns["PCND"] + columns["PCESV"]) / columns["PCECTPI"]
    elif "consumption" not in roles and has("PCNDX", "PCESVX"):
        roles["consumption"] = columns["PCNDX"] + columns["PCESVX"]
        notices.add(
            "Consumption is the sum of real nondurables and services (PCNDx, PCESVx), each with its own deflator."
        )
    if "compensation" not in roles and has("ULCNFB", "OPHNFB"):
        roles["compensation"] = columns["ULCNFB"] * columns["OPHNFB"]
        notices.add("Hourly compensation is unit labour cost times productivity (ULCNFB × OPHNFB).")
    if "prices" not in roles and has("IPDBS"):
        roles["prices"] = columns["IPDBS"]
        notices.add("Prices are the deflator of the whole business sector (IPDBS), for want of the nonfarm one.")
    if "productivity" not in roles and roles.keys() >= {"output", "hours"}:
        roles["productivity"] = roles["output"] / roles["hours"]

    # The VAR's own variables may come ready-made.
    for name in RECIPES:
        if has(name.upper()):
            roles[name] = columns[name.upper()]
            if roles[name].diff().std() > 0.08:
                roles[name] = roles[name] / 100
                notices.add(f"{name} was read as percent.")
    if "pi" in roles:
        notices.add(
            "Ready-made pi is taken to be a quarterly rate. If it is annualised, price flexibility ζ is four times "
            "too large."
        )
    return _Roles(roles, notices)

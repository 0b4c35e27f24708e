"""Quarterly or monthly panels."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa

from wagerigidity.data.macro.dates import read_dates
from wagerigidity.data.tables.column import MISSING, Column
from wagerigidity.data.tables.names import Vocabulary, list_names
from wagerigidity.data.tables.numbers import NumberReader, is_number
from wagerigidity.data.tables.opening import Source, open_table
from wagerigidity.data.tables.table import Table
from wagerigidity.data.wages.codes import CodeFinder, describe, look_like_logs
from wagerigidity.data.wages.layout import ROLE_NAMES
from wagerigidity.data.wages.rows import MOVES, STAYS
from wagerigidity.data.wages.units import names_logs
from wagerigidity.estimation.common import Floats, InputError, Integers
from wagerigidity.estimation.spells.spells import ANNUAL, Spells, find_spells

VOCABULARY = Vocabulary(
    {
        "quarter": "qtr, q, qdate, quartal, trimestre",
        "month": "mth, mdate, monat, mois, mes",
        "date": "period, datum",
        "establishment": "~establishment, ~firm, ~employer, plant, estab, siret",
        "category": "broad category, occupational group",
        "sector": "industry",
        "occupation": "",
        "employees": "employment, staff",
        "population": "population employees",
        "exclude": "excluded, marked",
        "year": "yr, jahr, annee, ano",
        "stayer": ROLE_NAMES["stayer"],
        "weight": ROLE_NAMES["weight"],
        "wage": ROLE_NAMES["wage"],
        "worker": ROLE_NAMES["worker"] + ", unit, cell",
    }
)
_MOST_ROWS = 20_000_000
_LABELS = ("establishment", "category", "sector", "occupation")
"""Roles whose values are categories, even when written as numbers."""
_CORE = ("worker", "year", "quarter", "month", "date", "wage", "stayer")
"""Roles that make the spells, and so cannot be regressors."""


class OpenPanel(NamedTuple):
    table: Table
    candidates: dict[str, list[str]]
    """The columns that could take each role."""


class _Values(NamedTuple):
    wage: Floats
    others: pd.DataFrame
    """Every column without a core role, as numbers or categories."""


class _Periods(NamedTuple):
    number: Integers
    """Each row's number of quarters or months since the year 0, or -1 if missing."""
    per_year: int


def open_panel(source: Source, columns: Mapping[str, str | None]) -> OpenPanel:
    table = open_table(source, VOCABULARY.recognise)
    return OpenPanel(table, VOCABULARY.assign(table.columns, columns))


def read_spells(source: Source, columns: Mapping[str, str | None] | None = None, decimal: str | None = None) -> Spells:
    table, candidates = open_panel(source, columns or {})
    roles = _settle_roles(candidates, table.columns)
    by_name = table.whole(table.columns, _MOST_ROWS)
    by_role = {role: by_name[name] for role, name in roles.items()}
    wage, others = _read_values(by_name, roles, NumberReader(decimal, table.separator))
    logs = names_logs(roles["wage"])

    ids = by_role["worker"].ids()
    periods = _periods(by_role)
    panel = pd.DataFrame(
        {
            "unit": ids.dictionary_encode().indices.to_numpy(),
            "period": periods.number,
            "wage": np.exp(wage.clip(-300, 300)) if logs else wage,
            "marked": by_role["exclude"].flags() > 0 if "exclude" in roles else False,
            "moved": by_role["stayer"].flags(STAYS, MOVES) != 1 if "stayer" in roles else False,
        }
    )

    # A row is kept if it has a worker, a period and a wage, and no other row contradicts it.
    placed = (periods.number >= 0) & (ids.to_numpy(zero_copy_only=False) != "")
    paid = panel[placed & (panel["wage"] > 0) & np.isfinite(panel["wage"])]
    if not len(paid):
        raise InputError(
            f"No row has a worker, a period and a positive wage in {roles['wage']!r}. Fill the column in, or choose "
            "another (--column wage=NAME)."
        )
    kept = paid.drop_duplicates().drop_duplicates(["unit", "period"], keep=False).sort_values(["unit", "period"])
    if len(kept) < 0.5 * len(paid):
        raise InputError(
            "Most rows share their worker and period with another. Choose the column that identifies a job, and "
            "the month if there is one."
        )
    ledger = {
        "Rows read": len(panel),
        "No worker id or period": int((~placed).sum()),
        "Wage missing or not positive": int(placed.sum()) - len(paid),
        "Duplicate worker-period": len(paid) - len(kept),
    }

    spells = find_spells(
        kept,
        columns=others.loc[kept.index],
        roles={role: name for role, name in roles.items() if name in others},
        per_year=periods.per_year,
        ledger=ledger,
    )
    return replace(spells, doubts=tuple(_doubts(kept, spells, logs)))


def _settle_roles(candidates: dict[str, list[str]], columns: list[str]) -> dict[str, str]:
    """The one column in each role."""
    missing = [role for role in ("worker", "wage") if role not in candidates]
    if not candidates.keys() & {"quarter", "month", "date"}:
        missing.append("quarter")
    if missing:
        message = (
            f"No column was recognised as {' or '.join(missing)}; the columns are {list_names(columns)}. A panel "
            f"needs worker, year, quarter (or month) and wage. Choose the columns (--column {missing[0]}=NAME)."
        )
        raise InputError(f"{message} {ANNUAL}" if missing == ["quarter"] else message)
    for role, names in candidates.items():
        if len(names) > 1:
            raise InputError(
                f"Several columns could be the {role}: {list_names(names)}. Choose one (--column {role}=NAME)."
            )
    return {role: names[0] for role, names in candidates.items()}


def _read_values(columns: dict[str, Column], roles: dict[str, str], numbers: NumberReader) -> _Values:
    core = {roles.get(role) for role in _CORE}
    labels = {roles.get(role) for role in _LABELS}
    other_names = [name for name in columns if name not in core]
    numeric = [name for name in other_names if name not in labels and _is_numeric(columns[name])]

    # The numbers are read together, since any of them may settle the decimal mark.
    wage, *arrays = numbers.read_all(columns[name] for name in (roles["wage"], *numeric))
    finite = {name: np.where(np.isfinite(values), values, np.nan) for name, values in zip(numeric, arrays)}
    others = pd.DataFrame(finite, index=pd.RangeIndex(len(wage)))
    for name in other_names:
        if name not in numeric:
            text = pd.Series(columns[name].text().to_pandas())
            others[name] = text.mask(text == "").astype("category")
    return _Values(wage, others)


def _doubts(panel: pd.DataFrame, spells: Spells, logs: bool) -> Iterator[str]:
    wages = panel["wage"].to_numpy(float)
    finder = CodeFinder()
    finder.watch(pd.factorize(panel["period"])[0].astype(np.int16), wages)
    if codes := finder.found():
        yield (
            f"These wages look like top codes or missing codes: {describe(dict.fromkeys(codes))}. They were kept, and "
            "distort frequencies and sizes. Blank them in the file unless they are real wages."
        )
    if huge := int((spells.rows["size"].abs() > 100 * np.log(2)).sum()):
        yield (
            f"In {huge:,} changes the wage more than doubles or halves. Nothing is trimmed, so these weigh heavily on "
            "mean sizes and on the size equation. Check them, or mark them in a column called exclude."
        )
    if not logs and look_like_logs(wages):
        yield "The wages are small and close together, as log wages are. If they are logs, call the column log_wage."


def _is_numeric(column: Column) -> bool:
    if not column.is_text:
        return not column.labels and not pa.types.is_temporal(column.values.type)
    head = pd.Series(column.values[:2000].to_pylist(), dtype="str")
    head = head[~head.str.match(MISSING)]
    if not len(head):
        return False
    has_codes_or_dates = head.str.match(r"0\d|\d\d\.\d\d\.\d{4}").any()
    return head.map(is_number).mean() > 0.9 and not has_codes_or_dates


def _periods(columns: Mapping[str, Column]) -> _Periods:
    role = next(role for role in ("month", "quarter", "date") if role in columns)
    column = columns[role]
    # Values as short as 3 or Q3 need the year beside them. Longer ones are dates.
    if role != "date" and "year" in columns and max(map(len, column.head(50))) <= 4:
        months = _months_from_parts(columns["year"], column, role)
    else:
        dates = read_dates(column)
        months = np.nan_to_num((12 * dates.year + dates.month - 1).to_numpy(float), nan=-1).astype(np.int64)

    # One month in each quarter is a quarterly panel.
    places_in_quarter = np.unique(months[months >= 0] % 3)
    if len(places_in_quarter) == 1:
        return _Periods(months // 3, per_year=4)
    return _Periods(months, per_year=12)


def _months_from_parts(years: Column, parts: Column, role: str) -> Integers:
    """Months since the year 0, from a year and a quarter or month within it."""
    per_year = 4 if role == "quarter" else 12

    def number(text: str) -> int:
        digits = text.lower().lstrip("qm").removesuffix(".0")
        if text and not (digits.isdecimal() and 1 <= int(digits) <= per_year):
            raise ValueError(f"is not a {role}. Number them from 1 to {per_year}.")
        return int(digits or 0)

    year = years.years().astype(np.int64)
    part = replace(parts, labels={}).each(number, np.int64)
    return np.where((year > 0) & (part > 0), 12 * year + (part - 1) * (12 // per_year), -1)

"""Quarterly or monthly panels, and the macro series that go with them."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa

from wagerigidity.data.macro.dates import read_dates
from wagerigidity.data.macro.series import read_series
from wagerigidity.data.tables.column import MISSING, Column
from wagerigidity.data.tables.names import Vocabulary, list_names
from wagerigidity.data.tables.numbers import NumberReader, is_number
from wagerigidity.data.tables.opening import Source, open_table
from wagerigidity.data.tables.table import Table
from wagerigidity.data.wages.codes import CodeFinder, describe, look_like_logs
from wagerigidity.data.wages.layout import ROLE_NAMES, names_logs
from wagerigidity.data.wages.rows import MOVES, STAYS
from wagerigidity.estimation.common import InputError, Integers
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
    }
    | {role: ROLE_NAMES[role] + ", unit, cell" * (role == "worker") for role in ("stayer", "weight", "wage", "worker")}
)
_MOST_ROWS = 20_000_000
_LABELS = ("establishment", "category", "sector", "occupation")
_MACRO = Vocabulary(
    {
        "unemployment": "~unemployment, unrate",
        "productivity": "~productivity, ophnfb",
        "prices": "~prices, ~cpi, ~hicp, price index, cpiaucsl, cpiaucns, ipdnbs, pcectpi",
    }
)


def open_panel(source: Source, columns: Mapping[str, str | None]) -> tuple[Table, dict[str, list[str]]]:
    """The table, and the candidates for each role."""
    table = open_table(source, VOCABULARY.recognise)
    return table, VOCABULARY.assign(table.columns, columns)


def read_spells(source: Source, columns: Mapping[str, str | None] | None = None, decimal: str | None = None) -> Spells:
    table, found = open_panel(source, columns or {})
    if missing := [role for role in ("worker", "wage") if role not in found] + ["quarter"] * (
        not found.keys() & {"quarter", "month", "date"}
    ):
        raise InputError(
            f"No column was recognised as {' or '.join(missing)}; the columns are {list_names(table.columns)}. A panel "
            f"needs worker, year, quarter (or month) and wage. Choose the columns (--column {missing[0]}=NAME)."
            + f" {ANNUAL}"
            * (missing == ["quarter"])
        )
    for role, names in found.items():
        if len(names) > 1:
            raise InputError(
                f"Several columns could be the {role}: {list_names(names)}. Choose one (--column {role}=NAME)."
            )
    roles, read = {role: names[0] for role, names in found.items()}, table.whole(table.columns, _MOST_ROWS)
    numbers, size = NumberReader(decimal, table.separator), len(read[table.columns[0]].rows)
    core = {roles.get(role) for role in ("worker", "year", "quarter", "month", "date", "wage", "stayer")}
    labels = {roles.get(role) for role in _LABELS}
    numeric = [name for name in table.columns if name not in core | labels and _is_numeric(read[name])]
    wage, *values = numbers.read_all(read[name] for name in (roles["wage"], *numeric))
    others = pd.DataFrame(
        {name: np.where(np.isfinite(v), v, np.nan) for name, v in zip(numeric, values)}, pd.RangeIndex(size)
    )
    for name in (name for name in table.columns if name not in core and name not in numeric):
        text = pd.Series(read[name].text().to_pandas())
        others[name] = text.mask(text == "").astype("category")

    ids, (period, per_year) = read[roles["worker"]].ids(), _periods({role: read[name] for role, name in roles.items()})
    panel = pd.DataFrame(
        {"unit": ids.dictionary_encode().indices.to_numpy(), "period": period, "marked": False, "moved": False}
    )
    panel["wage"] = np.exp(wage.clip(-300, 300)) if names_logs(roles["wage"]) else wage
    if "exclude" in roles:
        panel["marked"] = read[roles["exclude"]].flags() > 0
    if "stayer" in roles:
        panel["moved"] = read[roles["stayer"]].flags(STAYS, MOVES) != 1
    placed = (period >= 0) & (ids.to_numpy(zero_copy_only=False) != "")
    paid = panel[placed & (panel["wage"] > 0) & np.isfinite(panel["wage"])]
    if not len(paid):
        raise InputError(
            f"No row has a worker, a period and a positive wage in {roles['wage']!r}. Fill the column in, or choose "
            "another (--column wage=NAME)."
        )
    single = paid.drop_duplicates().drop_duplicates(["unit", "period"], keep=False).sort_values(["unit", "period"])
    if len(single) < 0.5 * len(paid):
        raise InputError(
            "Most rows share their worker and period with another. Choose the column that identifies a job, and "
            "the month if there is one."
        )
    ledger = {
        "Rows read": size,
        "No worker id or period": int((~placed).sum()),
        "Wage missing or not positive": int(placed.sum()) - len(paid),
        "Duplicate worker-period": len(paid) - len(single),
    }
    meaningful = {role: name for role, name in roles.items() if name in others}
    spells = find_spells(single, others.loc[single.index], meaningful, per_year, ledger)
    return replace(spells, doubts=tuple(_doubts(single, spells, names_logs(roles["wage"]))))


def _doubts(panel: pd.DataFrame, spells: Spells, logs: bool) -> Iterator[str]:
    wages, finder = panel["wage"].to_numpy(float), CodeFinder()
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
    return bool(len(head)) and head.map(is_number).mean() > 0.9 and not head.str.match(r"0\d|\d\d\.\d\d\.\d{4}").any()


def _periods(columns: Mapping[str, Column]) -> tuple[Integers, int]:
    """Each row's number of quarters or months since the year 0 (-1 if missing), and how many make a year."""
    role = next(role for role in ("month", "quarter", "date") if role in columns)
    column, per_year = columns[role], 4 if role == "quarter" else 12
    if role != "date" and "year" in columns and max(map(len, column.head(50))) <= 4:

        def place(text: str) -> int:
            digits = text.lower().lstrip("qm").removesuffix(".0")
            if text and not (digits.isdecimal() and 1 <= int(digits) <= per_year):
                raise ValueError(f"is not a {role}. Number them from 1 to {per_year}.")
            return int(digits or 0)

        year, within = columns["year"].years().astype(np.int64), replace(column, labels={}).each(place, np.int64)
        months = np.where((year > 0) & (within > 0), 12 * year + (within - 1) * (12 // per_year), -1)
    else:
        dates = read_dates(column)
        months = np.nan_to_num((12 * dates.year + dates.month - 1).to_numpy(float), nan=-1).astype(np.int64)
    # One month in each quarter is a quarterly panel.
    return (months // 3, 4) if len(np.unique(months[months >= 0] % 3)) == 1 else (months, 12)


def read_macro(source: Source, per_year: int) -> pd.DataFrame:
    """Cumulative inflation, unemployment and productivity in percent, by period number."""
    series = read_series(source, monthly=per_year == 12)
    found = {role: series[names[0]] for role, names in _MACRO.candidates(list(series.columns)).items()}
    if not found:
        raise InputError(
            "The macro file needs a price index (prices), an unemployment rate (unemployment) or a productivity index "
            f"(productivity), as levels; it has {list_names(list(series.columns))}."
        )
    for role in found.keys() - {"unemployment"}:
        if found[role].min() <= 0 or found[role].transform("log").diff().abs().median() > 0.1:
            raise InputError(f"The macro series for {role} looks like a growth rate. Give its level, as an index.")
    levels = {
        "inflation" if role == "prices" else role: v if role == "unemployment" else 100 * v.transform("log")
        for role, v in found.items()
    }
    periods = pd.PeriodIndex(series.index)
    return pd.DataFrame(levels).set_axis(per_year * periods.year + (periods.month - 1) * per_year // 12)

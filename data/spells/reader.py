"""Quarterly or monthly panels."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow.compute as pc
from pandas.api.types import union_categoricals

from wagerigidity.data import limits
from wagerigidity.data.spells.periods import Months, period_in_name, periods_of
from wagerigidity.data.tables.column import MISSING, joined_ids
from wagerigidity.data.tables.file_years import about_clashing_years, with_year, years_of
from wagerigidity.data.tables.files import naming
from wagerigidity.data.tables.formats import Part, Source, open_tables, with_filter, yearly_sheets
from wagerigidity.data.tables.names import Vocabulary, ask_to_choose, matching_column
from wagerigidity.data.tables.numbers import Kind, NumberReader, is_number
from wagerigidity.data.tables.options import AS_FOUND, TableOptions
from wagerigidity.data.tables.other_lines import Shape
from wagerigidity.data.tables.table import Chunk, Table, no_rows
from wagerigidity.data.wages.codes import CodeFinder, describe, is_code, look_like_logs
from wagerigidity.data.wages.rows import MOVES, STAYS
from wagerigidity.data.wages.units import from_logs, wage_unit
from wagerigidity.data.wages.vocabulary import ROLE_NAMES
from wagerigidity.estimation import warnings
from wagerigidity.estimation.common import InputError, Integers, column_for, list_names
from wagerigidity.estimation.notices import Notice
from wagerigidity.estimation.spells.spells import ANNUAL, Spells, find_spells
from wagerigidity.estimation.wages.sample.ledger import labelled
from wagerigidity.estimation.wages.sample.worker_keys import worker_keys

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
_BATCH = 1_000_000
_LABELS = ("establishment", "category", "sector", "occupation")
"""Roles whose values are categories, even when written as numbers."""
_CORE = ("worker", "year", "quarter", "month", "date", "wage", "stayer")
"""Roles that make the spells, and so cannot be regressors."""


@dataclass(frozen=True, kw_only=True)
class SpellOptions(TableOptions):
    """The reading arguments of `describe_spells`."""

    unit: str | None = None
    drop_codes: bool | Sequence[float] = False


_AS_FOUND = SpellOptions()


class OpenPanel(NamedTuple):
    name: str
    """Of its file, if there are several."""
    table: Table
    candidates: dict[str, list[str]]
    """The columns that could take each role. Once checked: the one in each role, or those chosen as the id."""

    @property
    def core_columns(self) -> set[str]:
        return {name for role in _CORE for name in self.candidates.get(role, ())}


class _Rows(NamedTuple):
    panel: pd.DataFrame
    """`unit`, `period` as months, `wage`, and the flags `marked` and `moved`."""
    others: pd.DataFrame
    """The columns without a core role that are needed, as numbers or categories."""


def open_panels(sources: Sequence[Source], options: TableOptions = AS_FOUND) -> list[OpenPanel]:
    parts, passed_over = open_tables(sources, VOCABULARY.recognise, options, yearly_sheets)
    if passed_over:
        parts[0].table.doubts.add(f"Passed over, as not being wage data: {list_names(passed_over)}.")
    panels = []
    dated = []
    for part, year in zip(parts, years_of(parts, options.years)):
        with naming(part.name):
            table = _dated(part, year, options)
            if year and table is not part.table:
                dated.append(part)
            table = with_filter(table, options)
            panels.append(OpenPanel(part.name, table, VOCABULARY.assign(table.columns, options.columns)))
    if not options.years:
        parts[0].table.doubts.extend(about_clashing_years(parts, dated))
    return panels


def _dated(part: Part, year: int | None, options: TableOptions) -> Table:
    """A file that is one of several may have its year, or its whole period, in its name."""
    found = VOCABULARY.assign(part.table.columns, options.columns)
    if part.name and not found.keys() & {"quarter", "month", "date"} and (period := period_in_name(part.place)):
        return part.table.with_constant("date", period)
    return with_year(part.table, year) if year and "year" not in found else part.table


def read_spells(sources: Sequence[Source], options: SpellOptions = _AS_FOUND, wanted: Collection[str] = ()) -> Spells:
    """Of the columns without a role, only those `wanted` are read."""
    opened = open_panels(sources, options)
    for each in opened:
        with naming(each.name):
            _check_roles(each, options)
    first = opened[0]
    panel, others = _all_rows(opened, options, wanted)
    filtered_out = sum(each.table.filtered_out for each in opened)
    panel["period"], per_year = periods_of(panel["period"].to_numpy())

    wage_name = first.candidates["wage"][0]
    logs = wage_unit(wage_name, options.unit) == "log"

    # Codes are looked for within each period, as they are within each year of an annual panel.
    period = pd.factorize(panel["period"], size_hint=1000)[0].astype(np.int16)
    finder = CodeFinder()
    for start in range(0, len(panel), _BATCH):
        finder.watch(period[start : start + _BATCH], panel["wage"].to_numpy()[start : start + _BATCH])
    codes = finder.sorted_codes(options.drop_codes, logs)
    coded = is_code(period, panel["wage"].to_numpy(), codes.dropped)
    if logs:
        panel["wage"] = from_logs(panel["wage"].to_numpy())

    # A row is kept if it has a worker, a period and a wage, and no other row contradicts it.
    placed = (panel["period"] >= 0).to_numpy()
    paid = placed & ~coded & ((panel["wage"] > 0) & np.isfinite(panel["wage"])).to_numpy()
    if not paid.any():
        raise InputError(
            f"No row has a worker, a period and a positive wage in {wage_name!r}. Fill the column in, or "
            "choose another.",
            column_for("wage"),
        )
    kept = _without_duplicates(panel, np.flatnonzero(paid))
    if len(kept) < 0.5 * paid.sum():
        raise InputError(
            "Most rows share their worker and period with another. Choose the column that identifies a job, and "
            "the month if there is one."
        )
    counts = {"filtered": filtered_out, "code": int((placed & coded).sum())}
    ledger = {
        "Rows read": len(panel) + filtered_out,
        **labelled(counts),
        "No worker id or period": int((~placed).sum()),
        "Wage missing or not positive": int((placed & ~coded & ~paid).sum()),
        "Duplicate worker-period": int(paid.sum()) - len(kept),
    }

    panel = panel.take(kept).reset_index(drop=True)
    others = others.take(kept).reset_index(drop=True)
    named = {role: names[0] for role, names in first.candidates.items() if names[0] in others}
    spells = find_spells(panel, columns=others, roles=named, per_year=per_year, ledger=ledger)
    maybe_logs = not logs and not options.unit and look_like_logs(panel["wage"].to_numpy())
    of_tables = [notice for each in opened for notice in each.table.all_doubts()]
    return replace(
        spells,
        notices=tuple(dict.fromkeys([*_doubts(spells, list(codes.left_in), maybe_logs), *of_tables])),
        offered=tuple(name for name in first.table.columns if name not in first.core_columns),
    )


def _check_roles(panel: OpenPanel, options: TableOptions) -> None:
    candidates = panel.candidates
    missing = [role for role in ("worker", "wage") if role not in candidates]
    if not candidates.keys() & {"quarter", "month", "date"}:
        missing.append("quarter")
    if missing:
        if_annual = f"{ANNUAL} " if missing == ["quarter"] else ""
        raise InputError(
            f"No column was recognised as {' or '.join(missing)}; the columns are "
            f"{list_names(panel.table.columns)}. {if_annual}A panel needs worker, year, quarter (or month) and "
            "wage. Choose the columns.",
            column_for(missing[0]),
        )
    for role, names in candidates.items():
        if len(names) > 1 and role not in options.columns:
            raise ask_to_choose(role, names)


def _all_rows(opened: list[OpenPanel], options: SpellOptions, wanted: Collection[str]) -> _Rows:
    """The other columns go by their names in the first file."""
    first = opened[0].table
    core = opened[0].core_columns
    with_role = {names[0]: role for role, names in opened[0].candidates.items() if role not in _CORE}
    asked_for = [found for name in wanted if (found := matching_column(first.columns, name))]
    other_names = [name for name in first.columns if name in (*with_role, *asked_for) and name not in core]
    numeric = [name for name in other_names if with_role.get(name) not in _LABELS and _is_numeric(first, name)]

    pieces: list[_Rows] = []
    for panel in opened:
        with naming(panel.name):
            others = {name: _own_name(panel, name, with_role.get(name)) for name in other_names}
            for piece in _rows_of(panel, others, numeric, options):
                pieces.append(piece)
                count = sum(len(each.panel) for each in pieces)
                limits.check(count, limits.SPELL_ROWS, "rows of spells", "Use a sample of the workers.")
    if not pieces:
        raise no_rows(sum(panel.table.filtered_out for panel in opened))

    rows = pd.concat([piece.panel for piece in pieces], ignore_index=True)
    other_pieces = [piece.others for piece in pieces]
    pieces.clear()
    rows["unit"] = pd.factorize(rows["unit"], size_hint=_BATCH)[0].astype(np.int32)
    joined = pd.DataFrame(index=rows.index)
    for name in other_names:
        parts = [piece.pop(name) for piece in other_pieces]
        joined[name] = np.concatenate(parts) if name in numeric else union_categoricals(parts, sort_categories=True)
    return _Rows(rows, joined)


def _own_name(panel: OpenPanel, name: str, role: str | None) -> str:
    found = panel.candidates[role][0] if role in panel.candidates else matching_column(panel.table.columns, name)
    if found is None:
        raise InputError(f"There is no column {name!r}, which the first file has. Give all the files the same columns.")
    return found


def _rows_of(opened: OpenPanel, others: dict[str, str], numeric: list[str], options: SpellOptions) -> Iterator[_Rows]:
    _, table, roles = opened
    numbers = table.numbers()
    months = Months(table, {role: names[0] for role, names in roles.items()})
    kind = Kind.RATE if wage_unit(roles["wage"][0], options.unit) == "log" else Kind.AMOUNT
    shape = Shape(ids=roles["worker"], places=months.columns, measures=roles["wage"])
    used = [*roles["worker"], *roles["wage"], *months.columns, *roles.get("stayer", []), *others.values()]
    for chunk in table.chunks(list(dict.fromkeys(used)), shape):
        ids = joined_ids([chunk[name] for name in roles["worker"]])
        panel = {
            "unit": worker_keys(ids),
            "period": np.where(np.array(pc.equal(ids, "")), np.int32(-1), months.of(chunk)),
            "wage": numbers.read(chunk[roles["wage"][0]], kind),
            "marked": chunk[roles["exclude"][0]].flags() > 0 if "exclude" in roles else False,
            "moved": chunk[roles["stayer"][0]].flags(STAYS, MOVES) != 1 if "stayer" in roles else False,
        }
        yield _Rows(pd.DataFrame(panel), _other_columns(chunk, others, numeric, numbers))


def _other_columns(chunk: Chunk, names: dict[str, str], numeric: list[str], numbers: NumberReader) -> pd.DataFrame:
    others = pd.DataFrame()
    for name, own_name in names.items():
        if name in numeric:
            values = numbers.read(chunk[own_name])
            others[name] = np.where(np.isfinite(values), values, np.nan)
        else:
            text = pd.Series(chunk[own_name].text().to_pandas(), dtype="str")
            others[name] = text.mask(text == "").astype("category")
    return others


def _without_duplicates(panel: pd.DataFrame, rows: Integers) -> Integers:
    """These rows in order of unit and period. One of identical repeats is kept, and none of those that disagree."""
    unit = panel["unit"].to_numpy()
    period = panel["period"].to_numpy()
    rows = rows[np.lexsort((period[rows], unit[rows]))]
    repeats_last = np.append(False, (np.diff(unit[rows]) == 0) & (np.diff(period[rows]) == 0))
    repeats = np.flatnonzero(repeats_last)
    if not len(repeats):
        return rows
    differs = (panel.take(rows[repeats]).to_numpy(float) != panel.take(rows[repeats - 1]).to_numpy(float)).any(1)
    unit_period = np.cumsum(~repeats_last)
    return rows[~repeats_last & ~np.isin(unit_period, unit_period[repeats[differs]])]


def _doubts(spells: Spells, codes: list[float], maybe_logs: bool) -> Iterator[Notice]:
    if codes:
        yield warnings.CODES.notice(codes=describe(dict.fromkeys(codes)), harm="distort frequencies and sizes")
    if huge := int((spells.rows["size"].abs() > 100 * np.log(2)).sum()):
        yield warnings.HUGE_CHANGES.notice(count=huge)
    if maybe_logs:
        yield warnings.MAYBE_LOGS.notice()


def _is_numeric(table: Table, name: str) -> bool:
    """By the column's first values, however far down they begin."""
    values: list[str] = []
    for column in table.whole_column(name):
        if not column.is_text:
            return not column.labels and not column.is_date
        values += column.values.filter(pc.invert(pc.match_substring_regex(column.values, MISSING)))[:2000].to_pylist()
        if len(values) >= 2000:
            break
    values = values[:2000]
    has_codes_or_dates = any(re.match(r"0\d|\d\d\.\d\d\.\d{4}", text) for text in values)
    return sum(map(is_number, values)) > 0.9 * len(values) and not has_codes_or_dates

"""Wide tables, which have a column for each year, read as long ones."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np
import pyarrow as pa

from wagerigidity.data.tables.column import Column
from wagerigidity.data.tables.names import YEAR_IN_NAME
from wagerigidity.data.tables.other_lines import Shape
from wagerigidity.data.tables.table import Batch, Table
from wagerigidity.estimation.common import InputError

_REMARKS = r"\(.*?\)|\[.*?\]|[*†‡¹²³⁴-⁹]"
_STATUS_MARKS = ("p", "r", "e")
"""As in 2021p: provisional, revised or estimated."""
_ByYear = dict[int, str]
"""The wide table's column that holds a variable in each year."""


def stack_years(table: Table, unnamed: str) -> Table | None:
    """A wide table as a long one: wage2019 and wage2020 become wage, beside a new year. None if it is not wide.

    Columns named by their year alone become `unnamed`.
    """
    varying = _yearly_variables(table.columns, unnamed)
    if not any(len(by_year) > 1 for by_year in varying.values()):
        return None
    years = sorted({year for by_year in varying.values() for year in by_year})
    stacked = {name for by_year in varying.values() for name in by_year.values()}
    fixed = [name for name in table.columns if name not in stacked]

    # The long table's columns, and where each comes from. None stands for the year itself.
    names = [*fixed, "year", *varying]
    sources = [*(dict.fromkeys(years, name) for name in fixed), None, *varying.values()]

    def batches(positions: list[int]) -> Iterator[Batch]:
        chosen = [sources[position] for position in positions]
        needed = sorted({name for source in chosen if source for name in source.values()})
        shape = Shape(measures=[name for name in needed if name in stacked])
        for chunk in table.chunks(needed or [table.columns[0]], shape):
            rows = next(iter(chunk.values())).rows
            for year in years:
                yield Batch([_values_in(year, source, chunk, len(rows)) for source in chosen], rows)

    labels = {}
    for name, source in zip(names, sources):
        if source:
            leftmost = next(iter(source.values()))
            labels[name] = table.labels.get(leftmost, {})
    fractions = [name for name, source in zip(names, sources) if source and set(source.values()) & set(table.fractions)]
    return replace(
        table, columns=names, batches=batches, labels=labels, fractions=fractions, holds_only_data=True, constants={}
    )


def _yearly_variables(columns: list[str], unnamed: str) -> dict[str, _ByYear]:
    """The columns with a year in their name, under what is left of the name."""
    variables: dict[str, _ByYear] = {}
    for name in columns:
        found = re.search(YEAR_IN_NAME, name)
        if not found:
            continue
        without_year = re.sub(_REMARKS, "", name.replace(found[0], " "))
        stem = " ".join(without_year.strip(" _.-").lower().split())
        if stem in ("", "x", "y", "yr", "year", "fy", *_STATUS_MARKS):
            stem = unnamed
        by_year = variables.setdefault(stem, {})
        year = int(found[1])
        if year in by_year:
            raise InputError(f"Two columns stand for {name!r}. Remove one, or rename it.")
        by_year[year] = name
    return variables


def _values_in(year: int, source: _ByYear | None, chunk: Mapping[str, Column], size: int) -> pa.Array:
    if source is None:
        return pa.array(np.full(size, year))
    if year not in source:
        return pa.nulls(size)
    return chunk[source[year]].values

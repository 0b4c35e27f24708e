"""Files with a row for each worker-year or each wage change, read a chunk at a time."""

from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
import pyarrow.compute as pc
from numpy.typing import NDArray

from wagerigidity.data import limits
from wagerigidity.data.tables.column import Column
from wagerigidity.data.tables.numbers import NumberReader
from wagerigidity.data.wages.dataset import reading_note
from wagerigidity.data.wages.inflation import Inflation, InflationColumn
from wagerigidity.data.wages.layout import Layout
from wagerigidity.estimation.common import InputError
from wagerigidity.estimation.wages.sample.panel import NO_YEAR
from wagerigidity.estimation.wages.sample.worker_keys import worker_keys
from wagerigidity.estimation.wages.simulation import SIMULATED_ID

Arrays = dict[str, NDArray[Any]]
_NUMERIC = ("wage", "hours", "change", "weight", "inflation")
STAYS = "stay|same"
MOVES = "mov|chang|new|switch|different"


class GroupLabels:
    """Numbers the labels of a grouping column in the order they appear."""

    def __init__(self) -> None:
        self.numbers: dict[str, int] = {}

    def number(self, column: Column) -> NDArray[np.int16]:
        def of(label: str) -> int:
            number = self.numbers.setdefault(label[: limits.TEXT_LENGTH] or "(missing)", len(self.numbers))
            limits.check(len(self.numbers), limits.GROUPS, f"groups in {column.name!r}", "Use a coarser grouping.")
            return number

        return column.each(of, np.int16)

    def in_order(self) -> dict[str, int]:
        """Labels alphabetically, numbers by size."""
        ordered = sorted(self.numbers, key=lambda label: label.zfill(12) if label.isdigit() else label)
        return {label: self.numbers[label] for label in ordered}


class RowReader:
    """Turns the columns of one file into arrays by role, and gathers what is the same for all its rows."""

    def __init__(self, layout: Layout, decimal: str | None, labels: GroupLabels) -> None:
        self.layout = layout
        self.labels = labels
        self.numbers = NumberReader(decimal, layout.table.separator)
        self.simulated = False
        self._inflation = InflationColumn(layout.columns.get("inflation", ""))
        self._years: set[int] = set()

    def __iter__(self) -> Iterator[Arrays]:
        roles = self.layout.columns
        empty = True
        for chunk in _read_ahead(self.layout.table.chunks(list(roles.values()))):
            empty = False
            yield self._convert({role: chunk[name] for role, name in roles.items()})
        if empty:
            raise InputError("The file has a header but no rows of data.")

    def _convert(self, columns: Mapping[str, Column]) -> Arrays:
        numeric = [role for role in _NUMERIC if role in columns]
        arrays: Arrays = dict(zip(numeric, self.numbers.read_all(columns[role] for role in numeric)))
        size = len(arrays[numeric[0]])
        arrays["year"] = columns["year"].years() if "year" in columns else np.zeros(size, np.int16)
        self._years.update(np.flatnonzero(np.bincount(arrays["year"])).tolist())
        limits.check(len(self._years - {NO_YEAR}), limits.YEARS, "years", "Check which column holds the year.")
        if "inflation" in arrays:
            self._inflation.watch(arrays["year"], arrays.pop("inflation"))
        if "worker" in columns:
            ids = columns["worker"].ids()
            self.simulated |= ids[0].as_py().startswith(SIMULATED_ID)
            arrays["worker"] = worker_keys(ids)
            arrays["year"][np.array(pc.equal(ids, ""))] = NO_YEAR
        if "stayer" in columns:
            arrays["stayer"] = columns["stayer"].flags(STAYS, MOVES)
        elif "mover" in columns:
            moved = columns["mover"].flags(MOVES, STAYS)
            arrays["stayer"] = np.where(moved < 0, moved, 1 - moved)
        if "by" in columns:
            arrays["part"] = self.labels.number(columns["by"])
        return arrays

    def finish(self) -> Inflation:
        """Inflation by year, with all that the user should check about this file."""
        rates, notes = self._inflation.rates(self.numbers)
        notes += [reading_note("reading", doubt) for doubt in self.layout.table.doubts]
        return Inflation(rates, notes)


def _read_ahead(chunks: Iterator[dict[str, Column]]) -> Iterator[dict[str, Column]]:
    """Parse the next chunk while this one is being converted."""
    with ThreadPoolExecutor(1) as pool:
        coming = pool.submit(next, chunks, None)
        while (chunk := coming.result()) is not None:
            coming = pool.submit(next, chunks, None)
            yield chunk

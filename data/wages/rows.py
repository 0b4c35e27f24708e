"""Files with a row for each worker-year or each wage change, read a chunk at a time."""

from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
import pyarrow.compute as pc
from numpy.typing import NDArray

from wagerigidity.data import limits
from wagerigidity.data.tables.column import MISSING, Column, joined_ids
from wagerigidity.data.tables.files import naming
from wagerigidity.data.tables.numbers import Kind, NumberReader
from wagerigidity.data.tables.table import no_rows
from wagerigidity.data.wages.inflation import Inflation, InflationColumn
from wagerigidity.data.wages.layout import Layout
from wagerigidity.estimation.wages.sample.panel import NO_JOB, NO_YEAR, SIMULATED_ID
from wagerigidity.estimation.wages.sample.worker_keys import worker_keys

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


class Rows:
    """Turns the columns of some tables into arrays by role, and gathers what is the same for all their rows."""

    def __init__(self, layouts: Sequence[Layout], logs: bool = False) -> None:
        self._layouts = layouts
        self._kinds = {"wage": Kind.RATE if logs else Kind.AMOUNT, "change": Kind.RATE, "inflation": Kind.RATE}
        self.labels = GroupLabels()
        self.simulated = False
        self.numbers = [layout.table.numbers() for layout in layouts]
        self._inflation = InflationColumn()
        self._years: set[int] = set()

    def __iter__(self) -> Iterator[Arrays]:
        for layout, numbers in zip(self._layouts, self.numbers):
            with naming(layout.name):
                has_rows = False
                for chunk in _read_ahead(layout.table.chunks(layout.used, layout.shape)):
                    has_rows = True
                    columns = {role: [chunk[name] for name in names] for role, names in layout.roles.items()}
                    yield self._convert(columns, numbers)
                if not has_rows and not layout.table.filtered_out:
                    raise no_rows(filtered_out=0)
        if not self._years:
            raise no_rows(self.filtered_out)

    @property
    def filtered_out(self) -> int:
        return sum(layout.table.filtered_out for layout in self._layouts)

    def inflation(self) -> Inflation:
        return self._inflation.rates()

    def _convert(self, by_role: Mapping[str, list[Column]], numbers: NumberReader) -> Arrays:
        columns = {role: several[0] for role, several in by_role.items()}
        arrays: Arrays = {
            role: numbers.read(columns[role], self._kinds.get(role, Kind.AMOUNT))
            for role in _NUMERIC
            if role in columns
        }
        size = len(next(iter(arrays.values())))
        arrays["year"] = columns["year"].years() if "year" in columns else np.zeros(size, np.int16)
        self._years.update(np.flatnonzero(np.bincount(arrays["year"])).tolist())
        limits.check(len(self._years - {NO_YEAR}), limits.YEARS, "years", "Check which column holds the year.")
        if "inflation" in arrays:
            self._inflation.watch(columns["inflation"], numbers, arrays["year"], arrays.pop("inflation"))
        if "change" in columns:
            arrays["dash"] = columns["change"].dashes()
        if "worker" in columns:
            ids = joined_ids(by_role["worker"])
            self.simulated |= ids[0].as_py().startswith(SIMULATED_ID)
            arrays["worker"] = worker_keys(ids)
            arrays["year"][np.array(pc.equal(ids, ""))] = NO_YEAR
        if "job" in columns:
            jobs = joined_ids(by_role["job"])
            unknown = np.array(pc.match_substring_regex(jobs, MISSING))
            arrays["job"] = np.where(unknown, np.uint64(NO_JOB), worker_keys(pc.utf8_lower(jobs)))
        if "stayer" in columns:
            arrays["stayer"] = columns["stayer"].flags(STAYS, MOVES)
        elif "mover" in columns:
            moved = columns["mover"].flags(MOVES, STAYS)
            arrays["stayer"] = np.where(moved < 0, moved, 1 - moved)
        if "by" in columns:
            arrays["part"] = self.labels.number(columns["by"])
        return arrays


def _read_ahead(chunks: Iterator[dict[str, Column]]) -> Iterator[dict[str, Column]]:
    """Parse the next two chunks while this one is being converted."""
    with ThreadPoolExecutor(1) as pool:
        coming = deque(pool.submit(next, chunks, None) for _ in range(2))
        while (chunk := coming.popleft().result()) is not None:
            coming.append(pool.submit(next, chunks, None))
            yield chunk

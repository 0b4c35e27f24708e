"""A table that can be read a chunk at a time, whatever format it came in, with every line accounted for."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from wagerigidity.data import limits
from wagerigidity.data.tables.column import Column, cell_array, tidy
from wagerigidity.data.tables.doubts import Doubts
from wagerigidity.data.tables.filters import Condition
from wagerigidity.data.tables.numbers import NumberReader
from wagerigidity.data.tables.other_lines import ANY_ROW, Shape, begins_with_total, not_data
from wagerigidity.estimation.common import Argument, InputError, Integers, Mask

HEAD_ROWS = 200
"""Guesses about a table rest on this many of its first rows, however many follow."""
_MOST_REPEATS = 3
"""Of the header of a lone column, which has no other cell to tell it from a value."""


class Batch(NamedTuple):
    """Some columns' values, with the row of the file that each came from."""

    arrays: list[pa.Array]
    rows: Integers

    def only(self, kept: Mask) -> "Batch":
        return self if kept.all() else Batch([array.filter(kept) for array in self.arrays], self.rows[kept])


Batches = Callable[[list[int]], Iterator[Batch]]
"""Given positions of columns: their values a batch at a time."""
Chunk = dict[str, Column]


@dataclass
class Table:
    columns: list[str]
    batches: Batches
    separator: str | None = None
    labels: Mapping[str, Mapping[float, str]] = field(default_factory=dict)
    fractions: Sequence[str] = ()
    """Columns that a workbook shows as percent, and so holds as fractions."""
    sheets: tuple[str, ...] = ()
    """A workbook's sheets, the one being read first."""
    preamble: str = ""
    """The text above the header."""
    doubts: Doubts = field(default_factory=Doubts)
    """Guesses made in reading that the user should check. Some show only once the rows are read."""
    skipped: dict[str, int] = field(default_factory=dict)
    """The lines that are neither header nor data, by their reason in `SKIPPED`. Complete once the rows are read."""
    holds_only_data: bool = False
    """Whether `batches` has already skipped those lines."""
    constants: Mapping[str, str] = field(default_factory=dict)
    """The last columns may have one value throughout, taken from the file's name or its folder's."""
    conditions: Sequence[Condition] = ()
    decimal: str | None = None
    filtered_out: int = 0
    """The rows of data that failed the `conditions`."""

    def __post_init__(self) -> None:
        limits.check(len(self.columns), limits.COLUMNS, "columns", "Keep only the columns you need.")
        seen: Counter[str] = Counter()
        tidied = tidy(pa.array(self.columns, pa.string())).to_pylist()
        for position, given in enumerate(tidied):
            name = " ".join(given.split())[: limits.TEXT_LENGTH] or f"column {position + 1}"
            seen[name] += 1
            self.columns[position] = name if seen[name] == 1 else f"{name} ({seen[name]})"

    def with_constant(self, name: str, value: str) -> "Table":
        return replace(self, columns=[*self.columns, name], constants={**self.constants, name: value})

    def numbers(self) -> NumberReader:
        return NumberReader(self.decimal, self.separator, whole_column=self.whole_column)

    def all_doubts(self) -> Doubts:
        """For data that have no ledger in which to show the lines skipped."""
        worded = {"footnote": self.skipped.get("remark"), "total": self.skipped.get("total")}
        counts = [f"{count:,} {name}{'s' * (count > 1)}" for name, count in worded.items() if count]
        doubts = Doubts(self.doubts)
        if counts:
            doubts.add(f"Skipped, as not being data: {' and '.join(counts)}.")
        return doubts

    def head(self, names: Sequence[str]) -> Chunk:
        """The first rows as they stand, to look at or to show."""
        nothing = Batch([pa.array([], pa.string())] * (len(names) + 1), np.zeros(0, np.int64))
        stored = self._stored(names)
        batch = next(self._tidy_batches(stored, most=HEAD_ROWS), nothing)
        return self._chunk(names, stored, batch)

    def whole_column(self, name: str) -> Iterator[Column]:
        """A chunk at a time, with the lines that are not data."""
        stored = self._stored([name])
        return (self._chunk([name], stored, batch)[name] for batch in self._tidy_batches(stored))

    def chunks(self, names: Sequence[str], shape: Shape = ANY_ROW) -> Iterator[Chunk]:
        """The named columns of the rows of data that meet the conditions."""
        used = list(dict.fromkeys([*names, *(condition.column for condition in self.conditions)]))
        stored = self._stored(used)
        batches = self._tidy_batches(stored)
        if not self.holds_only_data:
            batches = self._only_data(batches, stored, [name for name in stored if name in names], shape)

        numbers = self.numbers()
        self.filtered_out = 0
        for batch in batches:
            chunk = self._chunk(used, stored, batch)
            for name, column in chunk.items():
                if pa.types.is_nested(column.values.type):
                    raise InputError(f"The column {name!r} holds lists or records. Choose a column of plain values.")
            kept = np.ones(len(batch.rows), bool)
            for condition in self.conditions:
                kept &= condition.holds(chunk[condition.column], numbers)
            self.filtered_out += int(np.count_nonzero(~kept))
            if kept.any():
                yield self._chunk(names, stored, batch.only(kept))

    def whole(self, names: Sequence[str], shape: Shape = ANY_ROW, most: int = 1_000_000) -> Chunk:
        """The named columns of a small table, in one piece."""
        chunks: list[Chunk] = []
        for chunk in self.chunks(names, shape):
            chunks.append(chunk)
            size = sum(len(part[names[0]].rows) for part in chunks)
            limits.check(size, most, "rows in this kind of table", "Check that the columns are what you meant.")
        if not chunks:
            raise no_rows(self.filtered_out)
        rows = np.concatenate([chunk[names[0]].rows for chunk in chunks])
        joined = {name: _join([chunk[name].values for chunk in chunks]) for name in names}
        return {name: self._column(name, values, rows) for name, values in joined.items()}

    def _stored(self, names: Sequence[str]) -> list[str]:
        """Those of these columns that the file holds, after its first, where footnotes and totals begin."""
        wanted = {self.columns[0], *names}
        return [name for name in self.columns if name in wanted and name not in self.constants]

    def _tidy_batches(self, stored: list[str], most: int | None = None) -> Iterator[Batch]:
        count = 0
        for arrays, rows in self.batches([self.columns.index(name) for name in stored]):
            count += len(rows)
            limits.check(count, limits.ROWS, "rows", "Split the file by worker, and merge the parts' moments files.")
            if len(rows):
                yield Batch([tidy(array[:most]) for array in arrays], rows[:most])

    def _only_data(self, batches: Iterator[Batch], stored: list[str], used: list[str], shape: Shape) -> Iterator[Batch]:
        shape = shape.among(stored)
        skipped: Counter[str] = Counter()
        called_total = 0
        held = None
        for batch in batches:
            reasons = not_data(dict(zip(stored, batch.arrays)), stored[0], used or stored, shape)
            skipped.update({reason: int(np.count_nonzero(rows)) for reason, rows in reasons.items()})
            batch = batch.only(~np.logical_or.reduce(list(reasons.values())))
            if len(batch.rows):
                if held:
                    yield held
                held = batch
                called_total += int(np.count_nonzero(begins_with_total(batch.arrays[0])))

        # A total may look just like data. It is known by being last, and by being the only row that is called so.
        if held and called_total == 1 and begins_with_total(held.arrays[0][-1:])[0]:
            self.doubts.add(f"Row {held.rows[-1]:,} was taken to be a total, and left out.")
            skipped["total"] += 1
            held = held.only(np.arange(len(held.rows)) < len(held.rows) - 1)
        elif called_total and stored[0] in shape.ids:
            self.doubts.add(
                f"{called_total:,} rows have an id such as Total, and were read as data. If they are totals, leave "
                "them out with a filter.",
                Argument("where", f"{stored[0]}!=Total"),
            )
        if len(self.columns) - len(self.constants) == 1 and skipped["header"] > _MOST_REPEATS:
            raise InputError(
                f"{stored[0]!r} was taken as the header, but {skipped['header']:,} more rows hold it, so it may be a "
                "value. Write every value as a number."
            )
        self.skipped.update(+skipped)
        if held and len(held.rows):
            yield held

    def _chunk(self, names: Sequence[str], stored: list[str], batch: Batch) -> Chunk:
        arrays = dict(zip(stored, batch.arrays))
        arrays |= {name: pa.repeat(self.constants[name], len(batch.rows)) for name in names if name in self.constants}
        return {name: self._column(name, arrays[name], batch.rows) for name in names}

    def _column(self, name: str, values: pa.Array, rows: Integers) -> Column:
        return Column(name, values, rows, labels=self.labels.get(name, {}), is_fraction=name in self.fractions)


def no_rows(filtered_out: int) -> InputError:
    if filtered_out:
        return InputError(f"None of the {filtered_out:,} rows meets the filter. Check how its values are spelt.")
    return InputError("The file has a header but no rows of data.")


def _join(arrays: list[pa.Array]) -> pa.Array:
    if len({array.type for array in arrays}) > 1:
        return cell_array([cell for array in arrays for cell in array.to_pylist()])
    return pa.concat_arrays(arrays)

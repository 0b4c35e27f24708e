"""A table that can be read a chunk at a time, whatever format it came in."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from wagerigidity.data import limits
from wagerigidity.data.tables.column import Column, cell_array
from wagerigidity.estimation.common import InputError, Integers, Mask


class Batch(NamedTuple):
    """Some columns' values, with the row of the file that each came from."""

    arrays: list[pa.Array]
    rows: Integers


Batches = Callable[[list[int]], Iterator[Batch]]
"""Given positions of columns: their values a batch at a time."""

_REMARK = r"(?i)^(#\D|\*|```|(sources?|notes?|quelle|anmerkung|fuente|(grand )?total|sum|summe|gesamt|insgesamt)\b)"


@dataclass
class Table:
    columns: list[str]
    batches: Batches
    separator: str | None = None
    labels: Mapping[str, Mapping[float, str]] = field(default_factory=dict)
    sheets: tuple[str, ...] = ()
    """A workbook's sheets, the one being read first."""
    preamble: str = ""
    """The text above the header."""
    doubts: list[str] = field(default_factory=list)
    """Guesses made in reading that the user should check."""

    def __post_init__(self) -> None:
        limits.check(len(self.columns), limits.COLUMNS, "columns", "Keep only the columns you need.")
        seen: Counter[str] = Counter()
        for position, given in enumerate(self.columns):
            name = " ".join(given.split())[: limits.TEXT_LENGTH] or f"column {position + 1}"
            seen[name] += 1
            self.columns[position] = name if seen[name] == 1 else f"{name} ({seen[name]})"

    def chunks(self, names: Sequence[str]) -> Iterator[dict[str, Column]]:
        """The named columns, without empty rows, repeated headers, totals and footnotes."""
        positions = sorted({0, *map(self.columns.index, names)})
        chosen = [self.columns[position] for position in positions]
        count = 0
        for arrays, rows in self.batches(positions):
            count += len(rows)
            limits.check(count, limits.ROWS, "rows", "Split the file by worker, and merge the parts' moments files.")
            arrays = [_tidy(name, array) for name, array in zip(chosen, arrays)]
            skip = _not_data(chosen, arrays)
            if skip.any():
                arrays = [array.filter(~skip) for array in arrays]
                rows = rows[~skip]
            if len(rows):
                yield {name: self._column(name, array, rows) for name, array in zip(chosen, arrays)}

    def whole(self, names: Sequence[str], most: int = 1_000_000) -> dict[str, Column]:
        """The named columns of a small table, in one piece."""
        chunks: list[dict[str, Column]] = []
        for chunk in self.chunks(names):
            chunks.append(chunk)
            size = sum(len(part[names[0]].rows) for part in chunks)
            limits.check(size, most, "rows in this kind of table", "Check that the columns are what you meant.")
        if not chunks:
            raise InputError("The file has a header but no rows of data.")
        rows = np.concatenate([chunk[names[0]].rows for chunk in chunks])
        joined = {name: _join([chunk[name].values for chunk in chunks]) for name in names}
        return {name: self._column(name, values, rows) for name, values in joined.items()}

    def _column(self, name: str, values: pa.Array, rows: Integers) -> Column:
        return Column(name, values, rows, labels=self.labels.get(name, {}))


def _tidy(name: str, array: pa.Array) -> pa.Array:
    """Text as trimmed strings without nulls; other types as they are."""
    if pa.types.is_dictionary(array.type):
        array = array.dictionary_decode()
    if pa.types.is_nested(array.type):
        raise InputError(f"The column {name!r} holds lists or records. Choose a column of plain values.")
    if array.type in (pa.string(), pa.large_string(), pa.string_view(), pa.binary(), pa.null()):
        return pc.utf8_trim(array.cast(pa.string()).fill_null(""), " \t\r\n\u00a0\u200b\ufeff\x1a")
    return array


def _join(arrays: list[pa.Array]) -> pa.Array:
    if len({array.type for array in arrays}) > 1:
        return cell_array([cell for array in arrays for cell in array.to_pylist()])
    return pa.concat_arrays(arrays)


def _not_data(names: list[str], arrays: list[pa.Array]) -> Mask:
    """Empty rows, repeats of the header, and rows whose first cell is a remark or a total."""
    empty = np.array([_is_empty(array) for array in arrays])
    skip = np.array(empty.all(0))
    first = arrays[0]
    if not pa.types.is_string(first.type):
        return skip

    several_columns = len(names) > 1
    if several_columns and pa.types.is_string(arrays[-1].type):
        repeats_header = pc.and_(pc.equal(first, names[0]), pc.equal(arrays[-1], names[-1]))
        skip |= np.array(repeats_header)

    # In a long file only the last rows and those with an empty cell are examined, which keeps it fast.
    examined = len(skip) if len(skip) < 20_000 else 10
    suspects = np.union1d(np.flatnonzero(empty.any(0)), np.arange(len(skip) - examined, len(skip)))
    first_cells = first.take(suspects)
    skip[suspects] |= np.array(pc.match_substring_regex(first_cells, _REMARK))
    if several_columns:
        is_sentence = np.array(pc.match_substring_regex(first_cells, r"^\pL.*\s.*\s"))
        stands_alone = empty[1:, suspects].all(0)
        skip[suspects] |= is_sentence & stands_alone
    return skip


def _is_empty(array: pa.Array) -> pa.Array:
    return pc.equal(array, "") if pa.types.is_string(array.type) else array.is_null(nan_is_null=True)

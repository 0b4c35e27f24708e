"""A table that can be read a chunk at a time, whatever format it came in."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from wagerigidity.data import limits
from wagerigidity.data.tables.column import Column, cell_array
from wagerigidity.data.tables.numbers import is_number
from wagerigidity.estimation.common import InputError, Integers, Mask

Batches = Callable[[list[int]], Iterator[tuple[list[pa.Array], Integers]]]
"""Given positions of columns: their values a batch at a time, with the row of the file that each came from."""

Recognise = Callable[[Sequence[str]], int]
"""How many of these cells are names that the caller knows. It finds the header among title rows."""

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
        chosen, count = [self.columns[position] for position in positions], 0
        for arrays, rows in self.batches(positions):
            count += len(rows)
            limits.check(count, limits.ROWS, "rows", "Split the file by worker, and merge the parts' moments files.")
            arrays = [_tidy(name, array) for name, array in zip(chosen, arrays)]
            if (skip := _not_data(chosen, arrays)).any():
                arrays, rows = [array.filter(~skip) for array in arrays], rows[~skip]
            if len(rows):
                yield {name: Column(name, a, rows, self.labels.get(name, {})) for name, a in zip(chosen, arrays)}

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
        return {name: Column(name, values, rows, self.labels.get(name, {})) for name, values in joined.items()}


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
    text = [pa.types.is_string(array.type) for array in arrays]
    empty = np.array([pc.equal(a, "") if is_text else a.is_null(nan_is_null=True) for a, is_text in zip(arrays, text)])
    skip = np.array(empty.all(0))
    if text[0]:
        if len(names) > 1 and text[-1]:
            skip |= np.array(pc.and_(pc.equal(arrays[0], names[0]), pc.equal(arrays[-1], names[-1])))
        # In a long file only the last rows and those with an empty cell are examined, which keeps it fast.
        examined = len(skip) if len(skip) < 20_000 else 10
        suspects = np.union1d(np.flatnonzero(empty.any(0)), np.arange(len(skip) - examined, len(skip)))
        first = arrays[0].take(suspects)
        prose = (
            np.array(pc.match_substring_regex(first, r"^\pL.*\s.*\s")) & empty[1:, suspects].all(0) & (len(names) > 1)
        )
        skip[suspects] |= prose | np.array(pc.match_substring_regex(first, _REMARK))
    return skip


def find_header(rows: Sequence[Sequence[str]], recognise: Recognise) -> tuple[list[str], int]:
    """The column names among a table's first rows, and the number of rows that come before the data."""
    filled = [sum(bool(cell.strip()) for cell in row) for row in rows]
    if not any(filled):
        raise InputError("The file is empty. Choose a file with a header row and data below it.")
    usual = Counter(count for count in filled[len(filled) // 3 :] if count).most_common(1) or [(max(filled), 0)]
    full = [i for i, count in enumerate(filled[:50]) if count >= usual[0][0]] or [filled.index(max(filled))]
    scores = [recognise(row) if filled[i] > 1 or usual[0][0] == 1 else 0 for i, row in enumerate(rows[:50])]
    place = scores.index(max(scores)) if max(scores) >= 2 else full[0]
    if max(scores) < 2:
        # With no known names, the header is the last full row of words before the numbers begin.
        numeric = next((i for i in full if any(is_number(cell) for cell in rows[i])), place + 1)
        place = max((i for i in range(min(numeric, 50)) if filled[i] >= max(usual[0][0] - 1, 1)), default=-1)
        if place < 0 or (filled[place] < usual[0][0] and rows[place][0].strip() and not scores[place]):
            return [""] * len(rows[numeric]), numeric
    # A row of units under the header belongs to it.
    units = [cell.strip() for cell in rows[place + 1]] if place + 2 < len(rows) else []
    if any(units) and not any(c.isdigit() for c in "".join(units)) and any(map(is_number, rows[place + 2])):
        return [
            f"{name} ({unit})" if unit else name for name, unit in zip_longest(rows[place], units, fillvalue="")
        ], place + 2
    return list(rows[place]), place + 1

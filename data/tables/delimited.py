"""The rows of delimited text, streamed so that its size does not matter. No row is cut or swallowed."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from wagerigidity.data import limits
from wagerigidity.data.tables.column import MISSING
from wagerigidity.data.tables.encoding import last_line_end
from wagerigidity.data.tables.numbers import is_number
from wagerigidity.data.tables.other_lines import CAPTION
from wagerigidity.data.tables.table import Batch
from wagerigidity.estimation import warnings
from wagerigidity.estimation.common import InputError
from wagerigidity.estimation.notices import Notice, kinds_of

_LONGEST_ROW = 1 << 23

Pieces = Callable[[], Iterator[bytes]]
"""Gives a text from its start, as UTF-8."""


class _Parsed(NamedTuple):
    batch: Batch
    lines: int
    unfinished: bytes = b""
    """A last row whose quoted cell goes on in the next block."""


@dataclass(frozen=True)
class Delimited:
    """Below `skip` lines, rows usually have `width` fields, of which the first `named` are columns."""

    pieces: Pieces
    separator: str
    skip: int
    width: int
    named: int
    doubts: list[Notice]

    def batches(self, positions: list[int]) -> Iterator[Batch]:
        line = self.skip + 1
        unfinished = b""
        last_short_row: dict[int, list[str]] = {}
        for block in whole_lines(self.pieces(), self.skip):
            block = unfinished + block
            parsed = self._parse_regular(block, positions, line) or self._parse_any(
                block, positions, line, last_short_row
            )
            unfinished = parsed.unfinished
            line += parsed.lines
            yield parsed.batch
        if unfinished:
            raise _never_closed(line)

    def _parse_regular(self, block: bytes, positions: list[int], line: int) -> _Parsed | None:
        """The quick way, for a block in which each line is one row with nothing beyond the named columns."""
        names = [str(position) for position in (*positions, *range(self.named, self.width))]
        has_quotes = b'"' in block
        try:
            table = pyarrow.csv.read_csv(
                # The empty line added is swallowed if a quote is still open.
                pa.BufferReader(block + b"\r\n" if has_quotes else block),
                pyarrow.csv.ReadOptions(
                    column_names=list(map(str, range(self.width))), block_size=len(block) + 3, use_threads=False
                ),
                pyarrow.csv.ParseOptions(delimiter=self.separator, newlines_in_values=True, ignore_empty_lines=False),
                pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), include_columns=names),
            )
        except pa.ArrowInvalid:
            return None
        lines = _line_count(block) if has_quotes else table.num_rows
        arrays = [column.combine_chunks()[:lines] for column in table.columns]
        has_extras = any(pc.any(pc.not_equal(extra, "")).as_py() for extra in arrays[len(positions) :])
        if has_extras or table.num_rows != lines + has_quotes:
            return None
        return _Parsed(Batch(arrays[: len(positions)], np.arange(line, line + lines)), lines)

    def _parse_any(
        self, block: bytes, positions: list[int], first_line: int, last_short_row: dict[int, list[str]]
    ) -> _Parsed:
        """`last_short_row` holds its fields under its number, from one block to the next."""
        lines = io.StringIO(block.decode(), newline="").readlines()
        # A row that reaches the line added here has a quote that is still open.
        reader = csv.reader(chain(lines, ["\n"]), delimiter=self.separator)
        columns: list[list[str]] = [[] for _ in positions]
        rows = []
        done = 0
        while done < len(lines):
            row = first_line + done
            try:
                fields = next(reader)
            except csv.Error:
                raise _never_closed(row) from None
            if reader.line_num > done + 1:
                self._refuse_swallowed_rows(lines[done + 1 : reader.line_num], row)
            if reader.line_num > len(lines):
                break
            if 0 < len(fields) < self.named:
                self._refuse_broken_row(last_short_row.get(row - 1), fields, row)
                last_short_row.clear()
                last_short_row[row] = fields
            if len(fields) != self.named:
                fields = self._fitted(fields, row)
            for column, position in zip(columns, positions):
                column.append(fields[position])
            rows.append(row)
            done = reader.line_num
        batch = Batch([pa.array(column, pa.string()) for column in columns], np.array(rows, np.int64))
        return _Parsed(batch, lines=done, unfinished="".join(lines[done:]).encode())

    def _refuse_swallowed_rows(self, further_lines: list[str], row: int) -> None:
        """A quoted cell may hold line breaks, but not lines that would be rows of data by themselves."""
        for line in further_lines:
            fields = line.rstrip("\r\n").split(self.separator)
            if len(fields) >= self.named and any(map(is_number, fields)):
                raise _never_closed(row)

    def _refuse_broken_row(self, before: list[str] | None, fields: list[str], row: int) -> None:
        """Rows that only leave off their empty ends are alike as far as they go. The halves of one row are not."""
        if before is None or len(before) + len(fields) - 1 > self.named or re.match(CAPTION, fields[0]):
            return
        filled = [pair for pair in zip(before, fields) if not any(re.match(MISSING, cell.strip()) for cell in pair)]
        unlike = any(is_number(one) != is_number(other) for one, other in filled)
        make_one_row = len(before) + len(fields) - 1 == self.named
        meet_in_words = before[-1][-1:].isalpha() and fields[0][:1].isalpha() and any(map(is_number, fields))
        if len(fields) > 1 and (unlike or (make_one_row and meet_in_words)):
            raise InputError(
                f"Rows {row - 1:,} and {row:,} look like one row broken in two. Remove the line break, or put the "
                "text that holds it in quotes."
            )

    def _fitted(self, fields: list[str], row: int) -> list[str]:
        """One field for each column."""
        is_prose = not any(map(is_number, fields)) or re.match(CAPTION, fields[0])
        has_extras = any(field.strip() for field in fields[self.named :])
        if has_extras and is_prose:
            return [self.separator.join(fields), *[""] * (self.named - 1)]
        if has_extras or (len(fields) > self.width and self._splits_a_number(fields)):
            raise InputError(
                f"Row {row:,} has more values than the header has names. If a number or a text contains "
                f"{self.separator!r}, put it in quotes or save the file with another separator; otherwise name every "
                "column."
            )
        if len(fields) < self.named and not is_prose and warnings.SHORT_ROWS not in kinds_of(self.doubts):
            self.doubts.append(warnings.SHORT_ROWS.notice(row=row))
        return fields + [""] * self.named

    def _splits_a_number(self, fields: list[str]) -> bool:
        return self.separator == "," and bool(re.search(r"(^|,)\D?\d{1,3},\d{3}(\.\d+)?,", ",".join(fields)))


def whole_lines(pieces: Iterator[bytes], skip: int = 0) -> Iterator[bytes]:
    """Blocks that end with a line break, leaving out the first `skip` lines."""
    pending = b""
    for piece in chain(pieces, [None]):
        if piece is None:
            pending += b"\n" if pending.strip() else b""
        else:
            pending += piece
        end = last_line_end(pending)
        limits.check(len(pending) - end, _LONGEST_ROW, "bytes in one row", "Check that this is a table.")
        block = pending[:end]
        pending = pending[end:]
        if skip:
            lines = block.splitlines(keepends=True)
            block = b"".join(lines[skip:])
            skip = max(skip - len(lines), 0)
        if block:
            yield block


def _line_count(block: bytes) -> int:
    returns_alone = block.count(b"\r") - block.count(b"\r\n") if b"\r" in block else 0
    return block.count(b"\n") + returns_alone


def _never_closed(row: int) -> InputError:
    return InputError(
        f"A quotation mark in row {row:,} is never closed there, and would swallow the rows after it. Close it or "
        "remove it."
    )

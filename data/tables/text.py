"""Delimited text, plain or gzipped, streamed so that its size does not matter."""

import csv
import gzip
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from wagerigidity.data import limits
from wagerigidity.data.tables.encoding import decode_head, decoder_for, marked_encoding
from wagerigidity.data.tables.header import Recognise, find_header
from wagerigidity.data.tables.numbers import is_number
from wagerigidity.data.tables.table import Batch, Table
from wagerigidity.estimation.common import InputError

_HEAD = 1 << 19
_BLOCK = 1 << 23


class _Unzipped(gzip.GzipFile):
    """Refuses to unpack without end."""

    def __init__(self, path: Path) -> None:
        super().__init__(path)
        self._most = min(limits.DECOMPRESSED_BYTES, max(limits.COMPRESSION_RATIO * path.stat().st_size, 10**7))

    def read(self, size: int | None = -1) -> bytes:
        data = super().read(size if size is not None and size >= 0 else self._most + 1)
        limits.check(self.tell(), self._most, "bytes once this file is unpacked", "Unpack it yourself and check it.")
        return data


def open_bytes(path: Path) -> BinaryIO:
    """The file's contents, unpacked if it is gzipped."""
    with path.open("rb") as file:
        zipped = file.read(2) == b"\x1f\x8b"
    return _Unzipped(path) if zipped else path.open("rb")  # type: ignore[return-value]


def text_table(
    opener: Callable[[], BinaryIO], recognise: Recognise, separator: str | None = None, encoding: str | None = None
) -> Table:
    # The start of the file settles its encoding and its separator.
    with opener() as file:
        raw = file.read(_HEAD)
    encoding = encoding or marked_encoding(raw)
    head = decode_head(raw, encoding)
    separator = separator or _separator(head)
    if separator == " ":
        return _space_aligned(opener, recognise, encoding)
    if len(separator) != 1 or not separator.isascii() or separator in '"\r\n':
        raise InputError(f"The separator must be one plain character, such as ';', not {separator!r}.")

    # Its first rows settle the columns.
    rows = _split(head, separator, 200)
    header = find_header(rows, recognise)
    above = rows[: header.rows_before_data]
    data = rows[header.rows_before_data :]
    names = _without_unnamed_end(header.names)
    width = _usual_width(data)
    if width == len(header.names) + 1 and _has_row_names(data):
        names = ["", *names]

    layout = _Layout(
        opener=opener,
        separator=separator,
        encoding=encoding,
        skip=sum(map(_lines_in, above)),
        width=max(width, len(names)),
        named=len(names),
    )
    table = Table(names, layout.batches, separator=separator, preamble=" ".join(cell for row in above for cell in row))
    if encoding is None and re.search(rb"[\xc0-\xff]{3}", raw):
        table.doubts.append("The text was read as Windows-1252, which looks wrong for it. Set the encoding.")
    return table


def _without_unnamed_end(names: list[str]) -> list[str]:
    """Separators after the last name make no columns, unless there are no names at all."""
    if not any(names):
        return names
    last = max(place for place, name in enumerate(names) if name.strip())
    return names[: last + 1]


def _usual_width(rows: list[list[str]]) -> int:
    widths = Counter(len(row) for row in rows if row)
    return max(widths, key=widths.__getitem__, default=0)


def _lines_in(row: list[str]) -> int:
    """A quoted cell may hold line breaks."""
    return 1 + sum(len(re.findall(r"\r\n|\r|\n", cell)) for cell in row)


@dataclass(frozen=True)
class _Layout:
    """Where the data are in a text file. Rows have `width` fields, of which the first `named` are columns."""

    opener: Callable[[], BinaryIO]
    separator: str
    encoding: str | None
    skip: int
    width: int
    named: int

    def batches(self, positions: list[int]) -> Iterator[Batch]:
        # The fields beyond the header are read too, to see that they hold no numbers.
        wanted = [*positions, *range(self.named, self.width)]
        line = self.skip + 1
        for block in self._blocks():
            arrays = self._parse(block, wanted, line)
            rows = np.arange(line, line + len(arrays[0]))
            odd_quotes = b'"' in block and block.count(b'"') % 2
            if odd_quotes and len(block.splitlines()) > len(rows):
                raise InputError(f"A quotation mark after row {line - 1:,} is never closed. Close it or remove it.")
            for extra in arrays[len(positions) :]:
                for place in np.flatnonzero(np.array(pc.not_equal(extra, ""))):
                    self._refuse_extra(int(rows[place]), [extra[place].as_py()])
            line += len(rows)
            yield Batch(arrays[: len(positions)], rows)

    def _blocks(self) -> Iterator[bytes]:
        """The data as UTF-8, in whole rows."""
        lines_above = re.compile(rb"(\xef\xbb\xbf)?([^\r\n]*(\r\n|\r|\n|\Z)){%d}" % self.skip)
        pending = b""
        for number, piece in enumerate(self._utf8_pieces()):
            if number == 0:
                piece = lines_above.sub(b"", piece, count=1)
            pending += piece
            cut = _last_row_end(pending)
            limits.check(len(pending) - cut, _BLOCK, "bytes in one row", "Check that this is a table.")
            if cut:
                yield pending[:cut]
            pending = pending[cut:]
        if pending.strip():
            yield pending

    def _utf8_pieces(self) -> Iterator[bytes]:
        decoder = decoder_for(self.encoding)
        with self.opener() as file:
            while raw := file.read(_BLOCK):
                unfinished_character, _ = decoder.getstate()
                if self.encoding or not raw.isascii() or unfinished_character:
                    try:
                        raw = decoder.decode(raw, final=len(raw) < _BLOCK).encode()
                    except UnicodeError:
                        raise InputError(f"The file is not all in {self.encoding}. Set another encoding.") from None
                yield raw

    def _parse(self, block: bytes, wanted: list[int], line: int) -> list[pa.Array]:
        """The wanted fields of a block's rows, the first of which is row `line` of the file."""
        names = [str(position) for position in wanted]
        ragged: dict[int, str] = {}

        def set_aside(row: Any) -> str:
            ragged[row.number - 1] = row.text
            return "skip"

        table = pyarrow.csv.read_csv(
            pa.BufferReader(block),
            pyarrow.csv.ReadOptions(
                column_names=list(map(str, range(self.width))), block_size=len(block) + 1, use_threads=False
            ),
            pyarrow.csv.ParseOptions(
                delimiter=self.separator,
                newlines_in_values=True,
                ignore_empty_lines=False,
                invalid_row_handler=set_aside,
            ),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), include_columns=names),
        )
        arrays = [column.combine_chunks() for column in table.columns]
        return self._with_ragged_rows(arrays, ragged, wanted, line) if ragged else arrays

    def _with_ragged_rows(
        self, arrays: list[pa.Array], ragged: dict[int, str], wanted: list[int], line: int
    ) -> list[pa.Array]:
        """Rows with too few or too many fields are split here, and go back in their place in the block."""
        rows = [self._padded_fields(text) for text in ragged.values()]
        for place, fields in zip(ragged, rows):
            self._refuse_extra(line + place, fields[self.named :])
        added = [pa.array([fields[position] for fields in rows], pa.string()) for position in wanted]

        ragged_places = list(ragged)
        regular_places = np.delete(np.arange(len(arrays[0]) + len(ragged)), ragged_places)
        order = np.argsort(np.append(regular_places, ragged_places))
        return [pa.concat_arrays(pair).take(order) for pair in zip(arrays, added)]

    def _padded_fields(self, row: str) -> list[str]:
        split = _split(row, self.separator, 1)
        fields = split[0] if split else []
        return fields + [""] * self.width

    def _refuse_extra(self, row: int, fields: list[str]) -> None:
        if any(is_number(field) for field in fields):
            raise InputError(
                f"Row {row:,} has more values than the header has names. If numbers contain {self.separator!r}, "
                "put them in quotes or save the file with another separator; otherwise name every column."
            )


def _last_row_end(text: bytes) -> int:
    """Just past the last line break, or an earlier one if that is inside quotes."""
    last = text.rfind(b"\n") + 1
    if not last:
        # A carriage return at the very end may be half of a Windows line break.
        last = text.rfind(b"\r", 0, -1) + 1
    if b'"' not in text:
        return last

    # A break is outside quotes if an even number of quotation marks come before it.
    end = last
    quotes = text.count(b'"', 0, end)
    for _ in range(100):
        if quotes % 2 == 0:
            return end
        earlier = text.rfind(b"\n", 0, max(end - 1, 0)) + 1
        quotes -= text.count(b'"', earlier, end)
        end = earlier
    return last


def _split(text: str, separator: str, most: int) -> list[list[str]]:
    try:
        return list(islice(csv.reader(io.StringIO(text, newline=""), delimiter=separator), most))
    except csv.Error:
        raise InputError("A value runs on for pages. Look for a quotation mark that is never closed.") from None


def _separator(head: str) -> str:
    """The mark that the file declares, or else the first that splits most lines.

    A comma comes last, as it may be a decimal mark. A file of one column gets a semicolon, which splits nothing.
    """
    if declared := re.match(r'"?sep=(.)"?\s', head):
        return declared[1]
    lines = [line for line in head.splitlines()[:200] if line.strip()]
    for mark in "\t;|,":
        widths = [len(row) for row in _split("\n".join(lines), mark, 200)]
        if sum(width > 1 for width in widths) > len(widths) / 2:
            if mark == "," and _is_one_column_with_decimal_commas(lines, first_width=widths[0]):
                return ";"
            return mark
    lines_with_several_numbers = sum(sum(map(is_number, line.split())) > 1 for line in lines)
    return " " if lines_with_several_numbers > len(lines) / 2 else ";"


def _is_one_column_with_decimal_commas(lines: list[str], first_width: int) -> bool:
    one_number_each = all(re.fullmatch(r"[-+−]?\d+(,\d+)?\s*%?\s*", line) for line in lines[1:])
    return one_number_each and (first_width == 1 or is_number(lines[0]))


def _has_row_names(rows: list[list[str]]) -> bool:
    """R's write.table numbers its rows in a first field that the header leaves out."""
    return len(rows) > 2 and all(row[:1] == [str(number)] for number, row in enumerate(rows[:-1], 1) if row)


def _space_aligned(opener: Callable[[], BinaryIO], recognise: Recognise, encoding: str | None) -> Table:
    with opener() as file:
        raw = file.read(limits.IN_MEMORY_BYTES + 1)
    limits.check(len(raw), limits.IN_MEMORY_BYTES, "bytes of space-aligned text", "Save it as CSV.")
    lines = (re.findall(r'"[^"]*"|\S+', line) for line in decode_head(raw, encoding).splitlines())
    tabbed = "\n".join("\t".join(fields) for fields in lines).encode()
    return text_table(lambda: io.BytesIO(tabbed), recognise, "\t")

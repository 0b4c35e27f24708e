"""Delimited text, plain or gzipped, streamed so that its size does not matter."""

import codecs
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
from wagerigidity.data.tables.numbers import is_number
from wagerigidity.data.tables.table import Recognise, Table, find_header
from wagerigidity.estimation.common import InputError, Integers

_HEAD = 1 << 19
_BLOCK = 1 << 23
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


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
    with opener() as file:
        raw = file.read(_HEAD)
    encoding = encoding or _marked_encoding(raw)
    head = _decode_head(raw, encoding)
    declared = re.match(r'"?sep=(.)"?\s', head)
    separator = separator or (declared[1] if declared else _separator(head))
    if separator == " ":
        return _space_aligned(opener, recognise, encoding)
    if len(separator) != 1 or not separator.isascii() or separator in '"\r\n':
        raise InputError(f"The separator must be one plain character, such as ';', not {separator!r}.")
    rows = _split(head, separator, 200)
    names, start = find_header(rows, recognise)
    width = Counter(len(row) for row in rows[start:] if row).most_common(1)
    named = len(names) if not any(names) else max(i + 1 for i, name in enumerate(names) if name.strip())
    if width and width[0][0] == len(names) + 1 and _has_row_names(rows[start:]):
        names, named = ["", *names], named + 1
    skipped_lines = sum(1 + sum(len(re.findall(r"\r\n|\r|\n", cell)) for cell in row) for row in rows[:start])
    layout = _Layout(opener, separator, encoding, skipped_lines, max(width[0][0] if width else 0, named), named)
    table = Table(
        names[:named], layout.batches, separator, preamble=" ".join(cell for row in rows[:start] for cell in row)
    )
    if encoding is None and re.search(rb"[\xc0-\xff]{3}", raw):
        table.doubts.append("The text was read as Windows-1252, which looks wrong for it. Set the encoding.")
    return table


@dataclass(frozen=True)
class _Layout:
    """Where the data are in a text file. Rows have `width` fields, of which the first `named` are columns."""

    opener: Callable[[], BinaryIO]
    separator: str
    encoding: str | None
    skip: int
    width: int
    named: int

    def batches(self, positions: list[int]) -> Iterator[tuple[list[pa.Array], Integers]]:
        wanted, line = [*positions, *range(self.named, self.width)], self.skip + 1
        for block in self._blocks():
            arrays = self._parse(block, wanted, line)
            rows = np.arange(line, line + len(arrays[0]))
            if b'"' in block and block.count(b'"') % 2 and len(block.splitlines()) > len(rows):
                raise InputError(f"A quotation mark after row {line - 1:,} is never closed. Close it or remove it.")
            for extra in arrays[len(positions) :]:
                for place in np.flatnonzero(np.array(pc.not_equal(extra, ""))):
                    self._refuse_extra(int(rows[place]), [extra[place].as_py()])
            line += len(rows)
            yield arrays[: len(positions)], rows

    def _blocks(self) -> Iterator[bytes]:
        """The data as UTF-8, in whole rows. Without a known encoding, bytes that are not UTF-8 are Windows-1252."""
        decoder = codecs.getincrementaldecoder(self.encoding or "utf-8")("strict" if self.encoding else "windows")
        above = re.compile(rb"(\xef\xbb\xbf)?([^\r\n]*(\r\n|\r|\n|\Z)){%d}" % self.skip)
        rest, first = b"", True
        with self.opener() as file:
            while raw := file.read(_BLOCK):
                if self.encoding or not raw.isascii() or decoder.getstate()[0]:
                    try:
                        raw = decoder.decode(raw, final=len(raw) < _BLOCK).encode()
                    except UnicodeError:
                        raise InputError(f"The file is not all in {self.encoding}. Set another encoding.") from None
                if first and (found := above.match(raw)):
                    raw, first = raw[found.end() :], False
                rest += raw
                cut = _last_row_end(rest)
                limits.check(len(rest) - cut, _BLOCK, "bytes in one row", "Check that this is a table.")
                if cut:
                    yield rest[:cut]
                rest = rest[cut:]
        if rest.strip():
            yield rest

    def _parse(self, block: bytes, wanted: list[int], line: int) -> list[pa.Array]:
        """The wanted fields of a block's rows, the first of which is row `line` of the file."""
        names, ragged = [str(position) for position in wanted], dict[int, str]()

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
        if not ragged:
            return arrays
        # Rows with too few or too many fields are split here, and go back in their place.
        cells = [(_split(text, self.separator, 1) or [[]])[0] + [""] * self.width for text in ragged.values()]
        for place, fields in zip(ragged, cells):
            self._refuse_extra(line + place, fields[self.named :])
        order = np.argsort(np.append(np.delete(np.arange(len(table) + len(ragged)), list(ragged)), list(ragged)))
        added = [pa.array([fields[position] for fields in cells], pa.string()) for position in wanted]
        return [pa.concat_arrays(pair).take(order) for pair in zip(arrays, added)]

    def _refuse_extra(self, row: int, fields: list[str]) -> None:
        if any(is_number(field) for field in fields):
            raise InputError(
                f"Row {row:,} has more values than the header has names. If numbers contain {self.separator!r}, "
                "put them in quotes or save the file with another separator; otherwise name every column."
            )


def _last_row_end(text: bytes) -> int:
    """Just past the last line break, or an earlier one if that is inside quotes."""
    last = end = text.rfind(b"\n") + 1 or text.rfind(b"\r", 0, -1) + 1
    inside = text.count(b'"', 0, end) % 2 if b'"' in text else 0
    for _ in range(100):
        if not inside:
            return end
        before = text.rfind(b"\n", 0, max(end - 1, 0)) + 1
        inside, end = (inside + text.count(b'"', before, end)) % 2, before
    return last


def _windows_bytes(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    # The five bytes that Windows-1252 leaves undefined stay distinct, so that ids do too.
    return error.object[error.start : error.end].decode("cp1252", "backslashreplace"), error.end


codecs.register_error("windows", _windows_bytes)


def _marked_encoding(raw: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if raw.startswith(mark):
            return encoding
    even, odd = raw[:2000:2].count(0), raw[1:2000:2].count(0)
    if max(even, odd) > len(raw[:2000]) / 4 and min(even, odd) < max(even, odd) / 10:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _decode_head(raw: bytes, encoding: str | None) -> str:
    try:
        head = raw.decode(encoding or "utf-8", "replace" if encoding else "windows").removeprefix("\ufeff")
    except LookupError:
        raise InputError(f"There is no text encoding called {encoding!r}. Try utf-8, cp1252 or cp1250.") from None
    if 0 < head.count("\0") < len(head) / 1000 and not re.search("[\x01-\x08]", head):
        raise InputError("The text holds a NUL byte, which is a sign of damage. Export the file again.")
    if re.search("[\x00-\x08]", head) or re.match(r"\s*(%PDF|<[!?a-zA-Z])", head):
        raise InputError(
            "This is not a table that can be read. Use CSV or TSV (also gzipped), Excel, Stata .dta, Parquet "
            "or a moments file."
        )
    return head


def _split(text: str, separator: str, most: int) -> list[list[str]]:
    try:
        return list(islice(csv.reader(io.StringIO(text, newline=""), delimiter=separator), most))
    except csv.Error:
        raise InputError("A value runs on for pages. Look for a quotation mark that is never closed.") from None


def _separator(head: str) -> str:
    """The first mark that splits most lines alike. A comma comes last, as it may be a decimal mark."""
    lines = [line for line in head.splitlines()[:200] if line.strip()]
    for mark in "\t;|,":
        widths = [len(row) for row in _split("\n".join(lines), mark, 200)]
        if sum(width > 1 for width in widths) > len(widths) / 2:
            one_column = all(re.fullmatch(r"[-+−]?\d+(,\d+)?\s*%?\s*", line) for line in lines[1:])
            return ";" if mark == "," and one_column and (widths[0] == 1 or is_number(lines[0])) else mark
    spaced = sum(sum(map(is_number, line.split())) > 1 for line in lines)
    return " " if spaced > len(lines) / 2 else ";"


def _has_row_names(rows: list[list[str]]) -> bool:
    """R's write.table numbers its rows in a first field that the header leaves out."""
    return len(rows) > 2 and all(row[:1] == [str(number)] for number, row in enumerate(rows[:-1], 1) if row)


def _space_aligned(opener: Callable[[], BinaryIO], recognise: Recognise, encoding: str | None) -> Table:
    with opener() as file:
        raw = file.read(limits.IN_MEMORY_BYTES + 1)
    limits.check(len(raw), limits.IN_MEMORY_BYTES, "bytes of space-aligned text", "Save it as CSV.")
    lines = (re.findall(r'"[^"]*"|\S+', line) for line in _decode_head(raw, encoding).splitlines())
    tabbed = "\n".join("\t".join(fields) for fields in lines).encode()
    return text_table(lambda: io.BytesIO(tabbed), recognise, "\t")

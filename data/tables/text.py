"""Opening a table of text: its separator, its header and its columns."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from itertools import islice
from statistics import mode
from typing import NamedTuple

from wagerigidity.data import limits
from wagerigidity.data.tables.aligned import aligned_as_tabbed, split_at_spaces
from wagerigidity.data.tables.delimited import Delimited, Pieces, whole_lines
from wagerigidity.data.tables.doubts import Doubts
from wagerigidity.data.tables.encoding import raw_pieces, text_decoding
from wagerigidity.data.tables.files import File
from wagerigidity.data.tables.header import SEARCHED_ROWS, Recognise, find_header
from wagerigidity.data.tables.numbers import is_number
from wagerigidity.data.tables.options import TableOptions
from wagerigidity.data.tables.table import HEAD_ROWS, Table
from wagerigidity.estimation.common import InputError

BLOCK = 1 << 22
_SPACES = " "
_NO_SEPARATOR = ";"
"""For a file of one column, in which it splits nothing."""


def text_table(file: File, recognise: Recognise, options: TableOptions) -> Table:
    doubts = Doubts()
    decoding = text_decoding(file, options.encoding, doubts)

    def pieces() -> Iterator[bytes]:
        for number, piece in enumerate(decoding.pieces(raw_pieces(file, BLOCK))):
            yield piece if number else piece.removeprefix(codecs.BOM_UTF8)

    head = _first_lines(pieces)
    _refuse_fixed_width(head)
    separator = options.separator or _separator(head, recognise)
    if separator == _SPACES:
        raw = file.contents(limits.ALIGNED_BYTES, "bytes of space-aligned text", "Save it as CSV.")
        tabbed = aligned_as_tabbed(decoding.text(raw).removeprefix("\ufeff"), recognise).encode()
        return _delimited_table(lambda: iter([tabbed]), "\t", recognise, doubts)
    if len(separator) != 1 or not separator.isascii() or separator in '"\r\n':
        raise InputError(f"The separator must be one plain character, such as ';', not {separator!r}.")
    return _delimited_table(pieces, separator, recognise, doubts)


def _delimited_table(pieces: Pieces, separator: str, recognise: Recognise, doubts: Doubts) -> Table:
    rows = _split(_first_lines(pieces), separator)
    header = find_header(rows, recognise)
    above = rows[: header.rows_before_data]
    data = rows[header.rows_before_data :]
    if any(_lines_in(row) > 1 and any(map(is_number, " ".join(row).split(separator)[1:])) for row in above):
        raise InputError("A quotation mark above the data is never closed in its line. Close it or remove it.")

    names = _without_unnamed_end(header.names)
    width = _usual_width(data)
    if width == len(header.names) + 1 and _has_row_names(data):
        names = ["", *names]
    elif width > len(header.names) and not _all_end_in_separators(data, width):
        width = len(header.names)
    rest = Delimited(
        pieces=pieces,
        separator=separator,
        skip=sum(map(_lines_in, above)),
        width=max(width, len(names)),
        named=len(names),
        doubts=doubts,
    )
    return Table(
        names,
        rest.batches,
        separator=separator,
        preamble=" ".join(cell for row in above for cell in row),
        doubts=doubts,
        skipped={"title": header.titles},
    )


def _first_lines(pieces: Pieces) -> list[str]:
    lines = (line for block in whole_lines(pieces()) for line in io.BytesIO(re.sub(rb"\r\n?", b"\n", block)))
    return [line.decode() for line in islice(lines, HEAD_ROWS)]


def _split(lines: list[str], separator: str) -> list[list[str]]:
    try:
        return list(csv.reader(lines, delimiter=separator))
    except csv.Error:
        raise InputError("A value runs on for pages. Look for a quotation mark that is never closed.") from None


def _without_unnamed_end(names: list[str]) -> list[str]:
    """Separators after the last name make no columns, unless there are no names at all."""
    if not any(names):
        return names
    last = max(place for place, name in enumerate(names) if name.strip())
    return names[: last + 1]


def _usual_width(rows: list[list[str]]) -> int:
    widths = [len(row) for row in rows if row]
    return mode(widths) if widths else 0


def _all_end_in_separators(rows: list[list[str]], width: int) -> bool:
    """Rows may all be longer than the header for that reason, or because unquoted numbers such as 43,010 split."""
    with_numbers = [row for row in rows if sum(map(is_number, row)) > 1]
    splits = any(re.search(r",[1-9]\d{0,2},0\d\d,", ",".join(row)) for row in with_numbers)
    return all(len(row) >= width for row in with_numbers) and not splits


def _lines_in(row: list[str]) -> int:
    """A quoted cell may hold line breaks."""
    return 1 + sum(cell.count("\n") for cell in row)


def _has_row_names(rows: list[list[str]]) -> bool:
    """R's write.table numbers its rows in a first field that the header leaves out."""
    return len(rows) > 2 and all(row[:1] == [str(number)] for number, row in enumerate(rows[:-1], 1) if row)


def _refuse_fixed_width(head: list[str]) -> None:
    lines = [line.rstrip("\n") for line in head]
    run_together = all(re.fullmatch(r"[^,;|\t.]*\d{12}[^,;|\t]*", line) for line in lines)
    if len(lines) > 1 and run_together and len(set(map(len, lines))) == 1:
        raise InputError(
            "This file is fixed-width, and needs its layout to be read. Give it together with its DDI codebook, the "
            ".xml file that comes with an IPUMS extract, or save it as CSV."
        )


class _Evidence(NamedTuple):
    """How well a separator splits the first lines."""

    known_names: int
    splits_header: bool


def _separator(head: list[str], recognise: Recognise) -> str:
    """The mark that the file declares, or else the one that splits the header as well as the data.

    Of equally good ones, a comma comes late, as it may be a decimal mark.
    """
    if head and (declared := re.match(r'"?sep=(.)"?\s', head[0])):
        return declared[1]
    lines = [line for line in head if line.strip()]
    if _is_one_column_with_decimal_commas(lines):
        return _NO_SEPARATOR

    evidence = {}
    for mark in ("\t", ";", "|", ",", _SPACES):
        # Each line is split alone, so that a stray quote cannot hide the others.
        rows = [split_at_spaces(line) if mark == _SPACES else _split([line], mark)[0] for line in lines]
        if 2 * sum(_is_split(row, line, mark) for row, line in zip(rows, lines)) > len(rows):
            evidence[mark] = _weigh(rows, recognise)
    delimiters = [mark for mark, found in evidence.items() if mark != _SPACES and found.splits_header]
    return max(delimiters or evidence, key=evidence.__getitem__, default=_NO_SEPARATOR)


def _is_split(row: list[str], line: str, mark: str) -> bool:
    """Single spaces part words too, so they count only between numbers or dates."""
    if mark != _SPACES:
        return len(row) > 1
    figures = sum(bool(re.fullmatch(r"[-+($€£]?\.?\d[\d.,/qQ%)eE+-]*", cell)) for cell in row)
    return figures > 1 or (figures == 1 and "  " in line.strip())


def _weigh(rows: list[list[str]], recognise: Recognise) -> _Evidence:
    worded = [row for row in rows[:SEARCHED_ROWS] if len(row) > 1 and not all(map(is_number, row))]
    known = max(map(recognise, worded), default=0)
    splits_header = known >= 2 or len(rows[0]) >= _usual_width(rows)
    return _Evidence(known_names=min(known, 3) if known >= 2 else 0, splits_header=splits_header)


def _is_one_column_with_decimal_commas(lines: list[str]) -> bool:
    one_number_each = all(re.fullmatch(r"[-+−]?\d+(,\d+)?\s*%?\s*", line) for line in lines[1:])
    return len(lines) > 1 and one_number_each and (len(_split(lines[:1], ",")[0]) == 1 or is_number(lines[0]))

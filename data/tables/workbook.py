"""Excel and OpenDocument workbooks."""

import re
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum

from wagerigidity.data import limits
from wagerigidity.data.tables.column import as_text, cell_array
from wagerigidity.data.tables.header import Recognise, find_header
from wagerigidity.data.tables.table import Batch, Table
from wagerigidity.estimation.common import InputError


class _Promise(NamedTuple):
    """How much a sheet looks like data. Both counts are capped, so that the first good sheet wins."""

    known_names: int
    rows: int


def workbook_table(path: Path, recognise: Recognise, sheet: str | None) -> Table:
    """The named sheet, or else the first whose header is best recognised."""
    if zipfile.is_zipfile(path):
        _check_size(path)
    with path.open("rb") as file, CalamineWorkbook.from_filelike(file) as book:
        names = [meta.name for meta in book.sheets_metadata if meta.typ == SheetTypeEnum.WorkSheet]
        if sheet is not None and sheet not in names:
            raise InputError(f"There is no sheet {sheet!r}. The sheets are: {', '.join(names)}.")
        candidates = names if sheet is None else [sheet]
        promise = {name: _promise(book.get_sheet_by_name(name), recognise) for name in candidates}
        chosen = max(candidates, key=lambda name: promise[name])
        found = book.get_sheet_by_name(chosen)
        rows = found.to_python()
        empty_rows_above = found.start[0] if found.start else 0

    header = find_header([[as_text(cell) for cell in row] for row in rows[:200]], recognise)
    start = header.rows_before_data

    def batches(positions: list[int]) -> Iterator[Batch]:
        arrays = [cell_array([row[position] for row in rows[start:]]) for position in positions]
        yield Batch(arrays, rows=empty_rows_above + np.arange(start, len(rows)) + 1)

    table = Table(
        header.names,
        batches,
        sheets=(chosen, *(name for name in names if name != chosen)),
        preamble=" ".join(as_text(cell) for row in rows[:start] for cell in row),
    )
    rivals = [name for name in candidates if name != chosen and promise[name].known_names >= 2]
    if rivals:
        table.doubts.append(f"Only the sheet {chosen!r} was read, not {', '.join(map(repr, rivals))}. You can choose.")
    return table


def _promise(sheet: CalamineSheet, recognise: Recognise) -> _Promise:
    head = sheet.to_python(nrows=200)
    known = max((recognise([as_text(cell) for cell in row]) for row in head[:50]), default=-1)
    return _Promise(known_names=min(known, 3), rows=min(len(head), 10))


def _check_size(path: Path) -> None:
    """A workbook is unpacked whole, into a rectangle that reaches its farthest cell."""
    remedy = "Save the data as CSV, or clear stray cells far from the table."
    with zipfile.ZipFile(path) as archive:
        parts = archive.infolist()
        if not any(part.filename.startswith("xl/") or part.filename == "content.xml" for part in parts):
            raise InputError("This is a zip archive, not a workbook. Unpack it and choose the data file inside.")
        unpacked = sum(part.file_size for part in parts)
        limits.check(unpacked, limits.IN_MEMORY_BYTES, "bytes in an unpacked workbook", remedy)
        for part in parts:
            if re.search(r"worksheets/[^/]+\.xml$", part.filename):
                limits.check(_cells_spanned(archive.read(part)), limits.WORKBOOK_CELLS, "cells in a sheet", remedy)


def _cells_spanned(xml: bytes) -> int:
    """Only columns beyond Z are looked for, so a sheet counts as at least that wide."""
    far_columns = set(re.findall(rb'<c r="([A-Z]{2,3})\d+"[^>/]*>', xml))
    width = max(map(_column_number, far_columns), default=26)
    height = max(map(int, re.findall(rb'<row r="(\d+)"', xml)), default=0)
    return width * height


def _column_number(letters: bytes) -> int:
    """A is 1, and AA is 27."""
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number

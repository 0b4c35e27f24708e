"""Excel and OpenDocument workbooks."""

import re
import zipfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pyarrow as pa
from python_calamine import CalamineWorkbook, SheetTypeEnum

from wagerigidity.data import limits
from wagerigidity.data.tables.column import as_text, cell_array
from wagerigidity.data.tables.table import Recognise, Table, find_header
from wagerigidity.estimation.common import InputError, Integers


def workbook_table(path: Path, recognise: Recognise, sheet: str | None) -> Table:
    """The named sheet, or else the first whose header is best recognised."""
    if zipfile.is_zipfile(path):
        _check_size(path)
    with path.open("rb") as file, CalamineWorkbook.from_filelike(file) as book:
        names = [meta.name for meta in book.sheets_metadata if meta.typ == SheetTypeEnum.WorkSheet]
        if sheet is not None and sheet not in names:
            raise InputError(f"There is no sheet {sheet!r}. The sheets are: {', '.join(names)}.")
        scores = {}
        for name in names if sheet is None else [sheet]:
            head = book.get_sheet_by_name(name).to_python(nrows=200)
            known = max((recognise([as_text(cell) for cell in row]) for row in head[:50]), default=-1)
            scores[name] = (min(known, 3), min(len(head), 10))
        chosen = max(scores, key=scores.__getitem__)
        found = book.get_sheet_by_name(chosen)
        rows, top = found.to_python(), (found.start or (0, 0))[0]
    columns, start = find_header([[as_text(cell) for cell in row] for row in rows[:200]], recognise)

    def batches(positions: list[int]) -> Iterator[tuple[list[pa.Array], Integers]]:
        arrays = [cell_array([row[position] for row in rows[start:]]) for position in positions]
        yield arrays, np.arange(top + start, top + len(rows)) + 1

    table = Table(columns, batches, sheets=(chosen, *(name for name in names if name != chosen)))
    table.preamble = " ".join(as_text(cell) for row in rows[:start] for cell in row)
    if rivals := [name for name, score in scores.items() if name != chosen and score[0] >= 2]:
        table.doubts.append(f"Only the sheet {chosen!r} was read, not {', '.join(map(repr, rivals))}. You can choose.")
    return table


def _check_size(path: Path) -> None:
    """A workbook is unpacked whole, into a rectangle that reaches its farthest cell."""
    remedy = "Save the data as CSV, or clear stray cells far from the table."
    with zipfile.ZipFile(path) as archive:
        parts = archive.infolist()
        if not any(part.filename.startswith("xl/") or part.filename == "content.xml" for part in parts):
            raise InputError("This is a zip archive, not a workbook. Unpack it and choose the data file inside.")
        limits.check(
            sum(part.file_size for part in parts), limits.IN_MEMORY_BYTES, "bytes in an unpacked workbook", remedy
        )
        for part in parts:
            if re.search(r"worksheets/[^/]+\.xml$", part.filename):
                xml = archive.read(part)
                letters = set(re.findall(rb'<c r="([A-Z]{2,3})\d+"[^>/]*>', xml)) or {b"Z"}
                width = max(sum((code - 64) * 26**i for i, code in enumerate(reversed(name))) for name in letters)
                height = max(map(int, re.findall(rb'<row r="(\d+)"', xml)), default=0)
                limits.check(width * height, limits.WORKBOOK_CELLS, "cells in a sheet", remedy)

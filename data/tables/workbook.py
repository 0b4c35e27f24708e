"""Excel and OpenDocument workbooks."""

import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np
from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum

from wagerigidity.data.tables.column import as_text, cell_array
from wagerigidity.data.tables.files import File
from wagerigidity.data.tables.header import SEARCHED_ROWS, Recognise, find_header
from wagerigidity.data.tables.numbers import is_number
from wagerigidity.data.tables.table import HEAD_ROWS, Batch, Table
from wagerigidity.data.tables.workbook_xml import Cell, check_size, percent_cells
from wagerigidity.estimation.common import InputError

_BATCH_CELLS = 1_000_000


@dataclass(frozen=True)
class Sheet:
    """A sheet's first rows, which begin at the cell `corner`."""

    name: str
    corner: Cell
    head: list[list[Any]]
    known_names: int

    @property
    def has_numbers(self) -> bool:
        return sum(any(is_number(as_text(cell)) for cell in row) for row in self.head) > 1

    def promise(self) -> tuple[int, int]:
        """How much it looks like data. Both counts are capped, so that the first good sheet wins."""
        return min(self.known_names, 3), min(len(self.head), 10)


class Workbook:
    def __init__(self, file: File, recognise: Recognise, only: str | None) -> None:
        """With `only`, the other sheets are not opened."""
        self._file = file
        self._recognise = recognise
        self._percent: dict[str, set[Cell]] = {}
        with file.open_anywhere() as stream:
            if zipfile.is_zipfile(stream):
                with zipfile.ZipFile(stream) as archive:
                    check_size(archive)
                    self._percent = percent_cells(archive)
        with self._opened() as book:
            self.names = [meta.name for meta in book.sheets_metadata if meta.typ == SheetTypeEnum.WorkSheet]
            if only is not None and only not in self.names:
                raise InputError(f"There is no sheet {only!r}. The sheets are: {', '.join(self.names)}.")
            self.sheets = [self._sheet(book.get_sheet_by_name(name)) for name in self.names if only in (None, name)]

    def table(self, sheet: Sheet) -> Table:
        header = find_header([[as_text(cell) for cell in row] for row in sheet.head], self._recognise)
        start = header.rows_before_data

        def batches(positions: list[int]) -> Iterator[Batch]:
            row_number = sheet.corner.row + start + 1
            for rows in self._rows(sheet, start):
                arrays = [cell_array([row[position] for row in rows]) for position in positions]
                yield Batch(arrays, rows=row_number + np.arange(len(rows)))
                row_number += len(rows)

        table = Table(
            header.names,
            batches,
            sheets=(sheet.name, *(name for name in self.names if name != sheet.name)),
            preamble=" ".join(as_text(cell) for row in sheet.head[:start] for cell in row),
            skipped={"title": header.titles},
        )
        table.fractions = [name for place, name in enumerate(table.columns) if self._is_percent(sheet, place, start)]
        return table

    @contextmanager
    def _opened(self) -> Iterator[CalamineWorkbook]:
        with self._file.open_anywhere() as stream, CalamineWorkbook.from_filelike(stream) as book:
            yield book

    def _sheet(self, found: CalamineSheet) -> Sheet:
        head = found.to_python(nrows=HEAD_ROWS)
        known = max((self._recognise([as_text(cell) for cell in row]) for row in head[:SEARCHED_ROWS]), default=-1)
        return Sheet(found.name, corner=Cell(*(found.start or (0, 0))), head=head, known_names=known)

    def _rows(self, sheet: Sheet, start: int) -> Iterator[list[list[Any]]]:
        """The sheet is opened again only for what follows its head, so that one at a time is in memory."""
        yield sheet.head[start:]
        if len(sheet.head) < HEAD_ROWS:
            return
        with self._opened() as book:
            rest = islice(book.get_sheet_by_name(sheet.name).iter_rows(), sheet.corner.row + HEAD_ROWS, None)
            while rows := list(islice(rest, 1 + _BATCH_CELLS // len(sheet.head[0]))):
                yield rows

    def _is_percent(self, sheet: Sheet, position: int, start: int) -> bool:
        """Whether most of a column's first numbers are formatted as percent."""
        percent = self._percent.get(sheet.name, set())
        shown_so = [
            Cell(sheet.corner.row + place, sheet.corner.column + position) in percent
            for place, row in enumerate(sheet.head)
            if place >= start and isinstance(row[position], int | float)
        ]
        return 2 * sum(shown_so) > len(shown_so)

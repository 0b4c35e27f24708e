"""What the workbook reader does not tell: how large a workbook is before it is opened, and its percent formats."""

import re
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import IO, NamedTuple
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from xlsxwriter.utility import xl_cell_to_rowcol

from wagerigidity.data import limits
from wagerigidity.data.tables.files import is_workbook
from wagerigidity.data.tables.table import HEAD_ROWS
from wagerigidity.estimation.common import InputError

_OPEN_DOCUMENT = "content.xml"
_REMEDY = "Save the data as CSV, or clear stray cells far from the table."
_BUILT_IN_PERCENT_FORMATS = {"9", "10"}


class Cell(NamedTuple):
    """Counted from 0."""

    row: int
    column: int


class _Run(NamedTuple):
    """A rectangle of equal cells in an OpenDocument sheet."""

    sheet: str
    first: Cell
    last: Cell
    kind: str


def check_size(archive: zipfile.ZipFile) -> None:
    """A sheet is unpacked whole, into a rectangle that reaches its farthest value."""
    if not is_workbook(archive):
        raise InputError("This is a zip archive within another. Unpack it, and choose the files inside.")
    unpacked = sum(part.file_size for part in archive.infolist())
    limits.check(unpacked, limits.WORKBOOK_BYTES, "bytes in an unpacked workbook", _REMEDY)
    for name in archive.namelist():
        if re.search(r"worksheets/[^/]+\.xml$", name):
            limits.check(_cells_spanned(archive.read(name)), limits.WORKBOOK_CELLS, "cells in a sheet", _REMEDY)
    if _OPEN_DOCUMENT in archive.namelist():
        # All the sheets of this format are unpacked at once.
        farthest: dict[str, Cell] = {}
        for run in _filled_runs(archive):
            farthest[run.sheet] = Cell(*map(max, farthest.get(run.sheet, run.last), run.last))
        cells = sum((cell.row + 1) * (cell.column + 1) for cell in farthest.values())
        limits.check(cells, limits.WORKBOOK_CELLS // 2, "cells in an OpenDocument workbook", _REMEDY)


def percent_cells(archive: zipfile.ZipFile) -> dict[str, set[Cell]]:
    """By sheet: the cells of its first rows that are shown as percent."""
    if _OPEN_DOCUMENT in archive.namelist():
        return _open_document_percent_cells(archive)
    if not {"xl/styles.xml", "xl/workbook.xml"} <= set(archive.namelist()):
        return {}
    styles = _percent_styles(ElementTree.fromstring(archive.read("xl/styles.xml")))
    if not styles:
        return {}
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "").removeprefix("/xl/") for link in links}
    found = {}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        with archive.open(f"xl/{targets[_attribute(sheet, 'id')]}") as stream:
            cells = (cell for row in islice(_rows(stream), 2 * HEAD_ROWS) for cell in row)
            found[sheet.get("name", "")] = {_cell(cell.get("r", "A1")) for cell in cells if cell.get("s") in styles}
    return found


def _percent_styles(styles: Element) -> set[str]:
    formats = set(_BUILT_IN_PERCENT_FORMATS)
    for custom in styles.iterfind("{*}numFmts/{*}numFmt"):
        # A sign in quotes or after a backslash is only printed, and does not scale the number.
        if "%" in re.sub(r'"[^"]*"|\\.', "", custom.get("formatCode", "")):
            formats.add(custom.get("numFmtId", ""))
    listed = styles.iterfind("{*}cellXfs/{*}xf")
    return {str(number) for number, style in enumerate(listed) if style.get("numFmtId") in formats}


def _rows(stream: IO[bytes]) -> Iterator[Element]:
    return (element for _, element in ElementTree.iterparse(stream) if element.tag.endswith("}row"))


def _cells_spanned(xml: bytes) -> int:
    """Cells with a format but no value are not unpacked. Only columns beyond Z are looked for, which is quicker."""
    filled = rb'<(?:\w+:)?c r="(%s)(\d+)"[^>/]*>'
    far_columns = {found[1] for found in re.finditer(filled % b"[A-Z]{2,3}", xml)}
    width = max((_cell(f"{letters.decode()}1").column + 1 for letters in far_columns), default=26)
    last = re.match(rb"(?s).*" + filled % b"[A-Z]{1,3}", xml)
    return width * int(last[2]) if last else 0


def _cell(address: str) -> Cell:
    return Cell(*xl_cell_to_rowcol(address))


def _open_document_percent_cells(archive: zipfile.ZipFile) -> dict[str, set[Cell]]:
    found: dict[str, set[Cell]] = {}
    for sheet, first, last, kind in _filled_runs(archive):
        if kind == "percentage":
            rows = range(first.row, min(last.row + 1, 2 * HEAD_ROWS))
            columns = range(first.column, last.column + 1)
            found.setdefault(sheet, set()).update(Cell(row, column) for row in rows for column in columns)
    return found


def _filled_runs(archive: zipfile.ZipFile) -> Iterator[_Run]:
    sheet = ""
    row = 0
    with archive.open(_OPEN_DOCUMENT) as stream:
        for event, element in ElementTree.iterparse(stream, ("start", "end")):
            if event == "start" and element.tag.endswith("}table"):
                sheet = _attribute(element, "name")
                row = 0
            elif event == "end" and element.tag.endswith("}table-row"):
                height = int(_attribute(element, "number-rows-repeated") or 1)
                column = 0
                for cell in element:
                    width = int(_attribute(cell, "number-columns-repeated") or 1)
                    if kind := _attribute(cell, "value-type"):
                        yield _Run(sheet, Cell(row, column), Cell(row + height - 1, column + width - 1), kind)
                    column += width
                row += height
                element.clear()


def _attribute(element: Element, name: str) -> str:
    """In whichever namespace."""
    return next((value for key, value in element.items() if key.endswith("}" + name)), "")

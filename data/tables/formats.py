"""Open whatever was given as tables. Formats are told by their content, never by their name."""

import os
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import PurePosixPath
from typing import NamedTuple
from urllib.parse import unquote

import pandas as pd

from wagerigidity.data.tables.files import File, files_at, naming, readable
from wagerigidity.data.tables.filters import conditions
from wagerigidity.data.tables.header import Recognise
from wagerigidity.data.tables.ipums import Codebook, fixed_width_table, is_codebook, read_codebook
from wagerigidity.data.tables.options import AS_FOUND, TableOptions
from wagerigidity.data.tables.packages import r_tables, readstat_table, stata_table
from wagerigidity.data.tables.table import Batch, Table
from wagerigidity.data.tables.text import text_table
from wagerigidity.data.tables.typed import frame_table, parquet_table
from wagerigidity.data.tables.workbook import Sheet, Workbook
from wagerigidity.data.tables.years import years_in_names
from wagerigidity.estimation.common import Argument, InputError, list_names

Source = str | os.PathLike[str] | pd.DataFrame
ChooseSheets = Callable[[list[Sheet]], list[Sheet]]

# How files of each format begin.
_WORKBOOK = rb"PK\x03\x04|\xd0\xcf\x11\xe0"
_PARQUET = rb"PAR1"
_STATA = rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01"
_R = rb"RD[XAB][23]\n|[XB]\n\x00\x00\x00[\x02\x03]"
_READSTAT = {"sav": rb"\$FL[23]", "xport": rb"HEADER RECORD\*{7}LIB", "sas7bdat": rb"\x00{12}\xc2\xea\x81\x60"}

_NOT_DATA = (
    r"(?i)(^|/)(read.?me|licen[cs]e|changelog)[^/]*$|\.(pdf|docx?|rtf|md|html?|png|jpe?g|do|r|py|sas|sps|cbk|log|json)$"
)
"""The names of what comes with data in a folder or archive."""
_HIVE_NULL = "__HIVE_DEFAULT_PARTITION__"


@dataclass(frozen=True, eq=False)
class Part:
    """One table among those given."""

    table: Table
    name: str
    """Of its file and sheet. Empty if there is no other part."""
    place: tuple[str, ...] = ()
    """The names of its folders, file and sheet."""
    was_found: bool = False
    """Whether it turned up in a folder or archive."""
    file_name: str = ""
    """What the sheets of one workbook have in common."""


class Opened(NamedTuple):
    parts: list[Part]
    passed_over: list[str]
    """The files in a folder or archive that are plainly not data."""


def best_sheet(sheets: list[Sheet]) -> list[Sheet]:
    return [max(sheets, key=Sheet.promise)]


def yearly_sheets(sheets: list[Sheet]) -> list[Sheet]:
    """The sheets that are named for years, if there are several, and otherwise the best."""
    filled = [sheet for sheet in sheets if sheet.has_numbers]
    years = years_in_names([[sheet.name] for sheet in filled])
    dated = [sheet for sheet, year in zip(filled, years) if year]
    (best,) = best_sheet(sheets)
    are_data = len(dated) > 1 and max(sheet.known_names for sheet in dated) >= min(best.known_names, 2)
    return dated if are_data else [best]


def recognised_sheets(sheets: list[Sheet]) -> list[Sheet]:
    return [sheet for sheet in sheets if sheet.known_names >= 2 and sheet.has_numbers] or best_sheet(sheets)


def open_table(source: Source, recognise: Recognise) -> Table:
    """For data that come as one table."""
    parts = open_tables([source], recognise, AS_FOUND, best_sheet).parts
    if len(parts) > 1:
        raise InputError(f"One table is needed here, but there are {list_names([part.name for part in parts])}.")
    return parts[0].table


def open_tables(
    sources: Sequence[Source | File], recognise: Recognise, options: TableOptions, choose: ChooseSheets
) -> Opened:
    files = [file for source in sources for file in expand(source)]
    codebooks = _codebooks([file for file in files if isinstance(file, File)])
    files += [file for file in codebooks if file not in files]
    parts = []
    passed_over = []
    for number, file in enumerate(files, start=1):
        if isinstance(file, pd.DataFrame):
            parts.append(Part(frame_table(file), name=f"table {number}", file_name=f"table {number}"))
        elif file.was_found and re.search(_NOT_DATA, file.name):
            passed_over.append(file.name)
        elif not is_codebook(file):
            with naming(file.name if len(files) > 1 else ""), readable(file.path):
                tables = _tables_in(file, recognise, options, choose, codebooks.get(file))
            parts += [_part(file, sheet, table, several_sheets=len(tables) > 1) for sheet, table in tables.items()]
    if not parts:
        raise InputError(f"There is no table among the files: {list_names(passed_over)}. Choose the data.")
    for part in parts:
        part.table.decimal = options.decimal
    if len(parts) == 1:
        parts = [replace(parts[0], name="")]
    return Opened(parts, passed_over)


def as_sources(given: Source | Sequence[Source]) -> list[Source]:
    sources = [given] if isinstance(given, str | os.PathLike | pd.DataFrame) else list(given)
    if not sources:
        raise InputError("The list of files is empty. Check the path or the pattern that made it.")
    return sources


def expand(source: Source | File) -> Sequence[File | pd.DataFrame]:
    return [source] if isinstance(source, File | pd.DataFrame) else files_at(source)


def with_filter(table: Table, options: TableOptions) -> Table:
    typed = conditions(options.where, table.columns)
    settled = [condition.within(table.whole_column(condition.column)) for condition in typed]
    return replace(table, conditions=settled)


def _tables_in(
    file: File, recognise: Recognise, options: TableOptions, choose: ChooseSheets, codebook: Codebook | None
) -> dict[str, Table]:
    """Under the name of each sheet, where the format has them."""
    start = file.start(32)
    if codebook:
        return {"": fixed_width_table(file, codebook)}
    if re.match(_WORKBOOK, start):
        return _sheets(Workbook(file, recognise, only=options.sheet), choose, options)
    if re.match(_R, start):
        return _data_frames(r_tables(file, options.encoding), recognise, options.sheet)
    if re.match(_PARQUET, start):
        return {"": parquet_table(file)}
    if re.match(_STATA, start):
        return {"": stata_table(file, options.encoding)}
    for kind, mark in _READSTAT.items():
        if re.match(mark, start):
            return {"": readstat_table(file, kind, options.encoding)}
    return {"": text_table(file, recognise, options)}


def _sheets(book: Workbook, choose: ChooseSheets, options: TableOptions) -> dict[str, Table]:
    chosen = choose(book.sheets)
    recognised = recognised_sheets(book.sheets)
    if len(options.years) == len(recognised):
        chosen = recognised
    tables = {sheet.name: book.table(sheet) for sheet in chosen}
    unread = [sheet.name for sheet in book.sheets if sheet.name not in tables and sheet.has_numbers]
    if unread:
        text = f"Of the workbook's sheets, {list_names(list(tables))} was read, and not {list_names(unread)}."
        tables[chosen[0].name].doubts.add(text, Argument("sheet"))
    return tables


def _data_frames(tables: dict[str, Table], recognise: Recognise, wanted: str | None) -> dict[str, Table]:
    """An R file's data frames are chosen among as sheets are."""
    if wanted is not None and wanted not in tables:
        raise InputError(f"There is no data frame {wanted!r}. The file has: {list_names(list(tables))}.")
    dated = [name for name, year in zip(tables, years_in_names([[name] for name in tables])) if year]
    best = max(tables, key=lambda name: recognise(tables[name].columns))
    chosen = dated if len(dated) > 1 and best in dated else [best]
    if wanted is not None:
        chosen = [wanted]
    elif unread := [name for name in tables if name not in chosen]:
        tables[best].doubts.add(f"These data frames were not read: {list_names(unread)}.", Argument("sheet"))
    return {name: replace(tables[name], sheets=tuple(tables)) for name in chosen}


def _part(file: File, sheet: str, table: Table, several_sheets: bool) -> Part:
    # The rows are read later, and damage may show only then.
    unguarded = table.batches

    def batches(positions: list[int]) -> Iterator[Batch]:
        with readable(file.path):
            yield from unguarded(positions)

    table.batches = batches

    # A partitioned dataset keeps some columns in its folders' names, as year=2019.
    for folder in PurePosixPath(file.name).parts[:-1]:
        name, is_partition, value = unquote(folder).partition("=")
        if is_partition and name not in table.columns:
            table = table.with_constant(name, "" if value == _HIVE_NULL else value)
    name = f"{file.name}, sheet {sheet}" if several_sheets else file.name
    place = (*file.place, sheet) if several_sheets else file.place
    return Part(table, name=name, place=place, was_found=file.was_found, file_name=file.name)


def _codebooks(files: list[File]) -> dict[File, Codebook]:
    """The fixed-width files with their codebooks. Either of a pair is enough if the other lies beside it."""
    given = [file for file in files if is_codebook(file)]
    data = [file for file in files if file not in given]
    found = {}
    for file in data:
        beside = File(file.path.with_name(f"{_stem(file.path.name)}.xml"))
        if not file.member and ".dat" in file.path.suffixes and beside.path.is_file() and is_codebook(beside):
            found[file] = read_codebook(beside)
    for file in given:
        codebook = read_codebook(file)
        if not re.search(r"\.(csv|dta|sav|sas7bdat)$", codebook.data_name):
            found[_data_of(file, codebook, data)] = codebook
    return found


def _data_of(file: File, codebook: Codebook, data: list[File]) -> File:
    for stem in (_stem(file.name), _stem(codebook.data_name)):
        named = [each for each in data if _stem(each.name) == stem and not re.search(_NOT_DATA, each.name)]
        if named:
            return named[0]
    if not file.was_found:
        for ending in (".dat.gz", ".dat"):
            if (path := file.path.with_name(_stem(file.path.name) + ending)).is_file():
                return File(path, name=path.name)
    if len(data) == 1:
        return data[0]
    raise InputError(f"This is the codebook of {codebook.data_name[:60] or 'an extract'}. Give the data file with it.")


def _stem(name: str) -> str:
    return PurePosixPath(name).name.partition(".")[0]

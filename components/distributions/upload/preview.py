"""A first look at an upload. It holds rows, so it is kept only in the upload's own folder."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from wagerigidity.data.saved.moments_file import is_moments_file
from wagerigidity.data.tables.files import files_at
from wagerigidity.data.wages.layout import Kind, Layout
from wagerigidity.data.wages.layouts import find_layouts
from wagerigidity.data.wages.options import ReadOptions
from wagerigidity.estimation.common import InputError, Progress

_ROWS = 6
_COLUMNS = 30


class FileLine(NamedTuple):
    name: str
    year: str
    columns: str


@dataclass(frozen=True)
class Preview:
    """A file's first rows and the guess at its layout. A moments file, or a file that will not open, has no `kind`."""

    kind: Kind | None = None
    roles: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    names: tuple[str, ...] = ()
    rows: tuple[tuple[str, ...], ...] = ()
    sheets: tuple[str, ...] = ()
    is_text: bool = False
    files: tuple[FileLine, ...] = ()
    """If there are several. The rest is about the first of them."""
    years_are_given: bool = False


def preview_file(path: Path, options: ReadOptions, progress: Progress) -> Preview:
    """Options that cannot be met are left out one by one, so that the form stays there to correct them."""
    progress(0.0, "Opening the file")
    with suppress(InputError):
        if all(map(is_moments_file, files_at(path))):
            return Preview()
    for attempt in (options, replace(options, years=()), replace(options, years=(), columns={}, by=None)):
        with suppress(InputError):
            return _preview(find_layouts([path], attempt).each)
    return Preview(is_text=True)


def _preview(layouts: list[Layout]) -> Preview:
    first = layouts[0]
    table = first.table
    names = table.columns[:-1] if first.year else table.columns
    head = table.head(names[:_COLUMNS])
    return Preview(
        kind=first.kind,
        roles={role: columns for role, columns in first.roles.items() if set(columns) <= set(names)},
        names=tuple(names),
        rows=tuple(zip(*(column.head(_ROWS) for column in head.values()))),
        sheets=table.sheets,
        is_text=table.separator is not None,
        files=tuple(map(_line, layouts)) if len(layouts) > 1 else (),
        years_are_given=first.year is not None,
    )


def _line(layout: Layout) -> FileLine:
    year = f"In {layout.columns['year']}" if "year" in layout.roles else "Not found"
    columns = [name for role, name in layout.columns.items() if role != "year"]
    return FileLine(layout.name, year=str(layout.year or year), columns="; ".join(columns))

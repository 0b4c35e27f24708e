"""Open any supported file as a table. Formats are told by their content, never by their name."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import pandas as pd

from wagerigidity.data.tables.header import Recognise
from wagerigidity.data.tables.table import Batch, Table
from wagerigidity.data.tables.text import open_bytes, text_table
from wagerigidity.data.tables.typed import frame_table, parquet_table, stata_table
from wagerigidity.data.tables.workbook import workbook_table
from wagerigidity.estimation.common import InputError, WageRigidityError

Source = str | os.PathLike[str] | pd.DataFrame

# How files of each format begin.
_WORKBOOK = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_PARQUET = b"PAR1"
_STATA = rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01"


def open_table(
    source: Source,
    recognise: Recognise,
    *,
    separator: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Table:
    if isinstance(source, pd.DataFrame):
        return frame_table(source)
    path = Path(source)
    with readable(path):
        with path.open("rb") as file:
            start = file.read(16)
        if start.startswith(_WORKBOOK):
            table = workbook_table(path, recognise, sheet)
        elif start.startswith(_PARQUET):
            table = parquet_table(path)
        elif re.match(_STATA, start):
            table = stata_table(path)
        else:
            table = text_table(partial(open_bytes, path), recognise, separator, encoding)

    # The rows are read later, and damage may show only then.
    unguarded = table.batches

    def batches(positions: list[int]) -> Iterator[Batch]:
        with readable(path):
            yield from unguarded(positions)

    table.batches = batches
    return table


@contextmanager
def readable(path: Path) -> Iterator[None]:
    """Turn whatever a damaged or missing file makes a parser raise into an `InputError`."""
    try:
        yield
    except (WageRigidityError, MemoryError):
        raise
    except (FileNotFoundError, IsADirectoryError, NotADirectoryError, PermissionError) as problem:
        raise InputError(f"Cannot open {path}: {str(problem.strerror).lower()}. Check the path.") from None
    except Exception as problem:
        raise InputError(
            f"The file is damaged, cut short or protected by a password ({type(problem).__name__}). "
            "Save it again, or save it as CSV."
        ) from problem

"""Parquet files and data frames, whose columns have types."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet

from wagerigidity.data import limits
from wagerigidity.data.tables.column import as_text, cell_array
from wagerigidity.data.tables.files import File
from wagerigidity.data.tables.table import Batch, Table

BATCH = 500_000


def parquet_table(file: File) -> Table:
    with file.open_anywhere() as stream, pyarrow.parquet.ParquetFile(stream) as parquet:
        names = parquet.schema_arrow.names
        limits.check(parquet.metadata.num_rows, limits.ROWS, "rows", "Split the file by worker.")

    def batches(positions: list[int]) -> Iterator[Batch]:
        chosen = [names[position] for position in positions]
        with file.open_anywhere() as stream, pyarrow.parquet.ParquetFile(stream) as parquet:
            parts = parquet.iter_batches(BATCH, columns=chosen)
            yield from numbered([_periods_as_text(part, name) for name in chosen] for part in parts)

    return Table(list(names), batches)


def _periods_as_text(part: pa.RecordBatch, name: str) -> pa.Array:
    """pandas stores a period as its count from 1970, with its frequency among the column's metadata."""
    field = part.schema.field(name)
    kind = getattr(field.type, "extension_name", None) or (field.metadata or {}).get(b"ARROW:extension:name")
    if kind not in ("pandas.period", b"pandas.period"):
        return part.column(name)
    return as_array(part.select([name]).to_pandas().reset_index()[name])


def frame_table(frame: pd.DataFrame) -> Table:
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index()

    def batches(positions: list[int]) -> Iterator[Batch]:
        parts = (slice(start, start + BATCH) for start in range(0, len(frame), BATCH))
        return numbered([as_array(frame.iloc[rows, position]) for position in positions] for rows in parts)

    return Table([as_text(name) for name in frame.columns], batches)


def numbered(batches: Iterable[list[pa.Array]]) -> Iterator[Batch]:
    row = 1
    for arrays in batches:
        yield Batch(arrays, np.arange(row, row + len(arrays[0])))
        row += len(arrays[0])


def as_array(series: "pd.Series[Any]") -> pa.Array:
    try:
        array = pa.array(series)
        if isinstance(getattr(array.type, "value_type", array.type), pa.BaseExtensionType):
            raise pa.ArrowInvalid("periods and intervals are read as their text")
    except (pa.ArrowException, OverflowError):
        array = cell_array([None if pd.isna(value) else value for value in series])
    return array.combine_chunks() if isinstance(array, pa.ChunkedArray) else array

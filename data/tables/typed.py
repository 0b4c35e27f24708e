"""Formats whose columns have types: Parquet, Stata and data frames."""

import warnings
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet
from pandas.io.stata import StataReader

from wagerigidity.data import limits
from wagerigidity.data.tables.column import as_text, cell_array
from wagerigidity.data.tables.table import Batch, Table

_BATCH = 500_000


def parquet_table(path: Path) -> Table:
    with pyarrow.parquet.ParquetFile(path) as file:
        names = file.schema_arrow.names
        limits.check(file.metadata.num_rows, limits.ROWS, "rows", "Split the file by worker.")

    def batches(positions: list[int]) -> Iterator[Batch]:
        chosen = [names[position] for position in positions]
        with pyarrow.parquet.ParquetFile(path) as file:
            parts = file.iter_batches(_BATCH, columns=chosen)
            yield from _numbered([part.column(name) for name in chosen] for part in parts)

    return Table(list(names), batches)


def stata_table(path: Path) -> Table:
    """Codes stay numbers and their labels go beside them, so that a labelled missing code cannot turn wages to text."""
    with warnings.catch_warnings(action="ignore"), StataReader(path, convert_categoricals=False) as reader:
        names = list(reader.variable_labels())
        label_sets = reader.value_labels()
        # pandas has no public way to ask which set of labels a variable uses.
        set_names: list[str] = getattr(reader, "_lbllist", names)
    labels = {}
    for name, set_name in zip(names, set_names):
        if set_name in label_sets:
            labels[name] = {float(code): label for code, label in label_sets[set_name].items()}

    def frames(chosen: list[str]) -> Iterator[pd.DataFrame]:
        with StataReader(path, convert_categoricals=False, columns=chosen, chunksize=_BATCH) as reader:
            while True:
                # pandas warns when it falls back to Latin-1, which is what is wanted.
                with warnings.catch_warnings(action="ignore"):
                    frame = next(reader, None)
                if frame is None:
                    return
                yield frame

    def batches(positions: list[int]) -> Iterator[Batch]:
        chosen = [names[position] for position in positions]
        return _numbered([_array(frame[name]) for name in chosen] for frame in frames(chosen))

    return Table(list(names), batches, labels=labels)


def frame_table(frame: pd.DataFrame) -> Table:
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index()

    def batches(positions: list[int]) -> Iterator[Batch]:
        parts = (slice(start, start + _BATCH) for start in range(0, len(frame), _BATCH))
        return _numbered([_array(frame.iloc[rows, position]) for position in positions] for rows in parts)

    return Table([as_text(name) for name in frame.columns], batches)


def _numbered(batches: Iterable[list[pa.Array]]) -> Iterator[Batch]:
    row = 1
    for arrays in batches:
        yield Batch(arrays, np.arange(row, row + len(arrays[0])))
        row += len(arrays[0])


def _array(series: "pd.Series[Any]") -> pa.Array:
    try:
        array = pa.array(series)
        if isinstance(getattr(array.type, "value_type", array.type), pa.BaseExtensionType):
            raise pa.ArrowInvalid("periods and intervals are read as their text")
    except (pa.ArrowException, OverflowError):
        array = cell_array([None if pd.isna(value) else value for value in series])
    return array.combine_chunks() if isinstance(array, pa.ChunkedArray) else array

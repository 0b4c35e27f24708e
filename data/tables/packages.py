"""The files of statistics packages: Stata, SPSS, SAS and R.

Codes stay numbers and their labels go beside them, so that a labelled missing code cannot turn wages to text.
"""

import importlib
import io
import warnings
from collections.abc import Callable, Iterator, Mapping
from itertools import count
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from pandas.io.stata import StataReader

from wagerigidity.data import limits
from wagerigidity.data.tables.column import rewritten
from wagerigidity.data.tables.doubts import Doubts
from wagerigidity.data.tables.encoding import Decoding
from wagerigidity.data.tables.files import File
from wagerigidity.data.tables.table import HEAD_ROWS, Batch, Table
from wagerigidity.data.tables.typed import BATCH, as_array, frame_table, numbered
from wagerigidity.estimation.common import Argument, InputError

_STATA_BATCH_CELLS = 20_000_000
_READSTAT_BATCH = 2_000_000
"""Large, since each batch is found by reading from the file's start."""


def stata_table(file: File, encoding: str | None) -> Table:
    with _quietly(), file.open_anywhere() as stream, StataReader(stream, convert_categoricals=False) as reader:
        names = list(reader.variable_labels())
        label_sets = reader.value_labels()
        # pandas has no public way to ask which set of labels a variable uses.
        set_names: list[str] = getattr(reader, "_lbllist", names)

    def frames(chosen: list[str] | None) -> Iterator[pd.DataFrame]:
        size = min(BATCH, _STATA_BATCH_CELLS // len(names))
        with (
            file.open_anywhere() as stream,
            StataReader(stream, convert_categoricals=False, columns=chosen, chunksize=size) as reader,
        ):
            while True:
                with _quietly():
                    frame = next(reader, None)
                if frame is None:
                    return
                yield frame

    # Before version 118, a file does not say what its encoding is. pandas takes it to be Latin-1, which loses nothing.
    def undecoded() -> Iterator[bytes]:
        yield from (label.encode("latin-1") for labels in label_sets.values() for label in labels.values())
        for frame in frames(None):
            for _, column in frame.select_dtypes(["object", "str"]).items():
                yield from (text.encode("latin-1") for text in column.unique())

    doubts = Doubts()
    decoding = Decoding(encoding, undecoded, doubts)
    is_unicode = file.start(31).endswith((b"118", b"119"))

    def decoded(text: str) -> str:
        return text if is_unicode or text.isascii() else decoding.text(text.encode("latin-1"))

    def batches(positions: list[int]) -> Iterator[Batch]:
        chosen = [names[position] for position in positions]
        return numbered([_recoded(as_array(frame[name]), decoded) for name in chosen] for frame in frames(chosen))

    labels = {
        decoded(name): {float(code): decoded(label) for code, label in label_sets[set_name].items()}
        for name, set_name in zip(names, set_names)
        if set_name in label_sets
    }
    return Table(list(map(decoded, names)), batches, labels=labels, doubts=doubts)


def _recoded(array: pa.Array, decoded: Callable[[str], str]) -> pa.Array:
    is_text = array.type in (pa.string(), pa.large_string())
    return rewritten(array.fill_null(""), decoded) if is_text else array


def readstat_table(file: File, kind: str, encoding: str | None) -> Table:
    """`kind` is "sav", "sas7bdat" or "xport". Values that SPSS declares as missing are read as missing."""
    read = getattr(_extra("pyreadstat", "SPSS and SAS"), f"read_{kind}")

    def part(**which: Any) -> Any:
        with file.open_anywhere() as stream:
            try:
                return read(stream, encoding=encoding, **which)
            except UnicodeError:
                raise InputError(
                    "The file's text is not UTF-8. Set the encoding.", Argument("encoding", "cp1252")
                ) from None

    _, about = part(metadataonly=True)
    names = about.column_names

    def frames(chosen: list[str]) -> Iterator[pd.DataFrame]:
        yield part(usecols=chosen, row_limit=HEAD_ROWS)[0]
        for offset in count(HEAD_ROWS, _READSTAT_BATCH):
            frame, _ = part(usecols=chosen, row_offset=offset, row_limit=_READSTAT_BATCH)
            yield frame
            if len(frame) < _READSTAT_BATCH:
                return

    def batches(positions: list[int]) -> Iterator[Batch]:
        chosen = [names[position] for position in positions]
        return numbered([as_array(frame[name]) for name in chosen] for frame in frames(chosen) if len(frame))

    return Table(list(names), batches, labels=about.variable_value_labels)


def r_tables(file: File, encoding: str | None) -> dict[str, Table]:
    """The data frames of an .rda file under their names, or the one in an .rds file."""
    rdata = _extra("rdata", "R")
    contents = file.contents(limits.R_BYTES, "bytes in an unpacked R file", "Save it as CSV or Parquet.")
    is_workspace = contents.startswith(b"RD")
    constructors = dict(rdata.conversion.DEFAULT_CLASS_MAP)
    constructors["Date"] = lambda days, _: pd.to_datetime(days, unit="D")
    constructors["POSIXct"] = lambda seconds, _: pd.to_datetime(seconds, unit="s")
    constructors["integer64"] = lambda bits, _: _integers_in(bits)
    with _quietly():
        parsed = rdata.parser.parse_file(io.BytesIO(contents), extension=".rda" if is_workspace else ".rds")
        objects = rdata.conversion.convert(parsed, constructors, default_encoding=encoding)
    named: Mapping[str, Any] = objects if isinstance(objects, Mapping) else {"": objects}
    tables = {str(name): frame_table(frame) for name, frame in named.items() if isinstance(frame, pd.DataFrame)}
    if not tables:
        raise InputError("The R file holds no data frame. Save one with saveRDS(as.data.frame(x), file).")
    return tables


def _integers_in(bits: Any) -> Any:
    """The bit64 package keeps long ids in the bits of doubles, with the lowest for NA."""
    integers = np.asarray(bits).astype("=f8").view("int64")
    return pd.arrays.IntegerArray(integers, mask=integers == -(2**63))


def _extra(package: str, formats: str) -> Any:
    try:
        return importlib.import_module(package)
    except ImportError:
        raise InputError(
            f"Reading {formats} files needs the extra called formats. Install it with: pip install {package}"
        ) from None


def _quietly() -> "warnings.catch_warnings[None]":
    """These readers warn when they fall back to Latin-1 or meet a class that they pass over, as is wanted here."""
    return warnings.catch_warnings(action="ignore")

"""Numbers, arrays and tables as JSON, in which what is undefined or infinite is null."""

from collections.abc import Mapping
from dataclasses import asdict
from math import nan
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from wagerigidity.estimation.chi_square import ChiSquare
from wagerigidity.estimation.common import Floats, Interval, defined
from wagerigidity.estimation.wages.verdicts.result import Status, Verdict

Json = Mapping[str, Any]


_COLUMN_TYPES = {"f": "number", "i": "whole", "b": "yes or no"}


_DTYPES = {"number": "float64", "whole": "Int64", "yes or no": "bool", "text": "str"}


def decode_interval(content: Json) -> Interval:
    return Interval(
        decode_number(content["estimate"]), low=decode_number(content["low"]), high=decode_number(content["high"])
    )


def decode_test(content: Json) -> ChiSquare:
    return ChiSquare(statistic=decode_number(content["statistic"]), df=decode_number(content["df"]))


def encode_table(table: pd.DataFrame) -> dict[str, Any]:
    """Each column under its name, with its type."""
    columns = {}
    for name, column in table.items():
        kind = _COLUMN_TYPES.get(column.dtype.kind, "text")
        values = (
            encode_array(column) if kind == "number" else column.astype(object).where(column.notna(), None).tolist()
        )
        columns[str(name)] = {"type": kind, "values": values}
    return columns


def decode_table(content: Json) -> pd.DataFrame:
    columns = {name: pd.array(column["values"], _DTYPES[column["type"]]) for name, column in content.items()}
    return pd.DataFrame(columns)


def encode_array(values: ArrayLike) -> Any:
    """Nested lists, with None for what is undefined or infinite."""
    array = np.asarray(values, float)
    return np.where(np.isfinite(array), array.astype(object), np.array(None)).tolist()


def decode_array(values: Any) -> Floats:
    return np.array(values, float)


def decode_number(value: Any) -> float:
    return nan if value is None else float(value)


def encode_statistic(value: float | Interval) -> object:
    return value.to_dict() if isinstance(value, Interval) else defined(value)


def decode_statistic(content: Any) -> float | Interval:
    return decode_interval(content) if isinstance(content, Mapping) else decode_number(content)


def decode_verdict(content: Json) -> Verdict:
    return Verdict(**asdict(decode_interval(content)), status=Status(content["status"]), reason=str(content["reason"]))

"""The further columns of a table of results: what describes each dataset, and what a fit saved with it."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from wagerigidity.data.tables.column import Column
from wagerigidity.data.tables.numbers import Kind, NumberReader
from wagerigidity.estimation.common import Floats
from wagerigidity.estimation.countries.characteristics import CHARACTERISTICS, YES_OR_NO
from wagerigidity.estimation.wages.sample.histograms import standard_edges

_OF_THE_MODEL = ("centre", "expected_inflation", "shape", "cut_shortfall", "real_shortfall")
_RANGES = tuple(f"pooled_verdict_{name}_{end}" for name in ("nominal", "real") for end in ("low", "high"))
_RESIDUALS = ("normal_residuals", "weibull_residuals")
OF_A_DATASET = (*CHARACTERISTICS, "simulated", "span")
"""`span` is the years that a change is over."""
SAVED_BY_A_FIT = (*_OF_THE_MODEL, *_RANGES, *_RESIDUALS)


def read_further(columns: Mapping[str, Column], numbers: NumberReader) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for name, column in columns.items():
        if name in (*YES_OR_NO, "simulated"):
            flags = column.flags()
            values[name] = np.where(flags < 0, np.nan, flags)
        elif name in _RESIDUALS:
            values[name] = [_residuals(column, row, text) for row, text in enumerate(column.text().to_pylist())]
        else:
            values[name] = numbers.read(column, Kind.RATE)
    return values


def _residuals(column: Column, row: int, text: str) -> Floats | None:
    if not text:
        return None
    try:
        residuals = np.array(text.strip("[]").split(), float).reshape(len(standard_edges()) - 1)
    except ValueError:
        column.fail(row, "is not a residual for each cell. Empty it, or make the table again.")
    return residuals if np.isfinite(residuals).all() else None

"""The bounds of a histogram's bins, from bounds, midpoints or labels such as "-2 to -1%"."""

import re
from dataclasses import replace
from typing import Generic, NamedTuple, TypeVar

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from wagerigidity.data.tables.column import Column
from wagerigidity.data.tables.numbers import NumberReader, is_number
from wagerigidity.estimation.common import Floats, InputError, column_for

_NUMBER = r"([-+]?(?:\d+(?:[.,]\d+)?|\.\d+)(?:e[-+]?\d+)?|[-+]?inf)"
_RANGES = (
    rf"(?:from |between |>=? ?|over )?{_NUMBER} ?(?:to|-|\.\.\.?|…|and|bis|à|a|<=? ?x ?<=?) ?"
    rf"(?:<=? ?|under |unter |less than )?{_NUMBER}",
    rf"[\[(\]] ?{_NUMBER} ?(?:;|, |,(?=[^,]*$)) ?{_NUMBER} ?[\])\[]",
)
_BELOW = rf"(?:<=?|below|under|less than|up to|unter) ?{_NUMBER}|{_NUMBER} (?:or|and) (?:less|below|under|lower)"
_ABOVE = (
    rf"(?:>=?|above|over|more than|greater than|at least|über) ?{_NUMBER}|"
    rf"{_NUMBER} ?(?:\+|(?:or|and) (?:more|above|over|up|higher))"
)
_FREEZE = r"(?:exactly |= ?)?[-+]?0(?:[.,]0+)?|zero|no change|unchanged|freezes?|frozen"


_Bound = TypeVar("_Bound")


class Bounds(NamedTuple, Generic[_Bound]):
    lower: _Bound
    upper: _Bound


def open_ended(column: Column) -> Column:
    """A column of bounds with any spelling of infinity made empty."""
    if not column.is_text:
        return column
    return replace(column, values=pc.replace_substring_regex(column.values, r"(?i)^[-+−]?(inf|infinity|∞|more)$", ""))


def other_bound(bounds: Floats, are_lower: bool) -> Floats:
    """Each bin runs to the next bound in the file, and the last of them is open."""
    distinct = np.unique(bounds[np.isfinite(bounds)])
    padded = np.concatenate([[np.nan], distinct, [np.nan]])
    if are_lower:
        return padded[np.searchsorted(distinct, np.nan_to_num(bounds, nan=-np.inf), side="right") + 1]
    return padded[np.searchsorted(distinct, np.nan_to_num(bounds, nan=np.inf))]


def holds_midpoints(column: Column) -> bool:
    return all(is_number(text) or text.lower() == "more" for text in column.text().to_pylist())


def split_labels(column: Column, numbers: NumberReader) -> Bounds[Column]:
    """Labels as columns of lower and upper bounds, still as text and empty where open."""
    if pc.any(pc.match_substring(column.text(), "%")).as_py():
        numbers.in_percent.add(column.name)
    lower, upper = column.each(_bounds, object).T
    return Bounds(
        lower=open_ended(replace(column, values=pa.array(lower, pa.string()))),
        upper=open_ended(replace(column, values=pa.array(upper, pa.string()))),
    )


def _bounds(label: str) -> Bounds[str]:
    text = label.lower().translate(str.maketrans({"−": "-", "–": "-", "—": "-", "≤": "<=", "≥": ">=", "∞": "inf"}))
    text = " ".join(re.sub("%|percent", "", text).split())
    if re.fullmatch(_FREEZE, text):
        return Bounds("0", "0")
    for pattern in _RANGES:
        if found := re.fullmatch(pattern, text):
            return Bounds(found[1], found[2])
    if found := re.fullmatch(_BELOW, text):
        return Bounds(lower="", upper=found[1] or found[2])
    if found := re.fullmatch(_ABOVE, text):
        return Bounds(lower=found[1] or found[2], upper="")
    raise ValueError(
        "is not a bin. Write bins like '-2 to -1%', '< -10', '20+' or '0'; a spreadsheet may have made it a date."
    )


def around_midpoints(column: Column, midpoints: Floats) -> Bounds[Floats]:
    """Bounds for evenly spaced midpoints. A 0 that lies between two bins is the zero cell."""
    named_as_midpoints = re.search("mid|cent(re|er)", column.name.lower())
    if not named_as_midpoints and not _meet_at_zero(midpoints):
        raise InputError(
            f"The numbers in {column.name!r} could be the bins' lower bounds, upper bounds or midpoints. Choose it as "
            "the lower or upper bound, or call it 'midpoint'. If each row is one worker's "
            "change, leave the count out.",
            column_for("lower"),
            column_for("count", None),
        )
    if np.isnan(midpoints).any():
        column.fail(int(np.argmax(np.isnan(midpoints))), "is not a midpoint. Give every row its bin.")
    distinct = np.unique(midpoints)
    for points in (distinct, distinct[distinct != 0]):
        steps = np.diff(points)
        if len(steps) and np.allclose(steps, steps[0], rtol=1e-3):
            half = np.where(np.isin(midpoints, points), steps.mean() / 2, 0)
            return Bounds(midpoints - half, midpoints + half)
    raise InputError(
        f"The midpoints in {column.name!r} are not evenly spaced, so the bins' widths are unknown. "
        "List the empty bins too, or give lower and upper bounds."
    )


def _meet_at_zero(midpoints: Floats) -> bool:
    """Midpoints of bins that meet at zero lie half a step from it. Other numbers could as well be bounds."""
    nonzero = midpoints[midpoints != 0]
    steps = np.diff(np.unique(nonzero))
    return len(steps) > 0 and np.allclose(nonzero / steps.min() % 1, 0.5, atol=0.01)

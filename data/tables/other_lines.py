"""The lines of a table that are not data. A row that holds what a row of data needs is never among them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from wagerigidity.data.tables.column import is_all_digits
from wagerigidity.estimation.common import Mask

CAPTION = r"(?i)^(#+\s|```|(sources?|notes?|quellen?|anmerkung(en)?|fuente|fonte|nota)\s*:)"
"""How a line begins that can only be a footnote."""
_MARKED = CAPTION + r"|^(#\D|\*+\s*\pL|(sources?|notes?)\b)"
"""How footnotes often begin, and ids and names sometimes."""
_NOTE_MARK = r"(\(\d\d?\)|\[\d\d?\]|\d\d?\)|[¹²³⁴-⁹]+)"
NUMBERED_NOTE = rf"^{_NOTE_MARK} *[A-Za-z]|^\d\d?\.? +[A-Z].*\w\w\.$"
"""A line like "(1) Provisional" or "1 Provisional." Only its full stop tells the second from "5 Or More"."""
_MAY_BE_NOTE = rf"{_MARKED}|^({_NOTE_MARK} *|\d\d?\.? +)[a-z]"
"""How either kind begins, so that one search of a long column finds the few rows to look at."""
_SENTENCE = r"^\pL.*\s.*\s"
_TOTAL = r"(?i)^((grand |sub-?)?totals?|sum|summe|gesamt(summe)?|insgesamt|totale)\s*(\(.*\))?\s*:?$"


@dataclass(frozen=True)
class Shape:
    """What a row of data needs, as names of columns."""

    ids: Sequence[str] = ()
    """These may hold any text."""
    places: Sequence[str] = ()
    """Years, dates or bins, which say what the row is about."""
    measures: Sequence[str] = ()
    """Wages, counts or other numbers."""

    def among(self, columns: Sequence[str]) -> "Shape":
        def present(names: Sequence[str]) -> list[str]:
            return [name for name in names if name in columns]

        return Shape(ids=present(self.ids), places=present(self.places), measures=present(self.measures))


ANY_ROW = Shape()


def not_data(columns: Mapping[str, pa.Array], first: str, used: Sequence[str], shape: Shape) -> dict[str, Mask]:
    """The rows skipped for each reason. `first` names the table's first column, where footnotes and totals begin."""
    empty = _is_empty(columns[used[0]])
    if empty.any():
        empty = np.logical_and.reduce([_is_empty(columns[name]) for name in used])
    header = np.zeros(len(empty), bool)
    remark = header.copy()
    total = header.copy()

    suspects = _worded(columns[first])
    if len(suspects):
        cells = {name: values.take(suspects) for name, values in columns.items()}
        header[suspects] = np.logical_and.reduce([_equals(cells[name], name) for name in used])
        remark[suspects] = _are_remarks(cells, first, used, shape)
        total[suspects] = _are_totals(cells, first, shape)
    return {"header": header, "total": total, "remark": remark & ~total & ~header, "empty": empty & ~(remark | total)}


def begins_with_total(first: pa.Array) -> Mask:
    found = np.zeros(len(first), bool)
    worded = _worded(first)
    if len(worded):
        found[worded] = _matches(first.take(worded), _TOTAL)
    return found


def _worded(first: pa.Array) -> np.typing.NDArray[np.intp]:
    """The rows worth a closer look. Most files begin each row with a number, and leave none."""
    if not pa.types.is_string(first.type) or is_all_digits(first):
        return np.zeros(0, np.intp)
    return np.flatnonzero(~np.array(pc.ascii_is_decimal(first)))


def _are_remarks(cells: Mapping[str, pa.Array], first: str, used: Sequence[str], shape: Shape) -> Mask:
    others = [name for name in used if name != first]
    if first in (*shape.places, *shape.measures):
        remark = _matches(cells[first], _MAY_BE_NOTE)
    else:
        remark = np.ones(len(cells[first]), bool)
        for name in shape.measures:
            remark &= ~_has_digit(cells[name])
        remark[remark] = _matches(cells[first].filter(remark), _MAY_BE_NOTE)
    if remark.any():
        notices = {name: cells[name].filter(remark) for name in (first, *others)}
        remark[remark] = _matches(notices[first], _MARKED) | _are_numbered_notes(*notices.values())

    if others:
        alone = np.logical_and.reduce([_is_empty(cells[name]) for name in others])
        remark[alone] |= _matches(cells[first].filter(alone), _SENTENCE)
    return remark


def _are_numbered_notes(first: pa.Array, *others: pa.Array) -> Mask:
    """A note's own commas may have split it into several cells, but a figure in a later cell makes the row data."""
    texts = [values for values in others if pa.types.is_string(values.type)]
    line = pc.utf8_rtrim_whitespace(pc.binary_join_element_wise(first, *texts, " "))
    is_note = _matches(line, NUMBERED_NOTE)
    for values in others:
        is_note &= ~_has_digit(values)
    return is_note


def _are_totals(cells: Mapping[str, pa.Array], first: str, shape: Shape) -> Mask:
    """A total has its word where a number belongs, or lacks all else that says what a row is about."""
    if first in (*shape.places, *shape.measures):
        return _matches(cells[first], _TOTAL)
    keys = [name for name in (*shape.ids, *shape.places) if name != first]
    if not keys:
        return np.zeros(len(cells[first]), bool)
    total: Mask = np.logical_and.reduce([_is_empty(cells[name]) for name in keys])
    total[total] = _matches(cells[first].filter(total), _TOTAL)
    return total


def _matches(text: pa.Array, pattern: str) -> Mask:
    return np.array(pc.match_substring_regex(text, pattern), bool)


def _equals(values: pa.Array, name: str) -> Mask:
    return np.array(pc.equal(values, name)) if pa.types.is_string(values.type) else np.zeros(len(values), bool)


def _has_digit(values: pa.Array) -> Mask:
    return _matches(values, r"\d") if pa.types.is_string(values.type) else ~_is_empty(values)


def _is_empty(values: pa.Array) -> Mask:
    return np.array(pc.equal(values, "") if pa.types.is_string(values.type) else values.is_null(nan_is_null=True))

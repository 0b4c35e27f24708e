"""Finding a table's header among its first rows, below any titles."""

from collections import Counter
from collections.abc import Callable, Sequence
from itertools import zip_longest
from typing import NamedTuple

from wagerigidity.data.tables.numbers import is_number
from wagerigidity.estimation.common import InputError

Recognise = Callable[[Sequence[str]], int]
"""How many of these cells are names that the caller knows. It finds the header among title rows."""

_SEARCHED_ROWS = 50


class Header(NamedTuple):
    names: list[str]
    """Empty strings if the table has no header."""
    rows_before_data: int


def find_header(rows: Sequence[Sequence[str]], recognise: Recognise) -> Header:
    filled = [sum(bool(cell.strip()) for cell in row) for row in rows]
    if not any(filled):
        raise InputError("The file is empty. Choose a file with a header row and data below it.")
    usual = _usual_count(filled)

    # The header is the row with most known names. A lone cell above several columns is a title.
    known = [recognise(row) if count > 1 or usual == 1 else 0 for row, count in zip(rows[:_SEARCHED_ROWS], filled)]
    if max(known) >= 2:
        return _header_at(rows, known.index(max(known)))

    # With no known names, it is the last full row of words before the numbers begin. Its first cell may be empty.
    first_data = _first_data_row(rows, filled, usual)
    nearly_full = [place for place in range(min(first_data, _SEARCHED_ROWS)) if filled[place] >= max(usual - 1, 1)]
    if nearly_full:
        place = nearly_full[-1]
        is_title = filled[place] < usual and rows[place][0].strip() and not known[place]
        if not is_title:
            return _header_at(rows, place)
    return Header(names=[""] * len(rows[first_data]), rows_before_data=first_data)


def _usual_count(filled: list[int]) -> int:
    """How many cells a row of data fills. The first third of the rows may be titles, and has no say."""
    counts = Counter(count for count in filled[len(filled) // 3 :] if count)
    if not counts:
        return max(filled)
    commonest, _ = counts.most_common(1)[0]
    return commonest


def _first_data_row(rows: Sequence[Sequence[str]], filled: list[int], usual: int) -> int:
    """The first full row with a number, or else the row after the first full one."""
    full = [place for place, count in enumerate(filled[:_SEARCHED_ROWS]) if count >= usual]
    if not full:
        full = [filled.index(max(filled))]
    for place in full:
        if any(map(is_number, rows[place])):
            return place
    return full[0] + 1


def _header_at(rows: Sequence[Sequence[str]], place: int) -> Header:
    """A row of units, between the names and the first numbers, belongs to the header."""
    if place + 2 < len(rows):
        units = [cell.strip() for cell in rows[place + 1]]
        only_words = any(units) and not any(letter.isdigit() for letter in "".join(units))
        if only_words and any(map(is_number, rows[place + 2])):
            pairs = zip_longest(rows[place], units, fillvalue="")
            names = [f"{name} ({unit})" if unit else name for name, unit in pairs]
            return Header(names, rows_before_data=place + 2)
    return Header(list(rows[place]), rows_before_data=place + 1)

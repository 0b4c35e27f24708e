"""Finding a table's header among its first rows, below any titles."""

import re
from collections.abc import Callable, Sequence
from itertools import zip_longest
from statistics import mode
from typing import NamedTuple

from wagerigidity.data.tables.column import MISSING
from wagerigidity.data.tables.names import YEAR_IN_NAME
from wagerigidity.data.tables.numbers import is_number
from wagerigidity.estimation.common import InputError

Row = Sequence[str]
Recognise = Callable[[Row], int]
"""How many of these cells are names that the caller knows. It finds the header among title rows."""

SEARCHED_ROWS = 50
"""The header is among this many first rows."""


class Header(NamedTuple):
    names: list[str]
    """Empty strings if the table has no header."""
    titles: int
    """The rows above it."""
    rows_before_data: int


def find_header(rows: Sequence[Row], recognise: Recognise) -> Header:
    rows = [[cell.strip() for cell in row] for row in rows]
    filled = [sum(map(bool, row)) for row in rows]
    if not any(filled):
        raise InputError("The file is empty. Choose a file with a header row and data below it.")
    usual = _usual_count(filled)
    searched = range(min(len(rows), SEARCHED_ROWS))
    first_full = next((place for place in searched if filled[place] >= usual), filled.index(max(filled)))

    # The header is the row with most known names. It is no lone title, and no row of data that happens to hold some.
    def known_names(place: int) -> int:
        is_title = filled[place] == 1 and usual > 1
        is_data = place > first_full and _has_amounts(rows[place])
        return 0 if is_title or is_data else recognise(rows[place])

    known = [known_names(place) for place in searched]
    if max(known) >= 2:
        return _header_at(rows, max(searched, key=lambda place: (known[place], -abs(filled[place] - usual))))

    # With no known names, it is the last full row of words before the numbers begin. Its first cell may be empty.
    first_data = _first_data_row(rows, filled, usual, first_full)
    for place in reversed(range(min(first_data, SEARCHED_ROWS))):
        if filled[place] >= max(usual - 1, 1):
            is_title = filled[place] < usual and rows[place][0] and not known[place]
            if not is_title:
                return _header_at(rows, place)
            break
    return Header(names=[""] * len(rows[first_data]), titles=first_data, rows_before_data=first_data)


def _usual_count(filled: list[int]) -> int:
    """How many cells a row of data fills. The first third of the rows may be titles, and has no say."""
    counts = [count for count in filled[len(filled) // 3 :] if count]
    return mode(counts) if counts else max(filled)


def _first_data_row(rows: Sequence[Row], filled: list[int], usual: int, first_full: int) -> int:
    """The first full row with a number, or a row above it that differs only in having blanks."""
    with_numbers = (place for place, row in enumerate(rows) if filled[place] >= usual and any(map(is_number, row)))
    full = next(with_numbers, None)
    if full is None:
        return first_full + 1
    first = full
    for place in reversed(range(full)):
        cells = [(cell, model) for cell, model in zip(rows[place], rows[full]) if not re.match(MISSING, cell)]
        if any(is_number(model) and not is_number(cell) for cell, model in cells):
            break
        if any(is_number(cell) for cell, _ in cells):
            first = place
    return first


def _header_at(rows: Sequence[Row], place: int) -> Header:
    """A header may take two rows: years with what they are years of, or names with their units."""
    above = rows[place - 1] if place else []
    below = rows[place + 1] if place + 1 < len(rows) else []
    if _is_second_tier(rows[place], below):
        return Header(_joined(rows[place], below), titles=place, rows_before_data=place + 2)
    needs_upper_tier = not rows[place][0] or len(set(rows[place])) < len(rows[place])
    if needs_upper_tier and _is_second_tier(above, rows[place]):
        return Header(_joined(above, rows[place]), titles=place - 1, rows_before_data=place + 1)
    if place + 2 < len(rows) and _are_units(below, first_data=rows[place + 2]):
        pairs = zip_longest(rows[place], below, fillvalue="")
        names = [f"{name} ({unit})" if unit else name for name, unit in pairs]
        return Header(names, titles=place, rows_before_data=place + 2)
    return Header(list(rows[place]), titles=place, rows_before_data=place + 1)


def _is_second_tier(upper: Row, lower: Row) -> bool:
    """Whether one row has years, and a cell of the upper row spans several of the lower."""
    pairs = list(zip_longest(upper, lower, fillvalue=""))
    dated = [place for place, pair in enumerate(pairs) if any(map(_is_year, pair))]
    one_row_is_dated = sum(map(_is_year, upper)) > 1 or sum(map(_is_year, lower)) > 1
    if not one_row_is_dated or _has_amounts(upper) or _has_amounts(lower) or dated[0] + 1 == len(pairs):
        return False
    top, bottom = pairs[dated[0]]
    next_top, next_bottom = pairs[dated[0] + 1]
    return bool(top and bottom and next_bottom) and next_top in ("", top) and _is_year(top) != _is_year(bottom)


def _joined(upper: Row, lower: Row) -> list[str]:
    names = []
    spanning = ""
    for top, bottom in zip_longest(upper, lower, fillvalue=""):
        spanning = top or (spanning if bottom else "")
        names.append(f"{spanning} {bottom}".strip())
    return names


def _are_units(row: Row, first_data: Row) -> bool:
    """Words where the data have numbers. The only figures allowed are those of "2012=100" and "000s"."""
    if any(is_number(cell) or re.search(r"\d", re.sub(r"(19|20)\d\d ?=|100|000", "", cell)) for cell in row):
        return False
    # A first cell alone says nothing, since ids may be words in one row and numbers in the next.
    pairs = list(zip(row, first_data))
    return any(is_number(value) and not re.match(MISSING, cell) for cell, value in pairs[1:] or pairs)


def _is_year(cell: str) -> bool:
    return bool(re.fullmatch(rf"(?i:fy ?)?{YEAR_IN_NAME}", cell))


def _has_amounts(row: Row) -> bool:
    return any(is_number(cell) and not _is_year(cell) for cell in row)

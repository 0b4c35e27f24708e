"""Text whose columns are parted by spaces, as statistics packages print it."""

import csv
import io
import re
from collections.abc import Collection, Iterable
from typing import NamedTuple

from wagerigidity.data.tables.header import Recognise, find_header
from wagerigidity.data.tables.numbers import is_number
from wagerigidity.data.tables.other_lines import CAPTION, NUMBERED_NOTE
from wagerigidity.data.tables.table import HEAD_ROWS
from wagerigidity.estimation.common import InputError

_WORD = re.compile(r'"[^"]*"|\S+')


class _Span(NamedTuple):
    start: int
    end: int


def split_at_spaces(line: str) -> list[str]:
    return [word.strip('"') for word in _WORD.findall(line)]


def aligned_as_tabbed(text: str, recognise: Recognise) -> str:
    """The same lines with tabs. A blank cell can be placed only by its position, so positions are tried first."""
    lines = [line.rstrip() for line in io.StringIO(text, newline=None)]
    header = find_header([split_at_spaces(line) for line in lines[:HEAD_ROWS]], recognise)
    data = {place: line for place, line in enumerate(lines) if place >= header.rows_before_data and _is_data(line)}
    header_lines = dict(enumerate(lines[header.titles : header.rows_before_data], start=header.titles))
    columns = _columns(header_lines.values(), data.values())
    if columns is None:
        _refuse_uneven_rows(data, len(header.names))

    out = io.StringIO()
    writer = csv.writer(out, delimiter="\t", lineterminator="\n")
    for place, line in enumerate(lines):
        if place not in data and place not in header_lines:
            # Titles and footnotes stay whole, and a ruled line is as good as an empty one.
            writer.writerow([line.strip()] if line.strip(" -=_+|") else [])
        elif columns:
            writer.writerow(line[start:end].strip().strip('"') for start, end in columns)
        else:
            writer.writerow(split_at_spaces(line))
    return out.getvalue()


def _is_data(line: str) -> bool:
    """Whether a line has figures, other than in a caption or as the number of a footnote."""
    text = line.lstrip()
    if re.match(NUMBERED_NOTE, text):
        text = re.sub(r"^[(\[]?\d+", "", text)
    return bool(re.search(r"\d", text)) and not re.match(CAPTION, text)


def _columns(header: Iterable[str], data: Collection[str]) -> list[_Span] | None:
    """The stretches between the positions that are blank in every line; None if the lines are not aligned."""
    names = {word.span() for line in header for word in _WORD.finditer(line)}
    words = {word.span() for line in data for word in _WORD.finditer(line)}
    stretches: list[_Span] = []
    for start, end in sorted(names | words):
        if stretches and start <= stretches[-1].end:
            stretches[-1] = _Span(stretches[-1].start, max(end, stretches[-1].end))
        else:
            stretches.append(_Span(start, end))

    # A stretch with no name above it is the rest of the text to its left.
    columns = stretches[:1]
    for stretch in stretches[1:]:
        if not names or any(stretch.start <= start < stretch.end for start, _ in names):
            columns.append(stretch)
        else:
            columns[-1] = _Span(columns[-1].start, stretch.end)

    for line in data:
        if any(sum(map(is_number, line[start:end].split())) > 1 for start, end in columns):
            return None
    return columns if len(columns) > 1 else None


def _refuse_uneven_rows(data: dict[int, str], names: int) -> None:
    for place, line in data.items():
        if len(split_at_spaces(line)) < names:
            raise InputError(
                f"Row {place + 1:,} has fewer values than the header has names, and the columns do not line up to "
                "show which is missing. Write NA for a missing value, or save the file as CSV."
            )

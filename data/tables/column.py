"""One column of a table, read as text, years or yes/no."""

import datetime
import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NoReturn

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from wagerigidity.data import limits
from wagerigidity.estimation.common import InputError, Integers

MISSING = r"(?i)^(|\.+|[-–—]+|\?|:|\.[a-z]|#?n/?a|#nv|n\.\s?a\.?|<na>|nan|nat|null|\\n|none|missing)$"
_YES = {"1", "true", "t", "yes", "y", "ja", "j", "oui", "si", "sí", "wahr", "vrai", "verdadero"}
_NO = {"0", "false", "f", "no", "n", "nein", "non", "falsch", "faux", "falso"}


@dataclass(frozen=True)
class Column:
    """Values as the file holds them, with each one's row in the file, and any Stata value labels."""

    name: str
    values: pa.Array
    rows: Integers
    labels: Mapping[float, str] = field(default_factory=dict)

    @property
    def is_text(self) -> bool:
        return pa.types.is_string(self.values.type)

    def fail(self, index: int, problem: str) -> NoReturn:
        held = self.values[index].as_py()
        value = str(self.labels.get(held, held))[:60]
        raise InputError(f"Row {self.rows[index]:,}, column {self.name!r}: {value!r} {problem}")

    def text(self) -> pa.Array:
        """Values as text, empty where missing. Text is never reinterpreted: 007 is not 7, and NA is a word."""
        if self.is_text:
            longest = pc.max(pc.binary_length(self.values)).as_py() or 0
            limits.check(longest, limits.TEXT_LENGTH, f"bytes in a value of {self.name!r}", "Check the file's quotes.")
            return self.values
        if pa.types.is_integer(self.values.type) and not self.labels:
            return self.values.cast(pa.string()).fill_null("")
        distinct = self.values.dictionary_encode(null_encoding="encode")
        words = [self.labels.get(value, as_text(value)) for value in distinct.dictionary.to_pylist()]
        return pa.array(words, pa.string()).take(distinct.indices)

    def head(self, count: int) -> list[str]:
        """The first values, to show."""
        return [self.labels.get(value, as_text(value))[:40] for value in self.values[:count].to_pylist()]

    def ids(self) -> pa.Array:
        """Text that tells people apart, refusing ids that have lost digits."""
        rounded = self._first_rounded_id()
        if rounded is not None:
            self.fail(rounded, "has lost digits, so different workers would be merged. Save the ids as text.")
        if not self.is_text:
            return replace(self, labels={}).text()
        # A numeric id is often saved as 7 in one file and 7.0 in another.
        if pc.any(pc.ends_with(self.values, ".0")).as_py():
            return pc.replace_substring_regex(self.text(), r"^(\d+)\.0$", r"\1")
        return self.text()

    def _first_rounded_id(self) -> int | None:
        """Where an id is in a spreadsheet's scientific notation, or too long for its floating-point type."""
        if self.is_text and pc.any(pc.match_substring(self.values, "+")).as_py():
            scientific = pc.match_substring_regex(self.values, r"^\d([.,]\d+)?[eE]\+\d+$")
            if pc.any(scientific).as_py() and pc.any(pc.match_substring_regex(self.values, r"\dE\+\d")).as_py():
                return pc.index(scientific, True).as_py()
        if pa.types.is_floating(self.values.type):
            largest_exact = 2.0**24 if pa.types.is_float32(self.values.type) else 2.0**53
            too_long = np.flatnonzero(np.abs(self.values.to_numpy(zero_copy_only=False)) > largest_exact)
            if len(too_long):
                return int(too_long[0])
        return None

    def each(self, convert: Callable[[str], Any], dtype: Any) -> NDArray[Any]:
        """Convert each distinct value once. A ValueError from `convert` says what is wrong with the value."""
        distinct = self.values.dictionary_encode(null_encoding="encode")
        places = distinct.indices.to_numpy()
        converted = []
        for number, value in enumerate(distinct.dictionary.to_pylist()):
            try:
                converted.append(convert(self.labels.get(value, as_text(value))))
            except InputError:
                raise
            except ValueError as problem:
                self.fail(int(np.argmax(places == number)), str(problem))
        return np.array(converted, dtype)[places]

    def years(self) -> NDArray[np.int16]:
        """Years from numbers or dates; 0 where missing."""
        dated = {value: label for value, label in self.labels.items() if re.search(r"(19|20)\d\d", label)}
        return replace(self, labels=dated).each(_year, np.int16)

    def flags(self, yes: str = "$^", no: str = "$^") -> NDArray[np.int8]:
        """1 for yes, 0 for no and -1 where missing. `yes` and `no` are patterns for further words that mean each."""

        def flag(text: str) -> int:
            if re.match(MISSING, text):
                return -1
            # 1.0 is 1, and "[1] yes" is yes.
            word = re.sub(r"[.,]0+$|^\[?\d+[.\]]\s*(?=[a-z])", "", text.lower())
            if word in _YES | _NO:
                return int(word in _YES)
            says_yes = bool(re.search(yes, word))
            says_no = bool(re.search(no, word))
            negated = re.search(r"\b(no|not|non)\b", word)
            if says_yes != says_no and not negated:
                return int(says_yes)
            raise ValueError("is neither yes nor no. Use 1 and 0 without value labels, or leave the column out.")

        return self.each(flag, np.int8)


def as_text(value: object) -> str:
    if isinstance(value, float):
        if math.isnan(value):
            return ""
        return str(int(value)) if value.is_integer() else repr(value)
    return "" if value is None else str(value).strip()


def cell_array(cells: list[object]) -> pa.Array:
    """Numbers if every cell is one. Otherwise text, with numeric cells in a form that no decimal mark affects."""
    if all(cell in ("", None) or (isinstance(cell, int | float) and not isinstance(cell, bool)) for cell in cells):
        return pa.array([float(cell) if isinstance(cell, int | float) else None for cell in cells], pa.float64())

    def text(cell: object) -> str:
        if isinstance(cell, float) and np.isfinite(cell) and not cell.is_integer():
            return np.format_float_scientific(cell, trim="0")
        return cell.isoformat()[:10] if isinstance(cell, datetime.date) else as_text(cell)

    return pa.array([text(cell) for cell in cells], pa.string())


def _year(text: str) -> int:
    if re.match(MISSING, text):
        return 0
    # A spreadsheet may have given the year a thousands mark: 2,019.
    plain = re.sub(r"(?<=^[12])[.,'’\s](?=\d{3}([.,]0+)?$)", "", text)
    if whole := re.fullmatch(r"(\d+)([.,]0+)?", plain):
        digits = whole[1]
        if 1 <= int(digits) <= 2200:
            return int(digits)
        # A date without separators: 201903 or 20190331.
        if re.fullmatch(r"(19|20)\d\d(0[1-9]|1[0-2])([0-3]\d)?", digits):
            return int(digits[:4])
    elif within_text := re.search(r"(?<!\d)(1[89]|2[01])\d\d(?!\d)", plain):
        return int(within_text[0])
    raise ValueError("is not a year. Write years, or the years in dates, with four digits.")

"""One column of a table, read as text, years or yes/no."""

import datetime
import math
import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any, NoReturn

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from wagerigidity.data import limits
from wagerigidity.data.tables.years import in_full
from wagerigidity.estimation.common import Argument, InputError, Integers, Mask

MISSING = r"(?i)^(|\.+|[-–—]+|\?|:|\.[a-z]|#?n/?a|#nv|n\.\s?a\.?|<na>|nan|nat|null|\\n|none|missing)$"
_YES = {"1", "true", "t", "yes", "y", "ja", "j", "oui", "si", "sí", "wahr", "vrai", "verdadero"}
_NO = {"0", "false", "f", "no", "n", "nein", "non", "falsch", "faux", "falso"}
_ODD_SPACES = r"[\x{a0}\x{2007}\x{2009}\x{202f}\x{3000}]"
_INVISIBLE = r"[\x{200b}\x{feff}\x{ad}\x{200e}\x{200f}]"
_ACCENTS_APART = r"[\p{M}\x{1160}-\x{11ff}]"
_FULL_WIDTH = str.maketrans("０１２３４５６７８９", "0123456789")
_BETWEEN_PARTS = "\x1f"


@dataclass(frozen=True)
class Column:
    """Values as the file holds them, with each one's row in the file, and any value labels."""

    name: str
    values: pa.Array
    rows: Integers
    labels: Mapping[float, str] = field(default_factory=dict)
    is_fraction: bool = False
    """Whether a workbook shows its numbers as percent."""

    @property
    def is_text(self) -> bool:
        return pa.types.is_string(self.values.type)

    @property
    def is_date(self) -> bool:
        return pa.types.is_temporal(self.values.type)

    def fail(self, index: int, problem: str, *remedy: Argument) -> NoReturn:
        held = self.values[index].as_py()
        value = str(self.labels.get(held, held))[:60]
        if re.match(r"\d\d?\.? +[A-Z][a-z]{3}", value):
            problem += " If the line is a footnote, remove it or begin it with 'Note:'."
        raise InputError(f"Row {self.rows[index]:,}, column {self.name!r}: {value!r} {problem}", *remedy)

    def text(self) -> pa.Array:
        """Values as text, empty where missing. Text is never reinterpreted: 007 is not 7, and NA is a word."""
        if self.is_text:
            return self.values
        if pa.types.is_integer(self.values.type) and not self.labels:
            return self.values.cast(pa.string()).fill_null("")
        return rewritten(self.values, self._label)

    def _label(self, value: Any) -> str:
        return self.labels.get(value, as_text(value))

    def unlabelled(self) -> "Column":
        return replace(self, labels={})

    def head(self, count: int) -> list[str]:
        """The first values, to show."""
        values = self.values[:count].to_pylist()
        # Lists and records cannot be looked up, and never have labels.
        show = self._label if self.labels else as_text
        return [show(value)[:40] for value in values]

    def ids(self) -> pa.Array:
        """Text that tells people apart, refusing ids that have lost digits."""
        rounded = self._first_rounded_id()
        if rounded is not None:
            self.fail(rounded, "has lost digits, so different workers would be merged. Save the ids as text.")
        if not self.is_text:
            return self.unlabelled().text()
        longest = pc.max(pc.binary_length(self.values)).as_py() or 0
        limits.check(longest, limits.TEXT_LENGTH, f"bytes in a value of {self.name!r}", "Check the file's quotes.")
        # A numeric id is often saved as 7 in one file and 7.0 in another.
        if holds(self.values, b".") and pc.any(pc.ends_with(self.values, ".0")).as_py():
            return pc.replace_substring_regex(self.values, r"^(\d+)\.0$", r"\1")
        return self.values

    def _first_rounded_id(self) -> int | None:
        """Where an id is in a spreadsheet's scientific notation, or too long for its floating-point type."""
        if self.is_text and holds(self.values, b"+"):
            scientific = pc.match_substring_regex(self.values, r"^\d([.,]\d+)?E\+\d+$")
            if pc.any(scientific).as_py():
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
                converted.append(convert(self._label(value)))
            except InputError:
                raise
            except ValueError as problem:
                self.fail(int(np.argmax(places == number)), str(problem))
        return np.array(converted, dtype)[places]

    def years(self) -> NDArray[np.int16]:
        """Years from numbers or dates; 0 where missing."""
        dated = {value: label for value, label in self.labels.items() if re.search(r"(19|20)\d\d", label)}
        return replace(self, labels=dated).each(_year, np.int16)

    def dashes(self) -> Mask:
        """Where a cell is a dash alone, which is how accounting formats show zero."""
        if not self.is_text:
            return np.zeros(len(self.values), bool)
        return np.array(pc.match_substring_regex(self.values, r"^[-–—]\s*%?$"))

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


def joined_ids(columns: Sequence[Column]) -> pa.Array:
    """One id from its parts, such as a household and a member. It is empty only if all of them are."""
    parts = [column.ids() for column in columns]
    if len(parts) == 1:
        return parts[0]
    joined = pc.binary_join_element_wise(*parts, _BETWEEN_PARTS)
    return pc.if_else(pc.equal(joined, _BETWEEN_PARTS * (len(parts) - 1)), "", joined)


def tidy(array: pa.Array) -> pa.Array:
    """Text as trimmed strings without nulls, written one way where Unicode has several. Other types stay."""
    if pa.types.is_dictionary(array.type):
        array = array.dictionary_decode()
    is_binary = array.type in (pa.binary(), pa.large_binary()) or pa.types.is_fixed_size_binary(array.type)
    if is_binary or isinstance(array.type, pa.BaseExtensionType):
        array = pa.array(map(as_text, array.to_pylist()), pa.string())
    if array.type not in (pa.string(), pa.large_string(), pa.string_view(), pa.null()):
        return array

    text = array.cast(pa.string()).fill_null("")
    characters = _characters(text)
    if characters.max(initial=0) > 127:
        text = pc.replace_substring_regex(text, _ODD_SPACES, " ")
        text = pc.replace_substring_regex(text, _INVISIBLE, "")
        if pc.any(pc.match_substring_regex(text, _ACCENTS_APART + "|[０-９]")).as_py():
            text = rewritten(text, lambda word: unicodedata.normalize("NFC", word).translate(_FULL_WIDTH))
    elif characters.min(initial=127) > ord(" "):
        return text
    return pc.utf8_trim(text, " \t\r\n\x1a")


def rewritten(values: pa.Array, write: Callable[[Any], str]) -> pa.Array:
    """The values as text, with `write` called once for each distinct one."""
    distinct = values.dictionary_encode(null_encoding="encode")
    return pa.array(map(write, distinct.dictionary.to_pylist()), pa.string()).take(distinct.indices)


def _characters(text: pa.Array) -> NDArray[np.uint8]:
    """The bytes of all the values together, in which a search is quicker than in each value."""
    _, offsets, data = text.buffers()
    ends = np.frombuffer(offsets, np.int32)
    return np.frombuffer(data or b"", np.uint8)[ends[text.offset] : ends[text.offset + len(text)]]


def is_all_digits(text: pa.Array) -> bool:
    """Whether the values hold nothing else. Some may be empty."""
    characters = _characters(text)
    return bool(characters.min(initial=ord("0")) >= ord("0") and characters.max(initial=0) <= ord("9"))


def holds(text: pa.Array, character: bytes) -> bool:
    return bool((_characters(text) == ord(character)).any())


def as_text(value: object) -> str:
    if isinstance(value, bytes):
        text = value.decode("utf-8", "replace")
        return text.strip() if text.isprintable() and "\ufffd" not in text else value.hex()
    if isinstance(value, Decimal):
        return str(int(value)) if value == int(value) else f"{value:f}".rstrip("0")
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


def is_year(text: str) -> bool:
    try:
        return bool(_year(text))
    except ValueError:
        return False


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
    elif fiscal := re.fullmatch(r"(?i)fy[ _-]?(\d\d)", plain):
        return in_full(fiscal[1])
    raise ValueError("is not a year. Write years, or the years in dates, with four digits.")

"""Numbers as people write them: decimal commas, thousands marks, currency and percent signs."""

import re
from collections.abc import Callable, Iterable, Iterator
from enum import Enum, auto

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from wagerigidity.data.tables.column import MISSING, Column, holds
from wagerigidity.estimation.common import Argument, Floats, InputError

_CURRENCY = (
    r"(?:US|CA|AU|NZ|HK|[RCA])?\p{Sc}|(?i:eur|euros?|usd|gbp|chf|sek|nok|dkk|pln|czk|huf|cad|aud|nzd|jpy|cny|inr|brl|"
    r"mxn|clp|zar|ron|bgn|try|krw|dem|dm|kr\.?|zł|kč|ft|s?fr\.?)"
)
_EXACT = r"^-?\d\.\d+[eE][-+]?\d+$"
"""Scientific notation, which means the same in every file. Workbooks hand over their numeric cells in it."""
_AMBIGUOUS = r"^[-+]?[1-9]\d{0,2}[.,]\d{3}$"
_NAMES = {".": "point", ",": "comma"}
_CLEANING = (
    (rf"{_CURRENCY}|%", ""),
    ("[−–‒]", "-"),
    (r"\s+|['’]", " "),
    (r"^ +| +$|[.,]-+ *$", ""),  # 12.- is 12
    (r"^\( *(.*\d) *\)$|^(\d[\d., ]*)-$", r"-\1\2"),  # accountants write -12 as (12) or 12-
    (r"^([-+]) +", r"\1"),
    (r"^-$", ""),
)
"""Patterns and their replacements, in the order they are applied."""


def _other_mark(decimal: str) -> str:
    return "," if decimal == "." else "."


def _pattern(decimal: str) -> str:
    """A number written with this decimal mark."""
    # The whole part is plain digits, or thousands, or India's lakhs, with one mark throughout.
    whole_parts = [r"\d+"]
    for group in (re.escape(_other_mark(decimal)), " "):
        thousands = rf"[1-9]\d{{0,2}}({group}\d{{3}})+"
        lakhs = rf"[1-9]\d?({group}\d\d)+{group}\d{{3}}"
        whole_parts += [thousands, lakhs]
    whole = "|".join(whole_parts)
    mark = re.escape(decimal)
    return rf"^[-+]?(({whole})({mark}\d*)?|{mark}\d+)([eE][-+]?\d+)?$"


class Kind(Enum):
    """What a column measures, which decides how 2.500 is read when none of its values shows the decimal mark."""

    AMOUNT = auto()
    """Wages, hours or weights. If all are written so, custom decides, since a factor of 1,000 changes no result."""
    RATE = auto()
    """Changes, indexes or logs, which have decimals far more often than thousands."""
    ANY = auto()


class NumberReader:
    """Reads the numeric columns of one file.

    Unless the decimal mark is given, each column's is settled by its first value that can be read only one way.
    """

    def __init__(
        self,
        decimal: str | None = None,
        separator: str | None = None,
        whole_column: Callable[[str], Iterable[Column]] | None = None,
    ) -> None:
        """`whole_column` gives all the chunks of a column, for when the one in hand cannot settle its mark."""
        if decimal not in (None, ".", ","):
            raise InputError(f"The decimal mark must be '.' or ',', not {decimal!r}.")
        self._given = decimal
        self._separator = separator
        self._whole_column = whole_column
        self._marks: dict[str, str] = {}
        self.in_percent: set[str] = set()
        """Columns in which a percent sign was seen."""
        self.currency: dict[str, str] = {}
        """The sign that each column of money has."""

    def read(self, column: Column, kind: Kind = Kind.ANY) -> Floats:
        """The column's numbers, NaN where missing."""
        values = column.values
        if not column.is_text:
            if column.is_date:
                column.fail(0, "is a date, not a number. Choose another column, or format this one as numbers.")
            return values.cast(pa.float64(), safe=False).to_numpy(zero_copy_only=False)
        # Most columns are plain numbers, which Arrow reads fast.
        mark = self._marks.get(column.name) or self._given
        if mark == "." or not holds(values, b"."):
            try:
                return _to_floats(pc.replace_substring(values, ",", ".") if mark == "," else values)
            except pa.ArrowInvalid:
                pass
        return self._read_formatted(column, kind)

    def _read_formatted(self, column: Column, kind: Kind) -> Floats:
        bare = self._bare(column)
        if self._given and column.name not in self._marks and _telling_mark(bare) == _other_mark(self._given):
            self._marks[column.name] = self._despite_the_given(column, self._given)
        decimal = self._marks.get(column.name) or self._given or self._settle(column, bare, kind)
        exact = _matches(bare, _EXACT)
        readable = pc.or_(exact, _matches(bare, _pattern(decimal) + "|^$"))
        if not pc.all(readable).as_py():
            index = pc.index(readable, False).as_py()
            if re.match(_pattern(_other_mark(decimal)), bare[index].as_py()):
                column.fail(
                    index, f"does not fit the decimal {_NAMES[decimal]} used elsewhere. Use one mark throughout."
                )
            column.fail(index, "is not a number. Correct it, or leave the cell empty.")
        ungrouped = pc.replace_substring_regex(bare, f"[{_other_mark(decimal)} +]", "")
        with_point = pc.replace_substring(ungrouped, ",", ".")
        numbers = _to_floats(pc.if_else(exact, bare, with_point))
        if column.is_fraction:
            # Among cells that are only shown as percent, one typed as the text 3.5% is 0.035 too.
            return np.where(np.array(pc.match_substring(column.values, "%")), numbers / 100, numbers)
        return numbers

    def _bare(self, column: Column) -> pa.Array:
        """Digits, sign and marks alone. Spaces and apostrophes between digits become one space."""
        values = pc.replace_substring_regex(column.values, MISSING + "|^[-+]?inf(inity)?$", "")
        if pc.all(_matches(values, r"^(-?[\d.,]+)?$")).as_py():
            return values
        # Normalising would make a digit of a footnote's mark, as in 200¹.
        values = pc.utf8_normalize(pc.replace_substring_regex(values, r"\p{No}", "^"), "NFKC")
        if pc.any(pc.match_substring(values, "%")).as_py() and not column.is_fraction:
            self.in_percent.add(column.name)
        self._check_currency(column, values)
        for pattern, replacement in _CLEANING:
            values = pc.replace_substring_regex(values, pattern, replacement)
        return values

    def _check_currency(self, column: Column, values: pa.Array) -> None:
        signs = pc.extract_regex(values, f"(?P<sign>{_CURRENCY})").flatten()[0]
        for sign in pc.unique(signs.drop_null()).to_pylist():
            first = self.currency.setdefault(column.name, sign)
            if sign.lower() != first.lower():
                column.fail(pc.index(signs, sign).as_py(), f"is not in {first} like earlier rows. Use one currency.")

    def _settle(self, column: Column, bare: pa.Array, kind: Kind) -> str:
        mark = _telling_mark(bare)
        if mark is None:
            if not pc.any(_matches(bare, _AMBIGUOUS)).as_py():
                return "."
            mark = self._from_the_rest(column, bare, kind)
        self._marks[column.name] = mark
        return mark

    def _despite_the_given(self, column: Column, given: str) -> str:
        """A column keeps a mark of its own only if none of its values could be read with the given one."""
        for values in self._all_bare(column):
            if pc.any(_matches(values.filter(_matches(values, "[.,]")), _pattern(given))).as_py():
                return given
        return _other_mark(given)

    def _all_bare(self, column: Column) -> Iterator[pa.Array]:
        for chunk in self._whole_column(column.name) if self._whole_column else [column]:
            if chunk.is_text:
                yield NumberReader()._bare(chunk)

    def _from_the_rest(self, column: Column, bare: pa.Array, kind: Kind) -> str:
        """For values like 2.500: what a later one shows, or what custom leaves no doubt of. Else the user must say."""
        whole_numbers = []
        for values in self._all_bare(column):
            if mark := _telling_mark(values):
                return mark
            whole_numbers.append(_to_floats(values.filter(_matches(values, r"^-?[1-9]\d*$"))))
        sizes = np.abs(np.concatenate([[], *whole_numbers]))

        index = pc.index(_matches(bare, _AMBIGUOUS), True).as_py()
        text = bare[index].as_py()
        seen = "," if "," in text else "."
        as_decimal = float(text.replace(",", "."))
        customary = "," if self._separator == ";" else "."
        if self._separator == "," and (seen == "," or not len(sizes)):
            return "."
        if kind is Kind.AMOUNT and not len(sizes):
            return customary
        # Beside 950, 1.090 is likely a thousand; beside 12, 12.125 is likely not.
        is_like_the_rest = not len(sizes) or np.median(sizes) < 10 * abs(as_decimal)
        is_customary = seen == customary and (kind is Kind.AMOUNT or self._separator == ",")
        if is_like_the_rest and (kind is Kind.RATE or is_customary):
            return seen
        return column.fail(
            index,
            f"is ambiguous: it could be {re.sub('[.,]', '', text)} or {as_decimal:g}. Set the decimal mark.",
            Argument("decimal", "."),
            Argument("decimal", ","),
        )


def _telling_mark(bare: pa.Array) -> str | None:
    """The decimal mark, if some value fits only one."""
    for values in (bare[:100], bare):
        fits_point = _matches(values, _pattern("."))
        fits_comma = _matches(values, _pattern(","))
        telling = pc.and_(pc.xor(fits_point, fits_comma), pc.invert(_matches(values, _EXACT)))
        index = pc.index(telling, True).as_py()
        if index >= 0:
            return "." if fits_point[index].as_py() else ","
    return None


def whole_number(text: str, what: str) -> int:
    """A count as typed. Any mark between groups of three digits is a thousands mark."""
    if not re.fullmatch(r"\d+|[1-9]\d{0,2}([.,'\s]\d{3})+", text.strip()):
        raise InputError(f"{what} must be a whole number, not {text[:30]!r}.")
    return int(re.sub(r"\D", "", text))


def list_of_years(text: str) -> tuple[int, ...]:
    """As typed: "2015, 2016" or "2015-2019"."""
    years: list[int] = []
    for part in re.findall(r"[^,;\s]+", text):
        found = re.fullmatch(r"(\d{4})(?:[-–](\d{4}))?", part)
        if not found:
            raise InputError(f"{part[:30]!r} is not a year. List the years like 2015,2016 or 2015-2019.")
        years += range(int(found[1]), int(found[2] or found[1]) + 1)
    return tuple(years)


def without_currency(text: str) -> str:
    return str(pc.replace_substring_regex(pa.scalar(text), rf"{_CURRENCY}|[.,]-+ *$", "").as_py()).strip()


def is_number(text: str) -> bool:
    """Whether a cell looks like a number under either decimal mark."""
    return bool(re.fullmatch(r"[-+−($€£\s]*[.,]?\d[\d.,'’\s]*([eE][-+]?\d+)?[%)$€£\s]*", text))


def _matches(values: pa.Array, pattern: str) -> pa.Array:
    return pc.match_substring_regex(values, pattern)


def _to_floats(text: pa.Array) -> Floats:
    empty = pc.equal(text, "")
    present = pc.if_else(empty, pa.scalar(None, pa.string()), text) if pc.any(empty).as_py() else text
    return present.cast(pa.float64()).to_numpy(zero_copy_only=False)

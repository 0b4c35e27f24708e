"""Numbers as people write them: decimal commas, thousands marks, currency and percent signs."""

import re
from collections.abc import Iterable

import pyarrow as pa
import pyarrow.compute as pc

from wagerigidity.data.tables.column import MISSING, Column
from wagerigidity.estimation.common import Floats, InputError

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


class NumberReader:
    """Reads the numeric columns of one file, which share one decimal mark.

    Unless it is given, the mark is settled by the first value that can be read only one way.
    """

    def __init__(self, decimal: str | None = None, separator: str | None = None) -> None:
        if decimal not in (None, ".", ","):
            raise InputError(f"The decimal mark must be '.' or ',', not {decimal!r}.")
        self.decimal = decimal
        self._separator = separator
        self.in_percent: set[str] = set()
        """Columns in which a percent sign was seen."""
        self._currency: dict[str, str] = {}

    def read_all(self, columns: Iterable[Column]) -> list[Floats]:
        """Several columns, any of which may settle the decimal mark for the rest."""
        columns = list(columns)
        for column in columns:
            if self.decimal is None and column.is_text and pc.any(_matches(column.values, "[.,]")).as_py():
                self._settle(self._bare(column))
        return [self.read(column) for column in columns]

    def read(self, column: Column) -> Floats:
        """The column's numbers, NaN where missing."""
        values = column.values
        if not column.is_text:
            if pa.types.is_temporal(values.type):
                column.fail(0, "is a date, not a number. Choose another column, or format this one as numbers.")
            return values.cast(pa.float64(), safe=False).to_numpy(zero_copy_only=False)
        # Most columns are plain numbers, which Arrow reads fast.
        if self.decimal == "." or not pc.any(pc.match_substring(values, ".")).as_py():
            try:
                return _to_floats(pc.replace_substring(values, ",", ".") if self.decimal == "," else values)
            except pa.ArrowInvalid:
                pass
        return self._read_formatted(column)

    def _read_formatted(self, column: Column) -> Floats:
        bare = self._bare(column)
        decimal = self.decimal or self._settle(bare) or self._assume(column, bare)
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
        return _to_floats(pc.if_else(exact, bare, with_point))

    def _bare(self, column: Column) -> pa.Array:
        """Digits, sign and marks alone. Spaces and apostrophes between digits become one space."""
        values = pc.replace_substring_regex(column.values, MISSING, "")
        if pc.all(_matches(values, r"^(-?[\d.,]+)?$")).as_py():
            return values
        values = pc.utf8_normalize(values, "NFKC")
        if pc.any(pc.match_substring(values, "%")).as_py():
            self.in_percent.add(column.name)
        self._check_currency(column, values)
        for pattern, replacement in _CLEANING:
            values = pc.replace_substring_regex(values, pattern, replacement)
        return values

    def _check_currency(self, column: Column, values: pa.Array) -> None:
        signs = pc.extract_regex(values, f"(?P<sign>{_CURRENCY})").flatten()[0]
        for sign in pc.unique(signs.drop_null()).to_pylist():
            first = self._currency.setdefault(column.name, sign)
            if sign.lower() != first.lower():
                column.fail(pc.index(signs, sign).as_py(), f"is not in {first} like earlier rows. Use one currency.")

    def _settle(self, bare: pa.Array) -> str | None:
        """The decimal mark, if some value fits only one."""
        fits_point = _matches(bare, _pattern("."))
        fits_comma = _matches(bare, _pattern(","))
        telling = pc.and_(pc.xor(fits_point, fits_comma), pc.invert(_matches(bare, _EXACT)))
        index = pc.index(telling, True).as_py()
        if index >= 0:
            self.decimal = "." if fits_point[index].as_py() else ","
        return self.decimal

    def _assume(self, column: Column, bare: pa.Array) -> str:
        """A mark for values that fit either, where custom leaves no doubt. Otherwise the user must say."""
        index = pc.index(_matches(bare, _AMBIGUOUS), True).as_py()
        if index < 0:
            return "."
        text = bare[index].as_py()
        # In a comma-separated file only 2.500 beside 950 hints at a foreign thousands mark.
        if self._separator == "," and ("," in text or not pc.any(_matches(bare, r"^-?\d+$")).as_py()):
            self.decimal = "."
            return "."
        return column.fail(
            index,
            f"is ambiguous: it could be {re.sub('[.,]', '', text)} or {float(text.replace(',', '.')):g}. "
            "Set the decimal mark (--decimal point or --decimal comma).",
        )


def whole_number(text: str, what: str) -> int:
    """A count as typed. Any mark between groups of three digits is a thousands mark."""
    if not re.fullmatch(r"\d+|[1-9]\d{0,2}([.,'\s]\d{3})+", text.strip()):
        raise InputError(f"{what} must be a whole number, not {text[:30]!r}.")
    return int(re.sub(r"\D", "", text))


def is_number(text: str) -> bool:
    """Whether a cell looks like a number under either decimal mark."""
    return bool(re.fullmatch(r"[-+−($€£\s]*[.,]?\d[\d.,'’\s]*([eE][-+]?\d+)?[%)$€£\s]*", text))


def _matches(values: pa.Array, pattern: str) -> pa.Array:
    return pc.match_substring_regex(values, pattern)


def _to_floats(text: pa.Array) -> Floats:
    present = pc.if_else(pc.equal(text, ""), pa.scalar(None, pa.string()), text)
    return present.cast(pa.float64()).to_numpy(zero_copy_only=False)

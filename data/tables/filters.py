"""Conditions that rows must meet to be read."""

import operator
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from wagerigidity.data.tables.column import Column, as_text
from wagerigidity.data.tables.names import find_column
from wagerigidity.data.tables.numbers import NumberReader
from wagerigidity.data.tables.options import Where
from wagerigidity.estimation.common import InputError, Mask

_ORDERS = {">=": operator.ge, "<=": operator.le, ">": operator.gt, "<": operator.lt}
_PLAIN_NUMBER = r"[-+]?\d+(\.\d+)?"


@dataclass(frozen=True)
class Condition:
    column: str
    comparison: str
    values: tuple[str, ...]
    """With = or !=, any of these. Letter case does not matter, and a code matches as well as its label."""
    unparted: str = ""
    """The values as typed, if there is a comma among them."""

    def within(self, chunks: Iterable[Column]) -> "Condition":
        """A comma parts the values, unless the text with it is itself a value in the column."""
        whole = replace(self, comparison="=", values=(self.unparted,))
        if self.unparted and any(whole.holds(chunk, NumberReader()).any() for chunk in chunks):
            return replace(self, values=whole.values)
        return self

    def holds(self, column: Column, numbers: NumberReader) -> Mask:
        if self.comparison in _ORDERS:
            return _ORDERS[self.comparison](numbers.read(column), float(self.values[0]))
        wanted = set(map(_comparable, self.values))
        equal = column.each(lambda text: _comparable(text) in wanted, bool)
        if column.labels:
            equal |= column.unlabelled().each(lambda text: _comparable(text) in wanted, bool)
        return equal if self.comparison == "=" else ~equal


def conditions(where: Where, columns: Sequence[str]) -> list[Condition]:
    if isinstance(where, Mapping):
        return [Condition(find_column(columns, name), "=", _listed(values)) for name, values in where.items()]
    return [_parsed(text, columns) for text in ([where] if isinstance(where, str) else where) if text.strip()]


def _listed(values: object) -> tuple[str, ...]:
    if isinstance(values, Iterable) and not isinstance(values, str):
        return tuple(map(as_text, values))
    return (as_text(values),)


def _parsed(text: str, columns: Sequence[str]) -> Condition:
    found = re.fullmatch(r"(.+?)(!=|>=|<=|==?|>|<)(.*)", text.strip())
    if not found:
        raise InputError(f"The filter {text[:60]!r} was not understood. Write it like basis=Hourly or age>=25.")
    column = find_column(columns, found[1].strip())
    comparison = found[2].replace("==", "=")
    value = found[3].strip()
    if comparison in _ORDERS:
        if not re.fullmatch(_PLAIN_NUMBER, value):
            raise InputError(f"The filter {text[:60]!r} needs a plain number after {comparison}, such as 2.5.")
        return Condition(column, comparison, (value,))
    if quoted := re.fullmatch(r"""(["'])([^"']*)\1""", value):
        return Condition(column, comparison, (quoted[2],))
    values = tuple(part.strip() for part in value.split(","))
    return Condition(column, comparison, values, unparted=value if len(values) > 1 else "")


def _comparable(text: str) -> str:
    """1.0 is 1."""
    return re.sub(r"^(-?\d+)[.,]0+$", r"\1", " ".join(text.casefold().split()))

"""The units of wages and of wage changes."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from wagerigidity.data.tables.numbers import NumberReader
from wagerigidity.data.tables.table import Table
from wagerigidity.estimation import warnings
from wagerigidity.estimation.common import Argument, Floats, InputError
from wagerigidity.estimation.notices import Notice

WAGE_UNITS = ("level", "log")
CHANGE_UNITS = ("percent", "fraction", "log", "log-percent")
_MONEY = r"(?i)[$€£¥]|(?<![a-z])(dollars?|euros?|pounds|cents|usd|eur|gbp)(?![a-z])"

MIXED_UNITS = "The files seem to hold changes in different units. Give them all in the same unit."


class ChangeUnit(NamedTuple):
    name: str
    doubt: Notice | None = None
    """What to tell the user, if the unit is a guess."""


def wage_unit(name: str, given: str | None) -> str:
    if given is None:
        return "log" if names_logs(name) else "level"
    if given not in WAGE_UNITS:
        raise InputError(f"The unit of a panel's wages must be level or log, not {given!r}.")
    return given


def change_unit(
    names: Sequence[str], typical: float, table: Table, numbers: NumberReader, given: str | None
) -> ChangeUnit:
    """`typical` is the size of a large change in the columns with these `names`, which `numbers` has read."""
    for name in names:
        if name in numbers.currency or (given is None and re.search(_MONEY, name)):
            raise InputError(
                f"The column {name!r} holds amounts of money, but the model needs changes relative to the wage. Give "
                "them in percent, or give the wages themselves."
            )
    percent_signs = any(name in numbers.in_percent for name in names)
    if given is not None:
        if given not in CHANGE_UNITS:
            raise InputError(f"The unit of wage changes must be one of {', '.join(CHANGE_UNITS)}, not {given!r}.")
        return ChangeUnit(given)
    logs = any(map(names_logs, names))
    if not percent_signs and any(name in table.fractions for name in names):
        return ChangeUnit("log" if logs else "fraction")
    small = typical <= 1.0 and not percent_signs
    if not small:
        return ChangeUnit("log-percent" if logs else "percent")
    if logs:
        return ChangeUnit("log")
    if any(re.search("%|percent|pct", name.lower()) for name in names):
        raise InputError(
            "The header says percent, but the changes are as small as fractions (0.02 for 2%). Set the unit.",
            Argument("unit", "fraction"),
            Argument("unit", "percent"),
        )
    return ChangeUnit("fraction", doubt=warnings.UNIT.notice())


def to_log_changes(values: Floats, unit: str) -> Floats:
    fractions = values / 100 if unit.endswith("percent") else values
    if unit.startswith("log"):
        return fractions
    with np.errstate(divide="ignore"):
        return np.log1p(np.maximum(fractions, -1))


def from_logs(logs: Floats) -> Floats:
    """Clipped, so that a missing code such as 9999 does not overflow."""
    return np.exp(logs.clip(-300, 300))


def names_logs(name: str) -> bool:
    return bool(re.search(r"(?<![a-z])(d?(log|ln)(?!in)|d?l(wage|wg?\b|earn))", name.lower()))

"""The units of wages and of wage changes."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from wagerigidity.estimation.common import Floats, InputError

WAGE_UNITS = ("level", "log")
CHANGE_UNITS = ("percent", "fraction", "log", "log-percent")


class ChangeUnit(NamedTuple):
    name: str
    doubt: str | None = None
    """What to tell the user, if the unit is a guess."""


def change_unit(names: Sequence[str], typical: float, percent_signs: bool, given: str | None) -> ChangeUnit:
    """`typical` is the size of a large change in the columns with these `names`."""
    if given is not None:
        if given not in CHANGE_UNITS:
            raise InputError(f"The unit of wage changes must be one of {', '.join(CHANGE_UNITS)}, not {given!r}.")
        return ChangeUnit(given)
    logs = any(map(names_logs, names))
    small = typical <= 1.0 and not percent_signs
    if not small:
        return ChangeUnit("log-percent" if logs else "percent")
    if logs:
        return ChangeUnit("log")
    if any(re.search("%|percent|pct", name.lower()) for name in names):
        raise InputError(
            "The header says percent, but the changes are as small as fractions (0.02 for 2%). "
            "Set the unit (--unit fraction or --unit percent)."
        )
    doubt = "Changes were read as fractions (0.02 is a 2% rise). If they are logs or percent, set the unit."
    return ChangeUnit("fraction", doubt)


def to_log_changes(values: Floats, unit: str) -> Floats:
    fractions = values / 100 if unit.endswith("percent") else values
    if unit.startswith("log"):
        return fractions
    with np.errstate(divide="ignore"):
        return np.log1p(np.maximum(fractions, -1))


def names_logs(name: str) -> bool:
    return bool(re.search(r"(?<![a-z])(d?(log|ln)(?!in)|d?l(wage|w\b|earn))", name.lower()))

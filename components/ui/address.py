"""Reading the page's state from its address, which anyone may have edited."""

from collections.abc import Mapping
from contextlib import suppress
from math import isfinite
from typing import Any
from urllib.parse import urlencode

from wagerigidity.estimation.common import InputError

LINK_VERSION = "1"


def check_version(query: Mapping[str, Any]) -> None:
    if str(query.get("v", LINK_VERSION)) != LINK_VERSION:
        raise InputError("This link was made by a newer Wage Rigidity Explorer. Upgrade to open it.")


def write_query(values: Mapping[str, object]) -> str:
    return urlencode({"v": LINK_VERSION, **values}, safe=":,@|")


def read_number(text: object, what: str) -> float:
    """Accepts a decimal comma, a typeset minus and a percent sign."""
    cleaned = str(text).replace(",", ".").replace("−", "-").rstrip("% ")
    with suppress(ValueError):
        number = float(cleaned)
        if isfinite(number):
            return number
    raise InputError(f"{what} must be a number, not {str(text)[:30]!r}.")


def parse_locks(text: str) -> dict[str, Any]:
    """Locks written as `nominal:0.5,centre@1980:0.09`."""
    locks: dict[str, Any] = {}
    for lock in filter(None, text.split(",")):
        target, _, value = lock.partition(":")
        name, _, year = target.partition("@")
        number = read_number(value, f"The lock on {name[:30]}")
        by_year = locks.get(name, {})
        if year.isdecimal() and isinstance(by_year, dict):
            locks[name] = by_year | {int(year): number}
        else:
            locks[name] = number
    return locks

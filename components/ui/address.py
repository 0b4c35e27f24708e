"""Reading the page's state from its address, which anyone may have edited."""

from collections.abc import Mapping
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
    try:
        if isfinite(number := float(str(text).replace(",", ".").replace("−", "-").rstrip("% "))):
            return number
    except ValueError:
        pass
    raise InputError(f"{what} must be a number, not {str(text)[:30]!r}.")

"""What a user can say about any table, whichever model it is for."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

Choice = str | Sequence[str] | None
"""A role's column; several that together make an id; or None for no column."""
Where = str | Sequence[str] | Mapping[str, object]
"""Conditions on rows, as "basis=Hourly" or "age>=25", or as the value or values that each column must have."""


@dataclass(frozen=True, kw_only=True)
class TableOptions:
    """`read` describes these."""

    columns: Mapping[str, Choice] = field(default_factory=dict)
    where: Where = ()
    years: Sequence[int] = ()
    decimal: str | None = None
    separator: str | None = None
    encoding: str | None = None
    sheet: str | None = None


AS_FOUND = TableOptions()

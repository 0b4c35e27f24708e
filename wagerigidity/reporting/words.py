"""Numbers as pages and charts write them."""

from collections.abc import Iterable, Mapping
from math import isfinite
from typing import Any

from wagerigidity.estimation.common import Interval


def percent(share: float, digits: int = 0) -> str:
    return f"{100 * share:z.{digits}f}%".replace("-", "−") if isfinite(share) else "–"


def number(value: float, digits: int = 2) -> str:
    return f"{value:z,.{digits}f}".replace("-", "−") if isfinite(value) else "–"


def p_value(value: float) -> str:
    if not isfinite(value):
        return "no p-value"
    return "p < 0.001" if value < 0.001 else f"p = {value:.3f}"


def span(interval: Interval, digits: int = 0) -> str:
    """With more digits if the ends would otherwise be the same."""
    for shown in (digits, digits + 1):
        low = percent(interval.low, shown)
        high = percent(interval.high, shown)
        if low != high:
            return f"{low} to {high}"
    return f"within 0.1 of {percent(interval.estimate, 1)}" if isfinite(interval.low) else "unknown"


def caution_note(briefs: Iterable[str]) -> list[str]:
    """A note that names the cautions, which the report gives in full."""
    named = list(dict.fromkeys(briefs))
    return [f"Cautions: {'; '.join(named)}."] if named else []


def with_error(estimate: float, standard_error: float, digits: int = 2) -> str:
    return f"{number(estimate, digits)} ({number(standard_error, digits)})"


def format_locks(locks: Mapping[str, Any]) -> str:
    written = []
    for name, lock in locks.items():
        if isinstance(lock, Mapping):
            written += [f"{name}@{year}:{value:.10g}" for year, value in lock.items()]
        else:
            written.append(f"{name}:{lock:.10g}")
    return ",".join(written)

"""Everything that can be made from one kind of result."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from wagerigidity.estimation.common import Message
from wagerigidity.estimation.notices import Notice
from wagerigidity.estimation.overview import Overview
from wagerigidity.reporting.chart import Chart
from wagerigidity.reporting.exports import Export

Record = TypeVar("Record")
Say = Callable[[Message], str]
"""Words a message for one interface: `str` for Python, or a function from `remedies.py`."""
Charts = Mapping[str, Callable[..., Chart]]
"""By name, the functions that draw a result. The first is its lead chart, and all their arguments have defaults."""


@dataclass(frozen=True)
class Reporter(Generic[Record]):
    summary: Callable[[Record, Say], str]
    to_dict: Callable[[Record], dict[str, Any]]
    """Its keys are a stored format: add to them, and never drop or rename one."""
    overview: Callable[[Record], Overview]
    charts: Callable[[Record], Charts]
    export: Callable[[Record], Export]


def with_warnings(paragraphs: Iterable[str], notices: Iterable[Notice], say: Say) -> str:
    return "\n\n".join([*paragraphs, *(f"Warning: {say(notice)}" for notice in notices)])


def warnings_in_json(notices: Iterable[Notice]) -> dict[str, Any]:
    listed = [{"code": notice.kind.code, "text": str(notice)} for notice in notices]
    return {"warnings": [each["text"] for each in listed], "notices": listed}

"""What every public result can do."""

import inspect
import os
from dataclasses import fields
from pathlib import Path
from typing import Any, ClassVar, Self

from plotly.graph_objects import Figure

from wagerigidity.estimation.common import InputError
from wagerigidity.estimation.overview import HasOverview, Overview
from wagerigidity.reporting.chart import standing_alone
from wagerigidity.reporting.exports import Export
from wagerigidity.reporting.reporter import Charts, Reporter, Say

EXPORTS = ("csv", "xlsx", "tex", "html")


class Result(HasOverview):
    """A public class is an estimator's record with these methods."""

    _reporter: ClassVar[Reporter[Any]]

    @classmethod
    def of(cls, record: Any) -> Self:
        return cls(**{field.name: getattr(record, field.name) for field in fields(record)})

    @property
    def warnings(self: Any) -> list[str]:
        return [str(notice) for notice in self.notices]

    def summary(self) -> str:
        """The findings and every warning, as text."""
        return self._reporter.summary(self, str)

    def to_dict(self) -> dict[str, Any]:
        """Everything, as the command line prints it in JSON. Shares are fractions; what is undefined is None."""
        return self._reporter.to_dict(self)

    def _overview(self) -> Overview:
        return self._reporter.overview(self)

    def _charts(self) -> Charts:
        return self._reporter.charts(self)

    def _exported(self) -> Export:
        return self._reporter.export(self)

    @property
    def figures(self) -> tuple[str, ...]:
        """The names that `plot` takes for this result."""
        return tuple(self._charts())

    def plot(self, figure: str | None = None, **choices: Any) -> Figure:
        """One of the dashboard's `figures` for Plotly, with its title, caveat and source. By default, the lead chart.

        docs/api.md lists each figure's `choices`. Its data, as CSV, are in `layout.meta["csv"]`.
        """

        charts = self._charts()
        if not charts:
            raise InputError("This result has nothing to draw. Its `warnings` say what is lacking.")
        name = next(iter(charts)) if figure is None else figure
        if name not in charts:
            raise InputError(f"This result has no figure {name!r}. Choose from: {', '.join(charts)}.")
        signature = inspect.signature(charts[name])
        try:
            signature.bind(**choices)
        except TypeError:
            offered = ", ".join(signature.parameters) or "no choices"
            raise InputError(f"The figure {name!r} takes {offered}, not {', '.join(choices)}.") from None
        return standing_alone(charts[name](**choices))

    def export(self, path: str | os.PathLike[str]) -> None:
        """Write what the dashboard's Export tab gives: a table as .csv, .xlsx or .tex, or the report as .html."""
        export_together([self], path)


def export_together(results: list[Result], path: str | os.PathLike[str]) -> None:
    """The first gives the name and the main table."""
    kind = export_kind(path)
    first, *others = (result._exported() for result in results)
    Path(path).write_bytes(first.joined(*others).content(kind))


def export_kind(path: str | os.PathLike[str]) -> str:
    kind = Path(path).suffix.lower().removeprefix(".")
    if kind not in EXPORTS:
        raise InputError(
            f"Cannot tell what to write to {Path(path).name!r}. End its name in .csv, .xlsx, .tex or .html."
        )
    return kind


def figure_data(result: Result) -> dict[str, str]:
    """Each figure's data as CSV, under its name."""
    return {name: draw().csv for name, draw in result._charts().items()}


def summary_for(result: Result, say: Say) -> str:
    """With its remedies worded for another interface than Python."""
    return result._reporter.summary(result, say)

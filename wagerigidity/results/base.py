"""What every public result can do."""

import inspect
import os
from abc import abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from wagerigidity.estimation.common import InputError
from wagerigidity.estimation.glance import AtAGlance

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

    from wagerigidity.components.ui.chart import Chart
    from wagerigidity.components.ui.exported import Results

Charts: TypeAlias = Mapping[str, Callable[..., "Chart"]]
"""By name, the functions that draw a result. The first is its lead chart, and all their arguments have defaults."""

EXPORTS = ("csv", "xlsx", "tex", "html")


class Result(AtAGlance):
    @abstractmethod
    def _charts(self) -> Charts: ...

    @abstractmethod
    def _exported(self) -> "Results": ...

    @property
    def figures(self) -> tuple[str, ...]:
        """The names that `plot` takes for this result."""
        return tuple(self._charts())

    def plot(self, figure: str | None = None, **choices: Any) -> "Figure":
        """One of the dashboard's `figures` for Plotly, with its title, caveat and source. By default, the lead chart.

        docs/api.md lists each figure's `choices`. Its data, as CSV, are in `layout.meta["csv"]`.
        """
        from wagerigidity.components.ui.chart import standing_alone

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


def parts_of(estimated: Any) -> dict[str, Any]:
    """An estimator's result as arguments for the public class that extends it."""
    return {field.name: getattr(estimated, field.name) for field in fields(estimated)}

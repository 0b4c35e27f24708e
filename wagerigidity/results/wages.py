"""What `fit` and `load` return."""

import os
from dataclasses import replace
from pathlib import Path

import pandas as pd

from wagerigidity.data.saved.analysis import as_file
from wagerigidity.data.saved.disclosure import with_min_cell
from wagerigidity.estimation.common import Progress, no_progress, part_of
from wagerigidity.estimation.wages.evaluation import Evaluation, evaluate
from wagerigidity.estimation.wages.result import Tables, WageFit, check_is_fit
from wagerigidity.estimation.wages.robustness.estimators import other_estimates
from wagerigidity.estimation.wages.verdicts.procedure import reach_verdicts
from wagerigidity.estimation.wages.verdicts.result import Verdicts
from wagerigidity.reporting.exports import Export
from wagerigidity.reporting.reporter import Charts, Reporter
from wagerigidity.reporting.wages import as_json, as_text, charts, exports, tables
from wagerigidity.results.base import Result, export_together


class Fit(WageFit, Result):
    """Estimates of downward nominal (n) and real (r) wage rigidity, pooled and by year.

    Quote its `verdicts`. `nominal` and `real` come from one model alone: the paper's, unless another was chosen. The
    other public parts are `years`, `error`, `warnings`, `ledger`, `groups`, `table`, `periods`, `simple`,
    `alternatives`, `evaluate`, `compare`, `summary`, `to_dict`, `figures`, `plot`, `export` and `save`.
    """

    _reporter = Reporter(as_text.summary, as_json.to_dict, as_text.overview, charts.of_fit, exports.of_fit)

    @property
    def verdicts(self) -> Verdicts:
        """On n, r and the share of cuts prevented, allowing for other models. The first use takes seconds."""
        return self._reach(no_progress)

    def _reach(self, progress: Progress) -> Verdicts:
        verdicts = reach_verdicts(self, progress) if self.reached is None else self.reached
        object.__setattr__(self, "reached", verdicts)
        return verdicts

    def with_verdicts(self, progress: Progress = no_progress) -> "Fit":
        """This fit, once it and its groups have reached their verdicts, so that the work can be watched."""
        fits = [self, *self.fitted_groups.values()]
        for done, fit in enumerate(fits):
            fit._reach(part_of(progress, done, len(fits)))
        return self

    def evaluate(self, year: int | None = None, **changes: float) -> Evaluation:
        """The distributions in one year or all, at the estimates or with some parameters changed."""
        return evaluate(self, year, changes)

    def table(self, pooled: bool = False) -> pd.DataFrame:
        """A row for each year: its own estimates, or with `pooled` its parameters in the pooled fit."""
        return tables.by_year(self, pooled)

    def periods(self) -> pd.DataFrame:
        """n and r in each sub-period. Without breaks there is one, the pooled fit."""
        return tables.by_period(self)

    def simple(self, corrected: bool = False) -> pd.DataFrame:
        """The simple measures by year, from the observed histograms or the corrected ones."""
        return self.simple_measures.of(corrected)

    def alternatives(self, corrected: bool = True) -> pd.DataFrame:
        """n and r by symmetry and by Kahn's method, and shape statistics, from the corrected or observed histograms."""
        return other_estimates(self, corrected)

    def compare(self, other: "Fit") -> pd.DataFrame:
        """These pooled verdicts less the `other`'s. A range takes in every pair of values that the two allow."""
        return tables.verdicts_compared(self, check_is_fit(other))

    def save(self, path: str | os.PathLike[str], *, min_cell: int | None = None) -> None:
        """Write the settings, histograms, estimates and verdicts to one JSON file, which `load` reopens.

        With `min_cell`, it holds no count that rests on fewer workers than that. See docs/secure-room.md.
        """
        Path(path).write_bytes(as_file(self.for_release(min_cell)))

    def export(self, path: str | os.PathLike[str], *, min_cell: int | None = None) -> None:
        """Write a table as .csv, .xlsx or .tex, or the report as .html. `min_cell` is as for `save`."""
        export_together([self if min_cell is None else self.for_release(min_cell)], path)

    def for_release(self, min_cell: int | None) -> "Fit":
        """With all that needs the data worked out, and with any cells merged."""
        complete = self._complete()
        return complete if min_cell is None else with_min_cell(complete, min_cell)

    def _complete(self) -> "Fit":
        groups = {label: group._complete() for label, group in self.fitted_groups.items()}
        others = Tables(self.alternatives(corrected=False), self.alternatives(corrected=True))
        return replace(self, reached=self.verdicts, other_estimates=others, groups={**self.groups, **groups})

    def _charts(self) -> Charts:
        return self._reporter.charts(self.with_verdicts())

    def _exported(self) -> Export:
        return self._reporter.export(self.with_verdicts())

    def _repr_html_(self) -> str:
        """A notebook shows the verdicts, even if that takes seconds."""
        self._reach(no_progress)
        return super()._repr_html_()

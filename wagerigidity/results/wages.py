"""What `fit` and `load` return."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from wagerigidity.data.wages.dataset import Dataset
from wagerigidity.estimation.common import InputError, Progress, no_progress, part_of
from wagerigidity.estimation.glance import Glance
from wagerigidity.estimation.wages.checks.difference import verdict_difference
from wagerigidity.estimation.wages.checks.estimators import other_estimates
from wagerigidity.estimation.wages.checks.verdicts.reaching import reach_verdicts
from wagerigidity.estimation.wages.checks.verdicts.result import Verdicts
from wagerigidity.estimation.wages.checks.verdicts.seriousness import most_serious_first
from wagerigidity.estimation.wages.evaluation import Evaluation, evaluate
from wagerigidity.estimation.wages.output import as_json, as_tables, as_text
from wagerigidity.estimation.wages.result import Estimates
from wagerigidity.results.base import Charts, Result, export_together

if TYPE_CHECKING:
    from wagerigidity.components.ui.exported import Results


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Fit(Estimates, Result):
    """Estimates of downward nominal (n) and real (r) wage rigidity, pooled and by year.

    Quote its `verdicts`. `nominal` and `real` come from one model alone: the paper's, unless another was chosen. The
    other public parts are `years`, `error`, `warnings`, `ledger`, `groups`, `table`, `periods`, `simple`,
    `alternatives`, `evaluate`, `compare`, `summary`, `to_dict`, `figures`, `plot`, `export` and `save`.
    """

    dataset: Dataset
    groups: Mapping[str, "Fit | str"] = field(default_factory=dict)
    """If the groups were fitted too: each one's fit, or the reason why it has none."""
    reached: Verdicts | None = None
    """The verdicts, once they are reached."""
    robustness: pd.DataFrame | None = None
    """What `check_robustness` found, if that is to be saved and reported with the fit."""
    min_cell: int | None = None
    """The fewest workers in a cell, if cells were merged to leave a secure room."""

    @property
    def verdicts(self) -> Verdicts:
        """On n, r and the share of cuts prevented, allowing for other models. The first use takes seconds."""
        return self._reach(no_progress)

    def _reach(self, progress: Progress) -> Verdicts:
        verdicts = reach_verdicts(self, progress) if self.reached is None else self.reached
        object.__setattr__(self, "reached", verdicts)
        return verdicts

    @property
    def fitted_groups(self) -> dict[str, "Fit"]:
        return {label: fit for label, fit in self.groups.items() if isinstance(fit, Fit)}

    def with_verdicts(self, progress: Progress = no_progress) -> "Fit":
        """This fit, once it and its groups have reached their verdicts, so that the work can be watched."""
        fits = [self, *self.fitted_groups.values()]
        for done, fit in enumerate(fits):
            fit._reach(part_of(progress, done, len(fits)))
        return self

    def named(self, name: str, source: str) -> "Fit":
        """With these words for its data, and for those of its groups."""
        dataset = replace(self.dataset, name=name, source=source)
        datasets = dataset.groups
        groups = {label: replace(fit, dataset=datasets[label]) for label, fit in self.fitted_groups.items()}
        return replace(self, dataset=dataset, groups={**self.groups, **groups})

    def evaluate(self, year: int | None = None, **changes: float) -> Evaluation:
        """The distributions in one year or all, at the estimates or with some parameters changed."""
        return evaluate(self, year, changes)

    def table(self, pooled: bool = False) -> pd.DataFrame:
        """A row for each year: its own estimates, or with `pooled` its parameters in the pooled fit."""
        return as_tables.by_year(self, pooled)

    def periods(self) -> pd.DataFrame:
        """n and r in each sub-period. Without breaks there is one, the pooled fit."""
        return as_tables.by_period(self)

    def simple(self, corrected: bool = False) -> pd.DataFrame:
        """The simple measures by year, from the observed histograms or the corrected ones."""
        return as_tables.simple(self, corrected)

    def alternatives(self, corrected: bool = True) -> pd.DataFrame:
        """n and r by symmetry and by Kahn's method, and shape statistics, from the corrected or observed histograms."""
        return other_estimates(self, corrected)

    def compare(self, other: "Fit") -> pd.DataFrame:
        """These pooled verdicts less the `other`'s. A range takes in every pair of values that the two allow."""
        if check_is_fit(other).observed.span != self.observed.span:
            raise InputError("These changes are over different numbers of years. Read both with the same span.")
        rows = {
            name: {
                "this": verdict.in_brief,
                "other": other.verdicts[name].in_brief,
                **vars(verdict_difference(verdict, other.verdicts[name])),
            }
            for name, verdict in self.verdicts.items()
        }
        table = pd.DataFrame.from_dict(rows, orient="index").rename_axis("measure")
        return table.rename(columns={"estimate": "difference"})

    def summary(self) -> str:
        """The verdicts, the one model beside them, and every warning, as text."""
        return as_text.summary(self, self.verdicts)

    def to_dict(self) -> dict[str, Any]:
        """Everything, as `wagerigidity fit --json` prints it. Shares are fractions; what is undefined is None."""
        return as_json.to_dict(self, self.verdicts)

    def save(self, path: str | os.PathLike[str], *, min_cell: int | None = None) -> None:
        """Write the settings, histograms, estimates and verdicts to one JSON file, which `load` reopens.

        With `min_cell`, it holds no count that rests on fewer workers than that. See docs/secure-room.md.
        """
        from wagerigidity.results.saving import as_file, with_min_cell

        Path(path).write_bytes(as_file(with_min_cell(self, min_cell)))

    def export(self, path: str | os.PathLike[str], *, min_cell: int | None = None) -> None:
        """Write a table as .csv, .xlsx or .tex, or the report as .html. `min_cell` is as for `save`."""
        from wagerigidity.results.saving import with_min_cell

        export_together([with_min_cell(self, min_cell)], path)

    def _charts(self) -> Charts:
        from wagerigidity.components.distributions.charts import of_fit

        return of_fit(self.with_verdicts())

    def _exported(self) -> "Results":
        from wagerigidity.components.distributions.exports import of_fit

        return of_fit(self.with_verdicts())

    def _glance(self) -> Glance:
        """A debugger may ask for this, so it sets off no long work."""
        one_model = f"{self.settings.model_name.capitalize()} alone: n {self.nominal}, r {self.real}."
        if self.reached is None:
            lines = [one_model, "That is not yet checked against other models. Quote .verdicts, which takes seconds."]
        else:
            lines = [f"{self.reached.headline}. {self.reached[self.reached.leading].reason}", one_model]
        return Glance(
            title=f"Fit of {self.dataset.label}: {self.observed.size_in_words()}{self.observed.when}",
            lines=lines,
            table=None if self.reached is None else self.reached.brief_table(),
            warnings=[note.text for note in most_serious_first(self.notes)],
        )

    def _repr_html_(self) -> str:
        """A notebook shows the verdicts, even if that takes seconds."""
        self._reach(no_progress)
        return super()._repr_html_()


def check_is_fit(other: object) -> Fit:
    if not isinstance(other, Fit):
        raise InputError(
            f"A fit can be compared only with another, from `fit` or `load`, not a {type(other).__name__}."
        )
    return other

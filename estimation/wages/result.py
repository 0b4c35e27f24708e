"""What `fit` returns: the estimates, with the public ways of showing them."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import pandas as pd

from wagerigidity.estimation.common import Progress
from wagerigidity.estimation.wages.checks.estimators import other_estimates
from wagerigidity.estimation.wages.checks.verdicts.reaching import reach_verdicts
from wagerigidity.estimation.wages.checks.verdicts.result import Verdicts
from wagerigidity.estimation.wages.estimates import Estimates
from wagerigidity.estimation.wages.evaluation import Evaluation, evaluate
from wagerigidity.estimation.wages.output import as_json, as_tables, as_text


@dataclass(frozen=True, eq=False, kw_only=True)
class Fit(Estimates):
    """Estimates of downward nominal (n) and real (r) wage rigidity, pooled and by year.

    Quote its `verdicts`. `nominal` and `real` come from one model alone: the paper's, unless another was chosen. The
    other public parts are `years`, `error`, `warnings`, `ledger`, `table`, `periods`, `simple`, `alternatives`,
    `evaluate`, `summary` and `to_dict`.
    """

    reached: Verdicts | None = None
    """The verdicts, if they were reached beforehand."""

    @cached_property
    def verdicts(self) -> Verdicts:
        """On n, r and the share of cuts prevented, allowing for other models. The first use takes seconds."""
        return reach_verdicts(self) if self.reached is None else self.reached

    def with_verdicts(self, progress: Progress) -> "Fit":
        """The same fit with its verdicts reached now, so that the work can be watched."""
        return replace(self, reached=reach_verdicts(self, progress))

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

    def summary(self) -> str:
        """The verdicts, the one model beside them, and every warning, as text."""
        return as_text.summary(self, self.verdicts)

    def to_dict(self) -> dict[str, Any]:
        """Everything, as `wagerigidity fit --json` prints it. Shares are fractions; what is undefined is None."""
        return as_json.to_dict(self, self.verdicts)

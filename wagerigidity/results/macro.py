"""What `fit_macro` returns."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from wagerigidity.estimation.glance import Glance
from wagerigidity.estimation.macro import result as estimated
from wagerigidity.results.base import Charts, Result

if TYPE_CHECKING:
    from wagerigidity.components.ui.exported import Results


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class MacroFit(estimated.MacroFit, Result):
    """Estimates of Sbordone's seven parameters.

    The public parts are `parameters`, `warnings`, `cycles`, `profiles`, `table`, `durations`, `evaluate`, `responses`,
    `forecast`, `counterfactual`, `summary`, `to_dict`, `figures`, `plot` and `export`. Rates are quarterly, in logs.
    """

    source: str
    """Of the series."""

    def _charts(self) -> Charts:
        from wagerigidity.components.macro.charts import of_fit

        return of_fit(self)

    def _exported(self) -> "Results":
        from wagerigidity.components.macro.exports import of_fit

        return of_fit(self)

    def _glance(self) -> Glance:
        months = [f"{name} {interval}" for name, interval in self.durations().items()]
        return Glance(
            title=f"Wage and price dynamics, {self.sample}, VAR({self.lags})",
            lines=[f"Months between changes: {'; '.join(months).replace('nan', 'undefined')}."],
            table=self.table()[["estimate", "low", "high"]].reset_index(),
            warnings=self.warnings,
        )

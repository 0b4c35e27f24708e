"""What `describe_spells` and `fit_spells` return."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from wagerigidity.estimation.glance import Glance
from wagerigidity.estimation.spells import description as described
from wagerigidity.estimation.spells import result as estimated
from wagerigidity.results.base import Charts, Result

if TYPE_CHECKING:
    from wagerigidity.components.ui.exported import Results


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SpellDescription(described.SpellDescription, Result):
    __doc__ = described.SpellDescription.__doc__

    is_example: bool

    def _charts(self) -> Charts:
        from wagerigidity.components.spells.charts import Origin, of_description

        return of_description(self, Origin(self.is_example))

    def _exported(self) -> "Results":
        from wagerigidity.components.spells.charts import Origin
        from wagerigidity.components.spells.exports import of_description

        return of_description(self, Origin(self.is_example))

    def _glance(self) -> Glance:
        weighted = self.table[self.table["weighted"]]
        return Glance(
            title="Wage spells" + (" (simulated)" if self.is_example else ""),
            lines=[
                f"Share of wages that change each {self.period}: {self.frequency}.",
                f"Calvo duration in months: {self.calvo_months}.",
            ],
            table=weighted[["group", "observations", "frequency_increase", "frequency_decrease", "size_all"]],
            warnings=self.warnings,
        )


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SelectionFit(estimated.SelectionFit, Result):
    __doc__ = estimated.SelectionFit.__doc__

    is_example: bool

    def _charts(self) -> Charts:
        from wagerigidity.components.spells.charts import Origin, of_model

        return of_model(self, Origin(self.is_example))

    def _exported(self) -> "Results":
        from wagerigidity.components.spells.charts import Origin
        from wagerigidity.components.spells.exports import of_model

        return of_model(self, Origin(self.is_example))

    def _glance(self) -> Glance:
        return Glance(
            title="Selection model of wage changes" + (" (simulated)" if self.is_example else ""),
            lines=[f"{self.observations:,} observations, {self.changes:,} changes. The size equation, in points:"],
            table=self.size[["estimate", "low", "high"]].reset_index(),
            warnings=self.warnings,
        )

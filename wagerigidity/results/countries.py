"""What `compare_countries` and `estimate_consequences` return."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from wagerigidity.estimation.countries import comparison as compared
from wagerigidity.estimation.countries import consequences as regressed
from wagerigidity.estimation.glance import Glance
from wagerigidity.results.base import Charts, Result

if TYPE_CHECKING:
    from wagerigidity.components.ui.exported import Results


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Comparison(compared.Comparison, Result):
    __doc__ = compared.Comparison.__doc__

    source: str
    """Of the institutions: "study", "latest" or "own"."""

    def _charts(self) -> Charts:
        from wagerigidity.components.countries.charts import of_comparison

        return of_comparison(self)

    def _exported(self) -> "Results":
        from wagerigidity.components.countries.exports import of_comparison

        return of_comparison(self)

    def _glance(self) -> Glance:
        correlations = self.correlations.pivot(index="institution", columns="measure", values="pearson")
        own = self.points["own"].sum()
        return Glance(
            title=f"{self.kind_in_words}, against institutions",
            lines=[f"{len(self.points) - own} published countries and {own} own datasets. Pearson's correlations:"],
            table=correlations.rename_axis(columns=None).reset_index(),
            warnings=self.warnings,
        )


@dataclass(frozen=True, eq=False, repr=False)
class Consequences(regressed.Consequences, Result):
    __doc__ = regressed.Consequences.__doc__

    def _charts(self) -> Charts:
        from wagerigidity.components.countries.charts import of_consequences

        return of_consequences(self)

    def _exported(self) -> "Results":
        from wagerigidity.components.countries.exports import of_consequences

        return of_consequences(self)

    def _glance(self) -> Glance:
        effects = self.table[self.table["analysis"] == "smoothed"]
        return Glance(
            title=f"Regressions on {len(self.data)} dataset-years",
            lines=[self.about_the_data, f"The unemployment effect b/a; .table has all {len(self.table)} coefficients."],
            table=effects[["outcome", "year_effects", "estimate", "low", "high"]],
            warnings=self.warnings,
        )

"""What is on view of a fit. Cards and exports are made from this."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Self

from wagerigidity.estimation.common import UNDATED, list_years
from wagerigidity.estimation.wages.evaluation import Evaluation, evaluate
from wagerigidity.estimation.wages.result import WageFit
from wagerigidity.estimation.wages.sample.dataset import Dataset
from wagerigidity.estimation.wages.verdicts.result import Verdicts
from wagerigidity.reporting.captions import Captions
from wagerigidity.reporting.wages.sentences import short_source


@dataclass(frozen=True)
class FitView:
    """A dataset or one group of it, one year or all, and any parameters changed from the estimates."""

    whole: WageFit
    group: str | None = None
    year: int | None = None
    changes: Mapping[str, float] = field(default_factory=dict)
    file_name: str = ""
    """If a visitor uploaded the data."""
    narrow: bool = False
    """Whether it is for a phone's screen."""

    @cached_property
    def estimate(self) -> Evaluation:
        return evaluate(self.fit, self.year)

    @cached_property
    def shown(self) -> Evaluation:
        """With the `changes`."""
        return evaluate(self.fit, self.year, self.changes) if self.changes else self.estimate

    @property
    def fit(self) -> WageFit:
        return self.whole if self.group is None else self.groups[self.group]

    @property
    def dataset(self) -> Dataset:
        return self.fit.dataset

    @property
    def groups(self) -> dict[str, WageFit]:
        """The groups that could be estimated."""
        return self.whole.fitted_groups

    @property
    def source(self) -> str:
        """For the cards below the lead, which has an example's source in full."""
        return short_source(self.fit, with_credit=bool(self.file_name))

    @property
    def verdicts(self) -> Verdicts | None:
        """For the year on view; None until they are reached."""
        return None if self.fit.reached is None else self.fit.reached.of(self.year)

    @property
    def table_years(self) -> list[int | None]:
        """A table has a row for each year if there are several, and then one for the pooled fit."""
        return [*self.fit.years, None] if len(self.fit.years) > 1 else [None]

    def year_label(self, year: int | None) -> str:
        """For a row of a table, where None stands for the pooled fit."""
        years = self.fit.years
        if year:
            return str(year)
        if len(years) > 1:
            return "Pooled"
        return "All" if years == (UNDATED,) else str(years[0])

    @property
    def period(self) -> str:
        years = self.fit.years if self.year is None else (self.year,)
        return "" if years == (UNDATED,) else list_years(years)

    @property
    def earnings(self) -> bool:
        return self.fit.settings.month_weights is not None

    def choose(self, group: object, year: object) -> Self:
        """This group and year, or everyone and all years where there is no such thing."""
        view = replace(self, group=group if isinstance(group, str) and group in self.groups else None)
        years = {str(each): each for each in view.fit.years} if len(view.fit.years) > 1 else {}
        return replace(view, year=years.get(str(year)))

    def captioned(self, captions: Captions) -> Self:
        if not (captions.name or captions.credit):
            return self
        return replace(self, whole=_captioned(self.whole, captions))


@lru_cache(maxsize=32)
def _captioned(fit: WageFit, captions: Captions) -> WageFit:
    """The same object each time, since what sliders need is cached under it."""
    return fit.named(captions.name or fit.dataset.name, captions.credit or fit.dataset.source)

"""What stands in for the data of a fit that has been parted from them."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Self, TypeVar

from wagerigidity.estimation.common import Floats
from wagerigidity.estimation.wages.earnings.steps import AnnualEarnings
from wagerigidity.estimation.wages.pay import Pay
from wagerigidity.estimation.wages.result import WageFit
from wagerigidity.estimation.wages.sample.dataset import Dataset
from wagerigidity.estimation.wages.sample.histograms import Histograms
from wagerigidity.estimation.wages.settings import Settings
from wagerigidity.estimation.wages.wage_rates import WageRates

Fitted = TypeVar("Fitted", bound=WageFit)


def pay_without_data(observed: Histograms, settings: Settings, heaps: Floats | None = None) -> Pay:
    """It can be shown and evaluated, but not fitted again. `heaps` are by year and fine cell, if set aside."""
    if settings.month_weights:
        return AnnualEarnings(observed, settings)
    return _SavedWageRates(observed, settings, heaps)


def with_groups(whole: Fitted, groups: Mapping[str, Fitted | str], about: Dataset) -> Fitted:
    """The fits' own histograms become the data that `about` describes."""
    fit = replace(whole, groups=groups)
    parts = {label: group.observed for label, group in fit.fitted_groups.items()}
    return fit.described_as(replace(about, data=whole.observed, parts=parts))


class _SavedWageRates(WageRates):
    """Histograms that stand in for the panel which was fitted."""

    def __init__(self, observed: Histograms, settings: Settings, heaps: Floats | None) -> None:
        super().__init__(observed, settings)
        self._heaps = heaps

    @property
    def allows_printed_method(self) -> bool:
        return True

    def under(self, settings: Settings) -> Self:
        return type(self)(self.observed, settings, self._heaps)

    def heaps(self) -> Floats:
        return super().heaps() if self._heaps is None else self._heaps

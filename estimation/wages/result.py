"""The one record of a fit. Its text, JSON, saved form and pages are all made from it.

Nothing here leaves a secure room unless `data/saved/disclosure.py` names it.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from math import nan
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd

from wagerigidity.estimation.chi_square import ChiSquare
from wagerigidity.estimation.common import Floats, InputError, Interval, list_years
from wagerigidity.estimation.notices import Notice
from wagerigidity.estimation.wages.error.corrected import Corrected
from wagerigidity.estimation.wages.error.model import ErrorModel
from wagerigidity.estimation.wages.error.result import ErrorFit
from wagerigidity.estimation.wages.parameters import Varies
from wagerigidity.estimation.wages.pay import Pay
from wagerigidity.estimation.wages.rigidity.fit import RigidityFits
from wagerigidity.estimation.wages.rigidity.intervals import RigidityFit
from wagerigidity.estimation.wages.rigidity.model import WageSetting
from wagerigidity.estimation.wages.sample.dataset import Dataset
from wagerigidity.estimation.wages.sample.histograms import Histograms
from wagerigidity.estimation.wages.sample.moments import Moments
from wagerigidity.estimation.wages.sample.usable import usable_years
from wagerigidity.estimation.wages.settings import Settings
from wagerigidity.estimation.wages.verdicts.result import Verdicts


class Tables(NamedTuple):
    """The same measures from the observed histograms and from the corrected ones."""

    observed: pd.DataFrame
    corrected: pd.DataFrame

    def of(self, corrected: bool) -> pd.DataFrame:
        return (self.corrected if corrected else self.observed).copy()


class Statistic(NamedTuple):
    name: str
    title: str
    value: float | Interval


def statistic(title: str) -> Any:
    """Declares a number or an `Interval` that is printed, saved and shown with no more ado. It is NaN until set."""
    return field(default=nan, metadata={"title": title})


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class WageFit:
    """Wherever a method takes a `year`, None means the pooled fit."""

    dataset: Dataset
    pay: Pay
    """The settings, and the histograms that were fitted."""
    error_fit: ErrorFit | None
    correction: Corrected
    rigidity: RigidityFits
    simple_measures: Tables
    moment_check: pd.DataFrame | None = None
    """For annual earnings: the six moments, observed and implied."""
    autocovariance: float = statistic("Autocovariance of consecutive changes")
    notices: tuple[Notice, ...] = ()

    # These take seconds, and are found on request.
    reached: Verdicts | None = None
    """The verdicts, once they are reached."""
    other_estimates: Tables | None = None
    robustness: pd.DataFrame | None = None
    groups: Mapping[str, Self | str] = field(default_factory=dict)
    """If the groups were fitted too: each one's fit, or the reason why it has none."""

    # These describe a fit that has been parted from its data.
    is_saved: bool = False
    min_cell: int | None = None
    """The fewest workers in a cell, if cells were merged to leave a secure room."""
    unmerged_edges: Floats | None = None

    @property
    def statistics(self) -> list[Statistic]:
        return [Statistic(name, title, getattr(self, name)) for name, title in self.statistic_titles().items()]

    @classmethod
    def statistic_titles(cls) -> dict[str, str]:
        return {each.name: each.metadata["title"] for each in fields(cls) if each.metadata}

    @property
    def verdicts(self) -> Verdicts:
        assert self.reached is not None
        return self.reached

    @property
    def fitted_groups(self) -> dict[str, Self]:
        return {label: fit for label, fit in self.groups.items() if not isinstance(fit, str)}

    def described_as(self, dataset: Dataset) -> Self:
        """With another account of its data, from which its groups take theirs."""
        datasets = dataset.groups
        groups = {label: replace(fit, dataset=datasets[label]) for label, fit in self.fitted_groups.items()}
        return replace(self, dataset=dataset, groups={**self.groups, **groups})

    def named(self, name: str, source: str) -> Self:
        return self.described_as(replace(self.dataset, name=name, source=source))

    @cached_property
    def data(self) -> Moments | Histograms:
        """All the usable years, before any round wages were dropped."""
        return usable_years(self.dataset.data).data

    @property
    def settings(self) -> Settings:
        return self.pay.settings

    @property
    def model(self) -> WageSetting:
        return self.settings.model

    @property
    def observed(self) -> Histograms:
        return self.pay.observed

    @property
    def corrected(self) -> Floats:
        """The shares by year and cell without measurement error."""
        return self.correction.shares

    @property
    def corrected_errors(self) -> Floats:
        errors = np.linalg.norm(self.correction.deviations, axis=0)
        return errors if self.observed.sized else np.full_like(errors, np.nan)

    @property
    def years(self) -> tuple[int, ...]:
        return self.observed.years

    @property
    def years_by_period(self) -> list[list[int]]:
        period = self.rigidity.period
        return [np.compress(period == each, self.years).tolist() for each in np.unique(period)]

    @property
    def ledger(self) -> Mapping[str, int]:
        """The rows read, and how many met each fate. Empty for a histogram."""
        return self.observed.ledger

    @property
    def nominal(self) -> Interval:
        """Pooled n: the share of workers due a cut, and not protected by r, who get a freeze instead."""
        return self.interval("nominal", None)

    @property
    def real(self) -> Interval:
        """Pooled r: the share of workers who are guaranteed the inflation they expect."""
        return self.interval("real", None)

    @property
    def error(self) -> ErrorModel | None:
        """The error process corrected for, with its scale averaged over the years; None without a correction."""
        return self.error_fit.model if self.error_fit else None

    def rows(self, year: int | None) -> list[int]:
        if year is None:
            return list(range(len(self.years)))
        if isinstance(year, str):
            raise InputError(f"Give the year as a number, not as the text {year[:20]!r}.")
        if year not in self.years:
            raise InputError(f"There are no changes for {year}. Choose from {list_years(self.years)}.")
        return [self.years.index(year)]

    def interval(self, name: str, year: int | None) -> Interval:
        """The estimate of a measure of rigidity, such as "nominal" or "real"."""
        return self.fit_of(year).intervals[name][self.rows(year)[0]]

    def test(self, year: int | None) -> ChiSquare:
        """The goodness of fit."""
        return self.fit_of(year).tests[self.rows(year)[0]]

    def converged(self, year: int | None) -> bool:
        return self.fit_of(year).converged[self.rows(year)[0]]

    def values(self, year: int | None) -> dict[str, float]:
        """Every parameter's estimate. Those that vary by year are averaged when `year` is None."""
        rows = self.rows(year)
        errors = self.correction.errors.select(rows)
        values = {
            "share_error_free": errors.share_error_free,
            "error_probability": errors.probability,
            "error_shape": errors.shape,
            "error_scale": errors.typical_scale,
        }
        weights = self.observed.counts[rows] / self.observed.counts[rows].sum()
        for parameter in self.model.parameters:
            by_year = self.fit_of(year).by_year(parameter.name)[rows]
            values[parameter.name] = float(weights @ by_year if parameter.yearly else by_year[0])
        if self.settings.sets_heaps_aside:
            values["heap_size"] = self.settings.heap_size
        return values

    def parameter_table(self, year: int | None, changes: Mapping[str, float]) -> Floats:
        """Every year's parameters, with each changed one moved until its average in the years shown is as given."""
        table = self.fit_of(year).table.copy()
        estimates = self.values(year)
        for name, wanted in changes.items():
            if name not in self.model.parameters:
                continue
            parameter = self.model.parameters[name]
            column = self.model.parameters.column(name)
            if parameter.varies is Varies.BY_YEAR:
                moved = table[:, column] * wanted / estimates[name]
            else:
                moved = table[:, column] - estimates[name] + wanted
            table[:, column] = np.clip(moved, *parameter.bounds)
        return table

    def fit_of(self, year: int | None) -> RigidityFit:
        """The pooled fit, or that of the years one by one."""
        return self.rigidity.pooled if year is None else self.rigidity.yearly


def check_is_fit(other: object) -> WageFit:
    if not isinstance(other, WageFit):
        raise InputError(
            f"A fit can be compared only with another, from `fit` or `load`, not a {type(other).__name__}."
        )
    return other

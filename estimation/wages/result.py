"""The numbers that a fit found, and how to look them up. The public `Fit` adds the ways of showing them."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from wagerigidity.estimation.common import ChiSquare, Floats, InputError, Interval, Note, list_years
from wagerigidity.estimation.wages.error.corrected import Corrected
from wagerigidity.estimation.wages.error.model import ErrorModel
from wagerigidity.estimation.wages.error.paired_years import autocovariance
from wagerigidity.estimation.wages.error.result import ErrorFit
from wagerigidity.estimation.wages.parameters import Varies
from wagerigidity.estimation.wages.pay import Pay
from wagerigidity.estimation.wages.rigidity.fit import RigidityFits
from wagerigidity.estimation.wages.rigidity.intervals import RigidityFit
from wagerigidity.estimation.wages.rigidity.model import WageSetting
from wagerigidity.estimation.wages.sample.histograms import Histograms
from wagerigidity.estimation.wages.sample.moments import Moments
from wagerigidity.estimation.wages.settings import Settings


@dataclass(frozen=True, eq=False, kw_only=True)
class Measured:
    """What a saved analysis measured while it had the data. The tables are keyed by whether they are corrected."""

    simple: Mapping[bool, pd.DataFrame]
    alternatives: Mapping[bool, pd.DataFrame]
    autocovariance: float
    unmerged_edges: Floats | None = None
    """If its cells were merged afterwards."""


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Estimates:
    """Wherever a method takes a `year`, None means the pooled fit."""

    data: Moments | Histograms
    """All the usable years, before any round wages were dropped."""
    pay: Pay
    error_fit: ErrorFit | None
    moment_check: pd.DataFrame | None
    """For annual earnings: the six moments, observed and implied."""
    correction: Corrected
    rigidity: RigidityFits
    notes: tuple[Note, ...] = ()
    measured: Measured | None = None
    """Only a saved analysis has this."""

    @property
    def is_saved(self) -> bool:
        """Whether it was reopened from a saved analysis, and so has no data to fit again."""
        return self.measured is not None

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

    @property
    def autocovariance(self) -> float:
        """Of consecutive changes; NaN if the data have none."""
        if self.measured:
            return self.measured.autocovariance
        moments = self.pay.moments
        return autocovariance(moments).estimate if moments and self.pay.can_reveal_error else np.nan

    @property
    def warnings(self) -> list[str]:
        return [note.text for note in self.notes]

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

"""What the two steps need to know about the kind of pay observed. Wage rates and annual earnings each supply it."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from wagerigidity.estimation import warnings
from wagerigidity.estimation.common import Floats, InputError, Progress
from wagerigidity.estimation.notices import Notice
from wagerigidity.estimation.wages.error.fit import given_error
from wagerigidity.estimation.wages.error.model import ERROR_NAMES, YearlyErrors
from wagerigidity.estimation.wages.error.paired_years import paired_rows
from wagerigidity.estimation.wages.error.result import ErrorFit
from wagerigidity.estimation.wages.rigidity.intervals import RigidityFit
from wagerigidity.estimation.wages.rigidity.likelihood import Likelihood
from wagerigidity.estimation.wages.rigidity.search import Problem
from wagerigidity.estimation.wages.sample.histograms import Histograms
from wagerigidity.estimation.wages.sample.moments import Moments, Sample
from wagerigidity.estimation.wages.settings import Settings


@dataclass(frozen=True, eq=False)
class ErrorStep:
    """What step 1 hands to step 2."""

    likelihood: Likelihood
    error: ErrorFit | None
    notices: tuple[Notice, ...] = ()
    moment_check: pd.DataFrame | None = None
    """For annual earnings: the six moments, observed and implied."""

    def completed(self, pooled: RigidityFit) -> "ErrorStep":
        """With whatever step 2 has added to what is known about the error."""
        return self


class Pay(ABC):
    """Data of one kind of pay, with the settings under which they are fitted."""

    def __init__(self, data: Moments | Histograms, settings: Settings) -> None:
        self.data = data
        self.settings = settings
        self.moments = data if isinstance(data, Moments) else None
        sample = self._sample(data) if isinstance(data, Moments) else Sample(data, share_deviations=None)
        self.observed = sample.observed
        self.share_deviations = sample.share_deviations
        if settings.as_printed and not self.allows_printed_method:
            raise InputError("The method 'paper' needs a panel of wage rates. Use the default method for these data.")
        if settings.month_weights and self.observed.span > 1:
            raise InputError(
                f"The model of annual earnings needs consecutive years, and these are {self.observed.span} apart. Fit "
                "them as wage rates, whose limits the result will name."
            )
        if settings.breaks == "search" and not self.observed.sized:
            raise InputError("A search for breaks needs the sample size. Give it, or name the years of the breaks.")
        # Settings that do not suit these years are refused before any long work.
        self.bounds = settings.bounds(self.observed)
        self.periods = settings.periods(self.observed.years)

    def under(self, settings: Settings) -> Self:
        """The same data under other settings."""
        return type(self)(self.data, settings)

    def on(self, cells: Histograms) -> Self:
        """With other cells in place of those observed."""
        other = copy(self)
        other.observed = cells
        return other

    @abstractmethod
    def _sample(self, moments: Moments) -> Sample:
        """A panel's histograms, on the cells that suit this kind of pay."""

    @abstractmethod
    def likelihood(self, errors: YearlyErrors, error_fit: ErrorFit | None = None) -> Likelihood:
        """Of the histograms, given the errors. `error_fit` carries their uncertainty."""

    @abstractmethod
    def _estimate_error(self, moments: Moments, progress: Progress) -> ErrorStep:
        """Step 1, for a panel that can reveal its error."""

    @abstractmethod
    def cautions(self, data: Moments | Histograms) -> Iterator[Notice]:
        """Signs that the `data`, before any round wages were dropped, are not what the model is about."""

    @property
    def allows_printed_method(self) -> bool:
        return False

    @property
    def can_reveal_error(self) -> bool:
        return self.moments is not None and len(paired_rows(self.moments)) > 0

    def error_step(self, progress: Progress) -> ErrorStep:
        """Step 1: the error as given, or as estimated, or the reason why there is no correction."""
        locks = self.settings.error_locks
        if self.settings.method == "uncorrected":
            return self._no_correction("Measurement error was not corrected for, as asked.")
        if locks.get("share_error_free") == 1 or locks.get("error_probability") == 0:
            return self._no_correction("Measurement error is set to zero.")
        if self.moments is not None and self.can_reveal_error and len(locks) < len(ERROR_NAMES):
            return self._estimate_error(self.moments, progress)
        if locks:
            return self._corrected_for(given_error(locks, len(self.observed.years)))
        what = "A histogram alone" if self.moments is None else "A panel with no workers seen three times running"
        return self._no_correction(
            f"{what} cannot reveal measurement error, so none is corrected for. Set the error parameters yourself."
        )

    def problem(self, likelihood: Likelihood, progress: Progress) -> Problem:
        bounds = self.settings.bounds(self.observed, likelihood.parameters)
        return Problem(likelihood, bounds, self._deviations_of(likelihood.observed), progress)

    def _deviations_of(self, fitted: Histograms) -> Floats | None:
        """Where workers were set aside from a cell, the rest bring less of its sampling error."""
        if self.share_deviations is None:
            return None
        kept = (fitted.counts / self.observed.counts)[:, None]
        kept_of_cell = np.minimum(kept * (fitted.shares + 1e-12) / (self.observed.shares + 1e-12), 1)
        return self.share_deviations * np.sqrt(kept_of_cell) / kept

    def _corrected_for(self, error: ErrorFit) -> ErrorStep:
        return ErrorStep(self.likelihood(error.errors, error), error)

    def _no_correction(self, reason: str) -> ErrorStep:
        return self._uncorrected(warnings.UNCORRECTED.notice(reason))

    def _no_error(self, evidence: str) -> ErrorStep:
        return self._uncorrected(warnings.NO_ERROR_DETECTED.notice(evidence=evidence))

    def _uncorrected(self, why: Notice) -> ErrorStep:
        no_errors = YearlyErrors.constant(None, len(self.observed.years))
        return ErrorStep(self.likelihood(no_errors), error=None, notices=(why,))

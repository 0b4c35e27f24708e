"""All that was found about one sample, with nothing of the data but their histograms."""

from dataclasses import dataclass
from typing import Self

import pandas as pd

from wagerigidity.estimation.common import Floats, Note
from wagerigidity.estimation.wages.checks.estimators import other_estimates
from wagerigidity.estimation.wages.checks.verdicts.result import Verdicts
from wagerigidity.estimation.wages.earnings.steps import AnnualEarnings
from wagerigidity.estimation.wages.error.corrected import Corrected
from wagerigidity.estimation.wages.error.model import YearlyErrors
from wagerigidity.estimation.wages.error.result import ErrorFit
from wagerigidity.estimation.wages.output import as_tables
from wagerigidity.estimation.wages.pay import Pay
from wagerigidity.estimation.wages.result import Estimates, Measured
from wagerigidity.estimation.wages.rigidity.fit import RigidityFits
from wagerigidity.estimation.wages.sample.histograms import Histograms
from wagerigidity.estimation.wages.settings import Settings
from wagerigidity.estimation.wages.wage_rates import WageRates


@dataclass(frozen=True, eq=False, kw_only=True)
class Analysis:
    settings: Settings
    observed: Histograms
    heaps: Floats | None
    """By year and fine cell, if the model sets them aside."""
    error_fit: ErrorFit | None
    corrected: Floats
    corrected_errors: Floats
    rigidity: RigidityFits
    measured: Measured
    moment_check: pd.DataFrame | None
    notes: tuple[Note, ...]
    verdicts: Verdicts
    robustness: pd.DataFrame | None

    @classmethod
    def of(cls, fit: Estimates, verdicts: Verdicts, robustness: pd.DataFrame | None) -> Self:
        measured = fit.measured or Measured(
            simple={corrected: as_tables.simple(fit, corrected) for corrected in (False, True)},
            alternatives={corrected: other_estimates(fit, corrected) for corrected in (False, True)},
            autocovariance=fit.autocovariance,
        )
        return cls(
            settings=fit.settings,
            observed=fit.observed,
            heaps=fit.pay.heaps() if isinstance(fit.pay, WageRates) and fit.settings.sets_heaps_aside else None,
            error_fit=fit.error_fit,
            corrected=fit.corrected,
            corrected_errors=fit.corrected_errors,
            rigidity=fit.rigidity,
            measured=measured,
            moment_check=fit.moment_check,
            notes=fit.notes,
            verdicts=verdicts,
            robustness=robustness,
        )

    @property
    def errors(self) -> YearlyErrors:
        return self.error_fit.errors if self.error_fit else YearlyErrors.constant(None, len(self.observed.years))

    def estimates(self) -> Estimates:
        """They can be shown and evaluated like any others, but not fitted again."""
        # One row of deviations has the standard errors as its norm.
        deviations = self.corrected_errors[None]
        return Estimates(
            data=self.observed,
            pay=self._pay(),
            error_fit=self.error_fit,
            moment_check=self.moment_check,
            correction=Corrected(self.errors, self.corrected, deviations, observed_deviations=deviations),
            rigidity=self.rigidity,
            notes=self.notes,
            measured=self.measured,
        )

    def _pay(self) -> Pay:
        if self.settings.month_weights:
            return AnnualEarnings(self.observed, self.settings)
        return _SavedWageRates(self.observed, self.settings, self.heaps)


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

"""The two steps for wage rates (Dickens and Goette 2005, sections I and II)."""

from collections.abc import Iterator

from wagerigidity.estimation.common import Note, Progress
from wagerigidity.estimation.wages.checks import data_cautions
from wagerigidity.estimation.wages.error.fit import estimate_error, estimate_error_as_printed
from wagerigidity.estimation.wages.error.model import YearlyErrors
from wagerigidity.estimation.wages.error.paired_years import error_detected
from wagerigidity.estimation.wages.error.result import ErrorFit
from wagerigidity.estimation.wages.pay import ErrorStep, Pay
from wagerigidity.estimation.wages.rigidity.likelihood import WageLikelihood
from wagerigidity.estimation.wages.sample.moments import Moments, Sample


class WageRates(Pay):
    @property
    def allows_printed_method(self) -> bool:
        return self.moments is not None

    def _sample(self, moments: Moments) -> Sample:
        return moments.sample()

    def likelihood(self, errors: YearlyErrors, error_fit: ErrorFit | None = None) -> WageLikelihood:
        observed = self.observed.untrimmed() if self.settings.as_printed else self.observed
        return WageLikelihood(self.settings.model, observed, errors, error_fit)

    def _estimate_error(self, moments: Moments, progress: Progress) -> ErrorStep:
        locks = self.settings.error_locks
        if not locks and not error_detected(moments):
            return self._no_correction(
                "No measurement error was detected: wage changes do not reverse the next year more than chance allows.",
                brief="no error detected",
            )
        if self.settings.as_printed:
            return self._corrected_for(estimate_error_as_printed(moments, locks, progress))
        return self._corrected_for(estimate_error(moments, locks, progress, self.settings.switchers))

    def cautions(self) -> Iterator[Note]:
        return data_cautions.about_wage_rates(self.data)

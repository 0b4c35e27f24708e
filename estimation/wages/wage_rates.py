"""The two steps for wage rates (Dickens and Goette 2005, sections I and II)."""

from collections.abc import Iterator

from wagerigidity.estimation.common import Floats, InputError, Progress
from wagerigidity.estimation.notices import Notice
from wagerigidity.estimation.wages.diagnostics.spikes import about_wage_rates
from wagerigidity.estimation.wages.error.adjustments import without_bias
from wagerigidity.estimation.wages.error.fit import estimate_error, estimate_error_as_printed
from wagerigidity.estimation.wages.error.model import YearlyErrors
from wagerigidity.estimation.wages.error.paired_years import error_detected
from wagerigidity.estimation.wages.error.result import ErrorFit
from wagerigidity.estimation.wages.pay import ErrorStep, Pay
from wagerigidity.estimation.wages.rigidity.heaps import HeapedLikelihood, find_heaps
from wagerigidity.estimation.wages.rigidity.likelihood import WageLikelihood
from wagerigidity.estimation.wages.sample.histograms import Histograms
from wagerigidity.estimation.wages.sample.moments import Moments, Sample


class WageRates(Pay):
    @property
    def allows_printed_method(self) -> bool:
        return self.moments is not None

    def _sample(self, moments: Moments) -> Sample:
        return moments.sample()

    def likelihood(self, errors: YearlyErrors, error_fit: ErrorFit | None = None) -> WageLikelihood:
        observed = self.observed.untrimmed() if self.settings.as_printed else self.observed
        if not self.settings.sets_heaps_aside:
            return WageLikelihood(self.settings.model, observed, errors, error_fit)
        return HeapedLikelihood(
            self.settings.model,
            observed,
            errors,
            error_fit,
            heaps=self.settings.heap_size * self.heaps(),
            spread=self.settings.heaps == "spread",
        )

    def heaps(self) -> Floats:
        if self.moments is None:
            raise InputError("Heaps are found in finer cells than a histogram has. Use the panel, or keep the heaps.")
        return find_heaps(self.moments)

    def _estimate_error(self, moments: Moments, progress: Progress) -> ErrorStep:
        locks = self.settings.error_locks
        if not locks and not error_detected(moments):
            return self._no_error("wage changes do not reverse the next year more than chance allows")
        if self.settings.as_printed:
            return self._corrected_for(estimate_error_as_printed(moments, locks, progress))
        error = estimate_error(moments, locks, progress, switchers=self.settings.switchers)
        if self.settings.bias_correction:
            error = without_bias(error, moments, locks, progress)
        return self._corrected_for(error)

    def cautions(self, data: Moments | Histograms) -> Iterator[Notice]:
        return about_wage_rates(data)

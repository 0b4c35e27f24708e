"""The two steps for annual earnings. The error's variance comes from moments; its form is fitted with the rigidity."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from wagerigidity.estimation import warnings
from wagerigidity.estimation.common import Floats, Progress
from wagerigidity.estimation.notices import Notice
from wagerigidity.estimation.wages.diagnostics.panel import about_details
from wagerigidity.estimation.wages.earnings.likelihood import (
    EarningsAndErrorLikelihood,
    EarningsLikelihood,
    ErrorVariance,
)
from wagerigidity.estimation.wages.earnings.moment_check import moment_check
from wagerigidity.estimation.wages.earnings.variance import allowing_for_trimming, detected_variance
from wagerigidity.estimation.wages.error.model import ERROR_FORM, ERROR_SCALE, YearlyErrors
from wagerigidity.estimation.wages.error.result import ErrorFit
from wagerigidity.estimation.wages.pay import ErrorStep, Pay
from wagerigidity.estimation.wages.rigidity.fit import first_fit
from wagerigidity.estimation.wages.rigidity.intervals import RigidityFit
from wagerigidity.estimation.wages.sample.histograms import Histograms
from wagerigidity.estimation.wages.sample.moments import GROUPS, Moments, Sample

_NUDGE = 1e-6


class AnnualEarnings(Pay):
    @property
    def weights(self) -> tuple[float, ...]:
        assert self.settings.month_weights is not None
        return self.settings.month_weights

    def _sample(self, moments: Moments) -> Sample:
        return moments.income_sample()

    def likelihood(self, errors: YearlyErrors, error_fit: ErrorFit | None = None) -> EarningsLikelihood:
        return EarningsLikelihood(self.settings.model, self.observed, self.weights, errors)

    def _estimate_error(self, moments: Moments, progress: Progress) -> ErrorStep:
        variance = detected_variance(moments, self.weights)
        if variance is None:
            return self._no_error("changes persist as much as these month weights imply")
        first = self._likelihood_given(variance)
        variance = allowing_for_trimming(first, first_fit(self.problem(first, progress)))
        return _VarianceStep(likelihood=self._likelihood_given(variance), error=None, moments=moments)

    def _likelihood_given(self, variance: ErrorVariance) -> EarningsAndErrorLikelihood:
        settings = self.settings
        return EarningsAndErrorLikelihood(settings.model, self.observed, self.weights, variance, settings.error_locks)

    def cautions(self, data: Moments | Histograms) -> Iterator[Notice]:
        if isinstance(data, Moments):
            yield from about_details(data, earnings=True)
        yield warnings.FUNCTIONAL_FORM.notice()


@dataclass(frozen=True, eq=False, kw_only=True)
class _VarianceStep(ErrorStep):
    """A step 1 that leaves the error's form to step 2."""

    likelihood: EarningsAndErrorLikelihood
    moments: Moments

    def completed(self, pooled: RigidityFit) -> ErrorStep:
        error = self._error_at(pooled)
        check = moment_check(self.moments, self.likelihood, pooled.table, error.errors)
        return replace(self, error=error, moment_check=check)

    def _error_at(self, pooled: RigidityFit) -> ErrorFit:
        """The error process at the pooled estimate, with the uncertainty of both its variance and its form."""
        likelihood = self.likelihood
        every_year = [0] * len(likelihood.observed.years)
        form = likelihood.form(pooled.table[0])
        errors = likelihood.errors(form).select(every_year)

        def deviation(on_form: Floats, on_variance: float) -> Floats:
            moved = likelihood.errors(form + _NUDGE * on_form, _NUDGE * on_variance).select(every_year)
            return (moved.to_vector() - errors.to_vector()) / _NUDGE

        on_forms = likelihood.form(pooled.first_year_deviations)
        on_variances = np.pad(likelihood.variance.deviations, (0, len(on_forms) - GROUPS))
        at_bound = [
            parameter.name
            for parameter, value in zip((*ERROR_FORM, ERROR_SCALE), (*form, errors.later[0]))
            if parameter.name not in likelihood.locks and np.isclose(value, parameter.bounds).any()
        ]
        return ErrorFit(
            errors=errors,
            deviations=np.array([deviation(*each) for each in zip(on_forms, on_variances)]),
            at_bound=tuple(at_bound),
            estimated=True,
        )

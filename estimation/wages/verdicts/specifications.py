"""The specifications of one set of data that a careful reader could defend."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import Enum

from wagerigidity.estimation import warnings
from wagerigidity.estimation.common import InputError, Progress
from wagerigidity.estimation.notices import kinds_of
from wagerigidity.estimation.wages import weibull
from wagerigidity.estimation.wages.diagnostics.panel import heaped_share
from wagerigidity.estimation.wages.error import adjustments
from wagerigidity.estimation.wages.error.fit import estimate_error
from wagerigidity.estimation.wages.error.model import ERROR_NAMES, ErrorModel, YearlyErrors
from wagerigidity.estimation.wages.error.paired_years import autocovariance
from wagerigidity.estimation.wages.error.result import ErrorFit
from wagerigidity.estimation.wages.pay import Pay
from wagerigidity.estimation.wages.result import WageFit
from wagerigidity.estimation.wages.rigidity.model import RULES
from wagerigidity.estimation.wages.sample.usable import without_round_wages
from wagerigidity.estimation.wages.settings import Settings

_UNSEEN_ERRORS = {
    "a little unseen error": ErrorModel(share_error_free=0.7, probability=0.4, shape=1.0, scale=0.04),
    "a survey's error": ErrorModel(share_error_free=0.4, probability=0.6, shape=0.8, scale=0.06),
}
"""Errors to try on data that cannot reveal their own."""


class Doubt(Enum):
    """What a specification reads differently from the one that is best supported."""

    NONE = "none"
    HEAPS = "heaps"
    ROUNDING = "rounding"
    PERSISTENCE = "persistence"
    UNSEEN_ERROR = "unseen error"


RIVAL_READINGS = (Doubt.NONE, Doubt.HEAPS)
"""Fit decides which of these gives the estimate. The others only widen the range."""


@dataclass(frozen=True, eq=False)
class DataSpecification:
    pay: Pay
    error: ErrorFit | None
    steps: tuple[str, ...] = ()
    """What was done to the data, in words."""
    doubt: Doubt = Doubt.NONE

    @property
    def label(self) -> str:
        return ", ".join(self.steps) or "as reported"

    @property
    def errors(self) -> YearlyErrors:
        return self.error.errors if self.error else YearlyErrors.constant(None, len(self.pay.observed.years))

    def reading_heaps_as(self, heaps: str, step: str) -> "DataSpecification":
        return replace(self, pay=self.pay.under(replace(self.pay.settings, heaps=heaps)), steps=(*self.steps, step))


def data_specifications(fit: WageFit, progress: Progress) -> list[DataSpecification]:
    """The best supported comes first. Each of the others differs from it in one respect."""
    reported = _as_reported(fit, progress)
    is_rounded = warnings.ROUNDING in kinds_of(fit.notices)
    unrounded = _unrounded(fit, reported, progress) if is_rounded else None
    found = list(_readings_of_error(unrounded or reported, progress))
    if unrounded:
        found.append(replace(reported, doubt=Doubt.ROUNDING))
    if _has_heaps(found[0]):
        spread = found[0].reading_heaps_as("spread", "heaps spread out")
        found.insert(1, replace(spread, doubt=Doubt.HEAPS))
    return [
        each.reading_heaps_as("settlements", "heaps as settlements") if _has_heaps(each) else each for each in found
    ]


def _has_heaps(specification: DataSpecification) -> bool:
    """Whether it has heaps that are not yet set aside."""
    moments = specification.pay.moments
    settings = specification.pay.settings
    if moments is None or moments.details is None or settings.month_weights or settings.sets_heaps_aside:
        return False
    return heaped_share(moments) > 0


def _as_reported(fit: WageFit, progress: Progress) -> DataSpecification:
    settings = _plain(fit.settings)
    pay = type(fit.pay)(fit.data, settings)
    same_error_step = not (fit.settings.as_printed or fit.settings.drop_round_wages or fit.settings.bias_correction)
    return DataSpecification(pay, fit.error_fit if same_error_step else _error_of(pay, fit, progress))


def _plain(settings: Settings) -> Settings:
    """The user's knowledge of the data, without their choice of model. Locks on a family's shape belong to that."""
    kept = {*ERROR_NAMES, *(parameter.name for rule in RULES for parameter in rule.parameters)}
    return Settings(
        inflation=settings.inflation,
        method="default" if settings.as_printed else settings.method,
        error=settings.error,
        locks={name: lock for name, lock in settings.locks.items() if name in kept},
        inflation_band=settings.inflation_band,
        max_inflation_spread=settings.max_inflation_spread,
        month_weights=settings.month_weights,
    )


def _error_of(pay: Pay, fit: WageFit, progress: Progress) -> ErrorFit | None:
    """Step 1 anew. For earnings it is not a step of its own, so the fit's error stands."""
    if not pay.settings.month_weights:
        return pay.error_step(progress).error
    if fit.error_fit is None:
        return None
    return fit.error_fit.select([0] * len(pay.observed.years))


def _unrounded(fit: WageFit, reported: DataSpecification, progress: Progress) -> DataSpecification | None:
    """None if too few wages are left."""
    try:
        pay = type(reported.pay)(without_round_wages(fit.data).data, reported.pay.settings)
    except InputError:
        return None
    return DataSpecification(pay, _error_of(pay, fit, progress), steps=("without round wages",))


def _readings_of_error(base: DataSpecification, progress: Progress) -> Iterator[DataSpecification]:
    error = base.error
    moments = base.pay.moments
    settings = base.pay.settings
    if error is None:
        yield base
        if settings.method != "uncorrected" and not settings.error_locks:
            yield from _with_unseen_errors(base)
    elif error.distance is None or moments is None or settings.error_locks:
        yield base
    elif lasting := adjustments.persistence(moments):
        persistent = estimate_error(moments, {}, progress, persistence=lasting)
        yield replace(base, error=persistent, steps=(*base.steps, "lasting errors"))
        yield replace(base, doubt=Doubt.PERSISTENCE)
    elif adjustments.is_small_sample(error):
        unbiased = adjustments.without_bias(error, moments, {}, progress)
        yield replace(base, error=unbiased, steps=(*base.steps, "bias corrected"))
    else:
        yield base


def _with_unseen_errors(base: DataSpecification) -> Iterator[DataSpecification]:
    """Those that the data's reversals, if they have any, do not rule out."""
    pay = base.pay
    can_tell = pay.moments is not None and pay.can_reveal_error
    if can_tell and pay.settings.month_weights:
        return
    for label, model in _UNSEEN_ERRORS.items():
        error = ErrorFit.given(model, len(pay.observed.years))
        reversal = error.errors.error_rate * float(weibull.variance(model.scale, model.shape))
        if pay.moments is None or not can_tell or autocovariance(pay.moments).low < -reversal:
            yield replace(base, error=error, steps=(*base.steps, label), doubt=Doubt.UNSEEN_ERROR)

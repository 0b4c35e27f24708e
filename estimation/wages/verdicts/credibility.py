"""Which of the fitted models are credible, and how wide an interval each deserves."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from wagerigidity.estimation.chi_square import ChiSquare
from wagerigidity.estimation.common import Floats
from wagerigidity.estimation.wages.verdicts.fits import SpecificationFit
from wagerigidity.estimation.wages.verdicts.specifications import RIVAL_READINGS, Doubt

_STANDARD_ERRORS = 2.25
"""A little more than the usual 2, since the same data choose the models."""
_CREDIBLE_WITHIN = 6.0
"""How far a model's quasi-AIC may exceed the best. Beyond it, it is less than a twentieth as likely."""
_PRICE_OF_A_KIND = 6.0
"""The further deviance that each kind of parameter must save to give the estimate, so that chance seldom decides."""
_NEAR = 1.5
"""Where no model fits, one comes near the best if its deviance is within this multiple."""


@dataclass(frozen=True, eq=False)
class RatedFit:
    fit: SpecificationFit
    credible: bool
    """Whether it fits about as well as any under its specification."""
    test: ChiSquare
    """Of the closest fit under that specification."""
    widening: float = 1.0
    """For the misfit that is left under the best-supported specification."""

    def interval(self, for_misfit: bool = True) -> Floats:
        """The low ends, then the high ones. Where no model fits, they are widened."""
        margin = _STANDARD_ERRORS * self.fit.standard_errors * (self.widening if for_misfit else 1)
        return np.clip([self.fit.estimates - margin, self.fit.estimates + margin], 0, 1)

    def score(self) -> float:
        return _quasi_aic(self.fit, self.test)


def rate(fits: Sequence[SpecificationFit]) -> list[RatedFit]:
    """Specifications change the data, so models compete only within one. An unseen error leaves them as they are."""
    rated = []
    for specification in dict.fromkeys(fit.specification for fit in fits):
        own = [fit for fit in fits if fit.specification == specification]
        rivals = own
        if own[0].doubt is Doubt.UNSEEN_ERROR:
            rivals = own + [fit for fit in fits if fit.doubt is Doubt.NONE]
        test = _closest_fit(rivals)
        limit = min(_quasi_aic(rival, test) for rival in rivals) + _CREDIBLE_WITHIN
        rated += [RatedFit(each, credible=_quasi_aic(each, test) < limit, test=test) for each in own]
    widening = float(np.sqrt(max(best_supported(rated).test.misfit, 1)))
    return [replace(each, widening=widening) for each in rated]


def best_supported(rated: Sequence[RatedFit], share_raised: float = 1) -> RatedFit:
    """The simplest possible model that fits, under the reading of any heaps that fits better."""
    # A year with too few wages that are not round has only the specification that keeps them.
    readings = [each for each in rated if each.fit.doubt in RIVAL_READINGS] or rated
    specification = min(readings, key=lambda each: each.test.misfit).fit.specification
    rivals = _possible(under(rated, specification), share_raised)
    return min(rivals, key=lambda each: each.score() + _PRICE_OF_A_KIND * each.fit.model.parameter_kinds)


def estimates(best: RatedFit, rated: Sequence[RatedFit], share_raised: float) -> Floats:
    """Those of the best model. Where none fits, being best means little, so the median of those that come near it."""
    if not best.test.far_off:
        return best.fit.estimates
    rivals = _possible(under(rated, best.fit.specification), share_raised)
    near = [each.fit for each in rivals if each.fit.deviance <= _NEAR * best.fit.deviance]
    return np.median([fit.estimates for fit in near], axis=0)


def _possible(rivals: list[RatedFit], share_raised: float) -> list[RatedFit]:
    """Real rigidity gives its workers a raise, so r can hardly exceed the share who got one.

    A fit that says otherwise has used the pile at inflation and a menu cost to make the freezes.
    """
    return [each for each in rivals if each.fit.real <= share_raised + 0.1] or rivals


def under(rated: Sequence[RatedFit], specification: str) -> list[RatedFit]:
    return [each for each in rated if each.fit.specification == specification]


def _closest_fit(fits: Sequence[SpecificationFit]) -> ChiSquare:
    """Sparse cells inflate the deviance, and far tails Pearson's statistic, so the smaller is taken."""
    closest = min(fits, key=lambda fit: fit.deviance)
    return ChiSquare(min(closest.deviance, closest.test.statistic), closest.test.df)


def _quasi_aic(fit: SpecificationFit, test: ChiSquare) -> float:
    return fit.deviance / max(test.misfit, 1) + 2 * fit.parameter_count

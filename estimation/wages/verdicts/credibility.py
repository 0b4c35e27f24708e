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
    candidate: SpecificationFit
    credible: bool
    """Whether it fits about as well as any under its treatment."""
    test: ChiSquare
    """Of the closest fit under that treatment."""
    widening: float = 1.0
    """For the misfit that is left under the best-supported treatment."""

    def interval(self, for_misfit: bool = True) -> Floats:
        """The low ends, then the high ones. Where no model fits, they are widened."""
        margin = _STANDARD_ERRORS * self.candidate.standard_errors * (self.widening if for_misfit else 1)
        return np.clip([self.candidate.estimates - margin, self.candidate.estimates + margin], 0, 1)

    def score(self) -> float:
        return _quasi_aic(self.candidate, self.test)


def rate(candidates: Sequence[SpecificationFit]) -> list[RatedFit]:
    """Treatments change the data, so models compete only within one. An unseen error leaves them as they are."""
    rated = []
    for treatment in dict.fromkeys(candidate.treatment for candidate in candidates):
        own = [candidate for candidate in candidates if candidate.treatment == treatment]
        rivals = own
        if own[0].doubt is Doubt.UNSEEN_ERROR:
            rivals = own + [candidate for candidate in candidates if candidate.doubt is Doubt.NONE]
        test = _closest_fit(rivals)
        limit = min(_quasi_aic(rival, test) for rival in rivals) + _CREDIBLE_WITHIN
        rated += [RatedFit(each, credible=_quasi_aic(each, test) < limit, test=test) for each in own]
    widening = float(np.sqrt(max(best_supported(rated).test.misfit, 1)))
    return [replace(each, widening=widening) for each in rated]


def best_supported(rated: Sequence[RatedFit], share_raised: float = 1) -> RatedFit:
    """The simplest possible model that fits, under the reading of any heaps that fits better."""
    # A year with too few wages that are not round has only the treatment that keeps them.
    readings = [each for each in rated if each.candidate.doubt in RIVAL_READINGS] or rated
    treatment = min(readings, key=lambda each: each.test.misfit).candidate.treatment
    rivals = _possible(under(rated, treatment), share_raised)
    return min(rivals, key=lambda each: each.score() + _PRICE_OF_A_KIND * each.candidate.model.parameter_kinds)


def estimates(best: RatedFit, rated: Sequence[RatedFit], share_raised: float) -> Floats:
    """Those of the best model. Where none fits, being best means little, so the median of those that come near it."""
    if not best.test.far_off:
        return best.candidate.estimates
    rivals = _possible(under(rated, best.candidate.treatment), share_raised)
    near = [each.candidate for each in rivals if each.candidate.deviance <= _NEAR * best.candidate.deviance]
    return np.median([candidate.estimates for candidate in near], axis=0)


def _possible(rivals: list[RatedFit], share_raised: float) -> list[RatedFit]:
    """Real rigidity gives its workers a raise, so r can hardly exceed the share who got one.

    A fit that says otherwise has used the pile at inflation and a menu cost to make the freezes.
    """
    return [each for each in rivals if each.candidate.real <= share_raised + 0.1] or rivals


def under(rated: Sequence[RatedFit], treatment: str) -> list[RatedFit]:
    return [each for each in rated if each.candidate.treatment == treatment]


def _closest_fit(candidates: Sequence[SpecificationFit]) -> ChiSquare:
    """Sparse cells inflate the deviance, and far tails Pearson's statistic, so the smaller is taken."""
    closest = min(candidates, key=lambda candidate: candidate.deviance)
    return ChiSquare(min(closest.deviance, closest.test.statistic), closest.test.df)


def _quasi_aic(candidate: SpecificationFit, test: ChiSquare) -> float:
    return candidate.deviance / max(test.misfit, 1) + 2 * candidate.parameter_count

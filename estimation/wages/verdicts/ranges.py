"""One measure's range, built up step by step so that the step which matters most can be named."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from wagerigidity.estimation.wages.verdicts.credibility import RatedFit, under
from wagerigidity.estimation.wages.verdicts.result import MEASURES
from wagerigidity.estimation.wages.verdicts.specifications import Doubt

FIRM_WIDTH = 0.2
LOOSE_WIDTH = 0.5

_HEAPS = "whether heaps of identical raises are settlements, or raises that were rounded or indexed"
_DOUBTS = {
    # The specification that doubts nothing is a rival only if the other reading of the heaps fits better.
    Doubt.NONE: _HEAPS,
    Doubt.HEAPS: _HEAPS,
    Doubt.ROUNDING: "whether freezes at round wages are real, or come from rounding in the report",
    Doubt.PERSISTENCE: "how far errors persist",
    Doubt.UNSEEN_ERROR: "how much measurement error there is, which these data cannot reveal",
}
_SHAPE = "the shape assumed for notional changes"
_REVIEWS = "how many freezes are wages that were simply not reviewed"
_MISFIT = "No model fits these wages closely, so the range is widened in step with the misfit."


@dataclass(frozen=True)
class Range:
    low: float
    high: float
    reason: str
    largest_effect: float
    """Of what the `reason` names: how far it moves an end of the range, or the estimate."""
    rests_on_a_choice: bool = False
    """Whether the `reason` names a choice of model or of data, which a larger sample would not settle."""

    def including(self, low: float, high: float, reason: str, shift: float = 0, is_a_choice: bool = False) -> "Range":
        wider = replace(self, low=min(self.low, float(low)), high=max(self.high, float(high)))
        effect = max(self.low - wider.low, wider.high - self.high, shift)
        if effect > self.largest_effect:
            return replace(wider, reason=reason, largest_effect=effect, rests_on_a_choice=is_a_choice)
        return wider


def range_of(measure: str, best: RatedFit, rated: Sequence[RatedFit]) -> Range:
    """Sampling error, then any misfit, then the other credible models, then each other specification."""
    column = MEASURES.index(measure)
    estimate = float(best.fit.estimates[column])
    low, high = best.interval(for_misfit=False)[:, column].tolist()
    found = Range(low, high, _sampling_error(high - low), largest_effect=max(estimate - low, high - estimate))
    low, high = best.interval()[:, column].tolist()
    found = found.including(low, high, _MISFIT)

    def including(others: Sequence[RatedFit], subject: str) -> Range:
        if not others:
            return found
        ends = np.array([each.interval()[:, column] for each in others])
        likeliest = min(others, key=RatedFit.score)
        shift = abs(float(likeliest.fit.estimates[column]) - estimate)
        return found.including(ends.min(), ends.max(), f"It depends on {subject}.", shift, is_a_choice=True)

    credible = [each for each in rated if each.credible]
    rivals = under(credible, best.fit.specification)
    all_reviewed = best.fit.model.all_reviewed
    found = including([each for each in rivals if each.fit.model.all_reviewed == all_reviewed], _SHAPE)
    found = including([each for each in rivals if each.fit.model.all_reviewed != all_reviewed], _REVIEWS)
    for specification in dict.fromkeys(each.fit.specification for each in credible):
        if specification != best.fit.specification:
            others = under(credible, specification)
            found = including(others, _DOUBTS[others[0].fit.doubt])
    return found


def _sampling_error(width: float) -> str:
    if width < FIRM_WIDTH:
        return "The range is mostly sampling error, and the models that fit agree."
    return "The range is mostly sampling error: these wage changes say too little about it."

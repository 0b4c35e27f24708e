"""One measure's range, built up step by step so that the step which widens it most can be named."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from wagerigidity.estimation.wages.checks.verdicts.result import MEASURES
from wagerigidity.estimation.wages.checks.verdicts.treatments import Doubt
from wagerigidity.estimation.wages.checks.verdicts.weighing import Weighed, under

_DOUBTS = {
    Doubt.HEAPS: "whether heaps of identical raises are settlements, or raises that were rounded or indexed",
    Doubt.ROUNDING: "whether round wages were rounded in the report",
    Doubt.PERSISTENCE: "how far errors persist",
    Doubt.UNSEEN_ERROR: "how much measurement error there is, which these data cannot reveal",
}
_MISFIT = "No model fits these wages closely, so the range is widened in step with the misfit."


@dataclass(frozen=True)
class Range:
    low: float
    high: float
    reason: str
    largest_step: float

    def including(self, low: float, high: float, reason: str) -> "Range":
        wider = replace(self, low=min(self.low, float(low)), high=max(self.high, float(high)))
        step = (wider.high - wider.low) - (self.high - self.low)
        return replace(wider, reason=reason, largest_step=step) if step > self.largest_step else wider


def range_of(measure: str, best: Weighed, weighed: Sequence[Weighed]) -> Range:
    """Sampling error, then any misfit, then the other credible models, then each other treatment."""
    column = MEASURES.index(measure)
    low, high = best.interval(for_misfit=False)[:, column].tolist()
    found = Range(low, high, _sampling_error(high - low), largest_step=high - low)
    low, high = best.interval()[:, column].tolist()
    found = found.including(low, high, _MISFIT)

    credible = [each for each in weighed if each.credible]
    rivals = under(credible, best.candidate.treatment)
    alike = [each for each in rivals if each.candidate.model.all_reviewed == best.candidate.model.all_reviewed]
    found = _including(found, alike, column, "It depends on the shape assumed for notional changes.")
    reason = "It depends on how many freezes are wages that were simply not reviewed."
    found = _including(found, rivals, column, reason)

    for treatment in dict.fromkeys(each.candidate.treatment for each in credible):
        if treatment != best.candidate.treatment:
            others = under(credible, treatment)
            doubt = others[0].candidate.doubt
            # The treatment that doubts nothing differs from the best only in its reading of the heaps.
            found = _including(found, others, column, f"It depends on {_DOUBTS.get(doubt, _DOUBTS[Doubt.HEAPS])}.")
    return found


def _including(found: Range, others: Sequence[Weighed], column: int, reason: str) -> Range:
    if not others:
        return found
    ends = np.array([each.interval()[:, column] for each in others])
    return found.including(ends.min(), ends.max(), reason)


def _sampling_error(width: float) -> str:
    if width < 0.15:
        return "The range is mostly sampling error, and the models that fit agree."
    return "The range is mostly sampling error: these wage changes say too little about it."

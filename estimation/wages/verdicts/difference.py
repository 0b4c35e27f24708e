"""The difference between the results of two samples."""

from math import hypot

import numpy as np

from wagerigidity.estimation.common import NORMAL_95, Interval
from wagerigidity.estimation.wages.sample.histograms import Histograms
from wagerigidity.estimation.wages.verdicts.result import Verdict


def difference(first: Interval, second: Interval) -> Interval:
    """Newcombe's (1998) interval for independent samples, which keeps the asymmetry of each estimate's own."""
    estimate = first.estimate - second.estimate
    below = hypot(first.estimate - first.low, second.high - second.estimate)
    above = hypot(first.high - first.estimate, second.estimate - second.low)
    return Interval(estimate, low=estimate - below, high=estimate + above)


def verdict_difference(first: Verdict, second: Verdict) -> Interval:
    """Doubts about the model do not average out, so the range takes in every pair of values that the verdicts allow."""
    estimate = first.known_estimate - second.known_estimate
    return Interval(estimate, low=first.low - second.high, high=first.high - second.low)


def observed_freezes(cells: Histograms) -> Interval:
    """The share of all these years' changes, with Wilson's interval at their effective number."""
    share = float(np.average(cells.zero_shares(cells.shares), weights=cells.counts))
    if not cells.sized:
        return Interval(share)
    pull = NORMAL_95**2 / float(cells.effective.sum())
    middle = (share + pull / 2) / (1 + pull)
    margin = float(np.sqrt(pull * share * (1 - share) + pull**2 / 4)) / (1 + pull)
    return Interval(share, low=middle - margin, high=middle + margin)

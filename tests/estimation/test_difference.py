from math import isnan

import pandas as pd
import pytest
from statsmodels.stats.proportion import confint_proportions_2indep

import wagerigidity as wr
from wagerigidity.estimation.wages.verdicts.difference import difference, observed_freezes, verdict_difference
from wagerigidity.estimation.wages.verdicts.result import Status


def freezes(frozen, changed):
    lower = [0, *range(-4, 4)]
    cells = {"lower": lower, "upper": [0, *range(-3, 5)], "count": [frozen] + [changed // 8] * 8}
    return observed_freezes(wr.read(pd.DataFrame(cells)).histograms)


@pytest.mark.parametrize(("first", "second"), [(33, 25), (1, 300)])
def test_the_difference_in_freezes_has_newcombes_interval(first, second):
    found = difference(freezes(first, 456), freezes(second, 560))
    expected = confint_proportions_2indep(first, first + 456, second, second + 560, method="newcomb")
    assert (found.low, found.high) == pytest.approx(expected, abs=1e-6)


def test_verdicts_differ_by_any_pair_of_their_values_and_an_unknown_one_gives_no_estimate():
    loose = wr.Verdict(estimate=0.5, low=0.3, high=0.6, status=Status.LOOSE, reason="")
    unknown = wr.Verdict(estimate=0.2, low=0.1, high=0.9, status=Status.UNKNOWN, reason="")
    found = verdict_difference(loose, unknown)
    assert isnan(found.estimate)
    assert (found.low, found.high) == pytest.approx((-0.6, 0.5))

"""The shortcuts of the error step, against the plain way of computing the same thing."""

import numpy as np
import pytest

import wagerigidity as wr
from tests.conftest import SURVEY_ERROR
from wagerigidity.estimation.wages.error.default_distance import DefaultDistance
from wagerigidity.estimation.wages.error.distance import Distance
from wagerigidity.estimation.wages.error.paired_years import PairedYears


@pytest.mark.parametrize("missing", [[], [2005, 2008]], ids=["every year", "an isolated change"])
def test_scales_stepped_together_give_the_jacobian_of_one_step_at_a_time(missing):
    panel = wr.simulate(error=SURVEY_ERROR, workers=2000, years=12)
    moments = wr.read(panel[~panel.year.isin(missing)]).data
    years = PairedYears(moments)

    # So much error that both penalties are in force.
    x = np.array([0.1, 0.9, 0, *np.log(np.linspace(0.08, 0.12, len(years.first)))])
    distance = DefaultDistance(years, x)
    penalties = distance.residuals(x, years.total)[distance.moment_count :]
    assert penalties[: len(moments.years)].any()
    assert penalties[len(moments.years) :].any()

    steps = np.full(len(x), 1e-7)
    free = np.arange(len(x)) != 1
    np.testing.assert_allclose(
        distance.jacobian(x, steps, free), Distance.jacobian(distance, x, steps, free), atol=1e-3
    )

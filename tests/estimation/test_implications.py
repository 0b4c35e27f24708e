from dataclasses import replace

import numpy as np
import pytest

import wagerigidity as wr
from wagerigidity.data.macro.published import BASELINE
from wagerigidity.data.wages.examples import find_example
from wagerigidity.estimation.macro.durations import Calibration
from wagerigidity.estimation.macro.paths import after_wage_shock
from wagerigidity.estimation.wages.rigidity import implications

LAPLACE = wr.RigidityModel(0.5, 0, menu_cost_1=0, menu_cost_2=0, expected_inflation=0.02, centre=0.035, shape=1.0)


def test_grease_follows_the_laplace_closed_form_and_real_rigidity_ignores_inflation():
    rates = np.array([0, 0.03, 0.08])
    found = implications.at_inflation(LAPLACE, rates)
    cuts = np.exp(-(rates + 0.015) / LAPLACE.scale) / 2
    np.testing.assert_allclose(found.freezes, 0.5 * cuts, atol=2e-5)
    np.testing.assert_allclose(found.sweep_up, 0.5 * cuts * LAPLACE.scale)
    assert np.ptp(implications.at_inflation(replace(LAPLACE, nominal=0, real=0.5), rates).sweep_up) < 1e-12
    sandy = implications.at_inflation(replace(LAPLACE, nominal=0), rates, sand=0.2)
    np.testing.assert_allclose(sandy.standard_deviation, np.sqrt(2) * (LAPLACE.scale + 0.2 * rates), rtol=0.01)


def test_earnings_stand_still_after_a_january_freeze_or_two_freezes():
    frozen = 0.5 * np.exp(-0.035 / LAPLACE.scale) / 2
    found = implications.CELLS.zero_shares(implications.earnings_shares(LAPLACE, january=0.3))
    assert found == pytest.approx(0.3 * frozen + 0.7 * frozen**2, abs=1e-4)


def test_frequencies_give_their_durations_and_the_shock_obeys_the_phillips_curve():
    parameters = Calibration().with_months(np.array(BASELINE.estimates), prices=3 / 0.3, wages=3 / 0.2)
    assert Calibration().months(parameters) == pytest.approx((10, 15))
    beta, rho, *_, zeta, _ = parameters
    inflation, wage = after_wage_shock(parameters, 40).to_numpy().T
    new = inflation[1:] - rho * inflation[:-1]
    np.testing.assert_allclose(new[:-1], beta * new[1:] + zeta * wage[1:-1], atol=1e-10)
    assert (wage[0], round(wage[-1], 2)) == (1, 0)


def test_a_shared_mystery_keeps_its_answer():
    truth = find_example("mystery-1").truth
    # The first two bytes of SHA-256("1") are 107 and 134.
    assert (truth.nominal, truth.real) == (0.44, 0.32)

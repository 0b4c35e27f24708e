import json

import numpy as np
import pandas as pd
import pytest
from statsmodels.tsa.api import VAR

import wagerigidity as wr
from tests import macro_economy
from tests.macro_economy import TRUTH
from tests.release import example_macro_fit
from wagerigidity.cli import main
from wagerigidity.data.macro.published import BASELINE
from wagerigidity.estimation.macro.distance import Distance
from wagerigidity.estimation.macro.durations import Calibration
from wagerigidity.estimation.macro.model import BOUNDS, solve
from wagerigidity.estimation.macro.var import companion, fit_var, lags_by_aic

LOW, HIGH = np.array(list(BOUNDS.values())).T


@pytest.fixture(scope="module")
def us():
    return example_macro_fit()


@pytest.mark.parametrize("truth", [TRUTH, dict(zip(TRUTH, (0.9, 0.7, 0.4, 1.0, 0.5, 0.2, 0.3)))])
def test_parameters_come_back_from_an_exact_var(truth):
    exact = companion(macro_economy.exact_var(**truth))[None]
    found = Distance(exact, np.full((2, 10), 0.05)).local_minima(LOW, HIGH).best()
    np.testing.assert_allclose(found.x[0], list(truth.values()), atol=1e-6)


def test_a_long_simulated_economy_of_ready_made_variables_is_recovered_and_not_rejected():
    rows = macro_economy.simulate(macro_economy.exact_var(**TRUTH), 8000, np.random.default_rng(1))
    frame = pd.DataFrame(100 * rows, columns=["dq", "h", "cy", "pi", "s"]).assign(
        year=1000 + np.arange(8000) // 4, quarter=np.arange(8000) % 4 + 1
    )
    found = wr.fit_macro(frame[frame.year <= 2200], lags=2, start="1001Q1")
    assert all(i.low <= TRUTH[name] <= i.high for name, i in found.parameters.items())
    assert found.parameters["zeta"].high < 2 * found.parameters["zeta"].low
    assert found.wald.test.p_value > 0.05
    assert (found.wald.test.df, found.wald.q.df) == (13, 20)


def test_var_equals_statsmodels(us):
    data = np.vstack([us.var.states[0].reshape(3, 5)[::-1], us.var.states[1:, :5]])
    ours = fit_var(data, 3)
    oracle = VAR(data).fit(3, trend="n")
    np.testing.assert_allclose(ours.coefficients, oracle.params.T, atol=1e-9)
    np.testing.assert_allclose(ours.standard_errors, oracle.stderr.T)
    assert lags_by_aic(data, 6) == VAR(data).select_order(6, trend="n").aic
    growth = oracle.forecast(data[-3:], 2000)[:, 0].sum()
    assert us.cycles.productivity.iloc[-1] == pytest.approx(-growth)


def test_derivatives_equal_differences(us):
    x = np.array(list(TRUTH.values()))
    companions = np.repeat(us.var.companion[None], 7, axis=0)
    up, down = (solve(x + step * np.eye(7), companions).gaps(companions).values for step in (1e-6, -1e-6))
    slopes = solve(x[None], companions[:1]).gaps(companions[:1]).slopes[0]
    np.testing.assert_allclose(slopes, (up - down) / 2e-6, atol=1e-6)


@pytest.mark.parametrize(
    ("choices", "known"),
    [
        ({}, (0.9999, 0.000, 0, 1.99, -0.26, 0.045, 0.075)),
        ({"start": "1960Q1", "end": "2002Q1"}, (0.941, 0.074, 0, 2.49, -0.93, 0.040, 0.038)),
        ({"funds_rate": True}, (0.986, 0, 0, 1.74, -0.68, 0.047, 0.074)),
    ],
)
@pytest.mark.usefixtures("few_resamples")
def test_the_2022_vintage_gives_the_known_estimates(choices, known):
    assert (np.abs(wr.fit_macro(**choices).estimate - known) <= np.array([0.5, 0.5, 0.5, 5, 5, 0.5, 0.5]) / 1000).all()


def test_known_correlations_and_cautions(us):
    np.testing.assert_allclose(
        us.evaluate().correlations().T, [[0.854, 0.849, 0.950], [0.831, 0.226, 0.825]], atol=6e-4
    )
    assert {(notice.kind.code, *notice.parameters) for notice in us.notices} >= {
        ("parameter_bound", "beta"),
        ("parameter_bound", "rho_w"),
        ("restrictions_rejected",),
    }
    assert us.profiles.distance.min() == pytest.approx(us.evaluate().distance, abs=1e-3)
    assert us.evaluate(zeta=0.1).distance > us.evaluate().distance + 1
    assert us.evaluate().cross_correlations().actual[3] == pytest.approx(
        us.cycles.output.corr(us.cycles.inflation.shift(-3))
    )


def test_table_2_recomputed():
    table_1 = np.array(BASELINE.estimates)
    prices = [calibration.months(table_1).prices for calibration in BASELINE.prices]
    wages = [calibration.months(table_1).wages for calibration in BASELINE.wages]
    np.testing.assert_allclose(prices, [13.07, 16.24, 11.14, 14.34], atol=0.005)
    np.testing.assert_allclose(wages, [13.62, 15.68, 16.23, 8.62, 11.44, 12.56, 6.28, 8.53, 9.59], atol=0.005)
    assert np.isnan(Calibration(sigma=2).months(table_1).wages)


def test_the_command_locks_and_prints_json(capsys):
    assert main(["macro", "--lock", "beta=0.99", "--lags", "aic", "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert list(found["parameters"]) == list(TRUTH)
    assert set(found["parameters"]["beta"].values()) == {0.99}
    assert found["wald"]["df"] == 10 * found["sample"]["lags"] - 6


@pytest.mark.parametrize(
    ("choices", "message"),
    [
        ({"start": "1952Q1", "end": "2020Q2"}, "explosive.*End the sample before"),
        ({"start": "1995Q1", "end": "2000Q4"}, "too short a sample: 24 quarters"),
        ({"start": "1940Q1"}, "from 1948Q1 to 2022Q2"),
        ({"start": "1952"}, "Write it like 1952Q1"),
        ({"lags": 0}, "1 to 6"),
        ({"locks": {"beta": 1}}, "between 0.5 and 0.9999"),
    ],
)
def test_what_cannot_be_estimated_is_explained(choices, message):
    with pytest.raises(wr.InputError, match=message):
        wr.fit_macro(**choices)


def test_an_indeterminate_model_draws_no_paths(us):
    with pytest.raises(wr.InputError, match="indeterminate"):
        us.evaluate(beta=1.05)

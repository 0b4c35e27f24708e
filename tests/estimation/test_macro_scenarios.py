"""Responses, forecasts and counterfactuals, against statsmodels and the model's equations solved by brute force."""

import json
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from statsmodels.tsa.api import VAR

import wagerigidity as wr
from tests.macro_economy import TRUTH
from tests.release import example_macro_fit
from wagerigidity.cli import main
from wagerigidity.data.macro.series import assign_roles
from wagerigidity.estimation.macro.variables import Construction, untrended, window

SERIES = ["inflation", "wage_growth", "labour_share"]
DQ, H, CY, PI, S = range(5)


@pytest.fixture(scope="module")
def fit():
    return example_macro_fit()


@pytest.fixture(scope="module")
def raw():
    return untrended(assign_roles([]).table, Construction())


@pytest.fixture(scope="module")
def oracle(raw):
    return VAR(window(raw, Construction(), 3).to_numpy()).fit(3, trend="n")


def wide(table, column):
    return table.pivot_table(column, "quarter", "series")[SERIES].to_numpy()


def three_series(variables, share_before=0.0):
    wage_growth = np.diff(variables[:, S], prepend=share_before) + variables[:, PI] + variables[:, DQ]
    return np.column_stack([variables[:, PI], wage_growth, variables[:, S]])


def test_the_vars_responses_equal_statsmodels(fit, oracle):
    expected = oracle.irf(20).orth_irfs
    for shock, (_, rows) in enumerate(fit.responses().groupby("shock", sort=False)):
        assert wide(rows, "var") == pytest.approx(three_series(expected[:, :, shock]), abs=1e-12)
    # Soon after a shock, the band from draws is about that of the delta method.
    rows = fit.responses().query("shock == 'prices' and series == 'inflation' and quarter <= 4")
    by_delta_method = 2 * 1.96 * oracle.irf(4).stderr(orth=True)[:, PI, PI]
    assert (rows.high - rows.low).to_numpy() == pytest.approx(by_delta_method, rel=0.2)


def test_the_vars_forecast_and_its_band_equal_statsmodels(fit, oracle, raw):
    middle, low, high = oracle.forecast_interval(oracle.endog[-3:], 12)
    sample = raw.loc["1951Q2":"2002Q1"]
    drift = np.polyfit(np.arange(len(sample)), sample.s, 1)[0]
    means = np.array([sample.pi.mean(), sample.pi.mean() + sample.dq.mean() + drift, 0])
    found = fit.forecast()
    assert wide(found, "var") == pytest.approx(three_series(middle, oracle.endog[-1, S]) + means, abs=1e-10)
    for column, expected in (("low", low), ("high", high)):
        assert wide(found, column)[:, [0, 2]] == pytest.approx(expected[:, [PI, S]] + means[[0, 2]], abs=1e-10)
    assert wide(found, "actual")[:, 0] == pytest.approx(raw.pi.loc["2002Q2":"2005Q1"].to_numpy())

    # Wage growth is no variable of the VAR, so its band is checked on simulated futures.
    rng = np.random.default_rng(0)
    futures = [np.zeros((20_000, 5))] * 3
    for _ in range(12):
        shocks = rng.multivariate_normal(np.zeros(5), oracle.sigma_u, 20_000)
        futures.append(sum(futures[-1 - lag] @ oracle.coefs[lag].T for lag in range(3)) + shocks)
    growth = futures[-1][:, S] - futures[-2][:, S] + futures[-1][:, PI] + futures[-1][:, DQ]
    assert (wide(found, "high") - wide(found, "var"))[-1, 1] == pytest.approx(1.96 * growth.std(), rel=0.02)


def solved_by_brute_force(values, companion, state, before, shocks=(0, 0), horizon=500):
    """This quarter's inflation and labour share and those expected after it, from equations 20 and 21 stacked over a
    long horizon. The real side follows the VAR from `state`, and the `shocks` to the two equations do not last.
    """
    beta, rho_p, rho_w, eta_c, eta_h, zeta, gamma = (values[name] for name in TRUTH)
    states = [state]
    for _ in range(horizon + 1500):
        states.append(companion @ states[-1])
    states = np.array(states)
    dq = states[:, DQ]
    ahead = dq[::-1].cumsum()[::-1] - dq
    flexible = ahead + eta_c * (states[:, CY] + states[:, H] - ahead) + eta_h * states[:, H]

    def gaps(unknowns):
        pi, s = np.column_stack([before, unknowns.reshape(2, horizon), unknowns.reshape(2, horizon)[:, -1]])
        growth = np.diff(s) + pi[1:] + dq[: horizon + 1]
        prices = pi[1:-1] - rho_p * pi[:-2] - zeta * s[1:-1] - beta * (pi[2:] - rho_p * pi[1:-1])
        wages = growth[:-1] - rho_w * pi[:-2] - gamma * (flexible[:horizon] - s[1:-1])
        wages -= beta * (growth[1:] - rho_w * pi[1:-1])
        prices[0] -= shocks[0]
        wages[0] -= shocks[1]
        return np.concatenate([prices, wages])

    constant = gaps(np.zeros(2 * horizon))
    slopes = np.column_stack([gaps(unit) - constant for unit in np.eye(2 * horizon)])
    return np.linalg.solve(slopes, -constant).reshape(2, horizon).T


def shocks_that_give(target, values, companion, state, before):
    """The model is linear in them."""
    without, *with_each = (solved_by_brute_force(values, companion, state, before, u)[0] for u in ((0, 0), *np.eye(2)))
    return np.linalg.solve(np.column_stack(with_each) - without[:, None], target - without)


def with_model(variables, modelled):
    return np.column_stack([variables[:, :3], modelled[: len(variables)]])


def test_the_models_responses_and_forecast_equal_its_equations_solved_by_brute_force(fit, oracle):
    companion = fit.var.companion
    estimate = fit.evaluate().values
    response = oracle.irf(20).orth_irfs[:, :, H]
    state = np.append(response[0], np.zeros(10))
    shocks = shocks_that_give(response[0, [PI, S]], estimate, companion, state, before=(0, 0))
    for values in (estimate, TRUTH):
        expected = with_model(response, solved_by_brute_force(values, companion, state, (0, 0), shocks))
        found = fit.responses(**values).query("shock == 'hours'")
        assert wide(found, "model") == pytest.approx(three_series(expected), abs=1e-8)

    last = fit.var.states[-1]
    future = oracle.forecast(oracle.endog[-3:], 12)
    expected = with_model(future, solved_by_brute_force(TRUTH, companion, companion @ last, last[[PI, S]]))
    found = fit.forecast(**TRUTH)
    gap = three_series(expected, last[S]) - three_series(future, last[S])
    assert wide(found, "model") - wide(found, "var") == pytest.approx(gap, abs=1e-8)


def test_a_counterfactual_replays_the_same_shocks_under_other_durations(fit):
    months = fit.durations()
    unchanged = fit.counterfactual(price_months=months["prices"].estimate, wage_months=months["wages"].estimate)
    assert unchanged.counterfactual.to_numpy() == pytest.approx(unchanged.actual.to_numpy(), abs=1e-10)

    # Prices that last 6 months change with a chance of a half, and competition divides the slope by 1 + 6 ω.
    estimate = fit.evaluate().values
    supposed = estimate | {"zeta": 0.5 * (1 - 0.5 * estimate["beta"]) / 0.5 / (1 + 6 * 0.54)}
    first = fit.quarters.get_loc(pd.Period("1974Q1"))
    states = fit.var.states[first : first + 3]
    path = [states[0, [PI, S]]]
    for previous, state in pairwise(states):
        shocks = shocks_that_give(state[[PI, S]], estimate, fit.var.companion, state, previous[[PI, S]])
        path.append(solved_by_brute_force(supposed, fit.var.companion, state, path[-1], shocks)[0])
    found = fit.counterfactual("1974Q1", "1974Q2", price_months=6)
    gap = (wide(found, "counterfactual") - wide(found, "actual"))[:, [0, 2]]
    assert gap == pytest.approx(np.array(path[1:]) - states[1:, [PI, S]], abs=1e-7)
    assert abs(gap).min() > 1e-4


@pytest.mark.parametrize(
    ("arguments", "message"),
    [({"start": "1900Q1"}, "within the sample"), ({"wage_months": 3}, "more than 3"), ({"zta": 1}, "no parameter")],
)
def test_a_counterfactual_that_cannot_be_is_refused(fit, arguments, message):
    with pytest.raises(wr.InputError, match=message):
        fit.counterfactual(**arguments)


@pytest.mark.usefixtures("few_resamples")
def test_the_euro_area_comes_with_its_caveats(capsys):
    locks = ["--lock", "beta=0.99", "--lock", "eta_c=1", "--lock", "eta_h=1"]
    assert main(["macro", "--example", "euro-area", "--start", "1985Q1", "--end", "latest", *locks, "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert found["sample"]["end"] == "2017Q4"
    assert "count workers, not hours" in found["warnings"][0]
    assert [found["months"][name]["estimate"] for name in ("prices", "wages")] == pytest.approx([13.8, 12.6], abs=0.1)
    assert len(found["responses"]) == 5 * 21 * 3
    assert found["forecast"][0]["quarter"] == "2018Q1"
    assert found["forecast"][0]["actual"] is None

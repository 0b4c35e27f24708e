import json
from dataclasses import replace

import numpy as np
import pytest

import wagerigidity as wr
from tests.release import example_fit
from wagerigidity.cli import main
from wagerigidity.estimation.wages.earnings.likelihood import (
    EarningsAndErrorLikelihood,
    EarningsLikelihood,
    ErrorVariance,
)
from wagerigidity.estimation.wages.earnings.months import mixing
from wagerigidity.estimation.wages.earnings.six_moments import error_moment, observed_six, six_moments
from wagerigidity.estimation.wages.error.integrals import Cells
from wagerigidity.estimation.wages.error.model import YearlyErrors
from wagerigidity.estimation.wages.rigidity.model import PAPER_MODEL
from wagerigidity.estimation.wages.sample.histograms import INCOME_EDGES, Histograms

pytestmark = pytest.mark.slow

UNIFORM = (1 / 12,) * 12
MONTHS = (0.35, 0.03, 0.03, 0.15, 0.03, 0.03, 0.17, 0.03, 0.04, 0.08, 0.03, 0.03)
TRUTH = wr.RigidityModel(real=0.3, inflation_spread=0.007, menu_cost_1=0, menu_cost_2=0, scale=0.04)
ERROR = wr.ErrorModel(0.5, 0.3, 0.8, 0.05)
EXACT_ZERO = np.where(np.abs(INCOME_EDGES) < 0.001, np.sign(INCOME_EDGES) * 1e-12, INCOME_EDGES)


@pytest.mark.parametrize(
    ("means", "known"),
    [
        ((0, 0, 0), (3.194120e-3, -1.489815e-4, 8.694298e-5, 1.583648e-5, -1.042577e-5, -8.508221e-6)),
        ((0.02, 0.06, 0.03), (3.268600e-3, -2.482870e-4, 8.655256e-5, 1.635822e-5, -1.070680e-5, -9.443887e-6)),
    ],
)
def test_six_moments_equal_the_check_values(means, known):
    variances = np.array([0.001, 0.002, 0.003])
    chances = np.array([0.2, 0.3, 0.4])
    scales = np.array([0.03, 0.04, 0.05])
    cumulants = np.column_stack([means, variances, 2 * variances**1.5, 6 * variances**2])
    second, fourth = (chances * error_moment(order, 1.0, scales, trimmed=False) for order in (2, 4))
    found = six_moments(np.array(UNIFORM), cumulants, error_free=0.5, second=second, fourth=fourth)
    np.testing.assert_allclose(found, known, rtol=1e-6)


@pytest.mark.parametrize(
    ("before", "now", "known"),
    [
        (85, 89, {86: 0.25, 87: 0.285714, 88: 0.287013, 89: 0.177273}),
        (89, 85, {85: 0.083333, 86: 0.25, 87: 0.285714, 88: 0.287013, 89: 0.093939}),
        (83, 87, {83: 0.119949, 84: 0.338384, 86: 0.338384, 87: 0.203283}),
        (85, 85, {85: 1}),
    ],
)
def test_psi_equals_the_check_values(before, now, known):
    bounds = np.round(EXACT_ZERO, 9)
    psi = mixing(Cells.between(bounds[:-1], bounds[1:]), tuple(EXACT_ZERO), UNIFORM)
    assert psi.shape == (186, 34_596)
    np.testing.assert_allclose(psi.sum(0), 1)
    np.testing.assert_allclose(
        psi[:, [186 * before + now]].toarray()[:, 0], [known.get(i, 0) for i in range(186)], atol=1e-6
    )


def test_spikes_equal_the_check_values():
    cells = Histograms((0,), EXACT_ZERO, np.full((1, 186), 1 / 186), np.ones(1), np.ones(1))
    likelihood = EarningsLikelihood(PAPER_MODEL, cells, UNIFORM, YearlyErrors.constant(ERROR, 1))
    rows = np.zeros(1, int)
    arguments = likelihood.arguments(np.array([[*TRUTH.to_vector(), 0]]))
    spikes = (
        likelihood.wage_shares(arguments, rows).this_year[0, 0, -1],
        likelihood.without_error(arguments, rows)[0, 85],
        likelihood.predict(arguments, rows)[0, 85],
    )
    assert spikes == pytest.approx((0.064384, 0.009165, 0.006828), abs=1e-6)


@pytest.fixture(scope="module")
def panel():
    models = [replace(TRUTH, centre=mean, expected_inflation=mean - 0.015) for mean in (0.04, 0.055, 0.035)]
    return wr.simulate(models, ERROR, workers=100_000, years=4, seed=2, month_weights=MONTHS)


def test_observed_moments_equal_numpy(panel):
    change = np.diff(np.log(panel.earnings.to_numpy()).reshape(-1, 4))[:, :2]
    kept = change[((change >= -0.85) & (change <= 1)).all(1)]
    lag, now = (kept - kept.mean(0)).T
    expected = [np.mean(lag**i * now**j) for i, j in ((0, 2), (1, 1), (0, 4), (2, 2), (1, 3), (3, 1))]
    np.testing.assert_allclose(observed_six(wr.read(panel).data.sums.total(), np.array([0]))[0], expected, rtol=1e-4)


def test_derivatives_equal_differences(panel):
    likelihood = EarningsAndErrorLikelihood(
        PAPER_MODEL, wr.read(panel).data.income_histograms(), MONTHS, ErrorVariance(0.001, np.zeros(50)), {}
    )
    x = likelihood.arguments(np.array([[*replace(TRUTH, centre=0.0412).to_vector(), 0.003, 0.4, 0.3, 0.9]] * 3))[0]
    rows = np.zeros(22, int)
    up, down = (likelihood.predict(x + step * np.eye(22), rows) for step in (1e-7, -1e-7))
    slopes = likelihood.predict_with_slopes(x[None], rows[:1]).slopes[0]
    np.testing.assert_allclose(slopes, (up - down) / 2e-7, atol=1e-5)


@pytest.mark.usefixtures("no_verdicts")
def test_rigidity_comes_back_from_a_moments_file_of_earnings(panel, tmp_path, capsys):
    wr.save_moments(wr.read(panel), tmp_path / "m.json")
    arguments = ["fit", str(tmp_path / "m.json"), "--inflation", "2002: 2.5, 2003: 4, 2004: 2", "--json", "--income"]
    assert main(arguments) == 2
    assert "need both" in capsys.readouterr().err
    assert main([*arguments, "--month-weights", ",".join(map(str, MONTHS))]) == 0
    found = json.loads(capsys.readouterr().out)
    for name in ("nominal", "real"):
        interval = found["pooled"][name]
        assert interval["low"] < getattr(TRUTH, name) < interval["high"] < interval["low"] + 0.08
    assert len(found["years"][0]["corrected"]) == 186
    assert "rest on the month weights" in " ".join(found["warnings"])
    assert found["error"]["shape"] == pytest.approx(0.8, abs=0.1)
    as_wages = wr.fit(panel, inflation=0.028)
    assert "earnings" in {notice.kind.code for notice in as_wages.notices}
    assert abs(as_wages.nominal.estimate - 0.5) > 0.1


@pytest.mark.xdist_group("examples")
def test_the_fit_matches_the_unfitted_moments_and_wrong_months_show_as_misfit():
    result = example_fit("sim-earnings")
    check = result.moment_check
    shown = result.evaluate()
    assert ((check.observed - check.implied).abs() < 1.5 * check.margin).all()
    assert shown.wages[0, 85] > 2 * shown.fitted[85]
    misfit = wr.check_robustness(result).set_index("choice").misfit
    assert misfit["your settings"] < 1.2
    assert min(misfit["all months alike"], misfit["all in January"]) > 1.3

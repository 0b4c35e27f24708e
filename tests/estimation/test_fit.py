"""Whole fits of simulated workers whose parameters are known."""

import json
from dataclasses import astuple, replace

import numpy as np
import pandas as pd
import pytest

import wagerigidity as wr
from tests.conftest import SURVEY_ERROR
from wagerigidity.estimation.wages.error.model import draw_errors
from wagerigidity.estimation.wages.simulation import draw_changes

TRUTH = wr.RigidityModel(nominal=0.65, real=0.35, expected_inflation=0.035, centre=0.055, scale=0.05, shape=1.0)
ERROR = wr.ErrorModel(0.55, 0.7, 0.9, 0.08)


def codes(result, year=None):
    return {notice.kind.code for notice in result.notices if notice.concerns(year)}


def panel_of(changes, errors=0.0):
    logs = 3 + np.cumsum(np.column_stack([np.linspace(0, 2, len(changes)), changes]), axis=1) + errors
    worker, year = np.indices(logs.shape)
    return pd.DataFrame({"worker": worker.ravel(), "year": 2000 + year.ravel(), "wage": np.exp(logs).ravel()})


@pytest.fixture(scope="module")
def data():
    return wr.read(wr.simulate(TRUTH, ERROR, workers=150_000, years=4, seed=1))


@pytest.fixture(scope="module")
def result(data):
    return wr.fit(data, inflation=0.032)


def test_recovers_every_parameter(result):
    assert astuple(result.error) == pytest.approx(astuple(ERROR), rel=0.05)
    assert result.nominal.low < TRUTH.nominal < result.nominal.high < result.nominal.low + 0.05
    assert result.real.low < TRUTH.real < result.real.high < result.real.low + 0.05
    table = result.table(pooled=True)
    for name, margin in {
        "centre": 0.001,
        "scale": 0.001,
        "shape": 0.02,
        "expected_inflation": 0.001,
        "menu_cost_1": 0.07,
    }.items():
        np.testing.assert_allclose(table[name], getattr(TRUTH, name), atol=margin)
    true_zero = np.mean(np.abs(draw_changes(np.random.default_rng(0), TRUTH, 2_000_000)) < 0.00017)
    assert (np.abs(table.corrected_zero_share - true_zero) < 3 * table.corrected_zero_share_se).all()
    assert table.corrected_zero_share_se.max() < 0.03 * true_zero
    assert result.corrected.min() >= 0
    assert result.corrected.sum(1) == pytest.approx(1)
    assert codes(result) == {"simulated"}


def test_without_correction_rigidity_is_far_too_low(data):
    plain = wr.fit(data, inflation=0.032, method="uncorrected")
    assert plain.error is None
    assert plain.nominal.high < 0.5
    assert {"uncorrected", "rejected"} <= codes(plain)


def test_intervals_include_the_error_step(data, result):
    known = wr.fit(data, inflation=0.032, error=result.error)
    assert result.nominal.high - result.nominal.low > 1.1 * (known.nominal.high - known.nominal.low)
    assert "error_given" in codes(known)


def test_paper_method_recovers_the_errors_when_its_assumptions_hold():
    """Changes at the mass points, and errors too small to be trimmed."""
    rng = np.random.default_rng(2)
    error = wr.ErrorModel(0.4, 0.5, 1.2, 0.03)
    narrow = replace(TRUTH, scale=0.02, centre=0.02, expected_inflation=0.01)
    changes = draw_changes(rng, narrow, 1_200_000).reshape(-1, 4)
    changes = np.where(changes == 0, 0, (np.floor(changes * 100) + 0.5) / 100)
    found = wr.fit(
        panel_of(changes, draw_errors(rng, error, len(changes), 5)),
        inflation=0.01,
        method="paper",
        locks={"error_shape": 1.2},
    )
    standard_errors = found.error_fit.standard_errors[:2]
    assert (np.abs(np.subtract(astuple(found.error), astuple(error))[:2]) < 3 * standard_errors).all()
    assert standard_errors.max() < 0.05
    assert "negative_shares" in codes(found)


def test_persistent_freezes_and_no_cuts_do_not_mislead_the_correction():
    """As on a public payroll: the same workers are frozen year after year, and the rest get a round raise."""
    rng = np.random.default_rng(3)
    size = 15_000
    frozen = rng.random((size, 1)) * 0.8 + rng.random((size, 4)) * 0.2 < [0.2, 0.6, 0.25, 0.2]
    changes = np.where(
        frozen,
        0,
        rng.choice([0.015, 0.025], (size, 1)) + rng.exponential(0.05, (size, 4)) * (rng.random((size, 4)) < 0.3),
    )
    found = wr.fit(panel_of(changes, draw_errors(rng, SURVEY_ERROR, size, 5)), inflation=0.02)
    np.testing.assert_allclose(found.table().corrected_zero_share, frozen.mean(0), rtol=0.1)
    assert found.corrected.min() >= 0


def test_each_years_error_scale_is_found():
    rng = np.random.default_rng(4)
    errors = draw_errors(rng, replace(ERROR, scale=0.1), 60_000, 5) * [0.4, 0.4, 1.0, 0.6, 0.6]
    found = wr.fit(panel_of(draw_changes(rng, TRUTH, 240_000).reshape(-1, 4), errors), inflation=0.035)
    np.testing.assert_allclose(found.table().error_scale, [0.04, 0.1, 0.06, 0.06], rtol=0.1)


def test_weights_restore_an_oversampled_population():
    rigid, flexible = (
        wr.simulate(replace(TRUTH, nominal=n), workers=20_000, years=2, seed=s) for s, n in enumerate((1, 0))
    )
    panel = pd.concat([rigid.assign(weight=4), flexible.assign(worker="b" + flexible.worker, weight=1)])
    found = wr.fit(panel, inflation=0.035)
    assert found.nominal.low < 0.8 < found.nominal.high < 0.86
    rescaled = wr.fit(panel.assign(weight=panel.weight * 1e-4), inflation=0.035)
    assert rescaled.nominal.high == pytest.approx(found.nominal.high)


def test_locks_hold_while_the_rest_move(data, result):
    locked = wr.fit(data, inflation=0.032, locks={"real": 0.1, "error_shape": 1.3, "centre": {2003: 0.05}})
    assert astuple(locked.real) == (0.1, 0.1, 0.1)
    assert locked.error.shape == pytest.approx(1.3)
    assert (locked.table().centre == 0.05).tolist() == [False, True, False]
    assert not result.nominal.low < locked.nominal.estimate < result.nominal.high


def test_evaluating_other_values_fits_worse_and_changes_nothing(result):
    best = result.evaluate()
    for change in ({"nominal": 0.6}, {"centre": 0.05}, {"scale": 0.06}, {"error_probability": 0.5}):
        moved = result.evaluate(**change)
        assert moved.deviance > best.deviance + 20
        assert moved.values.items() >= change.items()
    assert result.evaluate(error_scale=0.05).error_distance > best.error_distance + 20
    assert result.evaluate().deviance == best.deviance
    np.testing.assert_allclose(result.evaluate(2003, error_probability=0).corrected, result.observed.shares[1])
    flexible = result.evaluate(nominal=0, real=0, menu_cost_1=0, menu_cost_2=0)
    np.testing.assert_allclose(flexible.fitted, flexible.notional)


@pytest.mark.parametrize(
    ("changes", "options", "expected"),
    [
        ({}, {"inflation": None}, {"no_inflation", "no_error_detected"}),
        ({"centre": 0.25, "scale": 0.02}, {}, {"no_cuts", "nominal_loose"}),
        ({"expected_inflation": 0.08}, {"inflation": 0.083}, {"inflation_above_median"}),
        ({"nominal": 1}, {}, {"nominal_bound"}),
        ({"inflation_spread": 0.03, "real": 0.8}, {}, {"spread_cap"}),
        ({}, {"inflation": 0.02}, {"inflation_bound"}),
        ({"expected_inflation": 0.01}, {"inflation": 0.01}, {"inflation_near_zero"}),
    ],
)
def test_says_when_the_data_cannot_tell(changes, options, expected):
    panel = wr.simulate(replace(TRUTH, **changes), workers=10_000, years=3, seed=5)
    assert expected <= codes(wr.fit(panel, **({"inflation": 0.035} | options)))


@pytest.mark.parametrize(("rate", "expected"), [(0.035, "deflated"), (0.004, "spike_beside_zero")])
def test_notices_a_spike_in_the_wrong_place(rate, expected):
    panel = wr.simulate(TRUTH, workers=4000, years=3, seed=6)
    deflated = panel.assign(wage=panel.wage * np.exp(-rate * (panel.year - 2001)))
    assert expected in codes(wr.fit(deflated, inflation=0.035))


def test_no_real_rigidity_is_not_mistaken_for_some():
    panels = (wr.simulate(replace(TRUTH, real=0), workers=20_000, years=5, seed=seed) for seed in range(8))
    assert sum(wr.fit(panel, inflation=0.035).real.low > 0 for panel in panels) <= 1


@pytest.mark.usefixtures("no_verdicts")
def test_results_are_json_and_repeatable(psid):
    assert json.dumps(psid.to_dict(), allow_nan=False) == json.dumps(wr.fit(wr.load_example("psid")).to_dict())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"inflation": 2.5}, "takes fractions"),
        ({"inflation": {2002: 0.02}}, "missing for 2003–2004"),
        ({"method": "best"}, "no method 'best'"),
        ({"locks": {"nominal": 50}}, "between 0 and 1"),
        ({"locks": {"rho": 0.5}}, "no parameter called 'rho'"),
        ({"locks": {"centre": {1990: 0.1}}}, "locked in 1990"),
        ({"method": "uncorrected", "error": ERROR}, "has no error model"),
    ],
)
def test_bad_settings_are_explained(small_panel, options, message):
    with pytest.raises(wr.InputError, match=message):
        wr.fit(small_panel, **options)


def test_a_panel_without_changes_says_where_its_rows_went(small_panel):
    with pytest.raises(wr.InputError, match="no wage in the year before: 1,800"):
        wr.fit(wr.read(small_panel.assign(year=small_panel.year * 2 - 2000), span=1))


def test_forecast_recovers_an_exact_autoregression():
    rates = {2000 + t: 0.02 + 0.08 * 0.7**t for t in range(12)}
    forecasts = wr.forecast_inflation(rates)
    assert [forecasts[year] for year in (2001, 2012)] == pytest.approx([rates[2001], 0.02 + 0.08 * 0.7**12])


def test_waves_two_years_apart_are_fitted_as_yearly_ones_are_with_inflation_compounded():
    """Also where half the workers are seen in the even years and half in the odd."""
    truth = wr.RigidityModel(nominal=0.6, real=0.3, expected_inflation=0.05, centre=0.08)
    panel = wr.simulate(truth, wr.ErrorModel(0.4, 0.6, 0.8, 0.06), workers=12_000, years=3, seed=2)
    yearly = wr.fit(panel, inflation=np.expm1(0.05))
    biennial = panel.assign(year=2 * panel.year - 2000)
    found = wr.fit(biennial, inflation=np.expm1(0.025))
    assert (found.nominal.estimate, found.error.scale) == pytest.approx((yearly.nominal.estimate, yearly.error.scale))

    staggered = wr.fit(biennial.assign(year=biennial.year + panel.index // 3 % 2), inflation=np.expm1(0.025))
    assert staggered.years == (2004, 2005, 2006, 2007)
    assert staggered.error.scale == pytest.approx(yearly.error.scale, rel=0.1)
    assert staggered.nominal.low < 0.6 < staggered.nominal.high


def test_at_high_inflation_the_limits_offered_give_the_truth():
    truth = wr.RigidityModel(nominal=0.6, real=0.3, expected_inflation=0.44, centre=0.47, scale=0.2)
    panel = wr.simulate(truth, workers=30_000, years=2, seed=1)
    found = wr.fit(wr.read(panel, trim=wr.read(panel).better_trim), inflation=np.expm1(0.44))
    assert (found.nominal.estimate, found.real.estimate) == pytest.approx((0.6, 0.3), abs=0.04)
    assert "outliers" not in {notice.kind.code for notice in found.notices}

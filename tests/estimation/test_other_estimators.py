from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import skew

import wagerigidity as wr
from tests.conftest import SURVEY_ERROR

pytestmark = pytest.mark.slow

TRUTH = wr.RigidityModel(
    nominal=0.4, real=0.3, expected_inflation=0.035, inflation_spread=0.004, centre=0.06, shape=1.0
)


def pooled(result, estimator, corrected=True):
    rows = result.alternatives(corrected).query("year.isna()").set_index(["estimator", "measure"])
    return rows.loc[estimator]


def test_a_planted_break_is_found_and_none_where_there_is_none():
    models = [TRUTH] * 3 + [replace(TRUTH, nominal=0.6)] * 2
    broken = wr.read(wr.simulate(models, SURVEY_ERROR, workers=30_000, years=6, seed=1))
    found = wr.fit(broken, inflation=0.035, breaks="search")
    periods = found.periods()
    assert any("average over sub-periods" in text and "2005–" in text for text in found.warnings)
    assert periods[["first", "last"]].to_numpy().tolist() == [[2002, 2004], [2005, 2006]]
    assert ((periods.nominal_low < [0.4, 0.6]) & (periods.nominal_high > [0.4, 0.6])).all()
    np.testing.assert_allclose(wr.fit(broken, inflation=0.035, breaks=[2005]).periods(), periods, atol=1e-3)
    steady = wr.fit(wr.simulate(TRUTH, SURVEY_ERROR, workers=30_000, years=6, seed=1), inflation=0.035, breaks="search")
    assert steady.periods().nominal.tolist() == [steady.nominal.estimate]
    with pytest.raises(wr.InputError, match="cannot begin in 2002"):
        wr.fit(broken, breaks=[2002])


def test_symmetry_recovers_the_truth_once_errors_are_corrected():
    result = wr.fit(wr.simulate(TRUTH, SURVEY_ERROR, workers=200_000, years=4, seed=2), inflation=np.expm1(0.035))
    found = pooled(result, "symmetry")
    assert found.estimate.tolist() == pytest.approx([0.4, 0.3], abs=0.025)
    assert (found.high - found.low < 0.1).all()
    clean = wr.fit(wr.simulate(TRUTH, workers=400_000, years=3, seed=2), inflation=np.expm1(0.035))
    assert pooled(clean, "symmetry").estimate.tolist() == pytest.approx([0.4, 0.3], abs=0.015)
    assert pooled(result, "symmetry", corrected=False).estimate["nominal"] < 0.25
    assert pooled(result, "kahn").problem.str.contains("median moves less").all()


def test_kahn_recovers_the_truth_when_the_centre_moves():
    models = [replace(TRUTH, centre=centre, shape=1.4, scale=0.06) for centre in (0.055, 0.08, 0.11, 0.065, 0.13)]
    found = pooled(wr.fit(wr.simulate(models, workers=150_000, years=6, seed=3), inflation=0.035), "kahn")
    assert found.estimate.tolist() == pytest.approx([0.4, 0.3], abs=0.03)
    assert (found.high - found.low < 0.1).all()


def test_holden_and_wulfsberg_recover_the_cuts_prevented_when_the_centre_moves():
    plain = replace(TRUTH, nominal=0.5, real=0, menu_cost_1=0, menu_cost_2=0)
    models = [replace(plain, centre=centre) for centre in (0.03, 0.04, 0.09, 0.035)]
    found = pooled(wr.fit(wr.simulate(models, workers=60_000, years=5, seed=3), inflation=0.02), "holden_wulfsberg")
    assert found.low.item() < 0.5 < found.high.item() < found.low.item() + 0.08
    steady = wr.fit(wr.simulate(plain, workers=5000, years=3), inflation=0.02)
    assert "1.5 points higher" in pooled(steady, "holden_wulfsberg").problem.item()


def test_shape_statistics_equal_those_of_the_changes_with_honest_intervals():
    panel = wr.simulate(TRUTH, workers=40_000, years=2, seed=4)
    changes = np.diff(np.log(panel.wage.to_numpy()).reshape(-1, 2))[:, 0]
    changes = changes[(changes > -0.35) & (changes < 0.6)]

    def statistics(d):
        return [d.mean() - np.median(d), skew(d), np.mean(d > 2 * np.median(d)) - np.mean(d < -0.00017)]

    found = pooled(wr.fit(panel, inflation=0.07), "shape")
    np.testing.assert_allclose(found.estimate, statistics(changes), rtol=0.06)
    spread = np.std(
        [statistics(np.random.default_rng(seed).choice(changes, len(changes))) for seed in range(200)], axis=0
    )
    np.testing.assert_allclose((found.high - found.low) / 4, spread, rtol=0.35)
    assert pooled(wr.fit(panel, inflation=0.07), "symmetry").problem.str.contains("not clearly above inflation").all()


def test_robustness_rows_agree_where_the_model_is_right():
    data = wr.read(wr.simulate(TRUTH, SURVEY_ERROR, workers=60_000, years=3, seed=5))
    checks = wr.check_robustness(wr.fit(data, inflation=0.035)).set_index("choice")
    assert set(checks.topic) >= {"Method", "Switchers", "Trimming", "Inflation band"}
    sound = checks.loc[["seven, not the table", "±2.5 points", "-20 to 40", "-85 to 100"]]
    np.testing.assert_allclose(sound[["nominal", "real"]], [[0.4, 0.3]] * 4, atol=0.05)
    assert checks.nominal["no error correction"] == wr.fit(data, inflation=0.035, method="uncorrected").nominal.estimate

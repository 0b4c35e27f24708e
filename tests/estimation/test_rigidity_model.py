from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.stats import chisquare, dweibull, norm

import wagerigidity as wr
from wagerigidity.estimation.optimiser import Quadratic, minimise
from wagerigidity.estimation.profile_likelihood import Limits, profile
from wagerigidity.estimation.wages.diagnostics.goodness_of_fit import fit_upper_tail, pearson
from wagerigidity.estimation.wages.error.model import YearlyErrors
from wagerigidity.estimation.wages.rigidity.likelihood import WageLikelihood
from wagerigidity.estimation.wages.rigidity.model import PAPER_MODEL, TrueCells, paper_table
from wagerigidity.estimation.wages.robustness.simple import simple_measures
from wagerigidity.estimation.wages.sample.histograms import Histograms, one_point_edges, standard_edges
from wagerigidity.estimation.wages.simulation import draw_changes

MODEL = wr.RigidityModel(centre=0.0412)


def histogram(changes, edges=None):
    edges = standard_edges() if edges is None else edges
    counts = np.histogram(changes, edges)[0]
    size = np.array([counts.sum()], float)
    return Histograms((2000,), edges, counts[None] / size, size, size)


def test_cell_shares_equal_printed_equations_16_and_17():
    true = TrueCells(np.array([-np.inf, np.inf]))
    m = MODEL
    shares = PAPER_MODEL.shares(paper_table(m), true)[0]
    F = dweibull(m.shape, m.centre, m.scale).cdf
    Phi = norm(m.expected_inflation, m.inflation_spread).cdf
    survive = {-3: 1 - m.nominal, -2: 0.9 * (1 - m.nominal), -1: 0.8 * (1 - m.nominal), 0: 0.8, 1: 0.9, 2: 1, 7: 1}
    for j, factor in survive.items():
        low, up = j / 100, (j + 1) / 100
        x = (1 - m.real + m.real * Phi(low)) * (F(up) - F(low)) + m.real * (Phi(up) - Phi(low)) * F(up)
        assert shares[np.searchsorted(true.edges, low + 1e-6) - 1] == pytest.approx(factor * x)


def test_model_and_wage_impacts_equal_simulated_workers():
    def draw(**changes):
        return draw_changes(np.random.default_rng(1), replace(MODEL, **changes), 2_000_000)

    observed = histogram(draw())
    predicted = WageLikelihood(PAPER_MODEL, observed, YearlyErrors.constant(None, 1)).predict(
        MODEL.to_vector()[None], np.zeros(1, int)
    )
    assert pearson(observed.shares, predicted, observed.counts).p_value > 0.01
    plain = {"menu_cost_1": 0, "menu_cost_2": 0}
    both = draw(**plain).mean()
    real = draw(nominal=0, **plain).mean()
    neither = draw(nominal=0, real=0, **plain).mean()
    assert np.ravel(PAPER_MODEL.impacts(paper_table(MODEL))) == pytest.approx((both - real, real - neither), rel=0.01)


def test_derivatives_equal_differences():
    observed = histogram(draw_changes(np.random.default_rng(0), MODEL, 1000))
    likelihood = WageLikelihood(PAPER_MODEL, observed, YearlyErrors.constant(wr.ErrorModel(0.4, 0.6, 0.8, 0.06), 1))
    x = MODEL.to_vector()
    rows = np.zeros(9, int)
    up, down = (likelihood.predict_with_slopes(x + step * np.eye(9), rows).shares for step in (1e-7, -1e-7))
    slopes = likelihood.predict_with_slopes(x[None], rows[:1]).slopes[0]
    np.testing.assert_allclose(slopes, (up - down) / 2e-7, atol=1e-6)


def test_fit_is_at_least_as_good_as_scipy_from_the_truth():
    changes = draw_changes(np.random.default_rng(5), MODEL, 20_000)
    found = wr.fit(wr.Dataset(histogram(changes)), inflation=0.025)
    likelihood = WageLikelihood(PAPER_MODEL, found.observed, YearlyErrors.constant(None, 1))
    low, high = (bound[0] for bound in found.settings.bounds(found.observed))
    oracle = minimize(
        lambda x: likelihood.quadratic(x[None], np.zeros(1, int)).deviance[0],
        MODEL.to_vector(),
        bounds=[*zip(low, high)],
    )
    assert found.evaluate().deviance <= oracle.fun + 0.01


def test_profile_of_a_quadratic_is_the_wald_interval_until_it_meets_a_bound():
    information = np.array([[400.0, 150], [150, 100]])
    centre = np.array([0.5, 0.2])

    def terms(x, _):
        score = (centre - x) @ information
        return Quadratic((score * (centre - x)).sum(1), score, np.repeat(information[None], len(x), axis=0))

    low = np.array([[-9.0, 0]])
    high = np.array([[9.0, 9]])
    found = minimise(terms, np.array([0]), np.array([[3.0, 3]]), low, high)
    limits = Limits(
        problem=np.zeros(2, int),
        column=np.ones(2, int),
        side=np.array([-1, 1]),
        rise=np.full(2, 3.84),
        guess=np.full(2, 0.01),
    )
    ends = profile(terms, found, limits, low, high).ends
    np.testing.assert_allclose(found.x[0], centre, atol=1e-4)
    np.testing.assert_allclose(ends, [0, 0.2 + np.sqrt(3.84 * np.linalg.inv(information)[1, 1])], atol=2e-3)


def test_simple_measures_equal_those_of_the_individual_changes():
    changes = draw_changes(np.random.default_rng(3), replace(MODEL, centre=0.06), 500_000)
    changes = changes[(changes > -0.35) & (changes < 0.6)]
    observed = histogram(changes, one_point_edges(-35, 60))
    found = simple_measures(observed, observed.shares[0], 0.02)
    median = np.median(changes)
    freezes = np.mean(np.abs(changes) < 0.00017)
    cuts = changes[changes < -0.00017]
    below = changes[changes < 0.02]
    mirrored = np.mean(changes > 2 * median - 0.02)
    sweep_up = -freezes * cuts.mean()
    f = (changes.mean() - median - sweep_up) / (0.02 - below.mean())
    assert found.nominal == pytest.approx(freezes / (freezes + len(cuts) / len(changes)))
    assert found.sweep_up == pytest.approx(sweep_up, rel=0.01)
    assert found.real_2006 == pytest.approx(f / (len(below) / len(changes) + f / 2), abs=0.015)
    assert found.real_2007 == pytest.approx(2 * (1 - len(below) / len(changes) / mirrored), abs=0.01)
    assert found.upper_dispersion == pytest.approx(
        np.sqrt(np.mean((changes[changes > median] - median) ** 2)), rel=0.01
    )
    assert np.isnan(simple_measures(observed, observed.shares[0], 0.07).real_2007)


@pytest.mark.parametrize(
    ("law", "winner", "loser"),
    [(dweibull(0.9, 0.05, 0.04), "weibull", "normal"), (norm(0.05, 0.05), "normal", "weibull")],
)
def test_upper_tail_tells_weibull_from_normal(law, winner, loser):
    observed = histogram(law.rvs(40_000, random_state=np.random.default_rng(4)))
    fits = fit_upper_tail(observed, observed.shares[0], observed.counts[0])
    assert not getattr(fits, f"{winner}_test").rejected
    assert getattr(fits, f"{loser}_test").rejected


def test_pearson_equals_scipy_and_joins_sparse_cells():
    seen = np.array([[30, 50, 17, 2, 1.0]])
    expected = np.array([[25, 55, 18, 1.5, 0.5]])
    found = pearson(seen / 100, expected / 100, np.array([100.0]))
    oracle = chisquare([30, 50, 20], [25, 55, 20])
    assert (found.statistic, found.p_value) == pytest.approx((oracle.statistic, oracle.pvalue))


def test_a_parameter_held_at_its_bound_stays_exactly_there():
    """One that rounding lifts off its bound would count as free in the intervals."""
    rng = np.random.default_rng(0)
    roots = rng.normal(0, 30, (200, 12, 6))
    centres = rng.uniform(-1, 2, (200, 6))
    information = roots.transpose(0, 2, 1) @ roots

    def objective(x, problem):
        score = (information[problem] @ (centres[problem] - x)[..., None])[..., 0]
        return Quadratic((score * (centres[problem] - x)).sum(1), score, information[problem])

    x = minimise(objective, np.arange(200), np.full((200, 6), 0.3), np.zeros((200, 6)), np.ones((200, 6))).x
    from_bound = np.minimum(x, 1 - x)
    assert (from_bound == 0).sum() > 400
    assert not ((from_bound > 0) & (from_bound < 1e-9)).any()

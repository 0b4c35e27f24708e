import numpy as np
import pytest
from scipy.integrate import quad
from scipy.stats import dweibull

from tests import literal
from wagerigidity.estimation.wages import weibull
from wagerigidity.estimation.wages.error.integrals import Cells, PairIntegrals, PairRows, error_matrices
from wagerigidity.estimation.wages.error.model import YearlyErrors
from wagerigidity.estimation.wages.error.switchers import PAPER_SWITCHERS, Pairs, class_features, switcher_masks
from wagerigidity.estimation.wages.sample.histograms import one_point_edges
from wagerigidity.estimation.wages.sample.moments import CLASS_EDGES

POINTS = Cells.between(literal.MASS_POINTS, literal.MASS_POINTS)
SCALES = np.array([0.04, 0.06, 0.09])
ONE_PAIR = PairRows(first=np.array([0]), second=np.array([1]))
PROCESSES = [(0.4, 0.6, 0.8), (0.0, 0.9, 1.5), (0.7, 0.2, 0.6)]


def errors(p, c, a):
    return YearlyErrors(p, c, a, SCALES[:2], SCALES[1:])


def true_shares(seed):
    shares = np.random.default_rng(seed).dirichlet(30 * np.exp(-np.abs(literal.MASS_POINTS - 0.04) / 0.05) + 0.01, 2)
    shares[:, 25] += 0.2
    return shares / 1.2


@pytest.mark.parametrize("shape", [0.6, 1.0, 2.2])
def test_weibull_matches_scipy(shape):
    x = np.linspace(-0.3, 0.3, 13)
    oracle = dweibull(shape, scale=0.05)
    np.testing.assert_allclose(weibull.cdf(x, 0.05, shape), oracle.cdf(x), atol=1e-15)
    assert weibull.variance(0.05, shape) == pytest.approx(oracle.var())
    areas = [quad(oracle.cdf, -20, end, points=[-1, -0.2, min(end, 0)], limit=300)[0] for end in (-0.04, 0.07)]
    np.testing.assert_allclose(weibull.shortfall(np.array([-0.04, 0.07]), 0.05, shape), areas, rtol=1e-6)


@pytest.mark.parametrize("process", PROCESSES)
def test_error_matrix_equals_literal_equation_6(process):
    fast = error_matrices(errors(*process), POINTS, literal.EDGES)
    for year in range(2):
        np.testing.assert_allclose(fast[year], literal.R(*process, *SCALES[year : year + 2], 1000), atol=1.5e-4)
    np.testing.assert_allclose(fast.sum(1), 1, atol=1e-9)


@pytest.mark.parametrize("process", PROCESSES)
def test_switchers_equal_literal_equation_9(process):
    true = true_shares(1)
    switchers = [*PAPER_SWITCHERS, (-0.05, 0.10)]
    edges = np.array([-np.inf, *CLASS_EDGES, np.inf])
    products = PairIntegrals(POINTS, edges, class_features(edges))(errors(*process), true, ONE_PAIR)
    slow = [true[0] @ literal.S(*switcher, *process, *SCALES, 300) @ true[1] for switcher in switchers]
    np.testing.assert_allclose(Pairs.predicted(products).switchers(switcher_masks(switchers))[0], slow, atol=5e-5)


def test_trimmed_moments_equal_a_simulation():
    """Changes uniform within cells, unequal yearly scales, and errors large enough for trimming to matter."""
    rng = np.random.default_rng(2)
    size = 3_000_000
    true = true_shares(2)
    process = errors(0.3, 0.6, 0.7)
    half = np.where(literal.MASS_POINTS == 0, 0, 0.005)
    cells = Cells.between(literal.MASS_POINTS - half, literal.MASS_POINTS + half)
    drawn = np.column_stack([rng.choice(76, size, p=row) for row in true])
    errs = (rng.random((size, 1)) > 0.3) & (rng.random((size, 3)) < 0.6)
    wage_errors = errs * dweibull.rvs(0.7, size=(size, 3), random_state=rng) * SCALES
    seen = literal.MASS_POINTS[drawn] + half[drawn] * rng.uniform(-1, 1, (size, 2)) + np.diff(wage_errors)
    edges = one_point_edges(-35, 60)

    predicted = error_matrices(process, cells, edges)[1] @ true[1]
    z = (np.histogram(seen[:, 1], edges)[0] - size * predicted) / np.sqrt(size * predicted)
    assert np.abs(z).max() < 4
    assert predicted.sum() < 0.98

    kept = seen[((seen > -0.35) & (seen < 0.6)).all(1)]
    pairs = Pairs.predicted(PairIntegrals(cells, edges, class_features(edges))(process, true, ONE_PAIR))
    expected = pairs.table[0] * len(kept)
    counted = np.histogram2d(*kept.T, [[-1, *CLASS_EDGES, 1]] * 2)[0]
    assert np.abs((counted - expected) / np.sqrt(expected)).max() < 4
    assert pairs.autocovariance[0] == pytest.approx(np.cov(kept.T)[0, 1], rel=0.015)
    assert abs(pairs.autocovariance[0]) < 0.6 * abs(np.cov(seen.T)[0, 1])

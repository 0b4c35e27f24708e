"""500 resamples against a loop of SciPy least squares, and how often the tests reject a true model."""

import numpy as np
from scipy.linalg import solve_sylvester
from scipy.optimize import least_squares
from threadpoolctl import threadpool_limits

import wagerigidity as wr
from benchmarks import best_time
from tests import macro_economy
from wagerigidity.estimation.macro.distance import Distance, resample
from wagerigidity.estimation.macro.fit import stable_draws
from wagerigidity.estimation.macro.model import BOUNDS, EXPLAINED
from wagerigidity.estimation.macro.restrictions import wald
from wagerigidity.estimation.macro.var import expected_growth, fit_var

LOW, HIGH = np.array(list(BOUNDS.values())).T


def plain_gaps(x, a, growth, errors):
    """One evaluation, with no derivatives."""
    beta, rho_p, rho_w, eta_c, eta_h, zeta, gamma = x
    unit = np.eye(len(a))
    f = np.array([[1 + rho_p * beta, -zeta], [beta * (rho_w - rho_p), 1 + beta + gamma + zeta]]) / beta
    g = np.array([[-rho_p, 0], [rho_p - rho_w, -1]]) / beta
    xi = (1 - eta_c) * growth + eta_c * (unit[1] + unit[2]) + eta_h * unit[1]
    roots, vectors = np.linalg.eig(np.vstack([np.hstack([f, g]), np.eye(2, 4)]))
    stable = vectors[:, np.argsort(np.abs(roots))[:2]]
    p = (stable[:2] @ np.linalg.inv(stable[2:])).real
    d = solve_sylvester(p - f, a, np.array([0 * xi, (unit[0] - gamma * xi) / beta - a[0]]))
    return ((a[EXPLAINED] - p @ unit[EXPLAINED] - d @ a) / errors).ravel()


def speed():
    fit = wr.fit_macro()
    draws, errors = stable_draws(fit.var)[0], fit.var.standard_errors[EXPLAINED]
    ours, found = best_time(lambda: resample(draws, fit.var, fit.estimate, LOW, HIGH))

    def loop():
        arguments = zip(draws, expected_growth(draws))
        return [least_squares(plain_gaps, fit.estimate, bounds=(LOW, HIGH), args=(*a, errors)) for a in arguments]

    theirs, solved = best_time(loop, 1)
    excess = Distance(draws, errors).terms(found, np.arange(len(draws)))[0] - [2 * s.cost for s in solved]
    print(f"{len(draws)} resamples: {ours:.2f} s against {theirs:.1f} s, {theirs / ours:.0f} times faster.")
    print(
        f"Distance more than 0.01 above SciPy's in {np.sum(excess > 0.01)} draws, below it in {np.sum(excess < -0.01)}."
    )


def size(runs=200):
    exact, p_values = macro_economy.exact_var(**macro_economy.TRUTH), []
    for seed in range(runs):
        var = fit_var(macro_economy.simulate(exact, 204, np.random.default_rng(seed)), 3)
        estimate = Distance(var.companion[None], var.standard_errors[EXPLAINED]).local_minima(LOW, HIGH).best().x[0]
        draws = stable_draws(var)[0]
        tests = wald(var, estimate, LOW < HIGH, draws, resample(draws, var, estimate, LOW, HIGH))
        p_values.append([tests.test.p_value, tests.q.p_value])
    test, q = np.mean(np.array(p_values) < 0.05, axis=0)
    print(
        f"A true model over 201 quarters is rejected at 5% by the Wald test in {test:.1%} of {runs} runs, by Q in "
        f"{q:.1%}."
    )


if __name__ == "__main__":
    with threadpool_limits(1):
        speed()
        size()

"""The error objective against literal quadrature at equal accuracy, and the time of a whole fit."""

import itertools

import numpy as np
from threadpoolctl import threadpool_limits

import wagerigidity as wr
from benchmarks import best_time
from tests import literal
from wagerigidity.estimation.wages.correction import correction_matrices, invert, mass_points
from wagerigidity.estimation.wages.error_fit import paired_rows
from wagerigidity.estimation.wages.error_objectives import DefaultObjective, PairedYears, PaperObjective
from wagerigidity.estimation.wages.integrals import PairIntegrals
from wagerigidity.estimation.wages.moments import CLASS_EDGES
from wagerigidity.estimation.wages.switchers import PAPER_SWITCHERS, Pairs, class_features, switcher_masks

ERROR = wr.ErrorModel(0.4, 0.6, 0.8, 0.06)


def objective():
    moments = wr.read(wr.simulate(error=ERROR, workers=50_000, years=5)).data
    years = PairedYears(moments, paired_rows(moments))
    observed, x = years.observed, np.array([0.4, 0.6, np.log(0.8)])
    covariances = Pairs.observed(years.total, years.first).autocovariance
    paper = PaperObjective(years, np.full(len(covariances), np.nan))

    def slow(nodes):
        return literal.predicted_switchers(0.4, 0.6, 0.8, observed.shares, covariances, PAPER_SWITCHERS, nodes)

    errors, edges = paper.errors(x, years.total), np.array([-np.inf, *CLASS_EDGES, np.inf])
    true = invert(correction_matrices(observed, errors, paper=True), observed.shares)
    products = PairIntegrals(mass_points(observed), edges, class_features(edges))(errors, true, years.first)
    exact = slow(1024)
    accuracy = np.abs(Pairs.predicted(products).switchers(switcher_masks(PAPER_SWITCHERS)) - exact).max()
    nodes = next(n for n in range(4, 1024, 2) if np.abs(slow(n) - exact).max() <= accuracy)
    baseline, _ = best_time(lambda: slow(nodes))
    print(f"Largest error in a switcher share: {accuracy:.1e}. Literal quadrature needs {nodes} nodes for that.")
    print(f"Literal (6) and (9): {1000 * baseline:.0f} ms")

    full = np.concatenate([x, years.log_scales(x, covariances)])
    nudges = itertools.count()  # A new point each time, so that nothing comes from a cache.
    for name, method, point in (("paper", paper, x), ("default", DefaultObjective(years, full), full)):
        seconds, _ = best_time(lambda m=method, p=point: m.residuals(p + 1e-9 * next(nudges), years.total), 50)
        print(f"{name} objective: {1000 * seconds:.1f} ms, {baseline / seconds:.0f} times faster")


def whole_fit():
    panel = wr.simulate(error=ERROR, workers=50_000, years=10)
    seconds, _ = best_time(lambda: wr.fit(panel, inflation=0.025), 1)
    print(f"Ten years of 50,000 workers, from rows to intervals: {seconds:.1f} s")


if __name__ == "__main__":
    whole_fit()
    with threadpool_limits(1):
        objective()

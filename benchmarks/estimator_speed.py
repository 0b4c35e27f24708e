"""The error objective against literal quadrature at equal accuracy."""

import itertools

import numpy as np
from threadpoolctl import threadpool_limits

import wagerigidity as wr
from benchmarks import best_time
from tests import literal
from wagerigidity.estimation.wages.error.default_distance import DefaultDistance
from wagerigidity.estimation.wages.error.distance import PaperDistance
from wagerigidity.estimation.wages.error.paired_years import PairedYears, implied_log_scales
from wagerigidity.estimation.wages.error.switchers import PAPER_SWITCHERS, Pairs

ERROR = wr.ErrorModel(0.4, 0.6, 0.8, 0.06)


def objective():
    """Accuracy is the largest error in a predicted switcher share over three error processes, as a search meets
    many.
    """
    moments = wr.read(wr.simulate(error=ERROR, workers=50_000, years=5)).data
    years = PairedYears(moments)
    covariances = Pairs.observed(years.total, years.first).autocovariance
    paper = PaperDistance(years)
    processes = [(0.4, 0.6, 0.8), (0.1, 0.8, 1.3), (0.7, 0.3, 0.6)]
    points = [np.array([p, c, np.log(a)]) for p, c, a in processes]

    def slow(nodes):
        shares = years.observed.shares
        return np.array(
            [literal.predicted_switchers(*p, shares, covariances, PAPER_SWITCHERS, nodes) for p in processes]
        )

    exact = slow(512)
    accuracy = np.abs([paper.predicted(paper.errors(x, years.total), years.total) for x in points] - exact).max()
    nodes = next(n for n in range(4, 512, 4) if np.abs(slow(n) - exact).max() <= accuracy)
    baseline = best_time(lambda: slow(nodes))[0] / len(processes)
    print(
        f"Largest error: {accuracy:.1e}. Literal (6) and (9) need {nodes} nodes for that, and {1000 * baseline:.0f} ms."
    )

    x = points[0]
    full = np.concatenate([x, implied_log_scales(x, covariances)])
    nudges = itertools.count()  # A new point each time, so that nothing comes from a cache.
    for name, method, point in (("paper", paper, x), ("default", DefaultDistance(years, full), full)):
        seconds, _ = best_time(lambda m=method, p=point: m.residuals(p + 1e-9 * next(nudges), years.total), 50)
        print(f"{name} objective: {1000 * seconds:.1f} ms, {baseline / seconds:.0f} times faster")


if __name__ == "__main__":
    with threadpool_limits(1):
        objective()

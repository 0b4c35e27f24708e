"""Add known errors to an accurate panel, such as a payroll's contract rates, and see what the correction recovers.

python -m benchmarks.added_errors PANEL.csv
"""

import sys
from dataclasses import astuple

import numpy as np
import pandas as pd

import wagerigidity as wr
from benchmarks import print_table
from wagerigidity.estimation.wages.error.model import draw_errors

ERRORS = [(0.4, 0.6, 0.8, 0.06), (0.7, 0.5, 1.0, 0.08), (0.0, 0.3, 1.2, 0.05), (0.2, 0.7, 0.8, 0.04)]
SEEDS = 5


def recover(panel, error, method):
    real = wr.fit(panel, method="uncorrected").table().observed_zero_share
    worker, year = pd.factorize(panel.worker)[0], panel.year - panel.year.min()
    ratios, lowest = [], 1
    for seed in range(SEEDS):
        noise = draw_errors(np.random.default_rng(seed), error, worker.max() + 1, year.max() + 1)[worker, year]
        result = wr.fit(panel.assign(wage=panel.wage * np.exp(noise)), method=method)
        ratios += list(result.table().corrected_zero_share / real)
        lowest = min(lowest, result.corrected.min())
    return [astuple(error), method, f"{min(ratios):.2f} to {max(ratios):.2f}", f"{lowest:.3f}"]


if __name__ == "__main__":
    panel = pd.read_csv(sys.argv[1])
    rows = [recover(panel, wr.ErrorModel(*error), method) for method in ("default", "paper") for error in ERRORS]
    print_table(pd.DataFrame(rows, columns=["p, c, a, b", "method", "corrected / real zero share", "lowest share"]))

"""Bias, RMSE and interval coverage of pooled n and r on simulated panels of five years, with trimming in force.

python -m benchmarks.monte_carlo [--runs 200]
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

import wagerigidity as wr
from benchmarks import jobs, print_table

BASE = wr.RigidityModel()
DESIGNS = {
    "survey error": (BASE, wr.ErrorModel(0.4, 0.6, 0.8, 0.06)),
    "no error": (replace(BASE, nominal=0.3, real=0.4, centre=0.05, expected_inflation=0.03, shape=0.9), None),
    "heavy error": (
        replace(BASE, nominal=0.7, real=0.15, centre=0.05, scale=0.06, shape=1.0, expected_inflation=0.035),
        wr.ErrorModel(0.2, 0.7, 1.0, 0.08),
    ),
    "n = 0": (
        replace(BASE, nominal=0, real=0.5, centre=0.06, expected_inflation=0.04),
        wr.ErrorModel(0.6, 0.4, 1.2, 0.07),
    ),
    "r = 0": (replace(BASE, nominal=0.6, real=0, centre=0.035, shape=0.85), wr.ErrorModel(0.5, 0.3, 0.8, 0.05)),
}


def one_run(task):
    design, workers, seed, methods = task
    threadpool_limits(1)
    truth, error = DESIGNS[design]
    data = wr.read(wr.simulate(truth, error, workers=workers, years=5, seed=seed))
    # The rate supplied is up to half a point off, as a forecast would be.
    inflation = np.expm1(truth.expected_inflation) + np.random.default_rng(seed).uniform(-0.005, 0.005)
    about = {"workers": workers, "design": design}
    return [about | {"method": m} | measure(wr.fit(data, inflation=inflation, method=m), truth) for m in methods]


def measure(result, truth):
    test = result.error_fit.test if result.error_fit else None
    row = {"rejected": test.p_value < 0.05 if test else np.nan}
    for letter, found, true in (("n", result.nominal, truth.nominal), ("r", result.real, truth.real)):
        row |= {f"{letter} error": found.estimate - true, f"{letter} covered": found.low <= true <= found.high}
    return row


def summarise(runs):
    row = {"runs": len(runs)}
    for letter in "nr":
        errors = runs[f"{letter} error"]
        row[f"{letter} bias"], row[f"{letter} RMSE"] = f"{errors.mean():+.3f}", f"{np.sqrt((errors**2).mean()):.3f}"
        row[f"{letter} coverage"] = f"{runs[f'{letter} covered'].mean():.1%}"
    tested = runs["rejected"].dropna()
    return pd.Series(row | {"over-id. rejects at 5%": f"{tested.mean():.0%}" if len(tested) > 10 else ""})


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=200, help="runs of the default method; the others get a quarter")
    args = parser.parse_args()
    tasks = [
        (design, workers, 1000 + run, ("default", "paper", "uncorrected") if run % 4 == 0 else ("default",))
        for workers in (50_000, 2_000)
        for design in DESIGNS
        for run in range(args.runs)
    ]
    with ProcessPoolExecutor(jobs()) as pool:
        runs = pd.DataFrame([row for rows in pool.map(one_run, tasks, chunksize=4) for row in rows])
    table = runs.groupby(["workers", "method", "design"], sort=False).apply(summarise).reset_index()
    table = table.sort_values(["workers", "method"], ascending=[False, True], kind="stable")
    print_table(table)


if __name__ == "__main__":
    main()

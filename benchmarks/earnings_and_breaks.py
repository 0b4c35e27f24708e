"""Monte Carlo studies of the fit to annual earnings and of the search for breaks, with trimming in force."""

from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

import wagerigidity as wr
from benchmarks import best_time, jobs, print_table
from benchmarks.monte_carlo import measure, summarise

BASE = wr.RigidityModel(real=0.3, inflation_spread=0.007, scale=0.04)
MONTHS = (35, 3, 3, 15, 3, 3, 17, 3, 4, 8, 3, 3)
MEANS = (0.04, 0.055, 0.045, 0.025, 0.03, 0.045)
EARNINGS = {
    "a third in January": (BASE, wr.ErrorModel(0.5, 0.3, 0.8, 0.05), MONTHS),
    "all months alike, heavy error": (
        replace(BASE, nominal=0.7, real=0.15),
        wr.ErrorModel(0.4, 0.6, 0.8, 0.08),
        (1,) * 12,
    ),
}
SURVEY_ERROR = wr.ErrorModel(0.4, 0.6, 0.8, 0.06)


def earnings_data(design, seed):
    """Seven years of 200,000 workers, after a year of higher growth that the data do not show."""
    truth, error, months = EARNINGS[design]
    models = [replace(truth, centre=mean, expected_inflation=mean - 0.015) for mean in (0.05, *MEANS)]
    panel = wr.simulate(models, error, workers=200_000, years=8, seed=seed, month_weights=months)
    off = np.random.default_rng(seed).uniform(-0.005, 0.005, 6)
    return wr.read(panel[panel.year > 2001]), dict(zip(range(2003, 2009), np.expm1(np.array(MEANS) - 0.015) + off))


def earnings_run(task):
    threadpool_limits(1)
    design, seed = task
    data, inflation = earnings_data(design, seed)
    truth, _, months = EARNINGS[design]
    return {"design": design} | measure(wr.fit(data, inflation=inflation, month_weights=months), truth)


def break_run(task):
    threadpool_limits(1)
    step, seed = task
    truth = replace(BASE, expected_inflation=0.035, centre=0.05)
    panel = wr.simulate(
        [truth] * 4 + [replace(truth, nominal=0.5 + step)] * 3, SURVEY_ERROR, workers=20_000, years=8, seed=seed
    )
    starts = wr.fit(panel, inflation=0.035, breaks="search").periods()["first"].tolist()[1:]
    return {"step in n": step, "none found": not starts, "just the planted one": starts == [2006]}


if __name__ == "__main__":
    data, inflation = earnings_data("a third in January", 0)
    with threadpool_limits(1):
        earnings, wages = (
            best_time(lambda m=m: wr.fit(data, inflation=inflation, month_weights=m), 1)[0] for m in (MONTHS, None)
        )
    print(f"Six years of changes: {earnings:.1f} s as earnings, {wages:.1f} s as wages, ratio {earnings / wages:.1f}\n")
    with ProcessPoolExecutor(jobs()) as pool:
        runs = pd.DataFrame(pool.map(earnings_run, [(design, seed) for design in EARNINGS for seed in range(50)]))
        print_table(runs.groupby("design").apply(summarise).iloc[:, :-1].reset_index())
        runs = pd.DataFrame(
            pool.map(break_run, [(0, seed) for seed in range(100)] + [(0.15, seed) for seed in range(40)])
        )
        print_table(runs.groupby("step in n").mean().map("{:.0%}".format).reset_index())

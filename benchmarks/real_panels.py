"""Checks that need no truth, for real panels: the search finds the optimum, and the verdicts are stable and sensible.

python -m benchmarks.real_panels PANEL.csv INFLATION [PANEL.csv INFLATION …] [--check optimum|verdicts]

Inflation is in percent, as in "2.5" or "2019: 1.8, 2020: 1.2".
"""

import argparse
from collections.abc import Mapping
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

import wagerigidity as wr
from benchmarks import jobs, print_table
from wagerigidity.data.wages.inflation import parse_inflation
from wagerigidity.estimation.common import no_progress
from wagerigidity.estimation.wages.rigidity.fit import estimate_rigidity
from wagerigidity.estimation.wages.settings import Settings

LOCKS = [{"real": value} for value in (0, 0.3, 0.66, 0.91)] + [{"nominal": value} for value in (0, 0.5, 0.95)]


def deviances(fit, rigidity):
    """Of the pooled fit, then of each year's own."""
    likelihood = fit.pay.likelihood(fit.correction.errors)
    rows = np.arange(len(fit.years))
    pooled, yearly = (likelihood.quadratic(each.table, rows).deviance for each in (rigidity.pooled, rigidity.yearly))
    return pd.Series([pooled.sum(), *yearly], index=["pooled", *fit.years])


def optimum(path, inflation):
    """By how much the best locked fit beats the free one. The locked fits share the free fit's error step."""
    free = wr.fit(path, inflation=inflation)
    found = deviances(free, free.rigidity)
    locked = []
    for locks in LOCKS:
        pay = free.pay.under(Settings(inflation=inflation, locks=locks))
        problem = pay.problem(pay.likelihood(free.correction.errors, free.error_fit), no_progress)
        locked.append(deviances(free, estimate_rigidity(problem, pay.periods)))
    gap = found - pd.concat(locked, axis=1).min(axis=1)
    return {
        "inflation": "none" if inflation is None else "given",
        "free deviance": f"{found['pooled']:,.0f}",
        "less the best locked": f"{gap['pooled']:.1f}",
        "the same, worst year": f"{gap.drop('pooled').max():.1f}",
    }


def moved(inflation, points):
    if isinstance(inflation, Mapping):
        return {year: rate + points / 100 for year, rate in inflation.items()}
    return inflation + points / 100


def verdicts(path, inflation):
    data = wr.read(path)
    fit = wr.fit(data, inflation=inflation)
    table = fit.verdicts.table()
    disjoint = 0
    for points in (-0.25, 0.25):
        other = wr.fit(data, inflation=moved(inflation, points)).verdicts.table()
        disjoint += int(((other.low > table.high) | (other.high < table.low)).sum())

    observed = fit.observed
    cuts = observed.shares[:, observed.edges[1:] < 0].sum(1)
    frozen = [
        year for year, is_frozen in zip(fit.years, observed.zero_shares(observed.shares) > 10 * cuts) if is_frozen
    ]
    highest = [fit.verdicts.years[year].nominal.high for year in frozen]
    return {
        "the paper's n, r": f"{fit.nominal.estimate:.2f}, {fit.real.estimate:.2f}",
        **{name: str(verdict).strip() for name, verdict in fit.verdicts.items()},
        "disjoint ranges": f"{disjoint} of {2 * len(table)}",
        "freeze years: lowest top of n": f"{min(highest):.2f} in {len(frozen)}" if frozen else "",
    }


def run(task):
    check, path, inflation = task
    threadpool_limits(1)
    row = {"panel": Path(path).name.split(".")[0]} | check(path, inflation)
    print(row, flush=True)
    return row


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("panels", nargs="+", metavar="PANEL INFLATION")
    parser.add_argument("--check", choices=["optimum", "verdicts"], default="verdicts")
    args = parser.parse_args()
    panels = [(path, parse_inflation(rates)) for path, rates in zip(args.panels[::2], args.panels[1::2], strict=True)]
    if args.check == "optimum":
        tasks = [(optimum, path, inflation) for path, rates in panels for inflation in (rates, None)]
    else:
        tasks = [(verdicts, path, rates) for path, rates in panels]
    with ProcessPoolExecutor(jobs()) as pool:
        print_table(pd.DataFrame(pool.map(run, tasks)))


if __name__ == "__main__":
    main()

"""Verdicts beside the paper's model, on economies of five years that break it and on some that do not.

python -m benchmarks.verdicts [--workers 20000] [--draws 5] [--set departures|paper|bias]
"""

import argparse
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

import wagerigidity as wr
from benchmarks import jobs, print_table
from benchmarks.economies import BUILT_FOR, ECONOMIES, HELD_OUT, INFLATION, NOT_BUILT_FOR, PAPER
from wagerigidity.estimation.wages.verdicts.procedure import reach_verdicts

KINDS = {"Built for": BUILT_FOR, "Not built for": NOT_BUILT_FOR, "Held out": HELD_OUT}
SMALL_SAMPLE = "The model, with the PSID's error"


def rows_for(name, source, found):
    economy = (ECONOMIES | PAPER)[name]
    for letter, measure in (("n", "nominal"), ("r", "real")):
        truth = getattr(economy, measure)
        result = getattr(found, measure)
        yield {
            "economy": name,
            "source": source,
            "measure": letter,
            "estimate": result.estimate,
            "error": result.estimate - truth,
            "covered": result.low <= truth <= result.high,
            "width": result.high - result.low,
        }


def verdict_and_model(task):
    name, workers, seed = task
    threadpool_limits(1)
    fit = wr.fit((ECONOMIES | PAPER)[name].panel(workers, 5, seed), inflation=INFLATION)
    return [*rows_for(name, "Verdict", reach_verdicts(fit, by_year=False)), *rows_for(name, "Paper's model", fit)]


def with_and_without_correction(task):
    name, workers, seed = task
    threadpool_limits(1)
    data = wr.read(ECONOMIES[name].panel(workers, 7, seed))
    plain, corrected = (wr.fit(data, inflation=INFLATION, bias_correction=flag) for flag in (False, True))
    return [*rows_for(name, "Not corrected", plain), *rows_for(name, "Corrected", corrected)]


def scores(runs):
    return pd.Series(
        {
            "covers the truth": f"{runs.covered.mean():.0%}",
            "mean absolute error": f"{runs.error.abs().mean():.3f}",
            "median width": f"{runs.width.median():.2f}",
        }
    )


def errors(runs):
    return pd.Series(
        {
            "bias": f"{runs.error.mean():+.3f}",
            "RMSE": f"{np.sqrt((runs.error**2).mean()):.3f}",
            "covers the truth": f"{runs.covered.mean():.0%}",
        }
    )


def one_economy(runs):
    economy = ECONOMIES[runs.name]
    row = {"true n, r": f"{economy.nominal:g}, {economy.real:g}"}
    for source, own in runs.groupby("source", sort=False):
        means = own.groupby("measure")[["estimate", "width"]].mean()
        row[source] = ", ".join(f"{value:.2f}" for value in means.estimate)
        if source == "Verdict":
            row["widths"] = ", ".join(f"{value:.2f}" for value in means.width)
            row["covered"] = f"{own.covered.sum()} of {len(own)}"
    return pd.Series(row)


def report_departures(runs):
    print_table(runs.groupby("economy", sort=False).apply(one_economy).reset_index())
    kinds = [runs[runs.economy.isin(list(economies))].assign(departures=kind) for kind, economies in KINDS.items()]
    by_kind = pd.concat([runs.assign(departures="All"), *kinds]).groupby(["departures", "source"], sort=False)
    print_table(by_kind.apply(scores).reset_index())
    print_table(runs.groupby(["source", "measure"], sort=False).apply(scores).reset_index())
    print(f"Verdicts without an estimate: {runs.estimate.isna().sum()}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--workers", type=int, default=20_000)
    parser.add_argument("--draws", type=int, default=5)
    parser.add_argument("--set", choices=["departures", "paper", "bias"], default="departures")
    args = parser.parse_args()
    names = {"departures": list(ECONOMIES), "paper": list(PAPER), "bias": [SMALL_SAMPLE]}[args.set]
    tasks = [
        (name, args.workers, 1000 * (1 + number) + draw)
        for number, name in enumerate(names)
        for draw in range(args.draws)
    ]
    run = with_and_without_correction if args.set == "bias" else verdict_and_model
    with ProcessPoolExecutor(jobs()) as pool:
        runs = pd.DataFrame([row for rows in pool.map(run, tasks) for row in rows])
    if args.set == "departures":
        report_departures(runs)
    else:
        print_table(runs.groupby(["economy", "source", "measure"], sort=False).apply(errors).reset_index())


if __name__ == "__main__":
    main()

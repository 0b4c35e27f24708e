"""A simulated study of the IWFP's size, from files to the country table, on local processes and on Dask.

python -m benchmarks.study [--datasets 30] [--workers 75000] [--keep FOLDER]
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv
from distributed import LocalCluster

import wagerigidity as wr
from benchmarks import ROOT, jobs
from wagerigidity.data.countries.published import study_years

YEARS = 13


def write_study(folder, datasets, workers):
    """A third are accurate registers, a third noisy surveys, and a third skewed, as real wages are."""
    rng = np.random.default_rng(0)
    countries = list(study_years())
    rows = []
    for number in range(datasets):
        model = wr.RigidityModel(nominal=rng.uniform(0.1, 0.7), real=rng.uniform(0.05, 0.5), expected_inflation=0.025)
        design = [
            {},
            {"error": wr.ErrorModel(0.4, 0.6, 0.8, 0.06)},
            {"error": wr.ErrorModel(0.7, 0.4, 1, 0.05), "family": "two-piece-weibull", "values": {"lower_scale": 0.6}},
        ][number % 3]
        panel = wr.simulate(model, workers=workers, years=YEARS, seed=number, **design)
        pyarrow.csv.write_csv(pa.Table.from_pandas(panel), folder / f"panel{number}.csv")
        country = countries[number % len(countries)]
        rows.append(
            {"file": f"panel{number}.csv", "country": country, "inflation": 2.5, "survey": int(number % 3 == 1)}
        )
    pd.DataFrame(rows).to_csv(folder / "manifest.csv", index=False)


def timed(*arguments):
    start = time.perf_counter()
    printed = subprocess.run([sys.executable, *arguments], cwd=ROOT, check=True, stdout=subprocess.PIPE).stdout
    return time.perf_counter() - start, printed


def study(folder, name, *more):
    table = folder / f"{name}.csv"
    options = ["-o", table, "--json", "--cache", folder / name, *more]
    seconds, printed = timed("-m", "wagerigidity", "study", folder / "manifest.csv", *options)
    return seconds, json.loads(printed)["datasets"], table.read_bytes()


def main(folder, datasets, workers):
    write_study(folder, datasets, workers)
    local, results, table = study(folder, "local", "--workers", str(jobs()))
    again, *_ = study(folder, "local")
    with LocalCluster(n_workers=jobs(), threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster:
        on_dask, dask_results, dask_table = study(folder, "dask", "--scheduler", cluster.scheduler_address)

    years = [year for result in results for year in result["years"]]
    print(f"{len(results)} datasets, {len(years)} dataset-years, {sum(year['count'] for year in years):,} changes")
    print(f"On {jobs()} processes: {local:.0f} s; a rerun: {again:.0f} s, ratio {again / local:.2f}")
    same = (dask_results, dask_table) == (results, table)
    print(f"On Dask: {on_dask:.0f} s, ratio {on_dask / local:.2f}, with the same numbers: {same}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--datasets", type=int, default=30)
    parser.add_argument("--workers", type=int, default=75_000, help="in each panel")
    parser.add_argument("--keep", type=Path, help="an empty folder in which to leave the files")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as temporary:
        main((args.keep or Path(temporary)).absolute(), args.datasets, args.workers)

"""Time and peak memory of `wagerigidity moments` on register-sized files, against pandas, as the best of three.

python -m benchmarks.scale [--rows 3000000 30000000]

It needs Linux or macOS.
"""

import argparse
import tempfile
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv

import wagerigidity as wr
from benchmarks import measure_python

PANDAS = """
import sys, numpy as np, pandas as pd
panel = pd.read_csv(sys.argv[1]).sort_values(["worker", "year"])
panel["change"] = np.log(panel.wage).groupby(panel.worker).diff()
"""


def write_panel(path, rows):
    """Ten years with numeric ids, a year at a time and in no order within it, as registers come."""
    workers = rows // 10
    wages = wr.simulate(error=wr.ErrorModel(0.4, 0.6, 0.8, 0.06), workers=workers, years=10).wage.to_numpy()
    rng = np.random.default_rng(0)
    worker = np.concatenate([rng.permutation(workers) for _ in range(10)])
    year = np.repeat(np.arange(10), workers)
    columns = {"worker": 10**7 + worker, "year": 2001 + year, "wage": np.round(150 * wages[10 * worker + year], 2)}
    pyarrow.csv.write_csv(pa.table(columns), path)


def compare(folder, rows):
    path = folder / "panel.csv"
    # In a process of its own, since a child's peak memory starts from its parent's.
    with get_context("spawn").Pool(1) as pool:
        pool.apply(write_panel, (path, rows))
    command = ["-m", "wagerigidity", "moments", path, "-o", folder / "moments.json"]
    runs = [(measure_python(*command), measure_python("-c", PANDAS, path)) for _ in range(3)]
    (ours, memory), (theirs, their_memory) = map(min, zip(*runs))
    print(
        f"{rows:,} rows: {ours:.1f} s and {memory:.2f} GB; pandas {theirs:.1f} s and {their_memory:.2f} GB; "
        f"ratio {ours / theirs:.2f}"
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, nargs="+", default=[3_000_000])
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as temporary:
        for rows in args.rows:
            compare(Path(temporary), rows)

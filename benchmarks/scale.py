"""Time and peak memory of `wagerigidity moments` on register-sized files, against pandas, as the best of three.

It needs Linux or macOS.
"""

import os
import subprocess
import sys
import tempfile
import time
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv

import wagerigidity as wr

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


def measure(*arguments):
    """With bytecode kept, as an installed package has it."""
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    start = time.perf_counter()
    process = subprocess.Popen([sys.executable, *arguments], stdout=subprocess.DEVNULL, env=environment)
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0
    return time.perf_counter() - start, usage.ru_maxrss / (1e9 if sys.platform == "darwin" else 1e9 / 1024)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        path, times = Path(folder, "panel.csv"), []
        for rows in (3_000_000, 30_000_000):
            # In a process of its own, since a child's peak memory starts from its parent's.
            with get_context("spawn").Pool(1) as pool:
                pool.apply(write_panel, (path, rows))
            command = ["-m", "wagerigidity", "moments", path, "-o", Path(folder, "moments.json")]
            runs = [(measure(*command), measure("-c", PANDAS, path)) for _ in range(3)]
            (ours, memory), (theirs, their_memory) = map(min, zip(*runs))
            times.append(ours)
            print(
                f"{rows:,} rows: {ours:.1f} s and {memory:.2f} GB; pandas {theirs:.1f} s and {their_memory:.2f} GB; "
                f"ratio {ours / theirs:.2f}"
            )
        print(f"Ten times the rows took {times[1] / times[0]:.1f} times as long.")

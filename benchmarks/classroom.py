"""Slider latency for 30 visitors against one, on the server that `wagerigidity serve` starts. Answers are checked."""

import tempfile

import numpy as np
import pandas as pd

from benchmarks import print_table
from tests.classroom import DATA, ESTIMATING, Visitor, hold_class
from tests.driving import running_server
from wagerigidity.components.distributions.state import request_in

ROUNDS = {
    "one visitor": {"visitors": 1, "moves": 60, "pause": 0.2, "estimating": 0},
    f"30 visitors, a move a second, {ESTIMATING} estimating": {"visitors": 30, "moves": 15, "pause": 1},
    "30 visitors, all dragging without pause": {"visitors": 30, "moves": 30, "pause": 0, "estimating": 0},
}

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home, running_server(home) as address:
        for name in DATA:
            Visitor(address).estimate(request_in({"data": name}))
        times = {name: 1000 * np.array(hold_class(address, **load)) for name, load in ROUNDS.items()}
    alone = np.median(times["one visitor"])
    rows = [
        (name, len(ms), f"{np.median(ms):.0f}", f"{np.quantile(ms, 0.95):.0f}", f"{np.median(ms) / alone:.1f}")
        for name, ms in times.items()
    ]
    print_table(
        pd.DataFrame(rows, columns=["load", "moves", "median, ms", "95th percentile, ms", "median against one"])
    )

"""Studies of accuracy, speed and memory. Run each from the project's root: `python -m benchmarks.NAME`."""

import os
import time


def jobs():
    """How many processes a Monte Carlo study uses: JOBS, or else every core."""
    return int(os.environ.get("JOBS") or os.cpu_count())


def best_time(work, repeats=3):
    """The shortest of a few runs in seconds, and the last result."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return min(times), result


def print_table(frame):
    for row in (frame.columns, ["---"] * frame.shape[1], *frame.to_numpy(object)):
        print("|", " | ".join(map(str, row)), "|")

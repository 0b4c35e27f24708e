"""Studies of accuracy, speed and memory. Run each from the project's root: `python -m benchmarks.NAME`."""

import os
import subprocess
import sys
import time
from pathlib import Path

ROOT = Path(__file__).parent.parent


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


def measure_python(*arguments):
    """The seconds and peak gigabytes of a new interpreter, with bytecode kept as an installed package has it."""
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    start = time.perf_counter()
    process = subprocess.Popen([sys.executable, *arguments], cwd=ROOT, stdout=subprocess.DEVNULL, env=environment)
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0
    return time.perf_counter() - start, usage.ru_maxrss / (1e9 if sys.platform == "darwin" else 1e9 / 1024)


def print_table(frame):
    for row in (frame.columns, ["---"] * frame.shape[1], *frame.to_numpy(object)):
        print("|", " | ".join(map(str, row)), "|")

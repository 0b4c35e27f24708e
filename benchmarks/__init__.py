"""Studies of accuracy, speed and memory. Run each from the project's root: `python -m benchmarks.NAME`."""

import io
import os
import subprocess
import tarfile
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).parent.parent
RELEASE = "9a50753"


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


@contextmanager
def checkout(commit):
    """A temporary folder with the project as it was then. It needs git."""
    archive = subprocess.run(["git", "archive", commit], cwd=ROOT, check=True, capture_output=True).stdout
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
        yield folder


def print_table(frame):
    for row in (frame.columns, ["---"] * frame.shape[1], *frame.to_numpy(object)):
        print("|", " | ".join(map(str, row)), "|")

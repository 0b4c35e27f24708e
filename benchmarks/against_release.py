"""The time of each kind of fit against a release's, and how it grows with the number of years. It needs git.

python -m benchmarks.against_release [--release 9a50753] [--repeats 3]
"""

import argparse
import os
import subprocess
import sys
from contextlib import ExitStack

import pandas as pd

from benchmarks import RELEASE, ROOT, checkout, print_table

# Each side runs this in its own process. It reads a fit's expression, and answers with the processor time it took.
TIMER = """
import functools, sys, time
import wagerigidity as wr

MONTHS = (1,) * 12

@functools.cache
def panel(years, error=True, months=None, workers=20_000):
    errors = wr.ErrorModel(0.4, 0.6, 0.8, 0.06) if error else None
    return wr.read(wr.simulate(error=errors, workers=workers, years=years, month_weights=months))

for line in sys.stdin:
    data, fit = line.split(" | ")
    data = eval(data)
    start = time.process_time()
    eval(fit)
    print(time.process_time() - start, flush=True)
"""
WAGES = "wr.fit(data, inflation=0.025)"
FITS = {
    "Wages with error, 4 years": f"panel(4) | {WAGES}",
    "Wages with error, 10 years": f"panel(10) | {WAGES}",
    "Wages with error, 40 years": f"panel(40) | {WAGES}",
    "Wages without error, 4 years": f"panel(4, False) | {WAGES}",
    "Wages without error, 40 years": f"panel(40, False) | {WAGES}",
    "The paper's method, 10 years": "panel(10) | wr.fit(data, inflation=0.025, method='paper')",
    # A release without verdicts gives its plain fit.
    "Ten years of 50,000, with all verdicts": f"panel(10, workers=50_000) | getattr({WAGES}, 'verdicts', None)",
    "PSID, with all verdicts": "wr.load_example('psid') | getattr(wr.fit(data), 'verdicts', None)",
    "A search for breaks, 10 years": "panel(10) | wr.fit(data, inflation=0.025, breaks='search')",
    "Earnings, 5 years": "panel(5, True, MONTHS) | wr.fit(data, inflation=0.025, month_weights=MONTHS)",
    "PSID": "wr.load_example('psid') | wr.fit(data)",
    "NLS women": "wr.load_example('nls-women') | wr.fit(data)",
    "NLSY men's earnings": "wr.load_example('nlsy-men') | wr.fit(data)",
    "Wage and price dynamics": "None | wr.fit_macro()",
    "Wage spells": "None | wr.fit_spells()",
}


def timer_in(folder):
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
    command = [sys.executable, "-c", TIMER]
    return subprocess.Popen(
        command, cwd=folder, env=environment, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, bufsize=1
    )


def seconds(timer, fit):
    print(fit, file=timer.stdin)
    return float(timer.stdout.readline())


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--release", default=RELEASE)
    parser.add_argument("--repeats", type=int, default=3)
    args = parser.parse_args()
    with ExitStack() as stack:
        folder = stack.enter_context(checkout(args.release))
        timers = {"release": stack.enter_context(timer_in(folder)), "now": stack.enter_context(timer_in(ROOT))}
        runs = [
            {"fit": name, "side": side, "seconds": seconds(timer, fit)}
            for name, fit in FITS.items()
            for _ in range(args.repeats)
            for side, timer in timers.items()
        ]
    best = pd.DataFrame(runs).pivot_table("seconds", "fit", "side", aggfunc="min", sort=False)
    best["ratio"] = best["now"] / best["release"]
    print_table(best.round(2).reset_index())
    for kind in ("with", "without"):
        growth = best.loc[f"Wages {kind} error, 40 years"] / best.loc[f"Wages {kind} error, 4 years"]
        print(f"40 years over 4, {kind} error: {growth['now']:.1f} (release: {growth['release']:.1f})")


if __name__ == "__main__":
    main()

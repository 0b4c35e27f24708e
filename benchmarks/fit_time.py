"""How the processor time of a fit grows with the number of years, and what the verdicts add to it.

python -m benchmarks.fit_time [--repeats 3]
"""

import argparse
import time

import pandas as pd
from threadpoolctl import threadpool_limits

import wagerigidity as wr
from benchmarks import print_table

ERROR = wr.ErrorModel(0.4, 0.6, 0.8, 0.06)


def panel(years, error, workers=20_000):
    return wr.read(wr.simulate(error=error, workers=workers, years=years))


def processor_time(work):
    start = time.process_time()
    result = work()
    return time.process_time() - start, result


def forty_years_and_four(error):
    panels = [panel(years, error) for years in (40, 4)]
    return [processor_time(lambda data=data: wr.fit(data, inflation=0.025))[0] for data in panels]


def with_verdicts_and_without(data, **settings):
    plain, fit = processor_time(lambda: wr.fit(data, **settings))
    more, _ = processor_time(lambda: fit.verdicts)
    return plain + more, plain


COMPARISONS = {
    "40 years against 4, with error": lambda: forty_years_and_four(ERROR),
    "40 years against 4, without error": lambda: forty_years_and_four(None),
    "Verdicts against one model, 10 years of 50,000": lambda: with_verdicts_and_without(
        panel(10, ERROR, workers=50_000), inflation=0.025
    ),
    "Verdicts against one model, PSID": lambda: with_verdicts_and_without(wr.load_example("psid")),
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3)
    args = parser.parse_args()
    wr.fit(panel(4, ERROR), inflation=0.025)  # The first fit also pays for imports and tables that are made once.
    rows = []
    for name, compare in COMPARISONS.items():
        seconds, baseline = map(min, zip(*(compare() for _ in range(args.repeats))))
        rows.append((name, seconds, baseline, seconds / baseline))
    print_table(pd.DataFrame(rows, columns=["fit", "seconds", "against", "ratio"]).round(2))


if __name__ == "__main__":
    with threadpool_limits(1):
        main()

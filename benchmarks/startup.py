"""`wagerigidity --version` and `--help` against importing pandas, each as the best of several runs.

python -m benchmarks.startup [--repeats 10]

It needs Linux or macOS.
"""

import argparse

import pandas as pd

from benchmarks import measure_python, print_table

FLOOR = 'python -c "import pandas"'
COMMANDS = {
    FLOOR: ["-c", "import pandas"],
    "wagerigidity --version": ["-m", "wagerigidity", "--version"],
    "wagerigidity --help": ["-m", "wagerigidity", "--help"],
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=10)
    args = parser.parse_args()
    runs = [{name: measure_python(*command)[0] for name, command in COMMANDS.items()} for _ in range(args.repeats)]
    best = pd.DataFrame(runs).min()
    print_table(pd.DataFrame({"seconds": best, "ratio": best / best[FLOOR]}).round(2).reset_index(names="command"))


if __name__ == "__main__":
    main()

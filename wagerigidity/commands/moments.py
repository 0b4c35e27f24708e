"""`wagerigidity moments`."""

import argparse
import sys
from pathlib import Path

from wagerigidity.commands import Commands, wage_flags
from wagerigidity.data.wages.dataset import why_none
from wagerigidity.data.wages.moments_file import SMALL_CELL, save_moments, small_cells
from wagerigidity.data.wages.reading import read_with
from wagerigidity.estimation.common import InputError, list_years
from wagerigidity.estimation.wages.sample.ledger import ledger_lines


def add_commands(commands: Commands) -> None:
    parser = commands.add_parser("moments", help="reduce panels to a moments file with no individual rows")
    parser.add_argument("files", nargs="+", metavar="FILE", help="panels, or moments files of different workers")
    parser.add_argument("-o", "--output", required=True, metavar="OUT.json")
    wage_flags.add_reading_arguments(parser)
    parser.set_defaults(run=_run)


def _run(args: argparse.Namespace) -> None:
    if any(Path(args.output).resolve() == Path(file).resolve() for file in args.files):
        raise InputError("The output would overwrite one of the inputs. Choose another name for it.")
    dataset = read_with(args.files, wage_flags.read_options(args))
    dataset = wage_flags.with_inflation(dataset, args)
    small = ", ".join(f"{count:,} {name}" for name, count in small_cells(dataset).items())
    if not dataset.data.years:
        raise InputError(f"There are no wage changes to sum. {why_none(dataset)}")
    save_moments(dataset, args.output)

    over = f" over {dataset.span} years" if dataset.span > 1 else ""
    print(f"Wrote {args.output}: changes{over} in {list_years(dataset.data.years)}.")
    print("\n".join(ledger_lines(dataset.ledger, dataset.span)))
    for paragraph in wage_flags.reading_report(dataset):
        print(paragraph)
    print(f"Entries that rest on fewer than {SMALL_CELL} workers: {small}. Check them against your disclosure rules.")
    for note in dataset.notes:
        print(f"Warning: {note.text}", file=sys.stderr)

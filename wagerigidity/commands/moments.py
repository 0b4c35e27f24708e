"""`wagerigidity moments`."""

import argparse
import sys

from wagerigidity.commands import Commands, outputs, wage_flags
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
    outputs.check_files([args.output], inputs=[*args.files, args.inflation])
    with outputs.progress_bar() as progress:
        dataset = read_with(args.files, wage_flags.read_options(args), progress)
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
    print("For results that have no such entry, use `wagerigidity fit --min-cell K -o ANALYSIS.json`.")
    for note in dataset.notes:
        print(f"Warning: {note.text}", file=sys.stderr)

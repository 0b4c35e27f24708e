"""`wagerigidity moments`."""

import argparse
import sys

from wagerigidity.commands import add_options, check_files
from wagerigidity.data.saved.moments_file import SMALL_CELL, save_moments, small_cells
from wagerigidity.data.wages.reader import read_with
from wagerigidity.estimation.common import list_years
from wagerigidity.estimation.wages.sample.dataset import without_changes
from wagerigidity.estimation.wages.sample.ledger import ledger_lines
from wagerigidity.reporting.remedies import on_command_line
from wagerigidity.reporting.wages.reading_report import reading_report
from wagerigidity.verbs.options import files
from wagerigidity.verbs.options.files import read_options, with_inflation
from wagerigidity.verbs.progress import progress_bar


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help="panels, or moments files of different workers")
    parser.add_argument("-o", "--output", required=True, metavar="OUT.json")
    add_options(parser, "inflation, to keep with the moments", files.INFLATION)
    add_options(parser, files.TITLE, files.OF_WAGES)


def run(args: argparse.Namespace) -> None:
    check_files([args.output], inputs=[*args.files, args.inflation])
    with progress_bar() as progress:
        dataset = read_with(args.files, read_options(args), progress)
    dataset = with_inflation(dataset, args)
    small = ", ".join(f"{count:,} {name}" for name, count in small_cells(dataset).items())
    if not dataset.data.years:
        raise without_changes(dataset, "There are no wage changes to sum.")
    save_moments(dataset, args.output)

    over = f" over {dataset.span} years" if dataset.span > 1 else ""
    print(f"Wrote {args.output}: changes{over} in {list_years(dataset.data.years)}.")
    print("\n".join(ledger_lines(dataset.ledger, dataset.span)))
    for paragraph in reading_report(dataset):
        print(paragraph)
    print(f"Entries that rest on fewer than {SMALL_CELL} workers: {small}. Check them against your disclosure rules.")
    print("For results that have no such entry, use `wagerigidity fit --min-cell K -o ANALYSIS.json`.")
    for notice in dataset.notices:
        print(f"Warning: {on_command_line(notice)}", file=sys.stderr)

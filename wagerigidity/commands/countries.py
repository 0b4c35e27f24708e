"""`wagerigidity countries`."""

import argparse

from wagerigidity.commands import outputs
from wagerigidity.results.base import Result
from wagerigidity.verbs.countries import compare_countries, estimate_consequences


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="*", metavar="FILE", help="own results, institutions or macro series by country")
    parser.add_argument("--corrected", action="store_true", help="error-corrected values, not the simple measures")
    parser.add_argument("--institutions", choices=["study", "latest", "own"], help="default: own if given, else study")
    parser.add_argument("--leave-out", default="", metavar="A,B", help="countries to keep out of the statistics")
    parser.add_argument("--use-own", action="store_true", help="count own results in the correlations")
    parser.add_argument("--consequences", action="store_true", help="add the regressions on dataset-years")
    outputs.add_flags(parser)


def run(args: argparse.Namespace) -> None:
    outputs.check(args, inputs=args.files)
    left_out = [name.strip() for name in args.leave_out.split(",") if name.strip()]
    comparison = compare_countries(
        *args.files, corrected=args.corrected, institutions=args.institutions, leave_out=left_out, use_own=args.use_own
    )
    results: list[Result] = [comparison]
    further = {}
    if args.consequences:
        results.append(estimate_consequences(*args.files))
        further["consequences"] = results[-1].to_dict()
    outputs.write(args, results)
    outputs.print_results(args, results, lambda: comparison.to_dict() | further)

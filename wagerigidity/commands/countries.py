"""`wagerigidity countries`."""

import argparse

from wagerigidity.commands import Commands, outputs, print_json
from wagerigidity.verbs.countries import compare_countries, estimate_consequences


def add_commands(commands: Commands) -> None:
    parser = commands.add_parser("countries", help="published rigidity against institutions, and its consequences")
    parser.add_argument("files", nargs="*", metavar="FILE", help="own results, institutions or macro series by country")
    parser.add_argument("--json", action="store_true", help="print everything as JSON")
    parser.add_argument("--corrected", action="store_true", help="error-corrected values, not the simple measures")
    parser.add_argument("--institutions", choices=["study", "latest", "own"], help="default: own if given, else study")
    parser.add_argument("--leave-out", default="", metavar="A,B", help="countries to keep out of the statistics")
    parser.add_argument("--use-own", action="store_true", help="count own results in the correlations")
    parser.add_argument("--consequences", action="store_true", help="add the regressions on dataset-years")
    outputs.add_flags(parser)
    parser.set_defaults(run=_run)


def _run(args: argparse.Namespace) -> None:
    outputs.check(args, inputs=args.files)
    left_out = [name.strip() for name in args.leave_out.split(",") if name.strip()]
    comparison = compare_countries(
        *args.files, corrected=args.corrected, institutions=args.institutions, leave_out=left_out, use_own=args.use_own
    )
    consequences = estimate_consequences(*args.files) if args.consequences else None
    outputs.write(args, [comparison, consequences] if consequences else [comparison])
    if args.json:
        content = comparison.to_dict()
        if consequences:
            content["consequences"] = consequences.to_dict()
        print_json(content)
    else:
        print("\n\n".join(result.summary() for result in (comparison, consequences) if result))

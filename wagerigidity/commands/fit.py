"""`wagerigidity fit`."""

import argparse

from wagerigidity.commands import add_options, outputs
from wagerigidity.reporting.remedies import on_command_line
from wagerigidity.reporting.wages.as_text import full_account
from wagerigidity.verbs.options.fit import OPTIONS, result_for
from wagerigidity.verbs.progress import progress_bar


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files", nargs="*", metavar="FILE", help="one or several, a folder or a zip; or a saved analysis"
    )
    for title, options in OPTIONS.items():
        add_options(parser, title, options)
    written = outputs.add_flags(parser)
    written.add_argument("-o", "--output", metavar="ANALYSIS.json", help="a saved analysis, which reopens anywhere")
    written.add_argument("--name", help="what these files call the data, in place of the file's name")


def run(args: argparse.Namespace) -> None:
    outputs.check(args, inputs=[*args.files, args.inflation])
    with progress_bar() as progress:
        result = result_for(args, progress)
    if args.name:
        result = result.named(args.name, result.dataset.source)
    if args.output:
        result.save(args.output)
    outputs.write(args, [result], simulated=result.dataset.simulated)
    if args.json:
        outputs.print_json(result.to_dict())
    else:
        print(full_account(result, on_command_line))

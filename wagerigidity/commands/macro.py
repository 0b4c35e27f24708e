"""`wagerigidity macro`."""

import argparse

from wagerigidity.commands import add_options, outputs
from wagerigidity.data.macro.examples import MACRO_EXAMPLES
from wagerigidity.data.macro.series import ROLES
from wagerigidity.estimation.common import Progress
from wagerigidity.results.others import MacroFit
from wagerigidity.verbs.macro import fit_macro
from wagerigidity.verbs.options import files
from wagerigidity.verbs.options.files import table_options
from wagerigidity.verbs.options.option import locks
from wagerigidity.verbs.progress import progress_bar


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="*", metavar="FILE", help="quarterly or monthly series; default: US, 1947-2022")
    parser.add_argument(
        "--start", metavar="1952Q1", help="with neither limit: the paper's sample, if the data cover it"
    )
    parser.add_argument("--end", metavar="2002Q1|latest")
    parser.add_argument("--example", choices=list(MACRO_EXAMPLES), help="bundled series in place of files; default us")
    parser.add_argument("--lags", default="3", metavar="N|aic", help="default 3")
    parser.add_argument("--funds-rate", action="store_true", help="add the funds rate to the VAR")
    parser.add_argument("--hours-per-head", action="store_true", help="divide hours by the population")
    parser.add_argument("--keep-trends", action="store_true", help="only demean the labour share and consumption ratio")
    parser.add_argument("--with-bundled", action="store_true", help="take missing series from the bundled ones")
    parser.add_argument("--lock", action="append", metavar="NAME=VALUE", help="hold a parameter, as in beta=0.99")
    add_options(parser, files.TITLE, files.of_tables(ROLES))
    outputs.add_flags(parser)


def run(args: argparse.Namespace) -> None:
    outputs.check(args, inputs=args.files)
    with progress_bar() as progress:
        result = _fit(args, progress)
    outputs.write(args, [result])
    outputs.print_results(args, [result], result.to_dict)


def _fit(args: argparse.Namespace, progress: Progress) -> MacroFit:
    return fit_macro(
        *args.files,
        example=args.example,
        start=args.start,
        end=args.end,
        lags=int(args.lags) if args.lags.isdecimal() else args.lags.lower(),
        funds_rate=args.funds_rate,
        hours_per_head=args.hours_per_head,
        detrend_ratios=not args.keep_trends,
        with_bundled=args.with_bundled,
        locks=locks(args.lock),
        progress=progress,
        **table_options(args),
    )

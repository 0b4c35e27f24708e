"""`wagerigidity macro`."""

import argparse

from wagerigidity.commands import Commands, locks, outputs, print_json, reading_flags
from wagerigidity.data.macro.examples import MACRO_EXAMPLES
from wagerigidity.data.macro.series import ROLES
from wagerigidity.estimation.common import Progress
from wagerigidity.results.macro import MacroFit
from wagerigidity.verbs.macro import fit_macro


def add_commands(commands: Commands) -> None:
    parser = commands.add_parser("macro", help="Sbordone's model of wage and price dynamics")
    parser.add_argument("files", nargs="*", metavar="FILE", help="quarterly or monthly series; default: US, 1947-2022")
    parser.add_argument(
        "--start", metavar="1952Q1", help="with neither limit: the paper's sample, if the data cover it"
    )
    parser.add_argument("--end", metavar="2002Q1|latest")
    parser.add_argument("--example", choices=list(MACRO_EXAMPLES), help="bundled series in place of files; default us")
    parser.add_argument("--json", action="store_true", help="print everything as JSON")
    parser.add_argument("--lags", default="3", metavar="N|aic", help="default 3")
    parser.add_argument("--funds-rate", action="store_true", help="add the funds rate to the VAR")
    parser.add_argument("--hours-per-head", action="store_true", help="divide hours by the population")
    parser.add_argument("--keep-trends", action="store_true", help="only demean the labour share and consumption ratio")
    parser.add_argument("--with-bundled", action="store_true", help="take missing series from the bundled ones")
    parser.add_argument("--lock", action="append", metavar="NAME=VALUE", help="hold a parameter, as in beta=0.99")
    reading_flags.add_table_flags(parser, ROLES)
    outputs.add_flags(parser)
    parser.set_defaults(run=_run)


def _run(args: argparse.Namespace) -> None:
    outputs.check(args, inputs=args.files)
    with outputs.progress_bar() as progress:
        result = _fit(args, progress)
    outputs.write(args, [result])
    if args.json:
        print_json(result.to_dict())
    else:
        print(result.summary())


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
        **reading_flags.table_options(args),
    )

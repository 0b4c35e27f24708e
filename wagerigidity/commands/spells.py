"""`wagerigidity spells`."""

import argparse
from dataclasses import replace
from typing import Any

from wagerigidity.commands import add_options, outputs
from wagerigidity.data.spells.reader import VOCABULARY
from wagerigidity.data.wages.units import WAGE_UNITS
from wagerigidity.estimation import warnings
from wagerigidity.estimation.common import InputError
from wagerigidity.estimation.spells.selection import METHODS
from wagerigidity.reporting.reporter import warnings_in_json
from wagerigidity.results.base import Result
from wagerigidity.results.others import SelectionFit, SpellDescription
from wagerigidity.verbs.options import files
from wagerigidity.verbs.options.files import panel_options
from wagerigidity.verbs.progress import progress_bar
from wagerigidity.verbs.spells import describe_spells, fit_spells


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", nargs="?", metavar="FILE", help="a file, a folder or a zip")
    parser.add_argument("more", nargs="*", default=[], metavar="FILE", help="further files of the same panel")
    parser.add_argument("--example", action="store_true", help="simulated data in place of a file")
    parser.add_argument(
        "--regressors", type=_names, metavar="A,B", help="columns, season, duration, cumulated_inflation, …"
    )
    parser.add_argument("--selection-only", type=_names, metavar="A,B", help="regressors for the first step alone")
    parser.add_argument("--macro", metavar="FILE", help="prices, unemployment and productivity by date")
    parser.add_argument("--method", choices=METHODS, default="ordered", help="one ordered probit, or the paper's pair")
    parser.add_argument("--no-random-effect", action="store_true")
    parser.add_argument("--by", metavar="COLUMN", help="also describe each group of this column")
    add_options(parser, files.TITLE, files.of_panels(VOCABULARY.roles, WAGE_UNITS))
    outputs.add_flags(parser)


def _names(text: str) -> list[str]:
    return [name.strip() for name in text.split(",") if name.strip()]


def run(args: argparse.Namespace) -> None:
    if bool(args.file) == args.example:
        raise InputError("Give a file or --example, but not both.")
    panel = [args.file, *args.more] if args.file else None
    outputs.check(args, inputs=[args.file, *args.more, args.macro])
    reading = panel_options(args)
    description = describe_spells(panel, by=args.by, **reading)
    try:
        with progress_bar() as progress:
            model = fit_spells(
                panel,
                regressors=args.regressors,
                selection_only=args.selection_only,
                macro=args.macro,
                method=args.method,
                random_effect=not args.no_random_effect,
                progress=progress,
                **reading,
            )
    except InputError as problem:
        # A model that nobody asked for should not cost the description.
        if args.regressors is not None or args.selection_only or args.macro:
            raise
        model = None
        notice = warnings.NO_DEFAULT_MODEL.notice(problem.text).with_remedy(*problem.remedy)
        description = replace(description, notices=(*description.notices, notice))
    results: list[Result] = [description, model] if model else [description]
    outputs.write(args, results, simulated=args.example)
    outputs.print_results(args, results, lambda: _as_json(description, model))


def _as_json(description: SpellDescription, model: SelectionFit | None) -> dict[str, Any]:
    if model is None:
        return description.to_dict() | {"size_equation": {}}
    notices = dict.fromkeys([*description.notices, *model.notices])
    return description.to_dict() | model.to_dict() | warnings_in_json(notices)

"""`wagerigidity spells`."""

import argparse
from typing import Any

from wagerigidity.commands import Commands, outputs, print_json, reading_flags
from wagerigidity.data.spells.reading import VOCABULARY
from wagerigidity.data.wages.units import WAGE_UNITS
from wagerigidity.estimation.common import InputError
from wagerigidity.estimation.spells.selection import METHODS
from wagerigidity.results.spells import SelectionFit, SpellDescription
from wagerigidity.verbs.spells import describe_spells, fit_spells


def add_commands(commands: Commands) -> None:
    parser = commands.add_parser(
        "spells", help="how often wages change in a quarterly or monthly panel, and by how much"
    )
    parser.add_argument("file", nargs="?", metavar="FILE", help="a file, a folder or a zip")
    parser.add_argument("more", nargs="*", default=[], metavar="FILE", help="further files of the same panel")
    parser.add_argument("--example", action="store_true", help="simulated data in place of a file")
    parser.add_argument("--json", action="store_true", help="print everything as JSON")
    parser.add_argument(
        "--regressors", type=_names, metavar="A,B", help="columns, season, duration, cumulated_inflation, …"
    )
    parser.add_argument("--selection-only", type=_names, metavar="A,B", help="regressors for the first step alone")
    parser.add_argument("--macro", metavar="FILE", help="prices, unemployment and productivity by date")
    parser.add_argument("--method", choices=METHODS, default="ordered", help="one ordered probit, or the paper's pair")
    parser.add_argument("--no-random-effect", action="store_true")
    parser.add_argument("--by", metavar="COLUMN", help="also describe each group of this column")
    reading_flags.add_panel_flags(reading_flags.add_table_flags(parser, VOCABULARY.roles), WAGE_UNITS)
    outputs.add_flags(parser)
    parser.set_defaults(run=_run)


def _names(text: str) -> list[str]:
    return [name.strip() for name in text.split(",") if name.strip()]


def _run(args: argparse.Namespace) -> None:
    if bool(args.file) == args.example:
        raise InputError("Give a file or --example, but not both.")
    panel = [args.file, *args.more] if args.file else None
    outputs.check(args, inputs=[args.file, *args.more, args.macro])
    reading = reading_flags.panel_options(args)
    description = describe_spells(panel, by=args.by, **reading)
    try:
        with outputs.progress_bar() as progress:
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
        description.warnings.append(f"The default selection model has no estimate. {problem}")
    outputs.write(args, [description, model] if model else [description], simulated=args.example)
    if args.json:
        print_json(_as_json(description, model))
    else:
        print("\n\n".join(result.summary() for result in (description, model) if result))


def _as_json(description: SpellDescription, model: SelectionFit | None) -> dict[str, Any]:
    content = description.to_dict()
    warnings = list(description.warnings)
    if model:
        content |= model.to_dict()
        warnings += model.warnings
    else:
        content["size_equation"] = {}
    content["warnings"] = list(dict.fromkeys(warnings))
    return content

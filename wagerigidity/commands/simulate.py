"""`wagerigidity simulate`."""

import argparse

from wagerigidity.commands import add_options, flag
from wagerigidity.estimation.wages.error.model import ERROR_PARAMETERS, ErrorModel
from wagerigidity.estimation.wages.practices import PRACTICES
from wagerigidity.estimation.wages.rigidity.model import PAPER_MODEL, RigidityModel, every_parameter
from wagerigidity.estimation.wages.simulation import simulate
from wagerigidity.verbs.options.fit import ERROR, FAMILY, given_errors, typed_per_unit
from wagerigidity.verbs.options.option import numbers

_PARAMETERS = every_parameter() + PRACTICES
_SIZES = {"workers": 10_000, "years": 5, "first-year": 2001, "seed": 0}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-o", "--output", required=True, metavar="FILE", help="gzipped if it ends in .gz")
    for name, size in _SIZES.items():
        parser.add_argument(f"--{name}", type=int, default=size, help="default %(default)s")
    parser.add_argument("--month-weights", type=numbers, metavar="W1,…,W12", help="write annual earnings")

    add_options(parser, "notional changes", [FAMILY])
    rigidity = parser.add_argument_group("rigidity (shares as fractions)")
    for parameter in _PARAMETERS:
        per_unit = typed_per_unit(parameter.name)
        default = 0 if parameter.name == "unreviewed" else parameter.default * per_unit
        unit = ", in percent" if per_unit == 100 else ""
        rigidity.add_argument(
            flag(parameter.name),
            type=float,
            default=default if parameter.name in PAPER_MODEL.parameters else None,
            metavar="X",
            help=f"{parameter.label}; default {default:g}{unit}".replace("%", "%%"),
        )
    defaults = ", ".join(f"{parameter.default:g}" for parameter in ERROR_PARAMETERS)
    add_options(parser, f"measurement error: none unless one is given; the rest are then {defaults}", ERROR)


def run(args: argparse.Namespace) -> None:
    typed = {name: getattr(args, name) for name in _PARAMETERS.names}
    values = {name: value / typed_per_unit(name) for name, value in typed.items() if value is not None}
    rigidity = RigidityModel(**{name: values.pop(name) for name in PAPER_MODEL.parameters.names})
    errors = given_errors(args)
    panel = simulate(
        rigidity,
        error=ErrorModel(*(ERROR_PARAMETERS.defaults() | errors).values()) if errors else None,
        workers=args.workers,
        years=args.years,
        first_year=args.first_year,
        seed=args.seed,
        month_weights=args.month_weights,
        family=args.family,
        values=values,
    )
    panel.to_csv(args.output, index=False, float_format="%.9g")
    print(f"Wrote {args.output}: {len(panel):,} simulated wages with n = {rigidity.nominal:g}, r = {rigidity.real:g}.")

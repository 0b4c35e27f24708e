"""The flags that the commands on wage panels share: how to read files, inflation, and model parameters."""

import argparse
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from wagerigidity.commands import add_decimal, columns, numbers
from wagerigidity.data.tables.numbers import whole_number
from wagerigidity.data.wages.dataset import Dataset, reading_note
from wagerigidity.data.wages.inflation import parse_inflation, read_inflation
from wagerigidity.data.wages.layout import VOCABULARY, ReadOptions
from wagerigidity.data.wages.units import CHANGE_UNITS, WAGE_UNITS
from wagerigidity.estimation.common import InputError, Note
from wagerigidity.estimation.wages.error.model import ERROR_NAMES, ERROR_PARAMETERS
from wagerigidity.estimation.wages.rigidity.families import FAMILIES, PAPER_FAMILY
from wagerigidity.estimation.wages.sample.histograms import TRIM
from wagerigidity.estimation.wages.settings import ByYear, forecast_inflation


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def typed_per_unit(name: str) -> int:
    """Inflation is in percent on the command line; every other parameter is as in the library."""
    return 100 if "inflation" in name else 1


def add_family(group: "argparse._ActionsContainer") -> None:
    group.add_argument("--family", choices=list(FAMILIES), default=PAPER_FAMILY, help="of the notional distribution")


def add_error_arguments(parser: argparse.ArgumentParser, title: str) -> None:
    group = parser.add_argument_group(title)
    for parameter in ERROR_PARAMETERS:
        group.add_argument(flag(parameter.name), type=float, metavar="X", help=parameter.label)


def given_errors(args: argparse.Namespace) -> dict[str, float]:
    return {name: getattr(args, name) for name in ERROR_NAMES if getattr(args, name) is not None}


def add_reading_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--inflation", metavar="PERCENT|FILE", help="2.5, '2019: 1.8, 2020: 1.2', or a file of years")
    parser.add_argument("--forecast", action="store_true", help="expect each year's forecast from the year before")
    group = parser.add_argument_group("reading (worked out from the file unless given)")
    group.add_argument("--column", action="append", metavar="ROLE=NAME", help=f"roles: {', '.join(VOCABULARY.roles)}")
    group.add_argument("--unit", choices=list(dict.fromkeys(WAGE_UNITS + CHANGE_UNITS)), help="of wages or of changes")
    group.add_argument("--by", metavar="COLUMN", help="also estimate each group of this column")
    group.add_argument("--sample-size", metavar="N", help="changes behind each histogram of shares")
    group.add_argument("--drop-codes", action="store_true", help="drop the top codes and missing codes found")
    group.add_argument(
        "--codes", type=numbers, metavar="A,B", help="drop these values; write negative ones as --codes=-9,-8"
    )
    group.add_argument("--trim", type=float, nargs=2, metavar=("LOW", "HIGH"), help="log change; default -0.35 0.6")
    add_decimal(group)
    group.add_argument("--separator", metavar="CHARACTER", help="or tab")
    group.add_argument("--encoding", help="such as utf-8 or cp1250")
    group.add_argument("--sheet", metavar="NAME")


def read_options(args: argparse.Namespace) -> ReadOptions:
    if args.codes and args.drop_codes:
        raise InputError("Give --drop-codes or --codes, not both.")
    return ReadOptions(
        columns=columns(args.column),
        unit=args.unit,
        by=args.by,
        sample_size=whole_number(args.sample_size, "The sample size") if args.sample_size else None,
        drop_codes=args.codes or args.drop_codes,
        trim=(args.trim[0], args.trim[1]) if args.trim else TRIM,
        decimal=args.decimal,
        separator="\t" if args.separator in ("tab", "\\t") else args.separator,
        encoding=args.encoding,
        sheet=args.sheet,
    )


def with_inflation(dataset: Dataset, args: argparse.Namespace) -> Dataset:
    rates: ByYear | None = dataset.inflation
    notes: list[Note] = []
    if args.inflation is not None and (Path(args.inflation).is_file() or any(c.isalpha() for c in args.inflation)):
        rates, notes = read_inflation(args.inflation)
    elif args.inflation is not None:
        rates = parse_inflation(args.inflation)
        if not isinstance(rates, Mapping) and 0 < abs(rates) < 0.001:
            text = f"Inflation was taken as {100 * rates:g}%, since the command line is in percent."
            notes = [reading_note("inflation_unit", text, ("real",))]
    if args.forecast:
        rates = forecast_inflation(rates if isinstance(rates, Mapping) else {})
    if rates is not None and not isinstance(rates, Mapping):
        rates = dict.fromkeys(dataset.data.years, rates)
    return replace(dataset, inflation=rates, notes=(*dataset.notes, *notes))

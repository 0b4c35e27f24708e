"""The flags that the commands on wage panels share: how to read files, inflation, and model parameters."""

import argparse
import os
from collections.abc import Mapping
from dataclasses import replace

from wagerigidity.commands import reading_flags
from wagerigidity.data.tables.numbers import whole_number
from wagerigidity.data.wages.dataset import Dataset, reading_note
from wagerigidity.data.wages.inflation import parse_inflation, read_inflation
from wagerigidity.data.wages.options import ReadOptions
from wagerigidity.data.wages.units import CHANGE_UNITS, WAGE_UNITS
from wagerigidity.data.wages.vocabulary import VOCABULARY
from wagerigidity.estimation.common import InputError, Note
from wagerigidity.estimation.wages.error.model import ERROR_NAMES, ERROR_PARAMETERS
from wagerigidity.estimation.wages.rigidity.families import FAMILIES, PAPER_FAMILY
from wagerigidity.estimation.wages.sample.histograms import TRIM
from wagerigidity.estimation.wages.sample.ledger import ledger_lines
from wagerigidity.estimation.wages.sample.linking import link_lines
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
    group = reading_flags.add_table_flags(parser, VOCABULARY.roles)
    reading_flags.add_panel_flags(group, units=list(dict.fromkeys(WAGE_UNITS + CHANGE_UNITS)))
    group.add_argument("--by", metavar="COLUMN", help="also estimate each group of this column")
    group.add_argument("--span", type=int, metavar="YEARS", help="that a change is over; default: as the waves are")
    group.add_argument("--sample-size", metavar="N", help="changes behind each histogram of shares")
    group.add_argument("--trim", type=float, nargs=2, metavar=("LOW", "HIGH"), help="log change; default -0.35 0.6")


def read_options(args: argparse.Namespace) -> ReadOptions:
    return ReadOptions(
        **reading_flags.panel_options(args),
        by=args.by,
        span=args.span,
        sample_size=whole_number(args.sample_size, "The sample size") if args.sample_size else None,
        trim=args.trim or TRIM,
    )


def reading_report(dataset: Dataset) -> list[str]:
    """Paragraphs on which year each file got, the lines skipped, and how the years link."""
    years = ", ".join(f"{name or 'the file'}: {year}" for name, year in dataset.file_years.items())
    paragraphs = [
        f"Years given: {years}." if years else "",
        "\n".join(["Skipped, as not being data", *ledger_lines(dataset.skipped)]) if dataset.skipped else "",
        "\n".join(["Linking", *link_lines(dataset.links)]) if dataset.links else "",
    ]
    return [text for text in paragraphs if text]


def with_inflation(dataset: Dataset, args: argparse.Namespace) -> Dataset:
    rates: ByYear | None = dataset.inflation
    notes: list[Note] = []
    if args.inflation is not None and (os.path.isfile(args.inflation) or any(c.isalpha() for c in args.inflation)):
        if not os.path.exists(args.inflation):
            raise InputError(
                f"Cannot open {args.inflation}. Give the inflation as a rate in percent, or as a file's path."
            )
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

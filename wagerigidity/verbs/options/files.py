"""The options that say how files are read. This loads nothing slow, so that reading starts at once."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from wagerigidity.data.tables.numbers import list_of_years, whole_number
from wagerigidity.data.wages.inflation import parse_inflation, read_inflation
from wagerigidity.data.wages.options import ReadOptions
from wagerigidity.data.wages.units import CHANGE_UNITS, WAGE_UNITS
from wagerigidity.data.wages.vocabulary import VOCABULARY
from wagerigidity.estimation import warnings
from wagerigidity.estimation.common import ByYear, InputError
from wagerigidity.estimation.countries.expectations import forecast_inflation
from wagerigidity.estimation.notices import Notice
from wagerigidity.estimation.wages.sample.dataset import Dataset
from wagerigidity.estimation.wages.sample.histograms import TRIM
from wagerigidity.reporting.remedies import DECIMAL_WORDS
from wagerigidity.verbs.options.option import Option, Takes, Typed, assignments, numbers, switch

TITLE = "reading (worked out from the file unless given)"
_DECIMAL_MARKS = {word: mark for mark, word in DECIMAL_WORDS.items()}
_SEPARATORS = {"tab": "\t", "\\t": "\t", "space": " "}


def of_tables(roles: Sequence[str]) -> list[Option]:
    return [
        Option("column", "ROLE=NAME", f"roles: {', '.join(roles)}", takes=Takes.SEVERAL),
        Option("where", "NAME=A,B", "read only these rows; also !=, >=, <", takes=Takes.SEVERAL),
        Option("decimal", "point|comma", read=lambda word: _DECIMAL_MARKS.get(word, word), choices=[".", ","]),
        Option("separator", "CHARACTER", "or tab, or space"),
        Option("encoding", help="such as utf-8 or cp1250"),
        Option("sheet", "NAME", "of a workbook, or a data frame in an R file"),
    ]


def of_panels(roles: Sequence[str], units: Sequence[str]) -> list[Option]:
    return [
        *of_tables(roles),
        Option("years", "2015,2016", "of each file or sheet, if its name does not say"),
        Option("unit", help="of the wages or changes", choices=units),
        switch("drop_codes", "drop the top codes and missing codes found"),
        Option("codes", "A,B", "drop these values; write negative ones after an = sign", read=numbers),
    ]


OF_WAGES = [
    *of_panels(VOCABULARY.roles, units=list(dict.fromkeys(WAGE_UNITS + CHANGE_UNITS))),
    Option("by", "COLUMN", "also estimate each group of this column"),
    Option("span", "YEARS", "that a change is over; default: as the waves are", read=int),
    Option("sample_size", "N", "changes behind each histogram of shares"),
    Option("trim", ("LOW", "HIGH"), "log change; default -0.35 0.6", takes=Takes.TWO, read=float),
]
INFLATION = [
    Option("inflation", "PERCENT|FILE", "2.5, '2019: 1.8, 2020: 1.2', or a file of years"),
    switch("forecast", "expect each year's forecast from the year before"),
]


def table_options(args: Typed) -> dict[str, Any]:
    """Under the names of the library's arguments."""
    return {
        "columns": {role: name or None for role, name in assignments(args.column, "column").items()},
        "where": args.where or (),
        "decimal": args.decimal,
        "separator": _SEPARATORS.get(args.separator, args.separator),
        "encoding": args.encoding,
        "sheet": args.sheet,
    }


def panel_options(args: Typed) -> dict[str, Any]:
    if args.codes and args.drop_codes:
        raise InputError("Either drop the codes that are found or list those to drop, but not both.")
    return table_options(args) | {
        "years": list_of_years(args.years or ""),
        "unit": args.unit,
        "drop_codes": args.codes or args.drop_codes,
    }


def read_options(args: Typed) -> ReadOptions:
    return ReadOptions(
        **panel_options(args),
        by=args.by,
        span=args.span,
        sample_size=whole_number(args.sample_size, "The sample size") if args.sample_size else None,
        trim=args.trim or TRIM,
    )


def with_inflation(dataset: Dataset, args: Typed) -> Dataset:
    rates: ByYear | None = dataset.inflation
    notices: list[Notice] = []
    if args.inflation is not None and (os.path.isfile(args.inflation) or any(c.isalpha() for c in args.inflation)):
        if not os.path.exists(args.inflation):
            raise InputError(
                f"Cannot open {args.inflation}. Give the inflation as a rate in percent, or as a file's path."
            )
        rates, notices = read_inflation(args.inflation)
    elif args.inflation is not None:
        rates = parse_inflation(args.inflation)
        if not isinstance(rates, Mapping) and 0 < abs(rates) < 0.001:
            text = f"Inflation was taken as {100 * rates:g}%, since it is typed in percent."
            notices = [warnings.INFLATION_UNIT.notice(text)]
    if args.forecast:
        rates = forecast_inflation(rates if isinstance(rates, Mapping) else {})
    if rates is not None and not isinstance(rates, Mapping):
        rates = dict.fromkeys(dataset.data.years, rates)
    return replace(dataset, inflation=rates, notices=(*dataset.notices, *notices))

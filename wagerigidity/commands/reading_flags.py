"""The flags that say how files are read. Every command that reads files takes them."""

import argparse
from collections.abc import Sequence
from typing import Any

from wagerigidity.commands import assignments, numbers
from wagerigidity.data.tables.numbers import list_of_years
from wagerigidity.estimation.common import InputError

_DECIMAL_MARKS = {"point": ".", "comma": ","}
_SEPARATORS = {"tab": "\t", "\\t": "\t", "space": " "}


def add_table_flags(parser: argparse.ArgumentParser, roles: Sequence[str]) -> "argparse._ArgumentGroup":
    group = parser.add_argument_group("reading (worked out from the file unless given)")
    group.add_argument("--column", action="append", metavar="ROLE=NAME", help=f"roles: {', '.join(roles)}")
    group.add_argument("--where", action="append", metavar="NAME=A,B", help="read only these rows; also !=, >=, <")
    group.add_argument(
        "--decimal", type=lambda word: _DECIMAL_MARKS.get(word, word), choices=".,", metavar="point|comma"
    )
    group.add_argument("--separator", metavar="CHARACTER", help="or tab, or space")
    group.add_argument("--encoding", help="such as utf-8 or cp1250")
    group.add_argument("--sheet", metavar="NAME", help="of a workbook, or a data frame in an R file")
    return group


def table_options(args: argparse.Namespace) -> dict[str, Any]:
    """Under the names of the library's arguments."""
    return {
        "columns": {role: name or None for role, name in assignments(args.column, "--column").items()},
        "where": args.where or (),
        "decimal": args.decimal,
        "separator": _SEPARATORS.get(args.separator, args.separator),
        "encoding": args.encoding,
        "sheet": args.sheet,
    }


def add_panel_flags(group: "argparse._ArgumentGroup", units: Sequence[str]) -> None:
    group.add_argument("--years", metavar="2015,2016", help="of each file or sheet, if its name does not say")
    group.add_argument("--unit", choices=units, help="of the wages or changes")
    group.add_argument("--drop-codes", action="store_true", help="drop the top codes and missing codes found")
    group.add_argument(
        "--codes", type=numbers, metavar="A,B", help="drop these values; write negative ones as --codes=-9,-8"
    )


def panel_options(args: argparse.Namespace) -> dict[str, Any]:
    if args.codes and args.drop_codes:
        raise InputError("Give --drop-codes or --codes, not both.")
    return table_options(args) | {
        "years": list_of_years(args.years or ""),
        "unit": args.unit,
        "drop_codes": args.codes or args.drop_codes,
    }

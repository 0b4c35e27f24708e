"""`wagerigidity fit`, `moments` and `simulate`."""

import argparse
import sys
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from wagerigidity.commands import Commands, add_decimal, columns, locks, numbers, print_json
from wagerigidity.data.tables.numbers import whole_number
from wagerigidity.data.wages.dataset import Dataset, reading_note
from wagerigidity.data.wages.examples import EXAMPLES, load_example
from wagerigidity.data.wages.inflation import parse_inflation, read_inflation
from wagerigidity.data.wages.layout import VOCABULARY, ReadOptions
from wagerigidity.data.wages.moments_file import SMALL_CELL, save_moments, small_cells
from wagerigidity.data.wages.reading import read_with
from wagerigidity.data.wages.units import CHANGE_UNITS, WAGE_UNITS
from wagerigidity.estimation.common import InputError, Note, list_years, records
from wagerigidity.estimation.wages.checks.robustness import check_robustness
from wagerigidity.estimation.wages.fit import where_rows_went
from wagerigidity.estimation.wages.parameters import ERROR_NAMES, LABELS, RIGIDITY_NAMES, ErrorModel, RigidityModel
from wagerigidity.estimation.wages.sample.histograms import TRIM
from wagerigidity.estimation.wages.sample.panel import ledger_lines
from wagerigidity.estimation.wages.settings import METHODS, ByYear, Settings, forecast_inflation, parse_breaks
from wagerigidity.estimation.wages.simulation import simulate
from wagerigidity.verbs.wages import fit_groups, fit_with


def add_commands(commands: Commands) -> None:
    fit = commands.add_parser("fit", help="estimate rigidity from a panel, a histogram or a moments file")
    fit.add_argument("files", nargs="*", metavar="FILE")
    fit.add_argument("--example", metavar="NAME", help=f"in place of a file: {', '.join(EXAMPLES)}")
    fit.add_argument("--json", action="store_true", help="print everything as JSON")
    model = fit.add_argument_group("model")
    model.add_argument("--method", choices=METHODS, default="default")
    model.add_argument("--inflation-band", type=float, default=1, metavar="POINTS", help="on each side (default 1)")
    model.add_argument("--max-inflation-spread", type=float, default=1, metavar="POINTS", help="default 1")
    model.add_argument("--lock", action="append", metavar="NAME=VALUE", help="hold a parameter, as in nominal=0.5")
    model.add_argument("--income", action="store_true", help="the data are annual earnings; needs --month-weights")
    model.add_argument("--month-weights", type=numbers, metavar="W1,…,W12", help="share of wage changes in each month")
    model.add_argument("--breaks", default="", metavar="YEARS|search", help="first years of new sub-periods")
    model.add_argument(
        "--robustness", action="store_true", help="add other estimators, and n and r under other choices"
    )
    _add_error_arguments(fit, "a known error process: give all four for a histogram, or any to lock them for a panel")
    _add_reading_arguments(fit)
    fit.set_defaults(run=_fit)

    moments = commands.add_parser("moments", help="reduce panels to a moments file with no individual rows")
    moments.add_argument("files", nargs="+", metavar="FILE", help="panels, or moments files of different workers")
    moments.add_argument("-o", "--output", required=True, metavar="OUT.json")
    _add_reading_arguments(moments)
    moments.set_defaults(run=_moments)

    simulation = commands.add_parser("simulate", help="write a simulated panel as CSV")
    simulation.add_argument("-o", "--output", required=True, metavar="FILE", help="gzipped if it ends in .gz")
    for name, default in (("workers", 10_000), ("years", 5), ("first-year", 2001), ("seed", 0)):
        simulation.add_argument(f"--{name}", type=int, default=default, help="default %(default)s")
    simulation.add_argument("--month-weights", type=numbers, metavar="W1,…,W12", help="write annual earnings")
    rigidity = simulation.add_argument_group("rigidity (shares as fractions)")
    for name in RIGIDITY_NAMES:
        default = getattr(RigidityModel(), name) * _per(name)
        unit = ", in percent" if _per(name) == 100 else ""
        rigidity.add_argument(_flag(name), type=float, default=default, metavar="X", help=f"default {default:g}{unit}")
    _add_error_arguments(
        simulation, "measurement error: none unless one is given; the rest are then 0.4, 0.6, 0.8, 0.06"
    )
    simulation.set_defaults(run=_simulate)


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _per(name: str) -> int:
    """Inflation is in percent on the command line; every other parameter is as in the library."""
    return 100 if "inflation" in name else 1


def _add_error_arguments(parser: argparse.ArgumentParser, title: str) -> None:
    group = parser.add_argument_group(title)
    for name in ERROR_NAMES:
        group.add_argument(_flag(name), type=float, metavar="X", help=LABELS[name])


def _add_reading_arguments(parser: argparse.ArgumentParser) -> None:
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


def _read_options(args: argparse.Namespace) -> ReadOptions:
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


def _with_inflation(dataset: Dataset, args: argparse.Namespace) -> Dataset:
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


def _fit(args: argparse.Namespace) -> None:
    options = _read_options(args)
    if bool(args.files) == bool(args.example):
        raise InputError("Give a file or an example, as in `wagerigidity fit --example psid`, but not both.")
    if args.example and options != ReadOptions():
        raise InputError("The examples are already read, so the reading options do not apply. Leave them out.")
    held = {name: value / _per(name) for name, value in locks(args.lock).items()}
    held |= {name: value for name in ERROR_NAMES if (value := getattr(args, name)) is not None}
    if args.income != bool(args.month_weights) and not (args.example and args.month_weights):
        raise InputError(
            "Annual earnings need both --income and --month-weights: the share of wage changes made in each month, "
            "January to December. The results depend on them, so there is no default."
        )
    band, cap, months = (
        args.inflation_band / 100,
        args.max_inflation_spread / 100,
        tuple(args.month_weights or ()) or None,
    )
    settings = Settings(None, args.method, None, held, band, cap, months, parse_breaks(args.breaks))
    dataset = _with_inflation(load_example(args.example) if args.example else read_with(args.files, options), args)
    result, groups = fit_with(dataset, settings), fit_groups(dataset, settings)
    checks = {"alternatives": result.alternatives(), "robustness": check_robustness(result)} if args.robustness else {}
    if args.json:
        by_group = {k: {"problem": fit} if isinstance(fit, str) else fit.to_dict() for k, fit in groups.items()}
        about = {"source": dataset.source, "simulated": dataset.simulated} | {
            name: records(table) for name, table in checks.items()
        }
        print_json(result.to_dict() | about | ({"by": dataset.by, "groups": by_group} if groups else {}))
        return
    print("\n".join(filter(None, [dataset.name, dataset.source, dataset.reading, result.summary()])))
    for name, table in checks.items():
        print(f"\n=== {name.capitalize()} ===\n{table.to_string(index=False, float_format='{:.3f}'.format, na_rep='')}")
    for label, fit in groups.items():
        print(f"\n=== {dataset.by}: {label} ===\n{fit if isinstance(fit, str) else fit.summary()}")
    if groups:
        print(f"\n=== By {dataset.by} ===")
        for label, fit in groups.items():
            print(f"{label:24}", "no estimate" if isinstance(fit, str) else f"n {fit.nominal}   r {fit.real}")


def _moments(args: argparse.Namespace) -> None:
    if any(Path(args.output).resolve() == Path(file).resolve() for file in args.files):
        raise InputError("The output would overwrite one of the inputs. Choose another name for it.")
    dataset = _with_inflation(read_with(args.files, _read_options(args)), args)
    small = ", ".join(f"{count:,} {name}" for name, count in small_cells(dataset).items())
    if not dataset.data.years:
        raise InputError(f"There are no wage changes to sum. {where_rows_went(dataset.ledger)}")
    save_moments(dataset, args.output)
    print(
        "\n".join([f"Wrote {args.output}: changes in {list_years(dataset.data.years)}.", *ledger_lines(dataset.ledger)])
    )
    print(f"Entries that rest on fewer than {SMALL_CELL} workers: {small}. Check them against your disclosure rules.")
    for note in dataset.notes:
        print(f"Warning: {note.text}", file=sys.stderr)


def _simulate(args: argparse.Namespace) -> None:
    rigidity = RigidityModel(**{name: getattr(args, name) / _per(name) for name in RIGIDITY_NAMES})
    given = [getattr(args, name) for name in ERROR_NAMES]
    values = [default if value is None else value for value, default in zip(given, (0.4, 0.6, 0.8, 0.06))]
    error = ErrorModel(*values) if given != [None] * len(given) else None
    panel = simulate(
        rigidity,
        error,
        workers=args.workers,
        years=args.years,
        first_year=args.first_year,
        seed=args.seed,
        month_weights=args.month_weights,
    )
    panel.to_csv(args.output, index=False, float_format="%.9g")
    print(f"Wrote {args.output}: {len(panel):,} simulated wages with n = {rigidity.nominal:g}, r = {rigidity.real:g}.")

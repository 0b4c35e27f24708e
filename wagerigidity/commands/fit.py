"""`wagerigidity fit`."""

import argparse
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from wagerigidity.commands import Commands, locks, numbers, print_json, wage_flags
from wagerigidity.data.wages.dataset import Dataset
from wagerigidity.data.wages.examples import EXAMPLES, load_example
from wagerigidity.data.wages.options import ReadOptions
from wagerigidity.data.wages.reading import read_with
from wagerigidity.estimation.common import InputError, records
from wagerigidity.estimation.wages.checks.robustness import check_robustness
from wagerigidity.estimation.wages.result import Fit
from wagerigidity.estimation.wages.rigidity.heaps import HEAPS
from wagerigidity.estimation.wages.rigidity.model import UNREVIEWED
from wagerigidity.estimation.wages.settings import METHODS, Settings, parse_breaks
from wagerigidity.verbs.inflation import with_country
from wagerigidity.verbs.wages import fit_groups, fit_with


@dataclass(frozen=True)
class Results:
    dataset: Dataset
    whole: Fit
    groups: Mapping[str, Fit | str]
    checks: Mapping[str, pd.DataFrame]


def add_commands(commands: Commands) -> None:
    parser = commands.add_parser("fit", help="estimate rigidity from a panel, a histogram or a moments file")
    add_arguments(parser)
    parser.set_defaults(run=_run)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="*", metavar="FILE", help="one or several, a folder or a zip")
    parser.add_argument("--example", metavar="NAME", help=f"in place of a file: {', '.join(EXAMPLES)}")
    parser.add_argument("--json", action="store_true", help="print everything as JSON")
    model = parser.add_argument_group("model")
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
    beside = parser.add_argument_group("the one model shown beside the verdicts (the paper's, by default)")
    wage_flags.add_family(beside)
    beside.add_argument("--unreviewed", choices=list(UNREVIEWED), default="none", help="a share of wages not reviewed")
    beside.add_argument("--heaps", choices=list(HEAPS), default="keep", help="how to read heaps of identical raises")
    beside.add_argument("--drop-round-wages", action="store_true", help="leave out changes that begin at a round wage")
    beside.add_argument("--bias-correction", action="store_true", help="correct the error step for a small sample")
    title = "a known error process: give all four for a histogram, or any to lock them for a panel"
    wage_flags.add_error_arguments(parser, title)
    parser.add_argument("--country", metavar="NAME|CODE", help="supplies expected inflation for years that have none")
    wage_flags.add_reading_arguments(parser)


def _run(args: argparse.Namespace) -> None:
    results = results_for(args)
    if args.json:
        print_json(as_json(results))
    else:
        _print_text(results)


def results_for(args: argparse.Namespace) -> Results:
    options = wage_flags.read_options(args)
    if bool(args.files) == bool(args.example):
        raise InputError("Give a file or an example, as in `wagerigidity fit --example psid`, but not both.")
    if args.example and options != ReadOptions():
        raise InputError("The examples are already read, so the reading options do not apply. Leave them out.")
    settings = _settings(args)
    dataset = load_example(args.example) if args.example else read_with(args.files, options)
    dataset = wage_flags.with_inflation(dataset, args)
    if args.country:
        dataset = with_country(dataset, args.country)

    whole = fit_with(dataset, settings)
    checks = {"alternatives": whole.alternatives(), "robustness": check_robustness(whole)} if args.robustness else {}
    return Results(dataset, whole, groups=fit_groups(dataset, settings), checks=checks)


def _settings(args: argparse.Namespace) -> Settings:
    held = {name: value / wage_flags.typed_per_unit(name) for name, value in locks(args.lock).items()}
    if args.income != bool(args.month_weights) and not (args.example and args.month_weights):
        raise InputError(
            "Annual earnings need both --income and --month-weights: the share of wage changes made in each month, "
            "January to December. The results depend on them, so there is no default."
        )
    return Settings(
        method=args.method,
        family=args.family,
        unreviewed=args.unreviewed,
        heaps=args.heaps,
        drop_round_wages=args.drop_round_wages,
        bias_correction=args.bias_correction,
        locks=held | wage_flags.given_errors(args),
        inflation_band=args.inflation_band / 100,
        max_inflation_spread=args.max_inflation_spread / 100,
        month_weights=tuple(args.month_weights) if args.month_weights else None,
        breaks=parse_breaks(args.breaks),
    )


def as_json(results: Results) -> dict[str, Any]:
    content = results.whole.to_dict()
    content["source"] = results.dataset.source
    content["simulated"] = results.dataset.simulated
    content["files"] = [{"file": name, "year": year} for name, year in results.dataset.file_years.items()]
    content["skipped"] = results.dataset.skipped
    content["linking"] = records(results.dataset.linking)
    for name, table in results.checks.items():
        content[name] = records(table)
    if results.groups:
        content["by"] = results.dataset.by
        content["groups"] = {
            label: {"problem": fit} if isinstance(fit, str) else fit.to_dict() for label, fit in results.groups.items()
        }
    return content


def _print_text(results: Results) -> None:
    dataset = results.dataset
    for text in (dataset.name, dataset.source, dataset.reading, results.whole.summary()):
        if text:
            print(text)
    for paragraph in wage_flags.reading_report(dataset):
        print(f"\n{paragraph}")
    for name, table in results.checks.items():
        print(f"\n=== {name.capitalize()} ===")
        print(table.to_string(index=False, float_format="{:.3f}".format, na_rep=""))
    for label, fit in results.groups.items():
        print(f"\n=== {dataset.by}: {label} ===")
        print(fit if isinstance(fit, str) else fit.summary())
    if results.groups:
        print(f"\n=== By {dataset.by} ===")
    for label, fit in results.groups.items():
        print(
            f"{label:24}",
            "no estimate" if isinstance(fit, str) else f"n {fit.verdicts.nominal}   r {fit.verdicts.real}",
        )

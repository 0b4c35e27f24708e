"""`wagerigidity fit`."""

import argparse
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from wagerigidity.commands import Commands, locks, numbers, outputs, print_json, wage_flags
from wagerigidity.data.tables.files import File
from wagerigidity.data.wages.analysis_file import is_analysis_file
from wagerigidity.data.wages.dataset import Dataset
from wagerigidity.data.wages.examples import EXAMPLES, load_example
from wagerigidity.data.wages.options import ReadOptions
from wagerigidity.data.wages.reading import read_with
from wagerigidity.estimation.common import InputError, Progress, no_progress, part_of, records
from wagerigidity.estimation.wages.rigidity.heaps import HEAPS
from wagerigidity.estimation.wages.rigidity.model import UNREVIEWED
from wagerigidity.estimation.wages.saved.disclosure import check_min_cell
from wagerigidity.estimation.wages.settings import METHODS, Settings, parse_breaks
from wagerigidity.results.saving import with_min_cell
from wagerigidity.results.wages import Fit
from wagerigidity.verbs.inflation import with_country
from wagerigidity.verbs.wages import check_robustness, fit_with_groups, load


def add_commands(commands: Commands) -> None:
    parser = commands.add_parser("fit", help="estimate rigidity from a panel, a histogram or a moments file")
    add_arguments(parser)
    written = outputs.add_flags(parser)
    written.add_argument("-o", "--output", metavar="ANALYSIS.json", help="a saved analysis, which reopens anywhere")
    written.add_argument("--name", help="what these files call the data, in place of the file's name")
    parser.set_defaults(run=_run)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files", nargs="*", metavar="FILE", help="one or several, a folder or a zip; or a saved analysis"
    )
    parser.add_argument("--example", metavar="NAME", help=f"in place of a file: {', '.join(EXAMPLES)}")
    parser.add_argument("--json", action="store_true", help="print everything as JSON")
    parser.add_argument("--min-cell", type=int, metavar="K", help="print and write no count of fewer than K workers")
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
    outputs.check(args, inputs=[*args.files, args.inflation])
    with outputs.progress_bar() as progress:
        result = result_for(args, progress)
    if args.name:
        result = result.named(args.name, result.dataset.source)
    if args.output:
        result.save(args.output)
    outputs.write(args, [result], simulated=result.dataset.simulated)
    if args.json:
        print_json(as_json(result))
    else:
        _print_text(result)


def result_for(args: argparse.Namespace, progress: Progress = no_progress) -> Fit:
    """With its verdicts and groups, and with any cells merged."""
    options = wage_flags.read_options(args)
    if bool(args.files) == bool(args.example):
        raise InputError("Give a file or an example, as in `wagerigidity fit --example psid`, but not both.")
    if args.example and options != ReadOptions():
        raise InputError("The examples are already read, so the reading options do not apply. Leave them out.")
    settings = _settings(args)
    stages = 4 if args.robustness else 3

    if _names_saved_analysis(args.files):
        if settings != Settings() or options != ReadOptions() or args.inflation or args.country or args.forecast:
            raise InputError("A saved analysis holds results and no data. Leave out the options, or fit the data.")
        result = load(args.files[0])
    else:
        dataset = _dataset(args, options, part_of(progress, 0, stages))
        if args.min_cell is not None:
            check_min_cell(args.min_cell, settings, dataset.histograms)
        result = fit_with_groups(dataset, settings, part_of(progress, 1, stages))
        result = result.with_verdicts(part_of(progress, 2, stages))
    if args.robustness:
        result = replace(result, robustness=check_robustness(result, part_of(progress, 3, stages)))
    return with_min_cell(result, args.min_cell)


def _names_saved_analysis(files: list[str]) -> bool:
    return len(files) == 1 and Path(files[0]).is_file() and is_analysis_file(File(Path(files[0])))


def _dataset(args: argparse.Namespace, options: ReadOptions, progress: Progress) -> Dataset:
    dataset = load_example(args.example) if args.example else read_with(args.files, options, progress)
    dataset = wage_flags.with_inflation(dataset, args)
    return with_country(dataset, args.country) if args.country else dataset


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


def _checks(result: Fit) -> dict[str, pd.DataFrame]:
    if result.robustness is None:
        return {}
    return {"alternatives": result.alternatives(), "robustness": result.robustness}


def as_json(result: Fit) -> dict[str, Any]:
    content = result.to_dict()
    content["source"] = result.dataset.source
    content["simulated"] = result.dataset.simulated
    content["min_cell"] = result.min_cell
    content["files"] = [{"file": name, "year": year} for name, year in result.dataset.file_years.items()]
    content["skipped"] = result.dataset.skipped
    content["linking"] = records(result.dataset.linking)
    for name, table in _checks(result).items():
        content[name] = records(table)
    if result.groups:
        content["by"] = result.dataset.by
        content["groups"] = {
            label: {"problem": fit} if isinstance(fit, str) else fit.to_dict() for label, fit in result.groups.items()
        }
    return content


def _print_text(result: Fit) -> None:
    dataset = result.dataset
    for text in (dataset.name, dataset.source, dataset.reading, result.summary()):
        if text:
            print(text)
    for paragraph in wage_flags.reading_report(dataset):
        print(f"\n{paragraph}")
    for name, table in _checks(result).items():
        print(f"\n=== {name.capitalize()} ===")
        print(table.to_string(index=False, float_format="{:.3f}".format, na_rep=""))
    for label, fit in result.groups.items():
        print(f"\n=== {dataset.by}: {label} ===")
        print(fit if isinstance(fit, str) else fit.summary())
    if result.groups:
        print(f"\n=== By {dataset.by} ===")
    for label, fit in result.groups.items():
        print(
            f"{label:24}",
            "no estimate" if isinstance(fit, str) else f"n {fit.verdicts.nominal}   r {fit.verdicts.real}",
        )

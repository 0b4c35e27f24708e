"""The options of a fit, and the fit that they ask for."""

from dataclasses import replace
from pathlib import Path

from wagerigidity.data.saved.analysis_file import is_analysis_file
from wagerigidity.data.saved.disclosure import check_min_cell
from wagerigidity.data.tables.files import File
from wagerigidity.data.wages.examples import EXAMPLES, load_example
from wagerigidity.data.wages.options import ReadOptions
from wagerigidity.data.wages.reader import read_with
from wagerigidity.estimation.common import Argument, InputError, Progress, no_progress, part_of
from wagerigidity.estimation.wages.error.model import ERROR_NAMES, ERROR_PARAMETERS
from wagerigidity.estimation.wages.rigidity.families import FAMILIES, PAPER_FAMILY
from wagerigidity.estimation.wages.rigidity.heaps import HEAPS
from wagerigidity.estimation.wages.rigidity.model import UNREVIEWED
from wagerigidity.estimation.wages.sample.dataset import Dataset
from wagerigidity.estimation.wages.settings import METHODS, Settings, parse_breaks
from wagerigidity.results.wages import Fit
from wagerigidity.verbs.options import files
from wagerigidity.verbs.options.files import read_options, with_inflation
from wagerigidity.verbs.options.option import Option, Takes, Typed, locks, numbers, switch
from wagerigidity.verbs.wages import check_robustness, fit_with, load

FAMILY = Option("family", help="of the notional distribution", choices=list(FAMILIES), default=PAPER_FAMILY)
ERROR = [Option(parameter.name, "X", parameter.label, read=float) for parameter in ERROR_PARAMETERS]

OPTIONS = {
    "data": [
        Option("example", "NAME", f"in place of a file: {', '.join(EXAMPLES)}"),
        Option("min_cell", "K", "print and write no count of fewer than K workers", read=int),
        Option("country", "NAME|CODE", "supplies expected inflation for years that have none"),
        *files.INFLATION,
    ],
    "model": [
        Option("method", choices=METHODS, default="default"),
        Option("inflation_band", "POINTS", "on each side (default 1)", read=float, default=1),
        Option("max_inflation_spread", "POINTS", "default 1", read=float, default=1),
        Option("lock", "NAME=VALUE", "hold a parameter, as in nominal=0.5", takes=Takes.SEVERAL),
        switch("income", "the data are annual earnings; needs the month weights"),
        Option("month_weights", "W1,…,W12", "share of wage changes in each month", read=numbers),
        Option("breaks", "YEARS|search", "first years of new sub-periods", default=""),
        switch("robustness", "add other estimators, and n and r under other choices"),
    ],
    "the one model shown beside the verdicts (the paper's, by default)": [
        FAMILY,
        Option("unreviewed", help="a share of wages not reviewed", choices=list(UNREVIEWED), default="none"),
        Option("heaps", help="how to read heaps of identical raises", choices=list(HEAPS), default="keep"),
        switch("drop_round_wages", "leave out changes that begin at a round wage"),
        switch("bias_correction", "correct the error step for a small sample"),
    ],
    "a known error process: give all four for a histogram, or any to lock them for a panel": ERROR,
    files.TITLE: files.OF_WAGES,
}
"""Under their headings."""


def result_for(args: Typed, progress: Progress = no_progress) -> Fit:
    """With its verdicts and groups, and with any cells merged."""
    options = read_options(args)
    if bool(args.files) == bool(args.example):
        raise InputError("Give a file or an example, but not both.", Argument("example", "psid"))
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
        result = fit_with(dataset, settings, args.country, groups=True, progress=part_of(progress, 1, stages))
        result = result.with_verdicts(part_of(progress, 2, stages))
    if args.robustness:
        result = replace(result, robustness=check_robustness(result, part_of(progress, 3, stages)))
    return result if args.min_cell is None else result.for_release(args.min_cell)


def _names_saved_analysis(files: list[str]) -> bool:
    return len(files) == 1 and Path(files[0]).is_file() and is_analysis_file(File(Path(files[0])))


def _dataset(args: Typed, options: ReadOptions, progress: Progress) -> Dataset:
    dataset = load_example(args.example) if args.example else read_with(args.files, options, progress)
    return with_inflation(dataset, args)


def _settings(args: Typed) -> Settings:
    held = {name: value / typed_per_unit(name) for name, value in locks(args.lock).items()}
    if args.income != bool(args.month_weights) and not (args.example and args.month_weights):
        raise InputError(
            "Annual earnings need both the options income and month-weights: the share of wage changes made in each "
            "month, January to December. The results depend on them, so there is no default."
        )
    return Settings(
        method=args.method,
        family=args.family,
        unreviewed=args.unreviewed,
        heaps=args.heaps,
        drop_round_wages=args.drop_round_wages,
        bias_correction=args.bias_correction,
        locks=held | given_errors(args),
        inflation_band=args.inflation_band / 100,
        max_inflation_spread=args.max_inflation_spread / 100,
        month_weights=tuple(args.month_weights) if args.month_weights else None,
        breaks=parse_breaks(args.breaks),
    )


def typed_per_unit(name: str) -> int:
    """Inflation is typed in percent; every other parameter is as in the library."""
    return 100 if "inflation" in name else 1


def given_errors(args: Typed) -> dict[str, float]:
    return {name: getattr(args, name) for name in ERROR_NAMES if getattr(args, name) is not None}

"""What commands write besides their text: reports, tables and figures' data, and a progress bar on a terminal."""

import argparse
import shutil
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from tqdm import tqdm

from wagerigidity.estimation.common import InputError, Progress, no_progress
from wagerigidity.results.base import Result, export_kind, export_together, figure_data


def add_flags(parser: argparse.ArgumentParser) -> "argparse._ArgumentGroup":
    group = parser.add_argument_group("files to write")
    group.add_argument("--report", metavar="FILE.html", help="the dashboard's report, which works offline")
    group.add_argument("--table", metavar="FILE", help="the estimates, as .csv, .xlsx or .tex")
    group.add_argument("--figures", metavar="FOLDER", help="the data of each figure, as a CSV file")
    return group


def check(args: argparse.Namespace, inputs: Iterable[str | Path | None]) -> None:
    """Before the long work, not after it."""
    check_files([vars(args).get("output"), args.report, args.table], inputs)
    if args.report and Path(args.report).suffix.lower() != ".html":
        raise InputError(f"A report is an HTML file, so end its name in .html, not {args.report!r}.")
    if args.table:
        export_kind(args.table)
    if args.figures and Path(args.figures).is_file():
        raise InputError(f"{args.figures} is a file. Name a folder for the figures' data.")


def check_files(outputs: Iterable[str | None], inputs: Iterable[str | Path | None]) -> None:
    taken = {Path(path).resolve(): "one of the inputs" for path in inputs if path}
    for output in map(Path, filter(None, outputs)):
        if output.resolve() in taken:
            raise InputError(f"The output would overwrite {taken[output.resolve()]}. Choose another name for it.")
        if output.is_dir() or not output.absolute().parent.is_dir():
            raise InputError(f"Cannot write to {output}. Name a file in a folder that exists.")
        taken[output.resolve()] = "another output"


def write(args: argparse.Namespace, results: list[Result], simulated: bool = False) -> None:
    for path in filter(None, (args.report, args.table)):
        export_together(results, path)
    if not args.figures:
        return
    folder = Path(args.figures)
    folder.mkdir(parents=True, exist_ok=True)
    for result in results:
        for name, table in figure_data(result).items():
            marked = f"{name}-simulated" if simulated else name
            (folder / f"wage-rigidity-{marked}.csv").write_text(table, "utf-8-sig")


def terminal_bar(**options: Any) -> "tqdm[Any]":
    """Left to itself, tqdm draws nothing on a terminal that does not report its size."""
    size = shutil.get_terminal_size()
    return tqdm(ncols=size.columns - 1, nrows=size.lines, **options)


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """It shows only on a terminal, and leaves no trace."""
    if not sys.stderr.isatty():
        yield no_progress
        return
    shape = "{percentage:3.0f}% |{bar:20}| {elapsed} {desc}"
    with terminal_bar(total=1, bar_format=shape, leave=False, miniters=0) as bar:

        def show(share: float, step: str) -> None:
            is_new_step = step != bar.desc
            bar.n = share
            bar.set_description_str(step, refresh=is_new_step)
            bar.update(0)

        yield show

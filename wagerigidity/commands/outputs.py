"""What commands print and write: text or JSON, reports, tables and figures' data."""

import argparse
import json
from collections.abc import Callable, Iterable
from pathlib import Path

from wagerigidity.commands import check_files
from wagerigidity.estimation.common import InputError
from wagerigidity.reporting.remedies import on_command_line
from wagerigidity.results.base import Result, export_kind, export_together, figure_data, summary_for


def add_flags(parser: argparse.ArgumentParser) -> "argparse._ArgumentGroup":
    parser.add_argument("--json", action="store_true", help="print everything as JSON")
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


def print_results(args: argparse.Namespace, results: list[Result], content: Callable[[], object]) -> None:
    """Their summaries, or as JSON what `content` gives."""
    if args.json:
        print_json(content())
    else:
        print("\n\n".join(summary_for(result, on_command_line) for result in results))


def print_json(content: object) -> None:
    print(json.dumps(content, indent=2, allow_nan=False))

"""`wagerigidity study`."""

import argparse
import sys
from contextlib import nullcontext
from pathlib import Path

from wagerigidity.commands import outputs
from wagerigidity.estimation.common import InputError
from wagerigidity.reporting.table_files import to_csv
from wagerigidity.verbs.study.executors import dask_cluster
from wagerigidity.verbs.study.fit import cache_folder, fit_entries
from wagerigidity.verbs.study.manifest import read_manifest


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("manifest", metavar="MANIFEST.csv", help="columns: file, country, and any options of fit")
    parser.add_argument("-o", "--output", metavar="TABLE.csv", help="for the Countries page or the command countries")
    parser.add_argument("--cache", metavar="FOLDER", help="of finished results; default: MANIFEST.csv.done")
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--workers", type=int, metavar="N", help="local processes; default: one for each core")
    where.add_argument("--scheduler", metavar="ADDRESS", help="of a Dask cluster whose workers see the same files")
    outputs.add_flags(parser)


def run(args: argparse.Namespace) -> None:
    entries = read_manifest(args.manifest)
    outputs.check(args, inputs=[args.manifest, *(path for entry in entries for path in entry.inputs)])
    cache = cache_folder(args.manifest, args.cache or True)
    with dask_cluster(args.scheduler) if args.scheduler else nullcontext() as executor:
        study = fit_entries(entries, cache, executor, args.workers, progress=sys.stderr.isatty())
    outputs.print_results(args, [study], study.to_dict)
    if study.table.empty:
        raise InputError(f"There is no result at all. For {study.warnings[0]}")
    if args.output:
        Path(args.output).write_text(to_csv(study.table), "utf-8-sig")
    outputs.write(args, [study])

"""`wagerigidity study`."""

import argparse
import sys
from contextlib import nullcontext
from pathlib import Path

from wagerigidity.commands import Commands, outputs, print_json
from wagerigidity.data.export import to_csv
from wagerigidity.estimation.common import InputError
from wagerigidity.study.executors import dask_cluster
from wagerigidity.study.manifest import read_manifest
from wagerigidity.study.running import fit_many


def add_commands(commands: Commands) -> None:
    parser = commands.add_parser("study", help="fit many datasets in parallel, and write the table of countries")
    parser.add_argument("manifest", metavar="MANIFEST.csv", help="columns: file, country, and any options of fit")
    parser.add_argument("-o", "--output", metavar="TABLE.csv", help="for the Countries page or the command countries")
    parser.add_argument("--json", action="store_true", help="print every dataset's results as JSON")
    parser.add_argument("--cache", metavar="FOLDER", help="of finished results; default: MANIFEST.csv.done")
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--workers", type=int, metavar="N", help="local processes; default: one for each core")
    where.add_argument("--scheduler", metavar="ADDRESS", help="of a Dask cluster whose workers see the same files")
    outputs.add_flags(parser)
    parser.set_defaults(run=_run)


def _run(args: argparse.Namespace) -> None:
    inputs = [path for entry in read_manifest(args.manifest) for path in entry.inputs]
    outputs.check(args, inputs=[args.manifest, *inputs])
    with dask_cluster(args.scheduler) if args.scheduler else nullcontext() as executor:
        study = fit_many(
            args.manifest,
            executor=executor,
            workers=args.workers,
            cache=args.cache or True,
            progress=sys.stderr.isatty(),
        )
    if args.json:
        print_json(study.to_dict())
    else:
        print(study.summary())
    if study.table.empty:
        raise InputError(f"There is no result at all. For {study.warnings[0]}")
    if args.output:
        Path(args.output).write_text(to_csv(study.table), "utf-8-sig")
    outputs.write(args, [study])

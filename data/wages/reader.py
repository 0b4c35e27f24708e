"""The one way in for users' wage data, from the dashboard, the command line and the library."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import reduce
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd

from wagerigidity.data.saved.moments_file import is_moments_file, load_moments
from wagerigidity.data.tables.files import File, naming
from wagerigidity.data.tables.formats import Source, as_sources, expand
from wagerigidity.data.tables.options import Choice, Where
from wagerigidity.data.wages.changes import read_changes
from wagerigidity.data.wages.histograms import read_histograms
from wagerigidity.data.wages.layout import Layout
from wagerigidity.data.wages.layouts import Layouts, find_layouts
from wagerigidity.data.wages.options import ReadOptions
from wagerigidity.data.wages.panels import SPLIT, read_panels
from wagerigidity.data.wages.vocabulary import names_job
from wagerigidity.estimation.common import Argument, InputError, Progress, list_names, no_progress, within_memory
from wagerigidity.estimation.notices import Notice
from wagerigidity.estimation.wages.sample.dataset import Dataset
from wagerigidity.estimation.wages.sample.histograms import TRIM, Histograms
from wagerigidity.estimation.wages.sample.ledger import SKIPPED
from wagerigidity.estimation.wages.sample.linking import Census
from wagerigidity.estimation.wages.sample.moments import Moments


def read(
    source: Source | Sequence[Source],
    *more: Source,
    columns: Mapping[str, Choice] | None = None,
    unit: str | None = None,
    by: str | None = None,
    where: Where = (),
    years: Sequence[int] = (),
    span: int | None = None,
    sample_size: float | None = None,
    drop_codes: bool | Sequence[float] = False,
    trim: tuple[float, float] = TRIM,
    decimal: str | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Dataset:
    """Read a panel, a histogram, a column of changes or a moments file, from files, a folder, a zip or data frames.

    Several tables are read as one, and take their years from their names if they have none. Moments files must hold
    different workers. Whatever is not given is worked out from the file, and what is ambiguous raises `InputError`.

    Args:
        columns: the column for a role, such as `{"wage": "salary"}`; None leaves a role empty. An id may be several,
            as in `{"worker": ["household", "member"]}`. With `{"job": "employer"}`, only stayers count.
        unit: "level" or "log" for wages; "percent", "fraction", "log" or "log-percent" for changes.
        by: a column whose values split the data into `Dataset.groups`.
        where: the rows to read: "basis=Hourly", a list such as `["basis=Hourly", "age>=25"]`, or `{"sex": 2}`.
        years: the year of each file or sheet, in order, where their names do not give it.
        span: the years that a change is over. It is 1 unless a panel's waves are further apart.
        sample_size: the number of changes behind each histogram of shares. Without it there are no intervals.
        drop_codes: True to drop the top codes and missing codes found, or the values to drop.
        trim: log changes outside these limits are dropped.
        decimal: "." or ",".
        sheet: of a workbook; or the data frame in an R file.
    """
    options = ReadOptions(
        columns=columns or {},
        unit=unit,
        by=by,
        where=where,
        years=years,
        span=span,
        sample_size=sample_size,
        drop_codes=drop_codes,
        trim=trim,
        decimal=decimal,
        separator=separator,
        encoding=encoding,
        sheet=sheet,
    )
    return read_with([*as_sources(source), *more], options)


def read_with(sources: Sequence[Source], options: ReadOptions, progress: Progress = no_progress) -> Dataset:
    # Each file is a moments file, which is ready, or a table still to be read.
    files = [file for source in sources for file in expand(source)]
    ready = [file for file in files if isinstance(file, File) and is_moments_file(file)]
    datasets = [_load_as_asked(file, options) for file in ready]
    if tables := [file for file in files if not any(file is other for other in ready)]:
        with within_memory(SPLIT):
            datasets.append(_read_tables(find_layouts(tables, options), options, progress))
    if options.sample_size is not None and any(dataset.ledger for dataset in datasets):
        raise InputError("A sample size applies only to a histogram. Leave it out.")
    if len(datasets) > 1 and not all(isinstance(dataset.data, Moments) for dataset in datasets):
        raise InputError("Only panels can be merged with moments files. Give the others on their own.")
    dataset = _merge(datasets) if len(datasets) > 1 else datasets[0]

    if isinstance(sources[0], pd.DataFrame):
        return dataset
    name = Path(sources[0]).absolute().name
    if len(sources) > 1:
        name += f" and {len(sources) - 1} more"
    return replace(dataset, name=name)


def _read_tables(found: Layouts, options: ReadOptions, progress: Progress) -> Dataset:
    layouts = found.each
    for layout in layouts:
        with naming(layout.name):
            if layout.problem:
                raise layout.problem
            if layout.kind != layouts[0].kind:
                raise InputError(f"This is not the same kind of table as {layouts[0].name}. Give them one at a time.")

    if layouts[0].kind == "histogram":
        dataset = read_histograms(layouts, options)
    elif layouts[0].kind == "changes":
        dataset = read_changes(layouts, options)
    else:
        dataset = read_panels(layouts, options, progress)

    skipped: Counter[str] = Counter()
    for layout in layouts:
        skipped.update(layout.table.skipped)
    return replace(
        dataset,
        notices=(*dataset.notices, *_doubts(layouts), *found.doubts),
        reading=_how_read(layouts[0], dataset.unit),
        skipped={reason: skipped[reason] for reason in SKIPPED if skipped[reason]},
        file_years={layout.name: layout.year for layout in layouts if layout.year},
    )


def _doubts(layouts: Sequence[Layout]) -> list[Notice]:
    """Each once. One that concerns only some of the files names the first of them."""
    files: dict[Notice, list[str]] = {}
    for layout in layouts:
        for notice in (*layout.doubts, *layout.table.doubts):
            files.setdefault(notice, []).append(layout.name)
    return [
        notice if len(names) == len(layouts) else replace(notice, text=f"{names[0]}: {notice.text}")
        for notice, names in files.items()
    ]


def _how_read(layout: Layout, unit: str | None) -> str:
    columns = {role: repr(name) for role, name in layout.columns.items()}
    if layout.year:
        columns["year"] = "that of each file"
    text = f"Read with {', '.join(f'{role} = {name}' for role, name in columns.items())}; unit: {unit}."
    filtered_on = [condition.column for condition in layout.table.conditions]
    if filtered_on:
        text += f" Filtered on {list_names(filtered_on)}."
    unused = [name for name in layout.table.columns if name not in (*layout.used, *filtered_on)]
    if unused:
        text += f" Not used: {list_names(unused)}."
    jobs = list(filter(names_job, unused))
    if jobs and layout.kind == "panel" and not layout.roles.keys() & {"stayer", "mover", "job"}:
        text += f" To count only those who kept their job, choose {jobs[0]!r} as the job column."
    return text


def _load_as_asked(file: File, options: ReadOptions) -> Dataset:
    dataset = load_moments(file)
    trim = _moments(dataset.data).trim
    other_sample = options.drop_codes or options.where or options.trim not in (TRIM, trim)
    if other_sample or options.by not in (None, dataset.by) or options.span not in (None, dataset.span):
        raise InputError(
            "A moments file has no rows left to group, filter, trim or drop. Make it again from the panel with those "
            "options."
        )
    return dataset


def _merge(datasets: Sequence[Dataset]) -> Dataset:
    for one, other in combinations([_moments(dataset.data) for dataset in datasets], 2):
        if one.years and one.span == other.span and np.array_equal(one.sums.cells, other.sums.cells):
            raise InputError("Two of the files hold the same workers. Give each shard once.")
    return reduce(_add, datasets)


def _add(one: Dataset, other: Dataset) -> Dataset:
    if one.by != other.by:
        raise InputError(
            f"The files are grouped differently ({one.by} and {other.by}). Group them alike.", Argument("by")
        )
    rates = {**(one.inflation or {}), **(other.inflation or {})}
    if any(abs(rates[year] - rate) > 1e-9 for year, rate in (one.inflation or {}).items()):
        raise InputError("The files give different inflation rates for one year. Make them with the same rates.")
    parts = {label: _moments(part) for label, part in one.parts.items()}
    for label, part in other.parts.items():
        parts[label] = parts[label] + _moments(part) if label in parts else _moments(part)
    return Dataset(
        _moments(one.data) + _moments(other.data),
        source=" ".join(dict.fromkeys([one.source, other.source])).strip(),
        simulated=one.simulated or other.simulated,
        inflation=rates or None,
        notices=tuple(dict.fromkeys([*one.notices, *other.notices])),
        by=one.by,
        parts=parts,
        unit=other.unit,
        reading=other.reading,
        skipped=dict(Counter(one.skipped) + Counter(other.skipped)),
        census=one.census + other.census if one.census.rows and other.census.rows else Census(),
    )


def _moments(data: Moments | Histograms) -> Moments:
    assert isinstance(data, Moments)
    return data

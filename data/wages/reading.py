"""The one way in for users' wage data, from the dashboard, the command line and the library."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import reduce
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd

from wagerigidity.data.tables.names import list_names
from wagerigidity.data.tables.opening import Source
from wagerigidity.data.wages.changes import read_changes
from wagerigidity.data.wages.dataset import Dataset
from wagerigidity.data.wages.histograms import read_histogram
from wagerigidity.data.wages.layout import Layout, ReadOptions, find_layout
from wagerigidity.data.wages.moments_file import is_moments_file, load_moments
from wagerigidity.data.wages.panels import read_panels
from wagerigidity.estimation.common import InputError, Progress, no_progress
from wagerigidity.estimation.wages.sample.histograms import TRIM, Histograms
from wagerigidity.estimation.wages.sample.moments import Moments


def read(
    source: Source,
    *more: Source,
    columns: Mapping[str, str | None] | None = None,
    unit: str | None = None,
    by: str | None = None,
    sample_size: float | None = None,
    drop_codes: bool | Sequence[float] = False,
    trim: tuple[float, float] = TRIM,
    decimal: str | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Dataset:
    """Read a panel, a histogram, a column of changes or a moments file, from a path or a data frame.

    Several panels or moments files are merged; moments files must hold different workers. Whatever is not given is
    worked out from the file, and what is ambiguous raises `InputError`.

    Args:
        columns: the column for a role, such as `{"wage": "salary"}`; None leaves a role empty.
        unit: "level" or "log" for wages; "percent", "fraction", "log" or "log-percent" for changes.
        by: a column whose values split the data into `Dataset.groups`.
        sample_size: the number of changes behind each histogram of shares.
        drop_codes: True to drop the top codes and missing codes found, or the values to drop.
        trim: log changes outside these limits are dropped.
        decimal: "." or ",".
    """
    options = ReadOptions(
        columns=columns or {},
        unit=unit,
        by=by,
        sample_size=sample_size,
        drop_codes=drop_codes,
        trim=trim,
        decimal=decimal,
        separator=separator,
        encoding=encoding,
        sheet=sheet,
    )
    return read_with([source, *more], options)


def read_with(sources: Sequence[Source], options: ReadOptions, progress: Progress = no_progress) -> Dataset:
    # Each source is a moments file, which is ready, or a table still to be read.
    datasets: list[Dataset] = []
    layouts: list[Layout] = []
    for source in sources:
        if not isinstance(source, pd.DataFrame) and is_moments_file(Path(source)):
            datasets.append(_load_as_asked(Path(source), options))
        else:
            layout = find_layout(source, options)
            if layout.problem:
                raise InputError(layout.problem)
            layouts.append(layout)

    kinds = {layout.kind for layout in layouts}
    if options.sample_size is not None and "histogram" not in kinds:
        raise InputError("A sample size applies only to a histogram. Leave it out.")
    if kinds - {"panel"} and len(sources) > 1:
        raise InputError("Only panels and moments files can be merged. Put histograms in one file with a year column.")

    if "histogram" in kinds:
        dataset = read_histogram(layouts[0], options)
    elif "changes" in kinds:
        dataset = read_changes(layouts[0], options)
    else:
        if layouts:
            datasets.append(read_panels(layouts, options, progress))
        dataset = _merge(datasets)

    if layouts:
        dataset = replace(dataset, reading=_how_read(layouts[0], dataset.unit))
    if isinstance(sources[0], pd.DataFrame):
        return dataset
    name = Path(sources[0]).name
    if len(sources) > 1:
        name += f" and {len(sources) - 1} more"
    return replace(dataset, name=name)


def _how_read(layout: Layout, unit: str | None) -> str:
    used = ", ".join(f"{role} = {name!r}" for role, name in layout.columns.items())
    text = f"Read with {used}; unit: {unit}."
    unused = [name for name in layout.table.columns if name not in layout.columns.values()]
    if unused:
        text += f" Not used: {list_names(unused)}."
    return text


def _load_as_asked(path: Path, options: ReadOptions) -> Dataset:
    dataset = load_moments(path)
    trim = _moments(dataset.data).trim
    if options.by not in (None, dataset.by) or options.drop_codes or options.trim not in (TRIM, trim):
        raise InputError(
            "A moments file has no rows left to group, trim or drop. Make it again from the panel with those options."
        )
    return dataset


def _merge(datasets: Sequence[Dataset]) -> Dataset:
    for one, other in combinations([_moments(dataset.data) for dataset in datasets], 2):
        if one.years and np.array_equal(one.sums.cells, other.sums.cells):
            raise InputError("Two of the files hold the same workers. Give each shard once.")
    return reduce(_add, datasets)


def _add(one: Dataset, other: Dataset) -> Dataset:
    if one.by != other.by:
        raise InputError(f"The files are grouped differently ({one.by} and {other.by}). Make them with the same --by.")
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
        notes=tuple(dict.fromkeys([*one.notes, *other.notes])),
        by=one.by,
        parts=parts,
        unit=other.unit,
    )


def _moments(data: Moments | Histograms) -> Moments:
    assert isinstance(data, Moments)
    return data

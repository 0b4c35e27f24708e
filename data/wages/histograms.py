"""Histograms on the user's own bins."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from wagerigidity.data import limits
from wagerigidity.data.tables.column import Column
from wagerigidity.data.tables.doubts import Doubts
from wagerigidity.data.tables.files import naming
from wagerigidity.data.tables.numbers import Kind, NumberReader
from wagerigidity.data.wages import bins
from wagerigidity.data.wages.cells import Bins, Cells, common_cells, ordered_bins
from wagerigidity.data.wages.inflation import InflationColumn
from wagerigidity.data.wages.layout import Layout
from wagerigidity.data.wages.options import ReadOptions
from wagerigidity.data.wages.rows import GroupLabels
from wagerigidity.data.wages.units import MIXED_UNITS, change_unit, to_log_changes
from wagerigidity.data.wages.vocabulary import names_shares
from wagerigidity.estimation.common import Argument, Floats, InputError, Integers
from wagerigidity.estimation.wages.sample.dataset import Dataset
from wagerigidity.estimation.wages.sample.histograms import STAND_IN_SIZE, TRIM, Histograms

_TOTAL = r"(?i)(all|total|everyone|both|overall|alle|gesamt|insgesamt|ensemble|tous)\b(?! other)"


class _Key(NamedTuple):
    """Which histogram a row belongs to."""

    group: int
    year: int


class _Counts(NamedTuple):
    values: Floats
    sized: bool
    """Whether they add up to the sample size, or only to a stand-in for it."""


class _Collector:
    """Gathers the histograms of one table after another."""

    def __init__(self, options: ReadOptions) -> None:
        self._options = options
        self.found: dict[_Key, Bins] = {}
        self.sized: set[bool] = set()
        self.units: set[str] = set()
        self.labels = GroupLabels()
        self.inflation = InflationColumn()
        self.doubts = Doubts()

    def add(self, layout: Layout) -> None:
        by_name = layout.table.whole(layout.used, layout.shape)
        columns = {role: by_name[name] for role, name in layout.columns.items()}
        numbers = layout.table.numbers()
        values = _numbers(columns, numbers)

        # The bins' bounds, in log points.
        bin_names = [columns[role].name for role in ("lower", "upper", "bin") if role in columns]
        bounds = np.array([values["lower"], values["upper"]])
        unit = change_unit(bin_names, _typical_size(bounds), layout.table, numbers, given=self._options.unit)
        self.units.add(unit.name)
        if unit.doubt:
            self.doubts.append(unit.doubt)
        lower, upper = _log_bounds(bounds, unit.name)

        # A histogram for each group and year.
        if not np.nan_to_num(values["count"]).any():
            raise InputError(f"The column {columns['count'].name!r} holds no counts. Choose the column that does.")
        year = _years(columns)
        group = self.labels.number(columns["by"]) if "by" in columns else np.zeros(len(year), np.int16)
        for key in sorted(set(map(_Key, group.tolist(), year.tolist()))):
            if key in self.found:
                raise InputError(
                    "Another file has a histogram for the same year. Give each its year.", Argument("years")
                )
            rows = np.flatnonzero((group == key.group) & (year == key.year))
            counts = _counts(columns["count"], values, rows, self._options.sample_size, numbers, self.doubts)
            if counts.values.any():
                self.sized.add(counts.sized)
            first_bound = by_name[bin_names[0]]
            self.found[key] = ordered_bins(first_bound, rows, lower[rows], upper[rows], counts.values, self.doubts)
        if "inflation" in values:
            self.inflation.watch(columns["inflation"], numbers, year.astype(np.int16), values["inflation"])


def read_histograms(layouts: Sequence[Layout], options: ReadOptions) -> Dataset:
    if options.drop_codes or options.trim != TRIM:
        raise InputError(
            "A histogram has no rows to trim or drop. Leave those options out, or remove bins from the file."
        )
    collector = _Collector(options)
    for layout in layouts:
        with naming(layout.name):
            collector.add(layout)
    if len(collector.sized) > 1:
        raise InputError("Some histograms have a sample size and others only shares. Give it for all, or for none.")
    if len(collector.units) > 1:
        raise InputError(MIXED_UNITS)

    # All of them go on the same cells.
    doubts = collector.doubts
    keys = list(collector.found)
    cells = common_cells(list(collector.found.values()), doubts)
    sized = True in collector.sized

    def summed(groups: Collection[int]) -> Histograms:
        return replace(_summed(cells, keys, groups), span=options.span or 1, sized=sized)

    totals = _total_groups(collector.labels)
    everyone = {key.group for key in keys} - totals
    if not sized and len(everyone) > 1:
        doubts.add("Without sample sizes, the groups count equally in the estimate for everyone.")
    if totals:
        doubts.add("A group that is the total of the others was left out of the estimate for everyone.")

    rates, notices = collector.inflation.rates()
    notices += dict.fromkeys(doubts)
    return Dataset(
        summed(everyone),
        inflation=rates or None,
        notices=tuple(notices),
        by=layouts[0].columns.get("by"),
        parts={label: summed({number}) for label, number in collector.labels.in_order().items()},
        unit=collector.units.pop(),
    )


def _typical_size(bounds: Floats) -> float:
    sizes = np.abs(bounds[np.isfinite(bounds)])
    return float(np.quantile(sizes, 0.7)) if len(sizes) else 0


def _log_bounds(bounds: Floats, unit: str) -> bins.Bounds[Floats]:
    """A bound that is empty, or absurdly far out, marks an open end."""
    lower, upper = np.round(to_log_changes(bounds, unit), 9)
    lower[np.isnan(lower) | (lower < -2)] = -np.inf
    upper[np.isnan(upper) | (upper > 2)] = np.inf
    return bins.Bounds(lower, upper)


def _total_groups(labels: GroupLabels) -> set[int]:
    """The groups named as the sum of the others."""
    if len(labels.numbers) <= 1:
        return set()
    return {number for label, number in labels.numbers.items() if re.match(_TOTAL, label)}


def _summed(cells: Cells, keys: list[_Key], groups: Collection[int]) -> Histograms:
    """These groups together, year by year."""
    by_year: dict[int, Floats] = {}
    for key, counts in zip(keys, cells.counts):
        if key.group in groups and counts.any():
            by_year[key.year] = by_year.get(key.year, 0) + counts
    years = tuple(sorted(by_year))
    totals = np.array([by_year[year] for year in years]).reshape(-1, len(cells.edges) - 1)
    sizes = totals.sum(1)
    return Histograms(
        years=years,
        edges=cells.edges,
        shares=totals / sizes[:, None],
        counts=sizes,
        effective=sizes,
        joined=cells.bin_spans_zero,
    )


def _numbers(columns: dict[str, Column], numbers: NumberReader) -> dict[str, Floats]:
    """The numeric columns by role, with "lower" and "upper" however the file gives its bins."""
    numeric = {role: column for role, column in columns.items() if role not in ("year", "by")}
    if "bin" in numeric and not bins.holds_midpoints(numeric["bin"]):
        numeric["lower"], numeric["upper"] = bins.split_labels(numeric.pop("bin"), numbers)
    numeric |= {role: bins.open_ended(numeric[role]) for role in ("lower", "upper", "bin") if role in numeric}
    kinds = {"count": Kind.ANY, "sample_size": Kind.ANY}
    if names_shares(columns["count"].name):
        kinds["count"] = Kind.RATE
    values = {role: numbers.read(column, kinds.get(role, Kind.RATE)) for role, column in numeric.items()}
    if "bin" in values:
        values["lower"], values["upper"] = bins.around_midpoints(columns["bin"], values["bin"])
    if "upper" not in values:
        values["upper"] = bins.other_bound(values["lower"], are_lower=True)
    if "lower" not in values:
        values["lower"] = bins.other_bound(values["upper"], are_lower=False)
    return values


def _years(columns: dict[str, Column]) -> Integers:
    """Each row's year. An empty cell continues the year above it, as merged cells do."""
    if "year" not in columns:
        return np.zeros(len(columns["count"].rows), np.int64)
    year = columns["year"].years().astype(np.int64)
    if year.any() and not year[0]:
        columns["year"].fail(0, "is not a year. Give the first row its year.")
    limits.check(len(np.unique(year)), limits.YEARS, "years", "Check which column holds the year.")
    last_filled_row = np.maximum.accumulate(np.where(year > 0, np.arange(len(year)), 0))
    return year[last_filled_row]


def _counts(
    column: Column,
    values: dict[str, Floats],
    rows: Integers,
    size: float | None,
    numbers: NumberReader,
    doubts: Doubts,
) -> _Counts:
    """One histogram's counts, scaled to the sample size if one is known."""
    counts = values["count"][rows]
    bad = rows[(counts < 0) | np.isinf(counts)]
    if len(bad):
        column.fail(bad[0], "cannot be a count. Use zero or more.")
    if np.isnan(counts).any():
        doubts.add("Empty counts were read as zero. If they are suppressed cells, join those bins to their neighbours.")
    counts = np.nan_to_num(counts)
    total = counts.sum()

    if size is None and "sample_size" in values:
        size = _sample_size(values["sample_size"][rows])
    if size is not None:
        if not 0 < size < 1e12:
            raise InputError(f"The sample size is {size:g}. Give the number of wage changes behind each histogram.")
        return _Counts(counts * size / total if total else counts, sized=True)

    whole = np.allclose(counts, np.rint(counts), rtol=0, atol=1e-6)
    shown_as_shares = names_shares(column.name) or column.name in numbers.in_percent or column.is_fraction
    if shown_as_shares or (not whole and total < 102):
        if total and min(abs(total - 1), abs(total / 100 - 1)) > 0.02:
            doubts.add(f"The shares add up to {total:.4g}, and were scaled to the whole. Check that no bin is missing.")
        return _Counts(counts * STAND_IN_SIZE / total if total else counts, sized=False)
    if not whole:
        doubts.add(
            "The counts are not whole numbers. If they are weighted, give the sample size, or intervals mislead."
        )
    return _Counts(counts, sized=True)


def _sample_size(values: Floats) -> float | None:
    """One number repeated in each row is the sample size. Different numbers are the bins' own counts."""
    given = values[np.isfinite(values)]
    if not len(given):
        return None
    return float(given[0] if np.ptp(given) == 0 else given.sum())

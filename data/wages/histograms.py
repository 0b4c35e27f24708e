"""Histograms on the user's own bins."""

import re
from dataclasses import dataclass
from functools import reduce

import numpy as np

from wagerigidity.data import limits
from wagerigidity.data.tables.column import Column
from wagerigidity.data.tables.numbers import NumberReader
from wagerigidity.data.wages.bins import around_midpoints, holds_midpoints, open_ended, other_bound, split_labels
from wagerigidity.data.wages.dataset import Dataset, reading_note
from wagerigidity.data.wages.inflation import InflationColumn
from wagerigidity.data.wages.layout import Layout, ReadOptions, change_unit, names_shares, to_log_changes
from wagerigidity.data.wages.rows import GroupLabels
from wagerigidity.estimation.common import Floats, InputError, Integers
from wagerigidity.estimation.wages.sample.histograms import TRIM, ZERO, Histograms

_FEWEST_BINS = 5
_TOTAL = r"(?i)(all|total|everyone|both|overall|alle|gesamt|insgesamt|ensemble|tous)\b(?! other)"


@dataclass(frozen=True)
class _Bins:
    """One histogram: each bin's bounds in log points and its count, in order, and apart from them the freezes."""

    lower: Floats
    upper: Floats
    counts: Floats
    freezes: float | None


def read_histogram(layout: Layout, options: ReadOptions) -> Dataset:
    if options.drop_codes or options.trim != TRIM:
        raise InputError(
            "A histogram has no rows to trim or drop. Leave those options out, or remove bins from the file."
        )
    table, labels = layout.table, GroupLabels()
    read = table.whole(list(layout.columns.values()))
    columns = {role: read[name] for role, name in layout.columns.items()}
    numbers, doubts = NumberReader(options.decimal, table.separator), list(table.doubts)
    values = _numbers(columns, numbers)
    bounds = np.array([values["lower"], values["upper"]])
    names = [columns[role].name for role in ("lower", "upper", "bin") if role in columns]
    sizes = np.abs(bounds[np.isfinite(bounds)])
    unit, doubt = change_unit(
        names, np.quantile(sizes, 0.7) if len(sizes) else 0, bool(numbers.in_percent & {*names}), options.unit
    )
    doubts += [doubt] if doubt else []
    lower, upper = np.round(to_log_changes(bounds, unit), 9)
    lower[np.isnan(lower) | (lower < -2)], upper[np.isnan(upper) | (upper > 2)] = -np.inf, np.inf

    if not np.nan_to_num(values["count"]).any():
        raise InputError(f"The column {columns['count'].name!r} holds no counts. Choose the column that does.")
    year = _years(columns)
    part = labels.number(columns["by"]) if "by" in columns else np.zeros(len(year), np.int16)
    found: dict[tuple[int, int], _Bins] = {}
    for key in sorted(set(zip(part.tolist(), year.tolist()))):
        rows = np.flatnonzero((part == key[0]) & (year == key[1]))
        counts = _counts(columns["count"], values, rows, options.sample_size, numbers, doubts)
        found[key] = _ordered(read[names[0]], rows, lower[rows], upper[rows], counts, doubts)
    edges, counts_by_key, joined = _on_common_cells(found, doubts)

    totals = {number for label, number in labels.numbers.items() if len(labels.numbers) > 1 and re.match(_TOTAL, label)}
    if totals:
        doubts.append("A group that is the total of the others was left out of the estimate for everyone.")

    def histograms(wanted: int | None) -> Histograms:
        by_year: dict[int, Floats] = {}
        for (number, when), counts in counts_by_key.items():
            if (number not in totals if wanted is None else number == wanted) and counts.any():
                by_year[when] = by_year.get(when, 0) + counts
        cells = np.array([by_year[when] for when in sorted(by_year)]).reshape(-1, len(edges) - 1)
        sizes = cells.sum(1)
        return Histograms(tuple(sorted(by_year)), edges, cells / sizes[:, None], sizes, sizes, joined)

    inflation = InflationColumn(layout.columns.get("inflation", ""))
    if "inflation" in values:
        inflation.watch(year.astype(np.int16), values["inflation"])
    rates, notes = inflation.rates(numbers)
    return Dataset(
        histograms(None),
        inflation=rates or None,
        notes=(*notes, *(reading_note("reading", text) for text in dict.fromkeys(doubts))),
        by=layout.columns.get("by"),
        parts={label: histograms(number) for label, number in labels.in_order().items()},
        unit=unit,
    )


def _numbers(columns: dict[str, Column], numbers: NumberReader) -> dict[str, Floats]:
    numeric = {role: column for role, column in columns.items() if role not in ("year", "by")}
    if "bin" in numeric and not holds_midpoints(numeric["bin"]):
        numeric["lower"], numeric["upper"] = split_labels(numeric.pop("bin"), numbers)
    numeric |= {role: open_ended(numeric[role]) for role in ("lower", "upper", "bin") if role in numeric}
    values = dict(zip(numeric, numbers.read_all(numeric.values())))
    if "bin" in values:
        values["lower"], values["upper"] = around_midpoints(columns["bin"], values["bin"])
    for given, other in (("lower", "upper"), ("upper", "lower")):
        if other not in values:
            values[other] = other_bound(values[given], are_lower=given == "lower")
    return values


def _years(columns: dict[str, Column]) -> Integers:
    """Each row's year. An empty cell continues the year above it, as merged cells do."""
    if "year" not in columns:
        return np.zeros(len(columns["count"].rows), np.int64)
    year = columns["year"].years().astype(np.int64)
    if year.any() and not year[0]:
        columns["year"].fail(0, "is not a year. Give the first row its year.")
    limits.check(len(np.unique(year)), limits.YEARS, "years", "Check which column holds the year.")
    return year[np.maximum.accumulate(np.where(year > 0, np.arange(len(year)), 0))]


def _counts(
    column: Column,
    values: dict[str, Floats],
    rows: Integers,
    size: float | None,
    numbers: NumberReader,
    doubts: list[str],
) -> Floats:
    """One histogram's counts, scaled to the sample size if one is known."""
    counts = values["count"][rows]
    if len(bad := rows[(counts < 0) | np.isinf(counts)]):
        column.fail(bad[0], "cannot be a count. Use zero or more.")
    if np.isnan(counts).any():
        doubts.append(
            "Empty counts were read as zero. If they are suppressed cells, join those bins to their neighbours."
        )
    counts = np.nan_to_num(counts)
    if (
        size is None
        and "sample_size" in values
        and len(given := values["sample_size"][rows][np.isfinite(values["sample_size"][rows])])
    ):
        size = float(given[0] if np.ptp(given) == 0 else given.sum())
    total, whole = counts.sum(), np.allclose(counts, np.rint(counts), rtol=0, atol=1e-6)
    if size is not None:
        if not 0 < size < 1e12:
            raise InputError(f"The sample size is {size:g}. Give the number of wage changes behind each histogram.")
        return counts * size / total if total else counts
    if names_shares(column.name) or column.name in numbers.in_percent or (not whole and total < 102):
        raise InputError(
            f"The column {column.name!r} holds shares, which do not say how precise they are. "
            "Give the sample size (--sample-size), or a column sample_size."
        )
    if not whole:
        doubts.append(
            "The counts are not whole numbers. If they are weighted, give the sample size, or intervals mislead."
        )
    return counts


def _ordered(column: Column, rows: Integers, lower: Floats, upper: Floats, counts: Floats, doubts: list[str]) -> _Bins:
    limits.check(len(rows), limits.CELLS, "bins in a histogram", "Use wider bins, or name the year or group column.")
    zero = (np.abs(lower) <= 0.00101) & (np.abs(upper) <= 0.00101) & (np.abs(lower + upper) < 2e-6)
    if len(bad := rows[~zero & (lower >= upper)]):
        column.fail(bad[0], "starts a bin that does not end above it. Only the zero cell may have equal bounds.")

    def overlap(one: int, other: int) -> None:
        raise InputError(
            f"The bins in rows {column.rows[one]:,} and {column.rows[other]:,} overlap. Give each bin once a year, and "
            "leave a bound empty only at an open end. If there are several groups, choose their column (--by)."
        )

    if zero.sum() > 1:
        overlap(*rows[zero][:2])
    margin = upper[zero].max(initial=0) + 2e-6
    order = np.flatnonzero(~zero)[np.argsort(lower[~zero], kind="stable")]
    low, high = (np.where(np.abs(bound[order]) <= margin, 0, bound[order]) for bound in (lower, upper))
    if len(bad := np.flatnonzero(low[1:] < high[:-1] - 1e-6)):
        overlap(*rows[order[bad[0] : bad[0] + 2]])
    # Bins written 1 to 1.9, 2 to 2.9 leave slivers between them. A wider gap is an empty bin.
    width = high - low
    for gap in np.flatnonzero(low[1:] - high[:-1] < 0.26 * np.minimum(np.minimum(width[1:], width[:-1]), 0.05)):
        ends = sorted(
            [high[gap], low[gap + 1]],
            key=lambda end: (end != 0, round(abs(np.expm1(end) * 200 - round(np.expm1(end) * 200)), 4)),
        )
        high[gap] = low[gap + 1] = 0 if high[gap] < 0 < low[gap + 1] else ends[0]
    if len(gaps := np.flatnonzero(low[1:] > high[:-1])) > max(2, 0.6 * len(low)):
        raise InputError(
            "Most bins stop short of the next, as in '1 to 2', '3 to 4'. Give bounds that meet, such as 0.5 to 2.5."
        )
    if len(gaps):
        doubts.append("Some ranges have no bin, and were taken to be empty. Check that no row is missing.")
    return _Bins(low, high, counts[order], float(counts[zero][0]) if zero.any() else None)


def _on_common_cells(
    found: dict[tuple[int, int], _Bins], doubts: list[str]
) -> tuple[Floats, dict[tuple[int, int], Floats], bool]:
    """Edges that split no histogram's bins, the counts between them, and whether a bin spans the zero cell."""
    every = reduce(np.union1d, [bound for bins in found.values() for bound in (bins.lower, bins.upper)])
    limits.check(len(every), 5 * limits.CELLS, "different bounds", "Use the same bins in every year.")
    splits = np.any([((b.lower[:, None] < every) & (every < b.upper[:, None])).any(0) for b in found.values()], axis=0)
    edges = every[~splits]
    if splits.any():
        doubts.append("The bins differ between years or groups, so they were joined to the bounds that all share.")
    if len(edges) <= _FEWEST_BINS or not edges[0] <= 0 < edges[-1]:
        raise InputError(
            f"A histogram needs at least {_FEWEST_BINS} bins, common to all years and reaching from zero or below to "
            "above it. Add the missing bins, and check the unit."
        )
    counts = np.array(
        [
            np.bincount(np.searchsorted(edges, b.lower, side="right") - 1, b.counts, len(edges) - 1)
            for b in found.values()
        ]
    )
    if edges[0] == 0:
        doubts.append("No bin lies below zero, which was taken to mean that nobody had a cut.")
        edges, counts = np.insert(edges, 0, -np.inf), np.insert(counts, 0, 0, axis=1)
    at = int(np.searchsorted(edges, 0))
    freezes, joined = [bins.freezes for bins in found.values()], edges[at] != 0
    if all(count is None for count in freezes):
        if not joined:
            below = counts[:, at - 1].sum() / -edges[at - 1] > counts[:, at].sum() / edges[at + 1]
            edges[at] = ZERO if below else -ZERO
            doubts.append(
                f"Freezes were taken to be in the bin that {'ends' if below else 'starts'} at zero, the taller one."
            )
        return edges, dict(zip(found, counts)), False
    if None in freezes:
        doubts.append("Some years or groups have no zero cell, which was taken to mean that they had no freezes.")
    if joined:
        below = np.clip(edges[at - 1], -0.1, 0) / (np.clip(edges[at - 1], -0.1, 0) - np.clip(edges[at], 0, 0.1))
        counts = np.insert(counts, at, counts[:, at - 1] * (1 - below), axis=1)
        counts[:, at - 1] *= below
        doubts.append("One bin spans the zero cell. Charts show it split in two; the fit uses only its total.")
    edges = np.concatenate([edges[edges < 0], [-ZERO, ZERO], edges[edges > 0]])
    return edges, dict(zip(found, np.insert(counts, at, [count or 0 for count in freezes], axis=1))), bool(joined)

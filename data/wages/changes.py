"""A column of wage changes, to histograms on the standard grid."""

import numpy as np

from wagerigidity.data.wages.dataset import Dataset, reading_note
from wagerigidity.data.wages.layout import Layout, ReadOptions, change_unit, to_log_changes
from wagerigidity.data.wages.rows import GroupLabels, RowReader
from wagerigidity.estimation.common import InputError, Mask
from wagerigidity.estimation.wages.sample.histograms import Histograms, check_trim, standard_edges


def read_changes(layout: Layout, options: ReadOptions) -> Dataset:
    check_trim(options.trim)
    labels = GroupLabels()
    reader = RowReader(layout, options.decimal, labels)
    chunks, name = list(reader), layout.columns["change"]
    arrays = {role: np.concatenate([chunk[role] for chunk in chunks]) for role in chunks[0]}
    values, year = arrays["change"], arrays["year"]
    if options.drop_codes is True:
        raise InputError("Codes cannot be told from real changes. List the values to drop (--codes=-9).")
    coded = np.isin(values, list(options.drop_codes or ()))
    values = np.where(coded, 0, values)
    sizes = np.abs(values[np.isfinite(values) & (values != 0)])
    if not len(sizes):
        raise InputError(f"The column {name!r} holds no changes other than zero. Choose the column of wage changes.")
    if options.unit is None and np.mean(np.abs(sizes - 1.05) < 0.15) > 0.7:
        raise InputError(f"The column {name!r} looks like ratios (1.02 for a 2% rise). Subtract 1, or set the unit.")
    unit, doubt = change_unit([name], np.quantile(sizes, 0.8), name in reader.numbers.in_percent, options.unit)
    change = to_log_changes(values, unit)
    weight, stayer = (arrays.get(role, np.ones(len(change))) for role in ("weight", "stayer"))
    fates = {
        "no_id": (year == 0) & ("year" in layout.columns),
        "no_wage": np.isnan(change),
        "code": coded,
        "job_change": stayer == 0,
        "job_unknown": stayer < 0,
        "no_weight": ~((weight > 0) & np.isfinite(weight)),
        "outlier": (change < options.trim[0]) | (change > options.trim[1]),
    }
    edges = standard_edges(options.trim)

    def histograms(rows: Mask) -> Histograms:
        ledger = {"rows": int(rows.sum())}
        for fate, dropped in fates.items():
            ledger[fate], rows = int((rows & dropped).sum()), rows & ~dropped
        years, place, counts = np.unique(year[rows], return_inverse=True, return_counts=True)
        totals = np.zeros((len(years), len(edges) - 1))
        np.add.at(totals, (place, np.searchsorted(edges[1:-1], change[rows], side="right")), weight[rows])
        effective = totals.sum(1) ** 2 / np.bincount(place, weight[rows] ** 2)
        shares, ledger["kept"] = totals / totals.sum(1, keepdims=True), int(rows.sum())
        return Histograms(tuple(years.tolist()), edges, shares, counts.astype(float), effective, ledger=ledger)

    inflation, notes = reader.finish()
    return Dataset(
        histograms(np.ones(len(change), bool)),
        inflation=inflation or None,
        notes=(*notes, *([reading_note("unit", doubt)] if doubt else [])),
        by=layout.columns.get("by"),
        parts={label: histograms(arrays["part"] == number) for label, number in labels.in_order().items()},
        unit=unit,
    )

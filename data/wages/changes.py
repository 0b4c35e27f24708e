"""A column of wage changes, to histograms on the standard grid."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from wagerigidity.data.wages.dataset import Dataset, reading_note
from wagerigidity.data.wages.layout import Layout, ReadOptions
from wagerigidity.data.wages.rows import GroupLabels, RowReader
from wagerigidity.data.wages.units import ChangeUnit, change_unit, to_log_changes
from wagerigidity.estimation.common import Floats, InputError, Mask
from wagerigidity.estimation.wages.sample.histograms import Histograms, check_trim, standard_edges


def read_changes(layout: Layout, options: ReadOptions) -> Dataset:
    check_trim(options.trim)
    labels = GroupLabels()
    reader = RowReader(layout, options.decimal, labels)
    chunks = list(reader)
    arrays = {role: np.concatenate([chunk[role] for chunk in chunks]) for role in chunks[0]}

    # Codes are set aside before the unit is judged from the sizes.
    if options.drop_codes is True:
        raise InputError("Codes cannot be told from real changes. List the values to drop (--codes=-9).")
    coded = np.isin(arrays["change"], list(options.drop_codes or ()))
    values = np.where(coded, 0, arrays["change"])
    name = layout.columns["change"]
    unit = _unit(name, values, percent_signs=name in reader.numbers.in_percent, given=options.unit)
    change = to_log_changes(values, unit.name)

    weight = arrays.get("weight", np.ones(len(change)))
    stayer = arrays.get("stayer", np.ones(len(change)))
    lowest, highest = options.trim
    fates = {
        "no_id": (arrays["year"] == 0) & ("year" in layout.columns),
        "no_wage": np.isnan(change),
        "code": coded,
        "job_change": stayer == 0,
        "job_unknown": stayer < 0,
        "no_weight": ~((weight > 0) & np.isfinite(weight)),
        "outlier": (change < lowest) | (change > highest),
    }
    rows = _Rows(year=arrays["year"], change=change, weight=weight, fates=fates)
    edges = standard_edges(options.trim)

    inflation, notes = reader.finish()
    if unit.doubt:
        notes.append(reading_note("unit", unit.doubt))
    return Dataset(
        rows.histograms(np.ones(len(change), bool), edges),
        inflation=inflation or None,
        notes=tuple(notes),
        by=layout.columns.get("by"),
        parts={label: rows.histograms(arrays["part"] == number, edges) for label, number in labels.in_order().items()},
        unit=unit.name,
    )


def _unit(name: str, values: Floats, percent_signs: bool, given: str | None) -> ChangeUnit:
    sizes = np.abs(values[np.isfinite(values) & (values != 0)])
    if not len(sizes):
        raise InputError(f"The column {name!r} holds no changes other than zero. Choose the column of wage changes.")
    if given is None and np.mean(np.abs(sizes - 1.05) < 0.15) > 0.7:
        raise InputError(f"The column {name!r} looks like ratios (1.02 for a 2% rise). Subtract 1, or set the unit.")
    return change_unit([name], typical=np.quantile(sizes, 0.8), percent_signs=percent_signs, given=given)


@dataclass(frozen=True, eq=False)
class _Rows:
    year: NDArray[np.int16]
    change: Floats
    weight: Floats
    fates: dict[str, Mask]
    """The rows that each reason drops. A row is counted under the first that applies."""

    def histograms(self, chosen: Mask, edges: Floats) -> Histograms:
        ledger = {"rows": int(chosen.sum())}
        kept = chosen
        for fate, dropped in self.fates.items():
            ledger[fate] = int((kept & dropped).sum())
            kept = kept & ~dropped
        ledger["kept"] = int(kept.sum())

        years, year_of_row, counts = np.unique(self.year[kept], return_inverse=True, return_counts=True)
        cell_of_row = np.searchsorted(edges[1:-1], self.change[kept], side="right")
        weight = self.weight[kept]
        totals = np.zeros((len(years), len(edges) - 1))
        np.add.at(totals, (year_of_row, cell_of_row), weight)
        return Histograms(
            years=tuple(years.tolist()),
            edges=edges,
            shares=totals / totals.sum(1, keepdims=True),
            counts=counts.astype(float),
            effective=totals.sum(1) ** 2 / np.bincount(year_of_row, weight**2),  # Kish's (Σw)² / Σw²
            ledger=ledger,
        )

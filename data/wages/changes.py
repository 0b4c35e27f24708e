"""A column of wage changes, to histograms on the standard grid."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from wagerigidity.data.tables.numbers import NumberReader
from wagerigidity.data.wages.layout import Layout
from wagerigidity.data.wages.options import ReadOptions
from wagerigidity.data.wages.rows import Rows
from wagerigidity.data.wages.trimming import trimming_advice
from wagerigidity.data.wages.units import MIXED_UNITS, ChangeUnit, change_unit, to_log_changes
from wagerigidity.estimation import warnings
from wagerigidity.estimation.common import Argument, Floats, InputError, Mask
from wagerigidity.estimation.notices import Notice
from wagerigidity.estimation.wages.sample.dataset import Dataset
from wagerigidity.estimation.wages.sample.histograms import Histograms, standard_edges
from wagerigidity.estimation.wages.sample.ledger import with_filtered
from wagerigidity.estimation.wages.sample.panel import Untrimmed


def read_changes(layouts: Sequence[Layout], options: ReadOptions) -> Dataset:
    reader = Rows(layouts)
    chunks = list(reader)
    if len({frozenset(chunk) for chunk in chunks}) > 1:
        raise InputError("The files differ in whether they have stayer or weight columns. Give them the same columns.")
    arrays = {role: np.concatenate([chunk[role] for chunk in chunks]) for role in chunks[0]}
    notices = _read_dashes(arrays["change"], arrays["dash"])

    # Codes are set aside before the unit is judged from the sizes.
    if options.drop_codes is True:
        raise InputError(
            "Codes cannot be told from real changes. List the values to drop.", Argument("drop_codes", (-9,))
        )
    coded = np.isin(arrays["change"], list(options.drop_codes or ()))
    values = np.where(coded, 0, arrays["change"])
    unit, *others = (_unit(layout, values, numbers, options.unit) for layout, numbers in zip(layouts, reader.numbers))
    if any(other.name != unit.name for other in others):
        raise InputError(MIXED_UNITS)
    change = to_log_changes(values, unit.name)

    weight = arrays.get("weight", np.ones(len(change)))
    stayer = arrays.get("stayer", np.ones(len(change)))
    lowest, highest = options.trim
    fates = {
        "no_id": (arrays["year"] == 0) & ("year" in layouts[0].roles),
        "no_wage": np.isnan(change),
        "code": coded,
        "job_change": stayer == 0,
        "job_unknown": stayer < 0,
        "no_weight": ~((weight > 0) & np.isfinite(weight)),
        "outlier": (change < lowest) | (change > highest),
    }
    rows = _Changes(year=arrays["year"], change=change, weight=weight, fates=fates, span=options.span or 1)
    edges = standard_edges(options.trim)
    everyone = rows.histograms(np.ones(len(change), bool), edges)
    ledger = with_filtered(everyone.ledger, reader.filtered_out)

    before_trimming = ~np.any([dropped for fate, dropped in fates.items() if fate != "outlier"], axis=0)
    trimming = trimming_advice(Untrimmed(rows.year[before_trimming], change[before_trimming].clip(-9, 9)), options.trim)
    inflation = reader.inflation()
    notices += [*trimming.notices, *inflation.notices]
    if unit.doubt:
        notices.append(unit.doubt)
    groups = reader.labels.in_order()
    return Dataset(
        replace(everyone, ledger=ledger),
        inflation=inflation.rates or None,
        notices=tuple(notices),
        by=layouts[0].columns.get("by"),
        parts={label: rows.histograms(arrays["part"] == number, edges) for label, number in groups.items()},
        unit=unit.name,
        better_trim=trimming.limits,
    )


def _read_dashes(change: Floats, dash: Mask) -> list[Notice]:
    """Accounting formats show every zero as a dash. So dashes become zeros, in place, unless there are plain zeros."""
    if not dash.any():
        return []
    if (change == 0).any():
        text = f"The {dash.sum():,} changes shown as a dash were read as missing. If they are freezes, write them as 0."
    else:
        change[dash] = 0
        text = f"The {dash.sum():,} changes shown as a dash were read as zero. If they are missing, empty those cells."
    return [warnings.DASHES.notice(text)]


def _unit(layout: Layout, values: Floats, numbers: NumberReader, given: str | None) -> ChangeUnit:
    name = layout.columns["change"]
    sizes = np.abs(values[np.isfinite(values) & (values != 0)])
    if not len(sizes):
        raise InputError(f"The column {name!r} holds no changes other than zero. Choose the column of wage changes.")
    unit = change_unit([name], typical=np.quantile(sizes, 0.8), table=layout.table, numbers=numbers, given=given)
    if given is None and np.mean(np.abs(sizes - 1.05) < 0.15) > 0.7:
        raise InputError(f"The column {name!r} looks like ratios (1.02 for a 2% rise). Subtract 1, or set the unit.")
    return unit


@dataclass(frozen=True, eq=False)
class _Changes:
    year: NDArray[np.int16]
    change: Floats
    weight: Floats
    fates: dict[str, Mask]
    """The rows that each reason drops. A row is counted under the first that applies."""
    span: int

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
            span=self.span,
        )

"""From the rows of a worker panel to its moments, with every row accounted for."""

from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, fields
from functools import reduce
from operator import add
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wagerigidity.estimation.common import Floats, Integers, Mask
from wagerigidity.estimation.wages.sample.histograms import (
    INCOME_EDGES,
    INCOME_TRIM,
    TRIM,
    ZERO,
    check_trim,
    standard_edges,
)
from wagerigidity.estimation.wages.sample.moments import CELLS, CLASS_EDGES, CLASSES, GROUPS, POWERS, Moments, Sums
from wagerigidity.estimation.wages.sample.worker_keys import Keys

LEDGER = {
    "rows": "Rows read",
    "no_id": "No worker id or year",
    "no_wage": "No wage",
    "code": "Top code or missing code",
    "not_positive": "Wage not positive",
    "duplicate": "Duplicate worker-year",
    "first": "Worker's first wage, so no change yet",
    "gap": "No wage in the year before",
    "job_change": "Job change",
    "job_unknown": "Not known to be the same job",
    "no_weight": "Weight missing or not positive",
    "outlier": "Change beyond the trimming limits",
    "kept": "Wage changes used",
}
"""What can become of a row, in the order of the checks. All the entries after the first sum to the first."""

NO_YEAR = 0
_BLOCK = 120_000


@dataclass(frozen=True, eq=False)
class Panel:
    """Rows of worker-years in any order.

    `year` is `NO_YEAR` where the row has no worker or no year. `wage` is a level, NaN where missing. `stayer` is 1 if
    the job is last year's, 0 if not and -1 if unknown. `coded` marks wages that are top codes or missing codes.
    `part` numbers the subgroup (sector, sex) that the row belongs to.
    """

    worker: Keys
    year: NDArray[np.int16]
    wage: Floats
    stayer: NDArray[np.int8] | None = None
    weight: Floats | None = None
    coded: Mask | None = None
    part: NDArray[np.int16] | None = None

    def columns(self) -> dict[str, NDArray[Any]]:
        return {f.name: values for f in fields(self) if (values := getattr(self, f.name)) is not None}

    def take(self, rows: Integers | slice) -> "Panel":
        return Panel(**{name: values[rows] for name, values in self.columns().items()})


def ledger_lines(ledger: Mapping[str, int]) -> list[str]:
    return [f"{count:>12,}  {LEDGER[name]}" for name, count in ledger.items() if count]


def moments_by_part(
    chunks: list[Panel], parts: Sequence[int | None], trim: tuple[float, float] = TRIM
) -> list[Moments]:
    """The moments of job stayers' consecutive-year changes, for each of `parts` (None meaning everyone).

    A change belongs to the part of its later row. Workers are dealt into blocks small enough to sort in the processor's
    cache, so time grows in step with the rows. `chunks` are reordered in place, to hold no second copy.
    """
    check_trim(trim)
    blocks = min(1 + sum(len(chunk.year) for chunk in chunks) // _BLOCK, 256)

    def deal(index: int) -> Integers:
        block = ((chunks[index].worker >> np.uint64(32)) * np.uint64(blocks) >> np.uint64(32)).astype(np.uint8)
        chunks[index] = chunks[index].take(np.argsort(block, kind="stable"))
        return np.append(0, np.cumsum(np.bincount(block, minlength=blocks)))

    def moments_of(block: int) -> list[Moments]:
        pieces = [chunk.take(slice(*ends[block : block + 2])).columns() for chunk, ends in zip(chunks, boundaries)]
        panel = Panel(**{name: np.concatenate([piece[name] for piece in pieces]) for name in pieces[0]})
        panel = panel.take(np.argsort(panel.worker + panel.year.astype(np.uint64)))
        fate, change, rows = _classify(panel, trim)
        return [_sum_up(panel, fate, change, rows, part, trim) for part in parts]

    with ThreadPoolExecutor(2) as pool:
        boundaries = list(pool.map(deal, range(len(chunks))))
        return reduce(lambda total, more: list(map(add, total, more)), pool.map(moments_of, range(blocks)))


_FATE = {name: number for number, name in enumerate(LEDGER)}


def _classify(panel: Panel, trim: tuple[float, float]) -> tuple[NDArray[np.int8], Floats, Integers]:
    """Each row's entry in the ledger; then the changes before trimming, and the row that each ends on."""
    fate = np.full(len(panel.year), _FATE["kept"], np.int8)

    def drop(reason: str, rows: Integers) -> None:
        fate[rows[fate[rows] == _FATE["kept"]]] = _FATE[reason]

    drop("no_id", np.flatnonzero(panel.year == NO_YEAR))
    drop("no_wage", np.flatnonzero(~np.isfinite(panel.wage)))
    if panel.coded is not None:
        drop("code", np.flatnonzero(panel.coded))
    drop("not_positive", np.flatnonzero(panel.wage <= 0))
    drop("duplicate", _duplicates(panel, np.flatnonzero(fate == _FATE["kept"])))

    rows = np.flatnonzero(fate == _FATE["kept"])
    worker, year, wage = panel.worker[rows], panel.year[rows], panel.wage[rows]
    drop("first", rows[:1])
    rows, change = rows[1:], np.diff(np.log(wage))
    drop("first", rows[worker[1:] != worker[:-1]])
    drop("gap", rows[np.diff(year) != 1])
    if panel.stayer is not None:
        drop("job_change", rows[panel.stayer[rows] == 0])
        drop("job_unknown", rows[panel.stayer[rows] < 0])
    if panel.weight is not None:
        drop("no_weight", rows[~((panel.weight[rows] > 0) & np.isfinite(panel.weight[rows]))])
    kept = fate[rows] == _FATE["kept"]
    drop("outlier", rows[(change < trim[0]) | (change > trim[1])])
    return fate, change[kept], rows[kept]


def _duplicates(panel: Panel, rows: Integers) -> Integers:
    """Rows to drop: all but one of identical repeats, and every row of a worker-year whose rows disagree."""
    repeat = (np.diff(panel.worker[rows]) == 0) & (np.diff(panel.year[rows]) == 0)
    if not repeat.any():
        return rows[:0]
    differs = np.zeros(len(repeat), bool)
    for values in panel.columns().values():
        after, before = values[rows[1:]], values[rows[:-1]]
        differs |= (after != before) & ((after == after) | (before == before))
    repeat = np.concatenate([[False], repeat])
    run = np.cumsum(~repeat)
    return rows[repeat | np.isin(run, run[1:][repeat[1:] & differs])]


def _sum_up(
    panel: Panel, fate: NDArray[np.int8], change: Floats, rows: Integers, part: int | None, trim: tuple[float, float]
) -> Moments:
    if part is not None and panel.part is not None:
        inside = panel.part[rows] == part
        fate, change, rows = fate[panel.part == part], change[inside], rows[inside]
    ledger = dict(zip(LEDGER, np.bincount(fate, minlength=len(LEDGER)).tolist())) | {"rows": len(fate)}

    years = np.flatnonzero(np.bincount(panel.year[rows]))
    wages, income = (_Changes(panel, change, rows, years, limits) for limits in (trim, INCOME_TRIM))
    cell = _cell(wages.change, standard_edges(trim))
    kind = np.searchsorted(CLASS_EDGES, standard_edges(trim)[:-1], side="right")[cell]
    table = wages.over_pairs(wages.pair_weight, kind[wages.first] * CLASSES + kind[wages.first + 1], CLASSES**2)
    this, following = wages.change[wages.first], wages.change[wages.first + 1]
    powers = [
        np.cumprod([np.ones(len(income.first)), *[income.change[income.first + lag]] * 4], axis=0) for lag in (0, 1)
    ]
    sums = Sums(
        cells=wages.over_changes(wages.weight, cell, CELLS),
        sizes=wages.sizes(),
        pair_classes=table.reshape(GROUPS, len(years), CLASSES, CLASSES),
        pair_sizes=np.dstack([wages.over_pairs(None), wages.over_pairs(wages.pair_weight**2)]),
        pair_products=np.dstack(
            [wages.over_pairs(wages.pair_weight * _addable(v)) for v in (this, following, this * following)]
        ),
        income_cells=income.over_changes(income.weight, _cell(income.change, INCOME_EDGES), len(INCOME_EDGES) - 1),
        income_sizes=np.dstack([income.sizes(), income.over_pairs(None)]),
        income_powers=np.dstack([income.over_changes(income.weight * _addable(income.change**k)) for k in (1, 2)]),
        income_pairs=np.dstack(
            [income.over_pairs(income.pair_weight * _addable(powers[0][i] * powers[1][j])) for i, j in POWERS]
        ),
    )
    return Moments(tuple(years.tolist()), sums, ledger, trim, _count_round(panel.wage[wages.rows]))


class _Changes:
    """The changes within some limits, to be summed by group of workers and year. `first` are those that begin a
    pair.
    """

    def __init__(
        self, panel: Panel, change: Floats, rows: Integers, years: Integers, limits: tuple[float, float]
    ) -> None:
        kept = (change >= limits[0]) & (change <= limits[1])
        self.change, self.rows, self._years = change[kept], rows[kept], len(years)
        worker, year = panel.worker[self.rows], panel.year[self.rows]
        self.weight = np.ones(len(year)) if panel.weight is None else panel.weight[self.rows]
        place = np.searchsorted(years, np.arange(years.max(initial=0) + 1))[year]
        self._slot = (worker % np.uint64(GROUPS)).astype(np.int64) * len(years) + place
        self.first = np.flatnonzero((worker[1:] == worker[:-1]) & (np.diff(year) == 1))
        self._pair_slot, self.pair_weight = self._slot[self.first], self.weight[self.first + 1]

    def over_changes(self, weights: Floats | None, column: Integers | None = None, columns: int = 1) -> Floats:
        return self._tally(self._slot, weights, column, columns)

    def over_pairs(self, weights: Floats | None, column: Integers | None = None, columns: int = 1) -> Floats:
        return self._tally(self._pair_slot, weights, column, columns)

    def sizes(self) -> Floats:
        return np.dstack([self.over_changes(None), self.over_changes(self.weight**2)])

    def _tally(self, slot: Integers, weights: Floats | None, column: Integers | None, columns: int) -> Floats:
        found = np.bincount(
            slot if column is None else slot * columns + column, weights, GROUPS * self._years * columns
        )
        return found.astype(float).reshape(GROUPS, self._years, columns)


def _cell(change: Floats, edges: Floats) -> Integers:
    """The cell of each change on a grid of whole points with a zero cell. Arithmetic is quicker than searching."""
    zero = np.searchsorted(edges, 0) - 1
    cell = np.floor(100 * change).astype(np.int64) + zero + (change >= 0)
    return np.where(np.abs(change) < ZERO, zero, np.clip(cell, 0, len(edges) - 2))


def _addable(values: Floats) -> Floats:
    """Round to multiples of 2⁻³⁰, whose sums do not depend on their order. Shards then merge to the last bit."""
    return np.rint(values * 2.0**30) / 2.0**30


def _count_round(wages: Floats) -> int:
    leading = wages * np.exp(np.log(10) * (1 - np.floor(np.log10(wages))))
    return int(np.count_nonzero(np.abs(leading - np.rint(leading)) < 1e-5))

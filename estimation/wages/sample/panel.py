"""From the rows of a worker panel to its moments, with every row accounted for."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, fields
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from wagerigidity.estimation.common import Floats, Integers, Mask
from wagerigidity.estimation.wages.sample.histograms import (
    TRIM,
    check_trim,
)
from wagerigidity.estimation.wages.sample.ledger import LEDGER
from wagerigidity.estimation.wages.sample.moments import GROUPS, Moments
from wagerigidity.estimation.wages.sample.sums import Changes, is_round, sum_up
from wagerigidity.estimation.wages.sample.worker_keys import Keys

NO_YEAR = 0
_BLOCK = 120_000
_FATE = {name: number for number, name in enumerate(LEDGER)}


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
        every = {field.name: getattr(self, field.name) for field in fields(self)}
        return {name: values for name, values in every.items() if values is not None}

    def take(self, rows: Integers | slice) -> "Panel":
        return Panel(**{name: values[rows] for name, values in self.columns().items()})


class _Sorted(NamedTuple):
    """What became of a panel's rows."""

    fate: NDArray[np.int8]
    """Each row's entry in the ledger, by number."""
    change: Floats
    """The stayers' log changes, before trimming."""
    rows: Integers
    """The row that each of those ends on."""


def moments_by_part(
    chunks: list[Panel], parts: Sequence[int | None], trim: tuple[float, float] = TRIM
) -> list[Moments]:
    """The moments of job stayers' consecutive-year changes, for each of `parts` (None meaning everyone).

    A change belongs to the part of its later row. Workers are dealt into blocks small enough to sort in the processor's
    cache, so time grows in step with the rows. `chunks` are reordered in place, to hold no second copy.
    """
    check_trim(trim)
    row_count = sum(len(chunk.year) for chunk in chunks)
    blocks = min(1 + row_count // _BLOCK, 256)

    def deal(index: int) -> Integers:
        """Sort a chunk by block, and say where each block begins."""
        high_bits = chunks[index].worker >> np.uint64(32)
        block = (high_bits * np.uint64(blocks) >> np.uint64(32)).astype(np.uint8)
        chunks[index] = chunks[index].take(np.argsort(block, kind="stable"))
        return np.append(0, np.cumsum(np.bincount(block, minlength=blocks)))

    def moments_of(block: int) -> list[Moments]:
        pieces = [chunk.take(slice(starts[block], starts[block + 1])) for chunk, starts in zip(chunks, block_starts)]
        panel = _joined(pieces)
        panel = panel.take(np.argsort(panel.worker + panel.year.astype(np.uint64)))
        found = _sort_out(panel, trim)
        return [_moments_of_part(panel, found, part, trim) for part in parts]

    def add_by_part(total: list[Moments], more: list[Moments]) -> list[Moments]:
        return [first + second for first, second in zip(total, more)]

    with ThreadPoolExecutor(2) as pool:
        block_starts = list(pool.map(deal, range(len(chunks))))
        return reduce(add_by_part, pool.map(moments_of, range(blocks)))


def _joined(pieces: list[Panel]) -> Panel:
    columns = [piece.columns() for piece in pieces]
    return Panel(**{name: np.concatenate([piece[name] for piece in columns]) for name in columns[0]})


def _sort_out(panel: Panel, trim: tuple[float, float]) -> _Sorted:
    """The panel must be in order of worker and year. A row's fate is the first reason found for dropping it."""
    fate = np.full(len(panel.year), _FATE["kept"], np.int8)

    def drop(reason: str, rows: Integers) -> None:
        fate[rows[fate[rows] == _FATE["kept"]]] = _FATE[reason]

    # Rows without a usable wage.
    drop("no_id", np.flatnonzero(panel.year == NO_YEAR))
    drop("no_wage", np.flatnonzero(~np.isfinite(panel.wage)))
    if panel.coded is not None:
        drop("code", np.flatnonzero(panel.coded))
    drop("not_positive", np.flatnonzero(panel.wage <= 0))
    drop("duplicate", _duplicates(panel, np.flatnonzero(fate == _FATE["kept"])))

    # Rows that do not follow the same worker's wage of the year before.
    usable = np.flatnonzero(fate == _FATE["kept"])
    rows = usable[1:]
    change = np.diff(np.log(panel.wage[usable]))
    drop("first", usable[:1])
    drop("first", rows[np.diff(panel.worker[usable]) != 0])
    drop("gap", rows[np.diff(panel.year[usable]) != 1])

    # Changes that do not belong in the sample.
    if panel.stayer is not None:
        drop("job_change", rows[panel.stayer[rows] == 0])
        drop("job_unknown", rows[panel.stayer[rows] < 0])
    if panel.weight is not None:
        weight = panel.weight[rows]
        drop("no_weight", rows[~((weight > 0) & np.isfinite(weight))])
    before_trimming = fate[rows] == _FATE["kept"]
    drop("outlier", rows[(change < trim[0]) | (change > trim[1])])
    return _Sorted(fate, change[before_trimming], rows[before_trimming])


def _duplicates(panel: Panel, rows: Integers) -> Integers:
    """Rows to drop: all but one of identical repeats, and every row of a worker-year whose rows disagree."""
    repeats_last = (np.diff(panel.worker[rows]) == 0) & (np.diff(panel.year[rows]) == 0)
    if not repeats_last.any():
        return rows[:0]
    differs = np.zeros(len(repeats_last), bool)
    for values in panel.columns().values():
        before = values[rows[:-1]]
        after = values[rows[1:]]
        both_missing = (before != before) & (after != after)
        differs |= (after != before) & ~both_missing
    is_repeat = np.concatenate([[False], repeats_last])
    worker_year = np.cumsum(~is_repeat)
    in_dispute = worker_year[1:][repeats_last & differs]
    return rows[is_repeat | np.isin(worker_year, in_dispute)]


def _moments_of_part(panel: Panel, found: _Sorted, part: int | None, trim: tuple[float, float]) -> Moments:
    fate, change, rows = found
    if part is not None and panel.part is not None:
        inside = panel.part[rows] == part
        fate = fate[panel.part == part]
        change = change[inside]
        rows = rows[inside]
    ledger = dict(zip(LEDGER, np.bincount(fate, minlength=len(LEDGER)).tolist()))
    ledger["rows"] = len(fate)
    changes = Changes(
        worker=panel.worker[rows],
        group=(panel.worker[rows] % np.uint64(GROUPS)).astype(np.int64),
        year=panel.year[rows],
        change=change,
        wage=panel.wage[rows],
        began_round=is_round(panel.wage[rows] * np.exp(-change)),
        weight=np.ones(len(rows)) if panel.weight is None else panel.weight[rows],
    )
    return sum_up(changes, ledger, trim)

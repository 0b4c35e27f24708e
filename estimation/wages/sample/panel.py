"""From the rows of a worker panel to its moments, with every row accounted for."""

from collections import Counter
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, fields
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from wagerigidity.estimation.common import Floats, Integers, Mask
from wagerigidity.estimation.wages.sample.histograms import TRIM
from wagerigidity.estimation.wages.sample.ledger import LEDGER
from wagerigidity.estimation.wages.sample.linking import LONGEST_SPAN, Census, Gap
from wagerigidity.estimation.wages.sample.moments import Moments
from wagerigidity.estimation.wages.sample.sums import Changes, is_round, sum_up
from wagerigidity.estimation.wages.sample.worker_keys import Keys

NO_YEAR = 0
NO_JOB = 0
SIMULATED_ID = "sim-"
"""Simulated workers' ids begin with this, so that their file says what it is."""
_BLOCK = 120_000
_FATE = {name: number for number, name in enumerate(LEDGER)}


@dataclass(frozen=True, eq=False)
class Panel:
    """Rows of worker-years in any order.

    `year` is `NO_YEAR` where the row has no worker or no year. `wage` is a level, NaN where missing. `stayer` is 1 if
    the job is last year's, 0 if not and -1 if unknown. `job` is a key of the job or employer, `NO_JOB` if unknown.
    `coded` marks wages that are top codes or missing codes. `part` numbers the row's subgroup (sector, sex).
    """

    worker: Keys
    year: NDArray[np.int16]
    wage: Floats
    stayer: NDArray[np.int8] | None = None
    job: Keys | None = None
    weight: Floats | None = None
    coded: Mask | None = None
    part: NDArray[np.int16] | None = None

    def columns(self) -> dict[str, NDArray[Any]]:
        every = {field.name: getattr(self, field.name) for field in fields(self)}
        return {name: values for name, values in every.items() if values is not None}

    def take(self, rows: Integers | slice) -> "Panel":
        return Panel(**{name: values[rows] for name, values in self.columns().items()})


class _Fates(NamedTuple):
    """What became of a panel's rows."""

    fate: NDArray[np.int8]
    """Each row's entry in the ledger, by number."""
    change: Floats
    """The stayers' log changes, before trimming."""
    rows: Integers
    """The row that each of those ends on."""
    census: Census


class Untrimmed(NamedTuple):
    """Stayers' log changes before trimming: all of them, or in a large panel those of a random part of the workers."""

    year: NDArray[np.int16]
    change: Floats


@dataclass(frozen=True, eq=False)
class Linked:
    moments: list[Moments]
    """For each part asked for."""
    census: Census
    untrimmed: Untrimmed

    def __add__(self, other: "Linked") -> "Linked":
        moments = [ours + theirs for ours, theirs in zip(self.moments, other.moments)]
        return Linked(moments, census=self.census + other.census, untrimmed=self.untrimmed)


def link(chunks: list[Panel], parts: Sequence[int | None], trim: tuple[float, float] = TRIM, span: int = 1) -> Linked:
    """The moments of job stayers' changes over `span` years, for each of `parts` (None meaning everyone).

    A change belongs to the part of its later row. Workers are dealt into blocks small enough to sort in the processor's
    cache, so time grows in step with the rows. `chunks` are reordered in place, to hold no second copy.
    """
    row_count = sum(len(chunk.year) for chunk in chunks)
    blocks = min(1 + row_count // _BLOCK, 256)

    def deal(index: int) -> Integers:
        """Sort a chunk by block, and say where each block begins."""
        high_bits = chunks[index].worker >> np.uint64(32)
        block = (high_bits * np.uint64(blocks) >> np.uint64(32)).astype(np.uint8)
        chunks[index] = chunks[index].take(np.argsort(block, kind="stable"))
        return np.append(0, np.cumsum(np.bincount(block, minlength=blocks)))

    def link_block(block: int) -> Linked:
        pieces = [chunk.take(slice(starts[block], starts[block + 1])) for chunk, starts in zip(chunks, block_starts)]
        panel = _joined(pieces)
        panel = panel.take(_order(panel, span))
        found = _decide_fates(panel, trim, span)
        return Linked(
            moments=[_moments_of_part(panel, found, part, trim, span) for part in parts],
            census=found.census,
            untrimmed=Untrimmed(panel.year[found.rows], found.change),
        )

    with ThreadPoolExecutor(2) as pool:
        block_starts = list(pool.map(deal, range(len(chunks))))
        return reduce(Linked.__add__, pool.map(link_block, range(blocks)))


def _order(panel: Panel, span: int) -> Integers:
    """By worker and then by year. With a span of 2, a worker's even years come first, and then the odd ones."""
    # NumPy sorts 16-bit numbers several times faster than longer ones.
    number, _ = pd.factorize(panel.worker, sort=True)
    series = [panel.year % np.int16(span)] if span > 1 else []
    return np.lexsort((panel.year, *series, number.astype(np.uint16), (number >> 16).astype(np.uint16)))


def _joined(pieces: list[Panel]) -> Panel:
    columns = [piece.columns() for piece in pieces]
    return Panel(**{name: np.concatenate([piece[name] for piece in columns]) for name in columns[0]})


def _decide_fates(panel: Panel, trim: tuple[float, float], span: int) -> _Fates:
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
    same_worker = np.diff(panel.worker[usable]) == 0
    since = np.diff(panel.year[usable])
    drop("first", usable[:1])
    drop("first", rows[~same_worker])
    drop("gap", rows[since != span])
    census = Census(
        rows=_by_year(panel.year),
        workers=_by_year(panel.year[usable]),
        duplicates=_by_year(panel.year[fate == _FATE["duplicate"]]),
        gaps=_by_gap(panel.year[rows], since * same_worker),
    )

    # Changes that do not belong in the sample.
    if panel.stayer is not None:
        drop("job_change", rows[panel.stayer[rows] == 0])
        drop("job_unknown", rows[panel.stayer[rows] < 0])
    if panel.job is not None:
        job = panel.job[usable]
        drop("job_unknown", rows[(job[1:] == NO_JOB) | (job[:-1] == NO_JOB)])
        drop("job_change", rows[job[1:] != job[:-1]])
    if panel.weight is not None:
        weight = panel.weight[rows]
        drop("no_weight", rows[~((weight > 0) & np.isfinite(weight))])
    before_trimming = fate[rows] == _FATE["kept"]
    drop("outlier", rows[(change < trim[0]) | (change > trim[1])])
    return _Fates(fate=fate, change=change[before_trimming], rows=rows[before_trimming], census=census)


def _by_year(years: NDArray[np.int16]) -> Counter[int]:
    counts = np.bincount(years)
    return Counter({year: int(counts[year]) for year in np.flatnonzero(counts).tolist() if year != NO_YEAR})


def _by_gap(years: NDArray[np.int16], since: NDArray[np.int16]) -> Counter[Gap]:
    """`since` is 0 for a worker's first wage."""
    width = LONGEST_SPAN + 2
    counts = np.bincount(years.astype(np.int64) * width + since.clip(0, width - 1))
    gaps = {Gap(*divmod(place, width)): int(counts[place]) for place in np.flatnonzero(counts).tolist()}
    return Counter({gap: count for gap, count in gaps.items() if 1 <= gap.since <= LONGEST_SPAN})


def _duplicates(panel: Panel, rows: Integers) -> Integers:
    """Rows to drop: all but one of identical repeats, and every row of a worker-year whose rows disagree."""
    if not ((panel.year[1:] == panel.year[:-1]) & (panel.worker[1:] == panel.worker[:-1])).any():
        return rows[:0]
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


def _moments_of_part(panel: Panel, found: _Fates, part: int | None, trim: tuple[float, float], span: int) -> Moments:
    fate = found.fate
    change = found.change
    rows = found.rows
    if part is not None and panel.part is not None:
        inside = panel.part[rows] == part
        fate = fate[panel.part == part]
        change = change[inside]
        rows = rows[inside]
    ledger = dict(zip(LEDGER, np.bincount(fate, minlength=len(LEDGER)).tolist()))
    ledger["rows"] = len(fate)
    wage = panel.wage[rows]
    changes = Changes(
        worker=panel.worker[rows],
        year=panel.year[rows],
        change=change,
        wage=wage,
        began_round=is_round(wage * np.exp(-change)),
        weight=None if panel.weight is None else panel.weight[rows],
    )
    return sum_up(changes, ledger, trim, span)

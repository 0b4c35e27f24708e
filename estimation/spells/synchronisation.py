"""Whether an establishment changes its wages together (Appendix B)."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import bdtr, bdtrc

from wagerigidity.estimation.common import Integers
from wagerigidity.estimation.spells.spells import Spells


class _Cells(NamedTuple):
    """For each group of two or more units in each period: its wage changes, and its units."""

    changes: Integers
    units: Integers


class _Indicator(NamedTuple):
    """A cell counts as synchronised if it has the `needed` number of changes."""

    name: str
    cells: _Cells
    needed: Integers


class _Row(NamedTuple):
    indicator: str
    share_of_changes: float
    benchmark_of_changes: float
    share_of_periods: float
    benchmark_of_periods: float


def synchronisation(spells: Spells) -> pd.DataFrame:
    """Each indicator as a share of wage changes, and of establishment-periods with any change, beside what
    independent changes at the sample's frequency would give. Empty without establishments of two or more units."""
    chance = float((spells.rows["regime"] != 0).mean())
    rows = [_measure(indicator, chance) for indicator in _indicators(spells, chance) if indicator.cells.changes.any()]
    return pd.DataFrame(rows, columns=list(_Row._fields))


def binomial_threshold(units: Integers, chance: float) -> Integers:
    """The 95th percentile of the number of changes among so many independent units."""
    sizes, which = np.unique(units, return_inverse=True)
    percentiles = [np.argmax(bdtr(np.arange(size + 1), size, chance) >= 0.95) for size in sizes]
    return np.array(percentiles, np.int64)[which]


def _indicators(spells: Spells, chance: float) -> Iterator[_Indicator]:
    establishment = spells.role("establishment")
    if establishment is None:
        return
    cells = _cells(spells, establishment)
    yield _Indicator("Every unit changes", cells, needed=cells.units)
    yield _Indicator("At least the binomial 95th percentile", cells, needed=binomial_threshold(cells.units, chance))

    category = spells.role("category")
    if category is None:
        return
    cells = _cells(spells, establishment, category)
    yield _Indicator("Every unit of a broad category", cells, needed=cells.units)
    of_three = cells.units == 3
    threes = _Cells(cells.changes[of_three], cells.units[of_three])
    yield _Indicator("All three of a category of three", threes, needed=threes.units)


def _cells(spells: Spells, *keys: "pd.Series[float]") -> _Cells:
    changed = spells.rows["regime"] != 0
    counts = changed.groupby([*keys, spells.rows["period"]], observed=True).agg(["sum", "size"]).query("size > 1")
    return _Cells(changes=counts["sum"].to_numpy(np.int64), units=counts["size"].to_numpy(np.int64))


def _measure(indicator: _Indicator, chance: float) -> _Row:
    changes, units = indicator.cells
    needed = np.maximum(indicator.needed, 1)
    synchronised = changes >= needed

    # The benchmarks are binomial: bdtrc(k, n, p) is the chance of more than k changes among n units.
    # A change counts if enough of the other units change too.
    enough_others = np.where(needed > 1, bdtrc(np.maximum(needed - 2, 0), units - 1, chance), 1)
    enough_changes = bdtrc(needed - 1, units, chance)
    any_change = 1 - (1 - chance) ** units
    return _Row(
        indicator=indicator.name,
        share_of_changes=changes[synchronised].sum() / changes.sum(),
        benchmark_of_changes=float(enough_others @ units / units.sum()),
        share_of_periods=synchronised.sum() / (changes > 0).sum(),
        benchmark_of_periods=enough_changes.sum() / any_change.sum(),
    )

"""Whether an establishment changes its wages together (Appendix B)."""

import numpy as np
import pandas as pd
from scipy.special import bdtr, bdtrc

from wagerigidity.estimation.common import Integers
from wagerigidity.estimation.spells.spells import Spells

COLUMNS = ["indicator", "share_of_changes", "benchmark_of_changes", "share_of_periods", "benchmark_of_periods"]


def binomial_threshold(units: Integers, chance: float) -> Integers:
    """The 95th percentile of the number of changes among so many independent units."""
    sizes, which = np.unique(units, return_inverse=True)
    return np.array([np.argmax(bdtr(np.arange(size + 1), size, chance) >= 0.95) for size in sizes], np.int64)[which]


def synchronisation(spells: Spells) -> pd.DataFrame:
    """Each indicator as a share of wage changes, and of establishment-periods with any change, beside what
    independent changes at the sample's frequency would give. Empty without establishments of two or more units."""
    changed, establishment = spells.rows["regime"] != 0, spells.role("establishment")
    chance, rows = float(changed.mean()), []

    def add(indicator: str, cells: pd.DataFrame, needed: Integers) -> None:
        changes, units = cells["sum"].to_numpy(np.int64), cells["size"].to_numpy(np.int64)
        if changes.any():
            met, needed = changes >= np.maximum(needed, 1), np.maximum(needed, 1)
            # A change counts if enough of the other units change too.
            others = np.where(needed > 1, bdtrc(np.maximum(needed - 2, 0), units - 1, chance), 1)
            by_period = bdtrc(needed - 1, units, chance).sum() / (1 - (1 - chance) ** units).sum()
            rows.append(
                [
                    indicator,
                    changes[met].sum() / changes.sum(),
                    others @ units / units.sum(),
                    met.sum() / (changes > 0).sum(),
                    by_period,
                ]
            )

    def cells_of(*keys: "pd.Series[float]") -> pd.DataFrame:
        return changed.groupby([*keys, spells.rows["period"]], observed=True).agg(["sum", "size"]).query("size > 1")

    if establishment is not None:
        cells = cells_of(establishment)
        units = cells["size"].to_numpy(np.int64)
        add("Every unit changes", cells, units)
        add("At least the binomial 95th percentile", cells, binomial_threshold(units, chance))
        if (category := spells.role("category")) is not None:
            cells = cells_of(establishment, category)
            add("Every unit of a broad category", cells, cells["size"].to_numpy(np.int64))
            add("All three of a category of three", cells.query("size == 3"), np.full((cells["size"] == 3).sum(), 3))
    return pd.DataFrame(rows, columns=COLUMNS)

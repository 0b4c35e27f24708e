"""Sums that stand in for a worker panel: enough to estimate everything, with no individual rows."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, fields

import numpy as np

from wagerigidity.estimation.common import Floats, InputError, Integers
from wagerigidity.estimation.wages.histograms import TRIM, ZERO, Histograms, standard_edges

GROUPS = 50
"""Workers fall into this many groups by a hash of their id. Leaving out one group at a time gives standard errors."""

CELLS = 76
CLASS_EDGES = np.array([-0.10, -0.05, -0.02, -0.01, -ZERO, ZERO, 0.01, 0.02, 0.04, 0.06, 0.10, 0.15])
"""Consecutive changes are cross-tabulated in the classes these edges make, so a switcher may use any of them."""
CLASSES = len(CLASS_EDGES) + 1


@dataclass(frozen=True, eq=False)
class Sums:
    """Weighted sums by group of workers and year. A pair is the year's change with the same worker's next one."""

    cells: Floats
    """Weight in each cell of the standard grid."""
    sizes: Floats
    """Number of changes, and the sum of their squared weights."""
    pair_classes: Floats
    """Weight of pairs in each class of this change (rows) and of the next (columns)."""
    pair_sizes: Floats
    """Number of pairs, and the sum of their squared weights."""
    pair_products: Floats
    """Weighted sums over pairs of this change, the next change, and their product."""

    @staticmethod
    def shapes(years: int) -> dict[str, tuple[int, ...]]:
        tails = [(CELLS,), (2,), (CLASSES, CLASSES), (2,), (3,)]
        return {field.name: (GROUPS, years, *tail) for field, tail in zip(fields(Sums), tails)}

    def arrays(self) -> dict[str, Floats]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def total(self, without: int | None = None) -> "Sums":
        """Sums over the groups, so without the group axis; one group may be left out."""
        return Sums(**{k: v.sum(0) - (0 if without is None else v[without]) for k, v in self.arrays().items()})


@dataclass(frozen=True, eq=False)
class Moments:
    """A panel reduced to sums. Those of disjoint sets of workers add with `+`.

    `ledger` counts the panel's rows by what became of each. `round_wages` counts the kept changes whose later wage
    has at most two significant digits.
    """

    years: tuple[int, ...]
    sums: Sums
    ledger: Mapping[str, int]
    trim: tuple[float, float] = TRIM
    round_wages: int = 0

    def __add__(self, other: "Moments") -> "Moments":
        if self.trim != other.trim:
            raise InputError(
                f"These moments were trimmed differently ({self.trim} and {other.trim}). "
                "Make both with the same limits before merging them."
            )
        years = tuple(sorted({*self.years, *other.years}))
        merged = {name: np.zeros(shape) for name, shape in Sums.shapes(len(years)).items()}
        ledger: Counter[str] = Counter()
        for part in (self, other):
            ledger.update(part.ledger)
            for name, values in part.sums.arrays().items():
                merged[name][:, np.searchsorted(years, part.years)] += values
        return Moments(years, Sums(**merged), dict(ledger), self.trim, self.round_wages + other.round_wages)

    @property
    def counts(self) -> Integers:
        """Wage changes in each year."""
        return self.sums.sizes[..., 0].sum(0).astype(np.int64)

    def histograms(self) -> Histograms:
        total = self.sums.total()
        weight = total.cells.sum(1)
        return Histograms(
            self.years,
            standard_edges(self.trim),
            total.cells / weight[:, None],
            counts=total.sizes[:, 0],
            effective=weight**2 / total.sizes[:, 1],
            ledger=self.ledger,
        )

    def share_deviations(self) -> Floats:
        """Each group's influence on the share in each year and cell."""
        rest = self.sums.cells.sum(0) - self.sums.cells
        return jackknife_deviations(rest / rest.sum(2, keepdims=True))

    def select(self, rows: list[int]) -> "Moments":
        """Only these years, and only the pairs that lie within them."""
        years = tuple(self.years[row] for row in rows)
        arrays = {name: values[:, rows] for name, values in self.sums.arrays().items()}
        for name in ("pair_classes", "pair_sizes", "pair_products"):
            arrays[name][:, [year + 1 not in years for year in years]] = 0
        return Moments(years, Sums(**arrays), self.ledger, self.trim, self.round_wages)


def jackknife_deviations(replicates: Floats) -> Floats:
    """Rescale leave-one-group-out values so that their outer products sum to the covariance of the statistic."""
    return (replicates - replicates.mean(0)) * np.sqrt((GROUPS - 1) / GROUPS)

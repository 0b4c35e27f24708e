"""Sums that stand in for a worker panel: enough to estimate everything, with no individual rows."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, fields

import numpy as np

from wagerigidity.estimation.common import Floats, InputError, Integers
from wagerigidity.estimation.wages.sample.histograms import INCOME_EDGES, TRIM, ZERO, Histograms, standard_edges

GROUPS = 50
"""Workers fall into this many groups by a hash of their id. Leaving out one group at a time gives standard errors."""

CELLS = 76
CLASS_EDGES = np.array([-0.10, -0.05, -0.02, -0.01, -ZERO, ZERO, 0.01, 0.02, 0.04, 0.06, 0.10, 0.15])
"""Consecutive changes are cross-tabulated in the classes these edges make, so a switcher may use any of them."""
CLASSES = len(CLASS_EDGES) + 1
POWERS = tuple((this, following) for this in range(4) for following in range(5 - this))
"""The powers of this change and of the next whose products are summed, for the six moments of annual earnings."""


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
    income_cells: Floats
    """Weight in each cell of the wider grid for annual earnings. The sums below are within its limits too."""
    income_sizes: Floats
    """Number of changes, the sum of their squared weights, and the number of pairs."""
    income_powers: Floats
    """Weighted sums of the change and of its square."""
    income_pairs: Floats
    """Weighted sums over pairs of each product in `POWERS`."""

    @staticmethod
    def shapes(years: int) -> dict[str, tuple[int, ...]]:
        tails = [(CELLS,), (2,), (CLASSES, CLASSES), (2,), (3,), (len(INCOME_EDGES) - 1,), (3,), (2,), (len(POWERS),)]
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

    def histograms(self, income: bool = False) -> Histograms:
        """On the standard grid, or with `income` on the wider one for annual earnings."""
        total, ledger = self.sums.total(), dict(self.ledger)
        cells, sizes = (total.income_cells, total.income_sizes) if income else (total.cells, total.sizes)
        if income:
            regained = int(sizes[:, 0].sum() - self.counts.sum())
            ledger |= {"outlier": ledger["outlier"] - regained, "kept": ledger["kept"] + regained}
        weight, edges = cells.sum(1), INCOME_EDGES if income else standard_edges(self.trim)
        shares, effective = cells / np.maximum(weight, 1e-300)[:, None], weight**2 / np.maximum(sizes[:, 1], 1e-300)
        return Histograms(self.years, edges, shares, sizes[:, 0], effective, ledger=ledger)

    def share_deviations(self, income: bool = False) -> Floats:
        """Each group's influence on the share in each year and cell."""
        return _share_deviations(self.sums.income_cells if income else self.sums.cells)

    def within(self, trim: tuple[float, float]) -> tuple[Histograms, Floats]:
        """Histograms and their deviations under other trimming limits, which must be whole points within the widest."""
        wide, (first, last) = self.histograms(income=True), np.searchsorted(INCOME_EDGES, trim)
        kept = wide.shares[:, first:last].sum(1)
        shares = wide.shares[:, first:last] / kept[:, None]
        narrow = Histograms(
            self.years, INCOME_EDGES[first : last + 1], shares, wide.counts * kept, wide.effective * kept
        )
        return narrow, _share_deviations(self.sums.income_cells[..., first:last])

    def select(self, rows: list[int]) -> "Moments":
        """Only these years, and only the pairs that lie within them."""
        years = tuple(self.years[row] for row in rows)
        arrays = {name: values[:, rows] for name, values in self.sums.arrays().items()}
        unpaired = [year + 1 not in years for year in years]
        for values in (
            arrays["pair_classes"],
            arrays["pair_sizes"],
            arrays["pair_products"],
            arrays["income_pairs"],
            arrays["income_sizes"][..., 2],
        ):
            values[:, unpaired] = 0
        return Moments(years, Sums(**arrays), self.ledger, self.trim, self.round_wages)


def _share_deviations(cells: Floats) -> Floats:
    rest = cells.sum(0) - cells
    return jackknife_deviations(rest / rest.sum(2, keepdims=True))


def jackknife_deviations(replicates: Floats) -> Floats:
    """Rescale leave-one-group-out values so that their outer products sum to the covariance of the statistic."""
    return (replicates - replicates.mean(0)) * np.sqrt((GROUPS - 1) / GROUPS)
